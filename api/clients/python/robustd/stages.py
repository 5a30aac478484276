"""Parameters that several rows share, and decisions that wait for them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from .errors import InvalidJob
from .past import resolve


def effect(parameter: Any, by: float = 1, *, row: Any = None, variable: Any = None) -> dict[str, Any]:
    """Adds `by` times the parameter's move to a coefficient (`row` and `variable`), to both sides of a `row`,
    to a `variable`'s cost, or with neither to the offset. Each goes by name or by index."""
    places = {key: place for key, place in (("row", row), ("variable", variable)) if place is not None}
    return {"parameter": parameter, "by": by, **places}


def _in_order(figures: Any, names: list[str] | None, what: str) -> Any:
    """Figures by name become a list, with 0 for a parameter that is not named."""
    if not hasattr(figures, "keys") or "indices" in figures:
        return figures
    if unknown := [name for name in figures.keys() if name not in (names or ())]:  # noqa: SIM118 (a Series)
        raise InvalidJob(f"{unknown[0]!r} is not a parameter", f"/parameters/set/{what}")
    return [figures.get(name, 0) for name in names or ()]


def _stated(parameter_set: Mapping[str, Any], names: list[str] | None, usual: list[float]) -> dict[str, Any]:
    stated = {key: value for key, value in parameter_set.items() if value is not None}
    if stated["type"] in ("box", "budget") and "deviations" in stated:
        stated["up"] = stated.pop("deviations")
    for key in stated.keys() & {"up", "down", "std_dev"}:
        if isinstance(stated[key], Mapping) and list(stated[key]) == ["relative"]:
            stated[key] = [stated[key]["relative"] * abs(value) for value in usual]
        stated[key] = _in_order(stated[key], names, key)
    if "observations" in stated:
        return {**resolve({"names": names}, stated.pop("observations")), **stated}
    return stated


def parameters(
    usual: Any,
    within: Mapping[str, Any],
    effects: Iterable[Mapping[str, Any]],
    *,
    adaptive: Iterable[Any] = (),
    recourse: str | None = None,
) -> dict[str, Any]:
    """Uncertain inputs of a linear model, to give in place of an uncertainty.

    `usual` holds their values, by name or in order. `within` is a `box`, `budget`, `ellipsoid`, `scenarios`
    or `history`. `adaptive` lists the variables that are decided once all parameters are known, and groups
    such as `{"variables": [...], "sees": [...]}`. `recourse` is "affine" or "exact"."""
    names = list(usual.keys()) if hasattr(usual, "keys") else None
    values = [usual[name] for name in names] if names else list(usual)
    waiting = list(adaptive)
    groups = [each for each in waiting if isinstance(each, Mapping)]
    if seeing_all := [each for each in waiting if not isinstance(each, Mapping)]:
        groups.append({"variables": seeing_all})
    optional = {"names": names, "adaptive": groups, "recourse": recourse}
    stated = {"usual": values, "set": _stated(within, names, values), "effects": list(effects)}
    return stated | {key: value for key, value in optional.items() if value}


def amounts_of(vector: Mapping[str, Any]) -> dict[Any, float]:
    return dict(zip(vector.get("names", vector["indices"]), vector["values"], strict=True))


@dataclass(frozen=True)
class Decision:
    """What to do at some values of the parameters. True in a condition when the rows can be kept.

    `response` has the non-zero adaptive variables that can be decided, and `waiting` the indices of those
    that cannot yet. `outside_set` says why the certificate does not cover these values, if it does not."""

    response: Mapping[Any, Any]
    waiting: list[int]
    value: float | None
    reason: str | None
    outside_set: str | None

    def __bool__(self) -> bool:
        return self.reason is None

    def __getitem__(self, variable: Any) -> Any:
        return self.response[variable]
