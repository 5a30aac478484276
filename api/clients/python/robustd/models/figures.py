"""Numbers for a model's parameters, from the forms in which users keep them."""

import math
import re
from collections.abc import Hashable, Iterable, Mapping
from numbers import Real
from typing import Any

from ..errors import InvalidJob
from .model import Family, Model, Token

Figures = dict[Token, float | None]


def is_frame(given: Any) -> bool:
    return hasattr(given, "to_numpy") and hasattr(given, "columns")


def _is_counted(labels: Iterable[Any]) -> bool:
    return all(isinstance(label, Real) and label == place for place, label in enumerate(labels))


def _flattened(given: Any) -> tuple[list[Any], tuple[int, ...]]:
    items = given.tolist() if hasattr(given, "tolist") else given
    if isinstance(items, str) or not isinstance(items, Iterable):
        return [items], ()
    items = list(items)
    if not items or not hasattr(items[0], "__len__"):
        return items, (len(items),)
    inner = [_flattened(item) for item in items]
    return [figure for figures, _ in inner for figure in figures], (len(items), *inner[0][1])


class FigureReader:
    """`what` names the argument in errors. With `usual`, a figure may be a share of the usual value."""

    def __init__(self, model: Model, what: str, usual: Mapping[Token, float] | None = None) -> None:
        self._model, self._what, self._usual = model, what, usual

    def read(self, family: Family, given: Any) -> Figures:
        """Takes one figure for all, an array, a mapping or series by index, a frame by both indices, or a
        sequence with any of these for each part. Gives only the figures that are stated."""
        if (
            isinstance(given, Mapping)
            and len(given) == 1
            and "relative" in given
            and "relative" not in family.places
        ):
            return self._shares(family, given["relative"])
        if isinstance(given, str) and (share := re.fullmatch(r"\s*(\d+\.?\d*|\.\d+)\s*%\s*", given)):
            return self._shares(family, float(share[1]) / 100)
        if hasattr(given, "to_numpy") and self._goes_by_position(family, given):
            given = given.to_numpy()
        if is_frame(given):
            cells = ((column, line.dropna().items()) for column, line in given.items())
            given = {(row, column): figure for column, line in cells for row, figure in line}
        if hasattr(given, "items"):
            return self.read_pairs(family, given.items())
        if isinstance(given, list | tuple) and family.parts and len(given) == len(family.parts):
            return self.read_pairs(family, zip(family.parts, given, strict=True))
        return self._read_array(family, given)

    def read_pairs(self, family: Family, pairs: Iterable[tuple[Any, Any]]) -> Figures:
        figures: Figures = {}
        for label, given in pairs:
            figures |= self.read(self._member(family, label), given)
        return figures

    def read_table(self, family: Family, table: Any) -> list[Figures]:
        """Takes a frame or a mapping with a column for each parameter, or rows that `read` takes."""
        if not hasattr(table, "items"):
            if isinstance(table, str) or not isinstance(table, Iterable):
                raise self._error(family, "there must be a table, with a row for each case")
            return [self._read_row(family, row) for row in table]
        columns = dict(table.items())
        if is_frame(table) and self._goes_by_position(family, table.columns.to_series()):
            return self.read_table(family, table.to_numpy())
        members = [self._member(family, label) for label in columns]
        if len({len(column) for column in columns.values()}) > 1:
            raise self._error(family, "the columns differ in length")
        return [
            {
                token: figure
                for pair in zip(members, row, strict=True)
                for token, figure in self._read_row(*pair).items()
            }
            for row in zip(*columns.values(), strict=True)
        ]

    def _read_row(self, family: Family, row: Any) -> Figures:
        if not isinstance(row, Iterable) and len(family.tokens) > 1:
            raise self._error(family, f"each case needs {len(family.tokens)} figures, and has one")
        return self.read(family, row)

    def _goes_by_position(self, family: Family, table: Any) -> bool:
        """Labels count wherever they are the model's. Otherwise an array has none to compare them with, and
        pandas' own 0, 1, 2 are none."""
        labels = (
            [(row, column) for row in table.index for column in table] if is_frame(table) else table.index
        )
        if len(labels) != len(family.tokens) or all(label in family.places for label in labels):
            return False
        is_unlabelled = all(map(_is_counted, table.axes))
        return is_unlabelled or (family.is_array and not family.parts)

    def _read_array(self, family: Family, given: Any) -> Figures:
        figures, shape = _flattened(given)
        count = len(family.tokens)
        if shape == ():
            return dict.fromkeys(family.tokens, self._number(family, figures[0]))
        if len(figures) != count or (min(len(shape), len(family.shape)) > 1 and shape != family.shape):
            raise self._error(family, f"the shape is {shape}, and must be {family.shape}")
        return {
            token: self._number(family, figure) for token, figure in zip(family.tokens, figures, strict=True)
        }

    def _number(self, family: Family, figure: Any) -> float | None:
        if figure is None or type(figure).__name__ == "NAType":
            return None
        if isinstance(figure, str) or not hasattr(figure, "__float__"):
            raise self._error(family, f"{figure!r} is not a number")
        number = float(figure)
        return None if math.isnan(number) else number

    def _shares(self, family: Family, share: Any) -> Figures:
        if (usual := self._usual) is None:
            raise self._error(family, "a share will not do here")
        shares = FigureReader(self._model, self._what).read(family, share)
        return {token: each and each * abs(usual[token]) for token, each in shares.items()}

    def _member(self, family: Family, label: Any) -> Family:
        if isinstance(label, Family):
            return label
        if is_label(label) and label in family.places:
            if (place := family.places[label]) is None:
                raise self._error(family, f"{label!r} is an index of several; give the whole name")
            return family.entry(place)
        try:
            member = self._model.family(label)
        except InvalidJob:
            member = None
        if member is None or not family.token_set.issuperset(member.tokens):
            examples = ", ".join(
                repr(name if key is None else key)
                for key, name in zip(family.keys[:3], family.names, strict=False)
            )
            label = repr(label) if member is None else member.name
            raise self._error(family, f"{label} is not among its entries, which are such as {examples}")
        return member

    def _error(self, family: Family, detail: str) -> InvalidJob:
        return InvalidJob(f"in the {self._what} of {family.name}: {detail}")


def is_label(key: Any) -> bool:
    """As opposed to one of the model's objects, which must not be compared."""
    if isinstance(key, tuple):
        return all(map(is_label, key))
    return isinstance(key, Hashable) and type(key).__module__.partition(".")[0] not in (
        "pyomo",
        "cvxpy",
        "pulp",
    )
