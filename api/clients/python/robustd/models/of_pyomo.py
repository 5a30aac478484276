"""Pyomo's concrete models, whose mutable Params are the inputs that can be uncertain."""

import functools
from collections.abc import Iterator, Mapping, Set
from typing import Any

import pyomo.core as pyo
from pyomo.core.base.component import Component, ComponentData
from pyomo.core.base.component_namer import index_repr, name_repr
from pyomo.core.base.indexed_component_slice import IndexedComponent_slice
from pyomo.core.expr.numeric_expr import MaxExpression, MinExpression
from pyomo.core.expr.numvalue import native_numeric_types

from ..errors import InvalidJob
from .model import Family, Form, LinearModel, Model, Token, shape_of
from .pyomo_forms import Expander, Untranslatable, number_of

# Any other kind of component may ask something of a solution, and so cannot be passed over.
_UNDERSTOOD = {
    "Block", "BuildAction", "BuildCheck", "Constraint", "ContinuousSet", "Expression", "ExternalFunction",
    "Objective", "Param", "Port", "RangeSet", "Set", "SetOf", "Suffix", "Var", "BooleanVar",
}  # fmt: skip


def _sides(constraint: Any) -> Any:
    """Newer versions give all three at the price of one."""
    if hasattr(constraint, "to_bounded_expression"):
        return constraint.to_bounded_expression()
    return constraint.lower, constraint.body, constraint.upper


_part_text = functools.lru_cache(maxsize=1 << 16, typed=True)(name_repr)


def _index_text(index: Any) -> str:
    if type(index) is int:
        return f"[{index}]"
    is_several = type(index) is tuple and len(index) > 1
    return f"[{','.join(map(_part_text, index))}]" if is_several else str(index_repr(index))


def _is_plain(side: Any) -> bool:
    return side is None or type(side) in native_numeric_types


class PyomoModel(Model):
    def __init__(self, block: Any) -> None:
        if not hasattr(block, "component_data_objects") or block.is_indexed():
            raise InvalidJob(f"a {type(block).__name__} is not a model; give the ConcreteModel")
        if not block.parent_component().is_constructed():
            raise InvalidJob("an AbstractModel has no data yet; give what its create_instance returns")
        self._block = block
        self._objects: dict[Token, Any] = {}
        self._prefixes: dict[int, str] = {}

    def _name(self, entry: Any) -> str:
        """As `entry.name`, which works out its component's name anew each time."""
        component = entry.parent_component()
        if (prefix := self._prefixes.get(id(component))) is None:
            prefix = self._prefixes[id(component)] = component.name
        return prefix if component is entry else prefix + _index_text(entry.index())

    def own_family(self, key: Any) -> Family | None:
        if isinstance(key, str):
            try:
                key = self._block.find_component(key)
            except (OSError, ValueError):  # it cannot be parsed as a name
                return None
        is_slice = isinstance(key, IndexedComponent_slice)
        if not is_slice and not isinstance(key, Component | ComponentData):
            return None
        component = pyo.Reference(key) if is_slice else key
        name = str(key) if is_slice else key.name
        if component.ctype not in (pyo.Param, pyo.Var):
            raise InvalidJob(f"{name} is not a Param or a Var")
        is_indexed = component.is_indexed()
        keys, entries = (
            (list(component), list(component.values())) if is_indexed else ([component.index()], [component])
        )
        kinds = {type(entry): entry for entry in entries}.values()
        if any(not hasattr(entry, "is_constant") or entry.is_constant() for entry in kinds):
            raise InvalidJob(f"Pyomo has put the values of {name} in its place; declare it with mutable=True")
        if entries and entries[0].model() is not self._block.model():
            raise InvalidJob(f"{name} belongs to another model")
        tokens = list(map(id, entries))
        self._objects.update(zip(tokens, entries, strict=True))
        is_owner = is_indexed and not component.is_reference()
        names = [name + _index_text(index) for index in keys] if is_owner else list(map(self._name, entries))
        return Family(name, tokens, names, keys, shape_of(keys) if is_indexed else ())

    def usual_values(self, family: Family) -> list[float]:
        values = []
        for token, name in zip(family.tokens, family.names, strict=True):
            entry = self._objects[token]
            if not getattr(entry, "fixed", True):
                raise InvalidJob(
                    f"{name} is a variable; only a mutable Param or a fixed Var can be uncertain"
                )
            if type(usual := entry(exception=False)) not in native_numeric_types:
                raise InvalidJob(f"{name} needs a number as its usual value")
            values.append(float(usual))
        return values

    def is_variable(self, token: Token) -> bool:
        return bool(self._objects[token].is_variable_type())

    def fixed_value(self, token: Token) -> float | None:
        entry = self._objects[token]
        return entry.value if entry.is_variable_type() and entry.fixed else None

    def _refuse_other_components(self) -> None:
        for kind in self._block.collect_ctypes(active=True):
            others = (
                () if kind.__name__ in _UNDERSTOOD else self._block.component_data_objects(kind, active=True)
            )
            for other in others:
                raise InvalidJob(
                    f"{other.name} is a {kind.__name__}, which is not supported; "
                    "transform it into linear constraints first"
                )

    def linear_model(self, parameters: Mapping[Token, int], adaptive: Set[Token]) -> LinearModel:
        self._refuse_other_components()
        expander = Expander(parameters, self._objects)
        linear = LinearModel(expander.columns)
        objectives = list(self._block.component_data_objects(pyo.Objective, active=True))
        if len(objectives) > 1:
            raise InvalidJob(f"{objectives[0].name} and {objectives[1].name} are both active; deactivate one")
        place, at = "the objective", None
        try:
            for at in objectives:
                linear.set_objective(expander.expand((at.expr, 1.0)), at.sense == pyo.maximize)
            place = "the constraint"
            for at in self._block.component_data_objects(pyo.Constraint, active=True):
                self._add_constraint(linear, expander, at)
            place = "a bound of"
            for at in expander.variables:
                self._add_variable(linear, expander, at)
        except Untranslatable as fault:
            raise InvalidJob(f"{place} {at} {fault}") from None
        except (ArithmeticError, RecursionError, TypeError, ValueError) as error:
            raise (
                error if isinstance(error, InvalidJob) else InvalidJob(f"{place} {at} has no value: {error}")
            ) from None
        self._objects |= zip(expander.columns, expander.variables, strict=True)
        return linear

    def _add_constraint(self, linear: LinearModel, expander: Expander, constraint: Any) -> None:
        lower, body, upper = _sides(constraint)
        add = functools.partial(linear.add_row, constraint, self._name(constraint))
        if _is_plain(lower) and _is_plain(upper):
            add(expander.expand((body, 1.0)), lower, upper)
        elif constraint.equality:
            add(expander.expand((body, 1.0), (upper, -1.0)), 0, 0)
        else:  # each side may move by itself
            if lower is not None:
                add(expander.expand((body, 1.0), (lower, -1.0)), 0, None)
            if upper is not None:
                add(expander.expand((body, 1.0), (upper, -1.0)), None, 0)

    def _add_variable(self, linear: LinearModel, expander: Expander, variable: Any) -> None:
        name, is_integer = self._name(variable), variable.is_integer()
        if not is_integer and not variable.is_continuous():
            raise InvalidJob(f"the domain of {name} is neither a range of reals nor one of integers")
        linear.names.append(name)
        linear.integer.append(is_integer)
        # The public `lower` and `upper` make an expression even of a number, which takes far longer.
        if _is_plain(variable._lb) and _is_plain(variable._ub):
            lower, upper = variable.bounds
        else:
            lower = max(self._certain_bounds(linear, expander, variable, "lower"), default=None)
            upper = min(self._certain_bounds(linear, expander, variable, "upper"), default=None)
        linear.lower.append(lower)
        linear.upper.append(upper)

    def _certain_bounds(
        self, linear: LinearModel, expander: Expander, variable: Any, side: str
    ) -> Iterator[float]:
        """An uncertain one becomes a row."""
        bound = getattr(variable, side)
        is_several = isinstance(bound, MaxExpression if side == "lower" else MinExpression)
        for each in bound.args if is_several else () if bound is None else [bound]:
            if (number := number_of(expander.expand((each, 1.0)))) is not None:
                yield number
                continue
            form: Form = expander.expand((variable, 1.0), (each, -1.0))
            sides = (0, None) if side == "lower" else (None, 0)
            linear.add_row(variable, f"the {side} bound of {variable.name}", form, *sides)

    def load(self, status: str, values: Mapping[Token, float | None] | None) -> None:
        for token, value in (values or {}).items():
            self._objects[token].set_value(value, skip_validation=True)
