"""What the translation needs of a modelling library, and the linear model that comes of it."""

import itertools
import math
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Mapping, Set
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ..errors import InvalidJob
from ..jobs import Part

# Stands for one number of the user's model: one parameter, or one variable. Their objects cannot serve as
# keys, since comparing two makes a constraint.
Token = int
CONSTANT = -1  # in place of a column


@dataclass
class Family:
    """The entries of one of the model's objects, or of several `parts`, in row-major order."""

    name: str
    tokens: list[Token]
    names: list[str]
    keys: list[Hashable]  # each entry's index; None for one that has none
    shape: tuple[int, ...]
    is_array: bool = False  # it has positions, and no labels
    parts: list["Family"] = field(default_factory=list)

    @staticmethod
    def joining(parts: list["Family"]) -> "Family":
        tokens = [token for part in parts for token in part.tokens]
        return Family(
            ", ".join(part.name for part in parts[:3]) + (", ..." if len(parts) > 3 else ""),
            tokens,
            [name for part in parts for name in part.names],
            [key for part in parts for key in part.keys],
            (len(tokens),),
            all(part.is_array for part in parts),
            parts,
        )

    @cached_property
    def places(self) -> dict[Hashable, int | None]:
        """Each entry's place by its name, its index, and that as text. None where two share one."""
        places: dict[Hashable, int | None] = {}
        for place, key in enumerate(self.keys):
            for label in {key, str(key)} if key is not None else ():
                places[label] = None if label in places else place
        return places | {name: place for place, name in enumerate(self.names)}

    @cached_property
    def token_set(self) -> set[Token]:
        return set(self.tokens)

    def entry(self, place: int) -> "Family":
        return Family(self.names[place], [self.tokens[place]], [self.names[place]], [self.keys[place]], ())


def shape_of(keys: list[Any]) -> tuple[int, ...]:
    """Indices that are a full grid, in row-major order, have the shape of an array."""
    if set(map(type, keys)) == {tuple} and len(set(map(len, keys))) == 1:
        axes = [list(dict.fromkeys(axis)) for axis in zip(*keys, strict=True)]
        if math.prod(map(len, axes)) == len(keys) and list(itertools.product(*axes)) == keys:
            return tuple(map(len, axes))
    return (len(keys),)


@dataclass
class Form:
    """Σ (terms[j] + Σ moves[j, k]·z_k)·x_j over the columns j, where CONSTANT stands for 1."""

    terms: dict[int, float] = field(default_factory=dict)
    moves: dict[tuple[int, int], float] = field(default_factory=dict)


@dataclass
class LinearModel:
    """A job's milp and effects, and what in the user's model each column and row came from."""

    columns: dict[Token, int] = field(default_factory=dict)
    names: list[str] = field(default_factory=list)
    lower: list[float | None] = field(default_factory=list)
    upper: list[float | None] = field(default_factory=list)
    integer: list[bool] = field(default_factory=list)
    objective: Form = field(default_factory=Form)
    maximizes: bool = False
    rows: list[Part] = field(default_factory=list)
    owners: list[Any] = field(default_factory=list)
    helper_rows: set[int] = field(default_factory=set)  # those that the user did not write
    effects: list[Part] = field(default_factory=list)
    # Columns that the library made for an expression whose value is known only later, and the non-linear
    # ones among those expressions.
    following: list[int] = field(default_factory=list)
    late_functions: list[str] = field(default_factory=list)
    # The parameters whose sign, 1 or -1, must stay for this to be the user's model.
    signs: dict[Token, int] = field(default_factory=dict)

    def add_row(self, owner: Any, name: str, form: Form, lower: float | None, upper: float | None) -> None:
        """lower <= form <= upper, where None is no side."""
        terms = form.terms
        constant = terms.pop(CONSTANT, 0.0)
        lower = None if lower is None or lower - constant == -math.inf else lower - constant
        upper = None if upper is None or upper - constant == math.inf else upper - constant
        if lower is None and upper is None:
            return
        if not math.isfinite(sum(terms.values()) + (lower or 0) + (upper or 0)):
            raise InvalidJob(f"{name} holds NaN or an infinity")
        row = len(self.rows)
        self.rows.append(
            {
                "name": name,
                "indices": list(terms),
                "values": list(terms.values()),
                "lower": lower,
                "upper": upper,
            }
        )
        self.owners.append(owner)
        if not form.moves:
            return
        self.effects += [
            {"parameter": k, "row": row, "by": -by}
            if j == CONSTANT
            else {"parameter": k, "row": row, "variable": j, "by": by}
            for (j, k), by in form.moves.items()
            if by
        ]

    def tighten(self, j: int, coefficient: float, constant: float) -> None:
        """Makes coefficient·x_j + constant >= 0 a bound."""
        bounds, tighter = (self.lower, max) if coefficient > 0 else (self.upper, min)
        known, bound = bounds[j], -constant / coefficient
        bounds[j] = bound if known is None else tighter(known, bound)

    def set_objective(self, form: Form, maximizes: bool) -> None:
        if not math.isfinite(sum(form.terms.values())):
            raise InvalidJob("the objective holds NaN or an infinity")
        self.objective, self.maximizes = form, maximizes
        self.effects += [
            {"parameter": k, "by": by} if j == CONSTANT else {"parameter": k, "variable": j, "by": by}
            for (j, k), by in form.moves.items()
            if by
        ]

    def problem(self) -> Part:
        if not self.names:
            raise InvalidJob("the model has no variable that is free to decide")
        costs = self.objective.terms
        return {
            "type": "milp",
            "sense": "maximize" if self.maximizes else "minimize",
            "costs": [costs.get(j, 0) for j in range(len(self.names))],
            "offset": costs.get(CONSTANT, 0),
            "names": self.names,
            "lower": [None if bound == -math.inf else bound for bound in self.lower],
            "upper": [None if bound == math.inf else bound for bound in self.upper],
            "integer": self.integer,
            "rows": self.rows,
        }


class Model(ABC):
    """One library's model."""

    @abstractmethod
    def own_family(self, key: Any) -> Family | None:
        """The entries of one of the model's objects, or of its name. None for any other key."""

    @abstractmethod
    def usual_values(self, family: Family) -> list[float]:
        """Refuses what cannot be uncertain."""

    @abstractmethod
    def is_variable(self, token: Token) -> bool: ...

    @abstractmethod
    def linear_model(self, parameters: Mapping[Token, int], adaptive: Set[Token]) -> LinearModel:
        """`parameters` has the index of each that is uncertain."""

    @abstractmethod
    def load(self, status: str, values: Mapping[Token, float | None] | None) -> None:
        """Gives the variables these values. None is for a result that has no solution."""

    def fixed_value(self, token: Token) -> float | None:
        """Of a variable that is no column."""
        return None

    def family(self, key: Any) -> Family:
        """Also takes the containers in which users keep the model's objects."""
        if (family := self.own_family(key)) is not None:
            return family
        if isinstance(key, Mapping):
            return self._family_of_mapping(key)
        if isinstance(key, Iterable) and not isinstance(key, str):
            return Family.joining([self.family(each) for each in key])
        raise InvalidJob(f"{key!r} is not a parameter or a variable of the model")

    def _family_of_mapping(self, members: Mapping[Any, Any]) -> Family:
        parts = {key: self.family(member) for key, member in members.items()}
        whole = Family.joining(list(parts.values()))
        keys = [
            key if part.shape == () else (key, *(inner if isinstance(inner, tuple) else [inner]))
            for key, part in parts.items()
            for inner in (part.keys if not part.parts else range(len(part.keys)))
        ]
        return Family(whole.name, whole.tokens, whole.names, keys, shape_of(keys))
