"""A null field counts as absent, so it is dropped from what Schemathesis expects to see refused."""

import schemathesis


def has_null_field(value):
    if isinstance(value, dict):
        return any(member is None or has_null_field(member) for member in value.values())
    return isinstance(value, list) and any(map(has_null_field, value))


@schemathesis.hook
def filter_case(_context, case):
    return not has_null_field(case.body)
