"""Pyomo's expressions as forms that are linear in the variables, and in the uncertain parameters."""

import functools
from collections.abc import Mapping
from enum import Enum
from typing import Any

from pyomo.core.expr import numeric_expr as nodes
from pyomo.core.expr.numvalue import native_numeric_types, value

from .model import CONSTANT, Form, Token

_Kind = Enum("_Kind", "NUMBER VARIABLE LEAF NAMED SUM PRODUCT NEGATION OTHER")
_NUMBER, _VARIABLE, _LEAF, _NAMED, _SUM, _PRODUCT, _NEGATION, _OTHER = _Kind
_kinds: dict[type, _Kind] = {}
_Pending = list[tuple[Any, float]]  # expressions, each with its factor


class Untranslatable(Exception):
    """Says what is wrong, to follow the name of the place."""


def _classify(node: Any) -> _Kind:
    if type(node) in native_numeric_types or not hasattr(node, "is_expression_type"):
        kind = _NUMBER
    elif node.is_variable_type():
        kind = _VARIABLE
    elif not node.is_expression_type():
        kind = _LEAF
    elif node.is_named_expression_type():
        kind = _NAMED
    elif isinstance(node, nodes.SumExpression | nodes.LinearExpression):
        kind = _SUM
    elif isinstance(node, nodes.ProductExpression):
        kind = _PRODUCT
    else:
        kind = _NEGATION if isinstance(node, nodes.NegationExpression) else _OTHER
    _kinds[type(node)] = kind
    return kind


def _entries(form: Form) -> list[tuple[int, int, float]]:
    """The column, the parameter and the coefficient of each term that is not 0."""
    plain = [(j, CONSTANT, a) for j, a in form.terms.items() if a]
    return plain + [(j, k, by) for (j, k), by in form.moves.items() if by]


def number_of(form: Form) -> float | None:
    """None unless it is one."""
    if any(form.moves.values()) or any(a for j, a in form.terms.items() if j != CONSTANT):
        return None
    return form.terms.get(CONSTANT, 0.0)


class Expander:
    """Gives each variable a column when it first meets it."""

    def __init__(self, parameters: Mapping[Token, int], objects: Mapping[Token, Any]) -> None:
        self.columns: dict[Token, int] = {}
        self.variables: list[Any] = []
        self._parameters, self._objects = parameters, objects

    def expand(self, *pending: tuple[Any, float]) -> Form:
        """The sum of the expressions times their factors. Sums and scalings nest without limit."""
        form, stack = Form(), list(pending)
        terms, columns, kinds = form.terms, self.columns, _kinds
        while stack:
            node, factor = stack.pop()
            kind = kinds.get(type(node)) or _classify(node)
            if kind is _PRODUCT:
                left, right = node.args
                left_kind = kinds.get(type(left))
                if left_kind is _LEAF and kinds.get(type(right)) is _VARIABLE and not right.fixed:
                    j = columns.get(id(right))
                    self._add_leaf(left, self._new_column(right) if j is None else j, factor, form)
                    continue
                if left_kind is not _NUMBER:
                    self._multiply(left, right, factor, form, stack)
                    continue
                if not left:
                    continue
                node, factor = right, factor * left
                kind = kinds.get(type(node)) or _classify(node)
            if kind is _VARIABLE and not node.fixed:
                if (j := columns.get(id(node))) is None:
                    j = self._new_column(node)
                terms[j] = terms.get(j, 0.0) + factor
            elif kind is _SUM:
                stack += [(term, factor) for term in reversed(node.args)]
            elif kind is _NUMBER:
                terms[CONSTANT] = terms.get(CONSTANT, 0.0) + factor * node
            elif kind is _LEAF or kind is _VARIABLE:
                self._add_leaf(node, CONSTANT, factor, form)
            else:
                stack += self._unwrap(kind, node, factor)
        return form

    def _new_column(self, variable: Any) -> int:
        self.columns[id(variable)] = len(self.variables)
        self.variables.append(variable)
        return len(self.variables) - 1

    def _add_leaf(self, leaf: Any, j: int, factor: float, form: Form) -> None:
        if (usual := leaf(exception=False)) is None:
            raise Untranslatable(f"uses {leaf.name}, which has no value")
        form.terms[j] = form.terms.get(j, 0.0) + factor * usual
        if (k := self._parameters.get(id(leaf))) is not None:
            form.moves[j, k] = form.moves.get((j, k), 0.0) + factor

    def _multiply(self, left: Any, right: Any, factor: float, form: Form, stack: _Pending) -> None:
        left_kind, right_kind = (_kinds.get(type(each)) or _classify(each) for each in (left, right))
        # The side without variables goes first. Mostly it is a number, and the other side need not recurse.
        if right_kind is _NUMBER or (left_kind is not _NUMBER and not right.is_potentially_variable()):
            left, right = right, left
        first = self.expand((left, 1.0))
        if (number := number_of(first)) is not None:
            stack += [(right, factor * number)] if number else []
            return
        others = _entries(self.expand((right, factor)))
        for j, k, a in _entries(first):
            for other_j, other_k, b in others:
                self._require_linear((j, other_j), (k, other_k))
                column, parameter = max(j, other_j), max(k, other_k)
                if parameter == CONSTANT:
                    form.terms[column] = form.terms.get(column, 0.0) + a * b
                else:
                    form.moves[column, parameter] = form.moves.get((column, parameter), 0.0) + a * b

    def _require_linear(self, columns: tuple[int, int], parameters: tuple[int, int]) -> None:
        if CONSTANT not in columns:
            first, second = (self.variables[j].name for j in columns)
            raise Untranslatable(f"is not linear: it multiplies the variable {first} by {second}")
        if CONSTANT not in parameters:
            first, second = (self._uncertain[k].name for k in parameters)
            raise Untranslatable(
                f"is not linear in what is uncertain: it multiplies {first} by {second}. "
                "Make their product a parameter of its own"
            )

    @functools.cached_property
    def _uncertain(self) -> list[Any]:
        return [self._objects[token] for token in self._parameters]

    def _unwrap(self, kind: _Kind, node: Any, factor: float) -> _Pending:
        if kind is _PRODUCT:
            return [(node, factor)]
        if kind is _NEGATION:
            return [(node.args[0], -factor)]
        if kind is _NAMED:
            if node.expr is None:
                raise Untranslatable(f"uses {node.name}, which is empty")
            return [(node.expr, factor)]
        if isinstance(node, nodes.DivisionExpression):
            return [(node.args[0], factor / self._certain(node.args[1], node))]
        if isinstance(node, nodes.Expr_ifExpression):
            return [(node.args[1 if self._certain(node.args[0], node) else 2], factor)]
        if isinstance(node, nodes.PowExpression) and self._certain(node.args[1], node) == 1:
            return [(node.args[0], factor)]
        for argument in node.args:
            self._certain(argument, node)
        return [(float(value(node)), factor)]

    def _certain(self, argument: Any, function: Any) -> float:
        """The value of a function's argument, which may depend on nothing that can change."""
        form = self.expand((argument, 1.0))
        if (number := number_of(form)) is not None:
            return number
        has_variables = any(j != CONSTANT for j, _, _ in _entries(form))
        raise Untranslatable(
            f"is not linear: it has the term {str(function)[:120]}"
            if has_variables
            else f"is not linear in what is uncertain: it has the term {str(function)[:120]}. "
            "Make the part without variables a parameter of its own"
        )
