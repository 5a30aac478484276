"""A CVXPY problem as affine rows, by CVXPY's own canonicalization of each function in it."""

import operator
from collections.abc import Mapping, Set
from dataclasses import dataclass, replace
from typing import Any

import cvxpy as cp
from cvxpy.atoms.affine.affine_atom import AffAtom
from cvxpy.atoms.atom import Atom
from cvxpy.constraints import Equality, Inequality, NonNeg, NonPos, Zero
from cvxpy.expressions.leaf import Leaf
from cvxpy.reductions.dcp2cone.dcp2cone import Dcp2Cone

from ..errors import InvalidJob


@dataclass
class Place:
    """The objective, a constraint, or a variable with its bounds."""

    owner: Any
    name: str
    # For the constraint's own rows, 1 or -1: the factor that leaves its constant side on the right, which is
    # the side that a price is for. 0 for the rows that define a function's value.
    sign: int = 0

    def refusal(self, why: str) -> InvalidJob:
        return InvalidJob(f"{self.name} (`{str(self.owner)[:100]}`) {why}")


@dataclass
class Helper:
    """A variable that stands for the value of a function."""

    variable: Any
    name: str
    is_late: bool  # that value is known only once the parameters are
    is_linear: bool


class Canonicalizer:
    """`stand_ins` replace the problem's leaves, by their `id`. `late` has the ids of the stand-ins that are
    uncertain or adaptive."""

    def __init__(self, stand_ins: Mapping[int, Any], late: Set[int]) -> None:
        self.constraints: list[tuple[Any, Place]] = []  # each is Zero or NonNeg
        self.helpers: list[Helper] = []
        self._stand_ins, self._late = dict(stand_ins), set(late)
        self._known = {each.id for each in stand_ins.values() if isinstance(each, cp.Variable)}
        self._cones = Dcp2Cone()

    def objective(self, objective: Any, place: Place) -> Any:
        return self._affine(self._checked(objective, place).args[0], place)

    def add_constraint(self, constraint: Any, place: Place) -> None:
        self._require_linear(constraint, place)
        constraint = self._checked(constraint, place)
        sign = 1 if isinstance(constraint, Equality | Zero | NonNeg) else -1
        if len(constraint.args) == 2 and not constraint.args[0].variables():
            sign = -sign
        self._add(constraint, self._affine(constraint.expr, place), replace(place, sign=sign))

    def _checked(self, part: Any, place: Place) -> Any:
        """What is certain becomes constant, so that CVXPY's rules for parameters bind only the rest."""
        part = part.tree_copy(self._stand_ins)
        if not part.is_dcp():
            raise place.refusal("is not linear, and not convex by CVXPY's rules")
        if not part.is_dcp(dpp=True):
            raise place.refusal(
                "is not linear in what is uncertain: it breaks CVXPY's rules for parameters (DPP). "
                "Make a product or a function of them a parameter of its own"
            )
        return part

    @staticmethod
    def _require_linear(constraint: Any, place: Place, function: Any = None) -> None:
        if not isinstance(constraint, Equality | Inequality | Zero | NonNeg | NonPos):
            cause = "is a" if function is None else "has the function"
            raise place.refusal(
                f"is not linear: it {cause} {type(constraint if function is None else function).__name__}"
            )

    def _add(self, constraint: Any, expression: Any, place: Place) -> None:
        if isinstance(constraint, Equality | Zero):
            self.constraints.append((Zero(expression), place))
        else:
            self.constraints.append(
                (NonNeg(expression if isinstance(constraint, NonNeg) else -expression), place)
            )

    def _affine(self, node: Any, place: Place) -> Any:
        if node.is_complex():
            raise place.refusal("has complex numbers")
        if isinstance(node, Leaf):
            return node
        if not isinstance(node, Atom):
            raise place.refusal(f"is not linear: it has a {type(node).__name__}")
        if node.is_constant() and not node.parameters():
            return cp.Constant(node.value)
        arguments = [self._affine(argument, place) for argument in node.args]
        if isinstance(node, AffAtom) and type(node) not in self._cones.cone_canon_methods:
            return node if all(map(operator.is_, arguments, node.args)) else node.copy(arguments)
        affine, constraints = self._cones.canonicalize_expr(node, arguments, False)
        if not affine.is_affine():
            raise place.refusal(f"is not linear: it has the function {type(node).__name__}")
        for constraint in constraints:
            self._require_linear(constraint, place, node)
            self._add(constraint, constraint.expr, place)
        self._adopt_helpers(node, [affine, *constraints], arguments, place)
        return affine

    def _adopt_helpers(self, function: Any, made: list[Any], arguments: list[Any], place: Place) -> None:
        leaves = [leaf for each in arguments for leaf in (*each.variables(), *each.parameters())]
        is_late = any(leaf.id in self._late for leaf in leaves)
        for variable in (variable for each in made for variable in each.variables()):
            if variable.id in self._known:
                continue
            self._known.add(variable.id)
            if is_late:
                self._late.add(variable.id)
            name = f"{type(function).__name__} in {place.name}"
            self.helpers.append(Helper(variable, name, is_late, isinstance(function, AffAtom)))
            for bound in variable.domain:
                self._require_linear(bound, place, function)
                self._add(bound, bound.expr, place)
