"""The further questions of a job, as the service takes them."""

import copy
from collections.abc import Iterable, Mapping
from numbers import Number
from typing import Any

from .errors import InvalidJob
from .jobs import Part, variables_or_groups
from .past import history, resolve
from .solutions import Listed, steps_of_route


def fixed_pairs(problem: Part, given: Any) -> list[tuple[Any, Any]]:
    """From a mapping of variables to their values, a list of those that are 1, or a route."""
    if isinstance(given, Listed) and given.amounts is not None and given == given.as_given:
        given = given.amounts
    if not hasattr(given, "items"):
        if not isinstance(given, Iterable):
            raise InvalidJob("`fix` maps variables to values, or lists those that are 1", "/problem/fix")
        items = [given] if isinstance(given, str) else list(given)
        given = dict.fromkeys(steps_of_route(problem, items) or items, 1)
    entries = dict(given.items())
    return list(zip(variables_or_groups(problem, entries), entries.values(), strict=True))


def with_fixed(job: Part, pairs: list[tuple[Any, Any]]) -> Part:
    """What the problem fixes already stays, unless the pairs name it again."""
    problem = copy.copy(job["problem"])
    before = problem.get("fix") or ()
    problem["fix"] = [*(before.items() if isinstance(before, Mapping) else before), *pairs]
    return {**job, "problem": problem}


def plain_sampling(given: Any) -> Part | None:
    """The job's `simulation`, unless a table of samples has to be read for it."""
    if given is True:
        return {}
    if isinstance(given, Number) or (isinstance(given, str) and given == "history"):
        return {"samples": given}
    if isinstance(given, Mapping) and given.get("type") == "file":
        return {"file": history(given)["file"]}
    return dict(given) if isinstance(given, Mapping) and given.keys() <= {"samples", "file"} else None


def sampling_of(job: Part, given: Any) -> Part:
    if (plain := plain_sampling(given)) is not None:
        return plain
    figures = {"names": job["parameters"].get("names")} if "parameters" in job else job["problem"]
    if isinstance(given, str) and not hasattr(figures, "column"):
        raise InvalidJob("for samples in a file, use simulation=from_file(path)", "/simulation")
    try:
        read = resolve(figures, given)
    except InvalidJob as error:
        raise InvalidJob(f"in the samples, read as a history: {error.detail}", "/simulation") from None
    return read if "file" in read else {"samples": read["observations"]}
