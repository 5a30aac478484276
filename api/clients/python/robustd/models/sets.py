"""The one set of a job's parameters, from the sets that a user gives to groups of them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, cast

from ..errors import InvalidJob
from ..jobs import Part
from .figures import FigureReader, Figures, is_frame
from .model import Family, Model


@dataclass
class Group:
    """Parameters that share a set. Theirs are the job's indices from `first` on."""

    family: Family
    first: int
    usual: list[float]
    set: Part = field(default_factory=dict)


def _in_order(group: Group, figures: Figures, what: str) -> list[float]:
    """A parameter that has no figure has 0."""
    listed = [figures.get(token, 0.0) for token in group.family.tokens]
    if None in listed:
        raise InvalidJob(
            f"in the {what} of {group.family.name}: {group.family.names[listed.index(None)]} has NaN"
        )
    return cast(list[float], listed)


def _spread(model: Model, group: Group, given: Any, what: str) -> list[float]:
    usual = dict(zip(group.family.tokens, group.usual, strict=True))
    spread = _in_order(group, FigureReader(model, what, usual).read(group.family, given), what)
    for figure in (min(spread), max(spread)):
        if not 0 <= figure < math.inf:
            name = group.family.names[spread.index(figure)]
            raise InvalidJob(
                f"in the {what} of {group.family.name}: {name} has {figure:g}, and needs 0 or more"
            )
    return spread


def _cases(model: Model, group: Group, table: Any, what: str) -> list[list[float | None]]:
    """A parameter that the table leaves out keeps its usual value."""
    entries = list(zip(group.family.tokens, group.usual, strict=True))
    rows = FigureReader(model, what).read_table(group.family, table)
    return [[row.get(token, usual) for token, usual in entries] for row in rows]


def _covariance(model: Model, group: Group, matrix: Any) -> Any:
    if not is_frame(matrix):
        return matrix.tolist() if hasattr(matrix, "tolist") else matrix
    if list(matrix.index) != list(matrix.columns):
        raise InvalidJob(f"the covariance of {group.family.name} must have the same labels on both sides")
    reader = FigureReader(model, "covariance")
    columns = [_in_order(group, row, "covariance") for row in reader.read_table(group.family, matrix)]
    turned = type(matrix)(list(zip(*columns, strict=True)), columns=matrix.columns)
    return [_in_order(group, row, "covariance") for row in reader.read_table(group.family, turned)]


def _constraint(model: Model, group: Group, given: Any) -> Part:
    """A pair of weights and their limit, or the job's own form."""
    if isinstance(given, Mapping):
        return dict(given)
    weights, limit = given
    values = _in_order(group, FigureReader(model, "constraints").read(group.family, weights), "constraints")
    return {"indices": list(range(len(values))), "values": values, "limit": limit}


def read_history(model: Model, group: Group, table: Any, what: str = "history") -> Part:
    if not is_frame(table):
        return {"observations": _cases(model, group, table, what)}
    figures = table.select_dtypes(exclude=["datetime", "datetimetz"])
    figures = figures[[label for label in figures if not all(isinstance(day, str) for day in figures[label])]]
    dates = [label for label in table if label not in figures]
    if len(dates) > 1:
        raise InvalidJob(
            f"the {what} of {group.family.name} has text in {dates[0]!r} and {dates[1]!r}; it needs "
            "a column of numbers for each parameter, which DataFrame.pivot makes of a long table"
        )
    labels = list(map(str, table[dates[0]] if dates else table.index))
    return {"observations": _cases(model, group, figures, what), "labels": labels}


def read_set(model: Model, group: Group, given: Any) -> Part:
    """The set as the job takes it, over the group's own parameters."""
    if not isinstance(given, Mapping) or "type" not in given:
        raise InvalidJob(
            f"{group.family.name} needs a set, such as robustd.box(...) or robustd.budget(..., gamma=...)"
        )
    stated = {key: value for key, value in given.items() if value is not None}
    if stated.get("two_sided"):  # parameters always are
        del stated["two_sided"]
    if stated["type"] in ("box", "budget"):
        if "deviations" not in stated and "up" not in stated and "down" not in stated:
            raise InvalidJob(f"the set of {group.family.name} needs its deviations")
        stated["up"] = _spread(model, group, stated.pop("deviations", stated.get("up", 0)), "deviations")
        stated["down"] = _spread(model, group, stated["down"], "`down`") if "down" in stated else stated["up"]
    if "std_dev" in stated:
        stated["std_dev"] = _spread(model, group, stated["std_dev"], "`std_dev`")
    if "covariance" in stated:
        stated["covariance"] = _covariance(model, group, stated["covariance"])
    if "constraints" in stated:
        stated["constraints"] = [_constraint(model, group, each) for each in stated["constraints"]]
    if "scenarios" in stated:
        stated["scenarios"] = _cases(model, group, stated["scenarios"], "scenarios")
        for place, case in enumerate(stated["scenarios"]):
            if None in case:
                raise InvalidJob(f"scenario {place} has no value for {group.family.names[case.index(None)]}")
    if "observations" in stated:
        stated |= read_history(model, group, stated["observations"])
    return stated


def ranges_of(group: Group) -> list[tuple[float, float]]:
    """The least and the greatest value of each parameter, as far as the set shows them plainly."""
    stated = group.set
    if cases := stated.get("scenarios") or stated.get("observations"):
        columns = [[figure for figure in column if figure is not None] for column in zip(*cases, strict=True)]
        return [(min(column, default=0), max(column, default=0)) for column in columns]
    variances = [line[k] for k, line in enumerate(stated.get("covariance", ()))]
    spread = (
        stated.get("std_dev") or [abs(variance) ** 0.5 for variance in variances] or [0] * len(group.usual)
    )
    reach = [stated.get("radius", 1) * each for each in spread]
    moves = zip(group.usual, stated.get("down", reach), stated.get("up", reach), strict=False)
    return [(usual - down, usual + up) for usual, down, up in moves]
