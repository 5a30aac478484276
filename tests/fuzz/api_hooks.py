"""What Schemathesis should expect to see refused, and how."""

import schemathesis

NOT_INSPECTED = {"type", "rows", "require", "forbid"}


def has_null_field(value):
    """A null field counts as absent."""
    if isinstance(value, dict):
        return any(member is None or has_null_field(member) for member in value.values())
    return isinstance(value, list) and any(map(has_null_field, value))


@schemathesis.hook
def filter_case(_context, case):
    return not has_null_field(case.body)


@schemathesis.check
def inspection_says_why(_context, response, case):
    """In place of the usual check of bad input, which wants an error's status."""
    if case.path == "/v1/inspect" and case.meta.generation.mode.is_negative and response.status_code == 200:
        assert "refusal" in response.json() or NOT_INSPECTED & case.body.keys()
