"""A result in the terms of the user's model."""

import importlib
import math
import warnings
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ..answers import Sensitivity
from ..errors import InvalidJob, RobustdError, RobustdWarning
from ..jobs import Part
from ..results import Result
from ..solutions import Amounts, Listed
from ..stages import Decision
from .figures import FigureReader, is_label
from .model import Family, Model, Token
from .translation import Translation


class Values(Mapping[Any, Any]):
    """Numbers by name, which the model's own objects also look up. An indexed object gives a mapping by
    index, one of CVXPY's an array, and a list of objects a list. What has no value is None, or NaN."""

    def __init__(self, model: Model, entries: Iterable[tuple[Token, str, float | None]]) -> None:
        self._model = model
        self.by_token: dict[Token, float | None] = {}
        self._by_name: dict[str, float | None] = {}
        for token, name, value in entries:
            self.by_token[token] = self._by_name[name] = value

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, str) and key in self._by_name:
            return self._by_name[key]
        try:
            family = self._model.family(key)
        except InvalidJob as error:
            raise KeyError(error.detail) from None
        if all(token not in self.by_token and self._value(token) is None for token in family.tokens):
            raise KeyError(f"{family.name} is not among these values")
        return self._shaped(family)

    def _value(self, token: Token) -> float | None:
        return self.by_token[token] if token in self.by_token else self._model.fixed_value(token)

    def _shaped(self, family: Family) -> Any:
        if family.parts:
            return [self._shaped(part) for part in family.parts]
        values = [self._value(token) for token in family.tokens]
        if family.shape == ():
            return values[0]
        if family.is_array:
            figures = [math.nan if value is None else value for value in values]
            return importlib.import_module("numpy").reshape(figures, family.shape)
        return dict(zip(family.keys, values, strict=True))

    def __iter__(self) -> Iterator[str]:
        return iter(self._by_name)

    def __len__(self) -> int:
        return len(self._by_name)

    def __repr__(self) -> str:
        return repr(self._by_name)


@dataclass(frozen=True, repr=False)
class ModelResult(Result):
    """`result[variable]` gives what `values` has for one of the model's variables."""

    translation: Translation = field(kw_only=True, compare=False)

    def __getitem__(self, key: Any) -> Any:
        return super().__getitem__(key) if isinstance(key, str) else self.values[key]

    def _variables(self, response: Part | None, waiting: Iterable[int] = ()) -> Values:
        """What is decided now, and this response."""
        linear = self.translation.linear
        known: dict[int, float | None] = dict.fromkeys(waiting if response else self.translation.adaptive)
        for vector in filter(None, (self["solution"], response)):
            known |= zip(vector["indices"], map(float, vector["values"]), strict=True)
        entries = ((token, linear.names[j], known.get(j, 0.0)) for token, j in linear.columns.items())
        return Values(self.translation.model, entries)

    def _amounts(self, solution: Part) -> Amounts:
        own = set(self.translation.linear.columns.values())
        entries = zip(solution["indices"], solution["names"], solution["values"], strict=True)
        amounts = {name: value for j, name, value in entries if j in own}
        return Amounts(amounts, None if len(amounts) == len(solution["indices"]) else solution)

    @property
    def chosen(self) -> list[Any]:
        amounts = self._amounts(self["solution"])
        return Listed(amounts, amounts)

    @property
    def values(self) -> Values:
        """All variables. The adaptive ones are as on a usual day, or None if that day has no response."""
        return self._variables(self.json.get("usual_response"))

    def load(self) -> None:
        """Gives the model's variables their `values`."""
        self.translation.model.load(self.status, self.values.by_token if self.has_solution else None)
        if not self.has_solution:
            detail = f"no decision was loaded, since the result is {self.status}: {self.reason}"
            warnings.warn(detail, RobustdWarning, stacklevel=3)

    @property
    def bad_case(self) -> Values:  # type: ignore[override]
        """The parameters' values at which the worst case is reached."""
        values, family = map(float, super().bad_case), self.translation.parameters
        return Values(self.translation.model, zip(family.tokens, family.names, values, strict=False))

    @property
    def bad_case_response(self) -> Values:  # type: ignore[override]
        """All variables in the bad case."""
        self._of_parameters("policy")
        return self._variables(self.json.get("worst_case_response"))

    @property
    def conflict(self) -> list[Any]:
        """For an infeasible model, its constraints that cannot all hold, and the variables whose uncertain
        bounds take part."""
        owners = map(self._row, super().conflict)
        return list({id(owner): owner for owner in owners}.values())

    def _row(self, index: int) -> Any:
        return self.translation.linear.owners[index]

    @property
    def sensitivity(self) -> Sensitivity:
        whole, helpers = super().sensitivity, self.translation.linear.helper_rows
        rows = zip(whole.rows, self["sensitivity"]["rows"], strict=True)
        return replace(whole, rows=[price for price, each in rows if each["row"] not in helpers])

    def _figure(self, driver: Part) -> Any:
        """None for a parameter that the translation added."""
        names = self.translation.parameters.names
        return names[driver["parameter"]] if driver["parameter"] < len(names) else None

    def values_to_ask(self, values: Any) -> Any:
        translation = self.translation
        if translation.product is None:
            raise RobustdError("the model has nothing uncertain")
        family, reader = translation.parameters, FigureReader(translation.model, "observed values")
        are_pairs = isinstance(values, list) and all(
            isinstance(pair, tuple) and len(pair) == 2 and not is_label(pair[0]) for pair in values
        )
        figures = reader.read_pairs(family, values) if are_pairs else reader.read(family, values)
        known = [figures.get(token) for token in family.tokens]
        usual = [value for group in translation.groups for value in group.usual]
        moves = [None if value is None else value - base for value, base in zip(known, usual, strict=True)]
        return known + translation.product.measures(moves)

    def decision_of(self, answer: Part) -> Decision:
        is_answered = answer["response"]["indices"] or not answer.get("reason")
        response = self._variables(answer["response"] if is_answered else None, answer["waiting"])
        return replace(super().decision_of(answer), response=response)
