"""A solution, from any form in which a result gives one."""

from collections.abc import Iterable, Mapping
from itertools import pairwise
from numbers import Integral, Number
from typing import Any

from .errors import InvalidJob
from .jobs import GraphProblem, Part, vector_of


class Amounts(dict[Any, float]):
    """A result's amounts. It keeps the whole `solution` where the mapping alone cannot state it: two
    variables may share a name, and a model may have variables that its user does not see."""

    def __init__(self, items: Any = (), solution: Part | None = None) -> None:
        super().__init__(items)
        self.solution, self.as_given = solution, dict(self)


class Listed(list[Any]):
    """A result's variables or nodes. A bare list would lose their `amounts`, or pass for a dense vector."""

    def __init__(self, items: Iterable[Any] = (), amounts: Amounts | None = None) -> None:
        super().__init__(items)
        self.amounts, self.as_given = amounts, list(self)


def _is_in_json_form(given: Mapping[Any, Any]) -> bool:
    return any(not isinstance(given.get(key, 0), Number) for key in ("indices", "by_name"))


def _is_dense(problem: Part, items: list[Any]) -> bool:
    """Numbers are the variables' values, unless they can only be a list of 0/1 variables."""
    if not all(isinstance(item, Number) or getattr(item, "shape", None) == () for item in items):
        return False
    may_list = problem.get("type") not in ("milp", "flow", "file") and "costs" in problem
    are_keys = all(isinstance(item, Integral) for item in items) and len(set(items)) == len(items)
    return not (may_list and are_keys and len(items) != len(problem["costs"]))


def steps_of_route(problem: Part, items: list[Any]) -> list[Any] | None:
    if (
        not isinstance(problem, GraphProblem)
        or problem["type"] not in ("shortest_path", "tour")
        or len(items) < 2
    ):
        return None
    is_open_tour = problem["type"] == "tour" and items[0] != items[-1]
    steps, links = list(pairwise([*items, items[0]] if is_open_tour else items)), set(problem.variables)
    are_links = all(step in links or ("edges" in problem and step[::-1] in links) for step in steps)
    return steps if are_links else None


def solution_of(problem: Part, given: Any) -> Any:
    """The solution as the service takes it. `given` is a result, its `chosen`, `amounts`, `route` or frame,
    a mapping or list like those, or a vector."""
    is_changed = isinstance(given, Listed | Amounts) and given != given.as_given
    if isinstance(given, Amounts) and given.solution and not is_changed:
        return given.solution
    if getattr(given, "amounts", None) is not None and not is_changed:
        return solution_of(problem, given.amounts)
    if {"variable", "value"} <= set(getattr(given, "columns", ())):
        now = given[~given["later"]] if "later" in given.columns else given
        return vector_of(problem, dict(zip(now["variable"], now["value"], strict=True)))
    if isinstance(given, Mapping):
        return given if _is_in_json_form(given) else vector_of(problem, given)
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InvalidJob(f"a {type(given).__name__} is not a solution", "/solution")
    items = list(given)
    steps = steps_of_route(problem, items)
    is_tour = steps and problem["type"] == "tour" and len(set(items)) > 2
    if not isinstance(given, Listed | set | frozenset) and not is_tour and _is_dense(problem, items):
        return items
    return vector_of(problem, dict.fromkeys(steps or items, 1))
