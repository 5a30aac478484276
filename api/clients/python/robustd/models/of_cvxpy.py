"""CVXPY's problems, whose Parameters are the inputs that can be uncertain."""

import itertools
from collections import Counter
from collections.abc import Mapping, Set
from dataclasses import dataclass
from typing import Any

import cvxpy as cp
import numpy as np
import scipy.sparse
from cvxpy.atoms.affine.index import index, special_index
from cvxpy.constraints import Zero
from cvxpy.expressions.leaf import Leaf
from cvxpy.reductions.dcp2cone.cone_matrix_stuffing import ConeMatrixStuffing
from cvxpy.reductions.solution import Solution

from ..errors import InvalidJob
from .cvxpy_cones import Canonicalizer, Place
from .model import CONSTANT, Family, Form, LinearModel, Model, Token

_STATUSES = {
    "optimal": cp.OPTIMAL,
    "feasible": cp.USER_LIMIT,
    "infeasible": cp.INFEASIBLE,
    "unbounded": cp.UNBOUNDED,
}
_STRUCTURES = ("symmetric", "diag", "PSD", "NSD", "hermitian", "sparsity", "complex", "imag")
# The older backends take minutes over a large Parameter.
_BACKEND = getattr(cp, "COO_CANON_BACKEND", None)


def _entry_names(name: str, shape: tuple[int, ...]) -> list[str]:
    """In column-major order, which is CVXPY's."""
    if not shape:
        return [name]
    axes = [list(map(str, range(size))) for size in reversed(shape)]
    return [f"{name}[{', '.join(at[::-1])}]" for at in itertools.product(*axes)]


def _flat(value: Any) -> Any:
    return np.asarray(value.toarray() if hasattr(value, "toarray") else value, dtype=float).ravel(order="F")


def _sign_of(leaf: Any) -> dict[str, bool]:
    return {"nonneg": True} if leaf.is_nonneg() else {"nonpos": True} if leaf.is_nonpos() else {}


def _marked(variable: Any, kind: str) -> Any:
    """Which entries are "boolean" or "integer", in column-major order."""
    stated = variable.attributes[kind]
    if isinstance(stated, bool) or not variable.shape:
        return np.full(variable.size, bool(stated))
    # Versions differ in how they list single entries, so the variable's own projection is asked.
    twin = cp.Variable(variable.shape, **{kind: stated})
    return _flat(twin.project(np.full(variable.shape, 0.25))) != 0.25


@dataclass
class _Matrix:
    """Its last column is the constant. `moves` has the row, column, parameter and size of each effect."""

    usual: Any
    moves: list[Any]

    @staticmethod
    def of(tensor: Any, rows: int, columns: int, usual: Any, index_of: Any) -> "_Matrix":
        """CVXPY's tensor has a line for each entry of the matrix. It has a column for each parameter, and a
        last one for none. `usual` and `index_of` go by those columns."""
        entries = tensor.tocoo()
        column, row = np.divmod(entries.row.astype(np.int64), rows)
        at_usual = scipy.sparse.csr_array(
            (entries.data * usual[entries.col], (row, column)), (rows, columns + 1)
        )
        moving = index_of[entries.col] >= 0
        return _Matrix(
            at_usual, [each[moving] for each in (row, column, index_of[entries.col], entries.data)]
        )

    def forms(self, signs: Any) -> list[Form]:
        """Each row times its sign."""
        starts, last = self.usual.indptr, self.usual.shape[1] - 1
        columns = np.where(self.usual.indices == last, CONSTANT, self.usual.indices).tolist()
        entries = zip(columns, (self.usual.data * np.repeat(signs, np.diff(starts))).tolist(), strict=True)
        forms = [Form(dict(itertools.islice(entries, count)), {}) for count in np.diff(starts).tolist()]
        row, column, parameter, by = self.moves
        listed = (row, np.where(column == last, CONSTANT, column), parameter, by * signs[row])
        for i, j, k, size in zip(*(each.tolist() for each in listed), strict=True):
            moves = forms[i].moves
            moves[j, k] = moves.get((j, k), 0.0) + size
        return forms


class CvxpyModel(Model):
    def __init__(self, problem: Any) -> None:
        if not isinstance(problem, cp.Problem):
            raise InvalidJob(f"a {type(problem).__name__} is not a model; give the Problem")
        self._problem, self._variables = problem, problem.variables()
        self._bounds = [
            (variable, variable.domain) for variable in self._variables if variable.attributes.get("bounds")
        ]
        bounding = [each for _, domain in self._bounds for bound in domain for each in bound.parameters()]
        self._parameters = list({each.id: each for each in (*problem.parameters(), *bounding)}.values())
        leaves = [*self._variables, *self._parameters]
        # A token is a place in the list of all leaves' entries, where the variables come first.
        starts = [0, *itertools.accumulate(leaf.size for leaf in leaves)]
        self._first = {leaf.id: start for leaf, start in zip(leaves, starts, strict=False)}
        self._variable_count = starts[len(self._variables)]
        uses = Counter(leaf.name() for leaf in leaves)
        self._leaves = {
            leaf.name() + ("" if uses[leaf.name()] == 1 else f"#{leaf.id}"): leaf for leaf in leaves
        }
        self._names = [
            name for label, leaf in self._leaves.items() for name in _entry_names(label, leaf.shape)
        ]

    def _tokens(self, leaf: Any) -> range:
        return range(self._first[leaf.id], self._first[leaf.id] + leaf.size)

    def _token_array(self, key: Any) -> Any:
        if isinstance(key, index | special_index):
            return np.asarray(key.numeric([self._token_array(key.args[0])])).reshape(key.shape)
        if not isinstance(key, cp.Parameter | cp.Variable):
            raise InvalidJob(f"`{str(key)[:80]}` is not a Parameter or a Variable, nor a slice of one")
        if key.id not in self._first:
            raise InvalidJob(f"{key.name()} is not part of the problem")
        return np.array(self._tokens(key)).reshape(key.shape, order="F")

    def own_family(self, key: Any) -> Family | None:
        key = self._leaves.get(key) if isinstance(key, str) else key
        if not isinstance(key, cp.Expression):
            return None
        tokens = self._token_array(key).astype(int).ravel().tolist()
        keys = list(range(key.size) if key.ndim == 1 else np.ndindex(key.shape) if key.shape else [None])
        return Family(key.name(), tokens, [self._names[token] for token in tokens], keys, key.shape, True)

    def _all_usual(self) -> Any:
        for parameter in self._parameters:
            if parameter.value is None or parameter.is_complex():
                raise InvalidJob(
                    f"the Parameter {parameter.name()} needs a real value, which is its usual one"
                )
        return np.concatenate(
            [np.zeros(self._variable_count), *(_flat(each.value) for each in self._parameters)]
        )

    def usual_values(self, family: Family) -> list[float]:
        if any(map(self.is_variable, family.tokens)):
            raise InvalidJob(f"{family.name} is a Variable; only a Parameter can be uncertain")
        return list(self._all_usual()[family.tokens].tolist())

    def is_variable(self, token: Token) -> bool:
        return bool(token < self._variable_count)

    def _stand_ins(self, uncertain: Set[Token]) -> dict[int, Any]:
        """Leaves with nothing but a sign, and constants for the parameters that are certain."""
        stand_ins = {}
        for leaf in (*self._variables, *self._parameters):
            is_variable = isinstance(leaf, cp.Variable)
            if uncertain and isinstance(leaf, cp.CallbackParam):
                raise InvalidJob(f"{leaf.name()} is a CallbackParam, which hides what it depends on")
            if not is_variable and uncertain.isdisjoint(self._tokens(leaf)):
                stand_ins[id(leaf)] = cp.Constant(leaf.value)
                continue
            if structure := [kind for kind in _STRUCTURES if leaf.attributes.get(kind) not in (None, False)]:
                raise InvalidJob(
                    f"{leaf.name()} is declared as {structure[0]}; state that in linear constraints"
                )
            stand_ins[id(leaf)] = (cp.Variable if is_variable else cp.Parameter)(leaf.shape, **_sign_of(leaf))
        return stand_ins

    def linear_model(self, parameters: Mapping[Token, int], adaptive: Set[Token]) -> LinearModel:
        usual, stand_ins = self._all_usual(), self._stand_ins(parameters.keys())
        moving = [each for each in self._parameters if isinstance(stand_ins[id(each)], cp.Parameter)]
        waiting = [each for each in self._variables if not adaptive.isdisjoint(self._tokens(each))]
        cones = Canonicalizer(stand_ins, {stand_ins[id(leaf)].id for leaf in (*moving, *waiting)})
        objective = cones.objective(self._problem.objective, Place(self._problem.objective, "the objective"))
        for k, constraint in enumerate(self._problem.constraints):
            cones.add_constraint(
                constraint, Place(constraint, getattr(constraint, "label", None) or f"constraints[{k}]")
            )
        for variable, domain in self._bounds:
            for bound in domain:
                cones.add_constraint(bound, Place(variable, f"a bound of {variable.name()}"))

        stuffing = ConeMatrixStuffing(canon_backend=_BACKEND)
        try:
            program = stuffing.apply(
                cp.Problem(cp.Minimize(objective), [each for each, _ in cones.constraints])
            )[0]
        except MemoryError:
            raise InvalidJob(
                "CVXPY ran out of memory on the uncertain Parameters. Its need grows with the square of one "
                "that is multiplied entry by entry; a product with @ needs far less"
            ) from None
        linear = self._columns(program, stand_ins, cones)
        tokens = np.zeros(program.A.shape[1] - 1, dtype=int)
        for each in moving:
            if (first := program.param_id_to_col.get(stand_ins[id(each)].id)) is not None:
                tokens[first : first + each.size] = self._tokens(each)
            if cones.helpers and _sign_of(each):
                linear.signs |= dict.fromkeys(self._tokens(each), 1 if each.is_nonneg() else -1)
        lookup = (
            np.append(usual[tokens], 1),
            np.array([*(parameters.get(t, -1) for t in tokens.tolist()), -1]),
        )
        costs = program.q if hasattr(program, "q") else program.c
        maximizes = isinstance(self._problem.objective, cp.Maximize)
        linear.set_objective(_Matrix.of(costs, 1, program.x.size, *lookup).forms(np.ones(1))[0], maximizes)
        self._add_rows(linear, program, {each.id: place for each, place in cones.constraints}, lookup)
        return linear

    def _columns(self, program: Any, stand_ins: Mapping[int, Any], cones: Canonicalizer) -> LinearModel:
        count = program.x.size
        linear = LinearModel(names=[""] * count)
        lower, upper, integer = np.full(count, -np.inf), np.full(count, np.inf), np.zeros(count, dtype=bool)
        for variable in self._variables:
            if (first := program.var_id_to_col.get(stand_ins[id(variable)].id)) is None:
                continue
            own, tokens, binary = (
                slice(first, first + variable.size),
                self._tokens(variable),
                _marked(variable, "boolean"),
            )
            linear.columns |= zip(tokens, range(own.start, own.stop), strict=True)
            linear.names[own] = self._names[tokens.start : tokens.stop]
            lower[own] = np.where(binary | variable.is_nonneg(), 0, -np.inf)
            upper[own] = 0 if variable.is_nonpos() else np.where(binary, 1, np.inf)
            integer[own] = binary | _marked(variable, "integer")
        for helper in cones.helpers:
            first, size = program.var_id_to_col[helper.variable.id], helper.variable.size
            linear.names[first : first + size] = _entry_names(helper.name, helper.variable.shape)
            linear.following += range(first, first + size) if helper.is_late else ()
            linear.late_functions += [helper.name] if helper.is_late and not helper.is_linear else []
        linear.lower, linear.upper, linear.integer = lower.tolist(), upper.tolist(), integer.tolist()
        return linear

    @staticmethod
    def _add_rows(
        linear: LinearModel, program: Any, places: Mapping[int, Place], lookup: tuple[Any, Any]
    ) -> None:
        count = sum(constraint.size for constraint in program.constraints)
        if not count:
            return
        matrix = _Matrix.of(program.A, count, program.x.size, *lookup)
        sides = [places[constraint.id].sign or 1 for constraint in program.constraints]
        signs = np.repeat(sides, [constraint.size for constraint in program.constraints])
        rows = zip(matrix.forms(signs), signs.tolist(), strict=True)
        for constraint in program.constraints:
            place, other_side = places[constraint.id], 0 if isinstance(constraint, Zero) else None
            is_bound = isinstance(place.owner, Leaf)
            first = len(linear.rows)
            for name, (form, sign) in zip(_entry_names(place.name, constraint.shape), rows, strict=False):
                if is_bound and not form.moves and len(own := form.terms.keys() - {CONSTANT}) == 1:
                    j = own.pop()
                    linear.tighten(j, sign * form.terms[j], sign * form.terms.get(CONSTANT, 0.0))
                else:
                    linear.add_row(
                        place.owner, name, form, *((0, other_side) if sign > 0 else (other_side, 0))
                    )
            linear.helper_rows.update(() if place.sign else range(first, len(linear.rows)))

    def load(self, status: str, values: Mapping[Token, float | None] | None) -> None:
        if values is None:
            sense = 1 if isinstance(self._problem.objective, cp.Minimize) else -1
            if status in _STATUSES:
                limit = sense * (np.inf if status == "infeasible" else -np.inf)
                self._problem.unpack(Solution(_STATUSES[status], limit, {}, {}, {}))
            return
        arrays = {
            variable.id: np.array(
                [values.get(token, 0.0) for token in self._tokens(variable)], dtype=float
            ).reshape(variable.shape, order="F")
            for variable in self._variables
        }
        self._problem.unpack(Solution(_STATUSES[status], None, arrays, {}, {}))
