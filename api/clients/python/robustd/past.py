"""A history, from past costs as they are kept in Python."""

import warnings
from collections.abc import Hashable, Mapping
from typing import Any

from .errors import InvalidJob, RobustdWarning


def history(
    observations: Any = None,
    *,
    confidence: float | None = None,
    fit: str | None = None,
    held_out: str | None = None,
) -> dict[str, Any]:
    """Learns the costs and a set from the past, and aims at the best `confidence` quantile (default 0.9).

    `observations` is an array with a row of costs for each day, where NaN or None is a gap; a pandas frame,
    with a column for each variable or rows of date, name and figure; the name of a graph's attribute that
    holds a series; or `from_file(...)`. Without it, the problem's own table has them."""
    settings = {"type": "history", "confidence": confidence, "fit": fit, "held_out": held_out}
    if isinstance(observations, Mapping) and observations.get("type") == "file":
        return {**settings, "file": {key: value for key, value in observations.items() if key != "type"}}
    return {**settings, "observations": observations}


def _figures(series: Any) -> list[Any]:
    if hasattr(series, "notna"):
        series = series.astype(object).where(series.notna(), None)
    if isinstance(series, str) or not hasattr(series, "__iter__"):
        raise InvalidJob("a history has a row of costs for each observation", "/uncertainty/observations")
    figures = series.tolist() if hasattr(series, "tolist") else series
    return [None if figure != figure else figure for figure in figures]


def _by_day(columns: list[Any]) -> list[list[Any]]:
    """A variable with None for its column has no figures."""
    series = [None if column is None else _figures(column) for column in columns]
    lengths = sorted({len(figures) for figures in series if figures is not None})
    if len(lengths) > 1:
        raise InvalidJob(
            f"the series have from {lengths[0]} to {lengths[-1]} figures; put None where one is missing",
            "/uncertainty/observations",
        )
    return [[figures and figures[day] for figures in series] for day in range(sum(lengths))]


def _columns_of(table: Any, keys: list[Hashable], is_two_way: bool) -> list[Any]:
    columns = dict(table.items())
    used = [
        (key[1], key[0], *key[2:]) if is_two_way and isinstance(key, tuple) and key not in columns else key
        for key in keys
    ]
    known = set(used)
    if unknown := [repr(key) for key in columns if key not in known]:
        detail = f"the history's {', '.join(unknown[:5])} is not a variable, so its figures are left out"
        warnings.warn(detail, RobustdWarning, stacklevel=6)
    return [columns.get(key) for key in used]


def _is_counted(index: Any) -> bool:
    return list(index) == list(range(len(index)))


def resolve(problem: Mapping[str, Any], given: Any) -> dict[str, Any]:
    """The fields of a history that hold these observations. The service matches names, as for a file."""
    if isinstance(given, str):
        if not hasattr(problem, "column"):
            raise InvalidJob("for a history in a file, use history(from_file(path))", "/uncertainty")
        return {"observations": _by_day(problem.column(given))}
    is_frame = hasattr(given, "to_csv") and hasattr(given, "columns")
    if not is_frame and not isinstance(given, Mapping):
        return {"observations": [_figures(day) for day in given]}
    labels = {"labels": list(map(str, given.index))} if is_frame and not _is_counted(given.index) else {}
    keys = getattr(problem, "variables", None if is_frame else problem.get("names"))
    if keys is not None and not set(keys).isdisjoint(given.keys()):
        columns = _columns_of(given, list(keys), getattr(problem, "is_undirected", False))
        return {"observations": _by_day(columns), **labels}
    if not is_frame:
        raise InvalidJob("no key of the history is a variable of the problem", "/uncertainty/observations")
    if _is_counted(given.columns):
        return {"observations": _by_day([column for _, column in given.items()]), **labels}
    return {"file": {"data": given.to_csv(index=bool(labels)), "decimal": "point"}}
