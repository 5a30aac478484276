"""PuLP's problems. For lack of parameters, a constraint stands for its side and a variable for its cost."""

from collections.abc import Mapping, Set
from typing import Any

import pulp

from ..errors import InvalidJob
from .model import CONSTANT, Family, Form, LinearModel, Model, Token

_STATUSES = {
    "optimal": (pulp.LpStatusOptimal, pulp.LpSolutionOptimal),
    "feasible": (pulp.LpStatusOptimal, pulp.LpSolutionIntegerFeasible),
    "infeasible": (pulp.LpStatusInfeasible, pulp.LpSolutionInfeasible),
    "unbounded": (pulp.LpStatusUnbounded, pulp.LpSolutionUnbounded),
    "no_solution": (pulp.LpStatusNotSolved, pulp.LpSolutionNoSolutionFound),
}


class PulpModel(Model):
    def __init__(self, problem: Any) -> None:
        if not isinstance(problem, pulp.LpProblem):
            raise InvalidJob(f"a {type(problem).__name__} is not a model; give the LpProblem")
        if problem.sos1 or problem.sos2:
            raise InvalidJob("special ordered sets are not supported; state them with 0/1 variables")
        self._problem = problem
        given = problem.constraints
        # Newer versions give a list, in which a constraint may have no name.
        listed = (
            ((each.name or f"_C{k}", each) for k, each in enumerate(given(), 1))
            if callable(given)
            else given.items()
        )
        self._constraints = {id(constraint): (name, constraint) for name, constraint in listed}
        self._used = list(problem.variables())
        self._variables = {id(variable): variable for variable in self._used}
        self._tokens = {variable.name: token for token, variable in self._variables.items()}
        self._tokens |= {name: token for token, (name, _) in self._constraints.items()}

    def own_family(self, key: Any) -> Family | None:
        token = self._tokens.get(key) if isinstance(key, str) else id(key)
        if token in self._constraints:
            name = self._constraints[token][0]
        elif token in self._variables:
            name = self._variables[token].name
        elif isinstance(key, pulp.LpVariable):
            name = key.name  # one of a family, perhaps, that the problem happens not to use
            self._variables[id(key)] = key
        elif isinstance(key, pulp.LpConstraint | pulp.LpAffineExpression):
            raise InvalidJob(f"`{str(key)[:80]}` is not one of the problem's constraints or variables")
        else:
            return None
        return Family(name, [token or id(key)], [name], [None], ())

    def usual_values(self, family: Family) -> list[float]:
        costs = self._problem.objective or {}
        return [
            float(
                costs.get(self._variables[token], 0)
                if token in self._variables
                else -self._constraints[token][1].constant
            )
            for token in family.tokens
        ]

    def is_variable(self, token: Token) -> bool:
        return token in self._variables

    def linear_model(self, parameters: Mapping[Token, int], adaptive: Set[Token]) -> LinearModel:
        variables = self._used
        columns = {id(variable): j for j, variable in enumerate(variables)}
        linear = LinearModel(
            columns,
            [variable.name for variable in variables],
            [variable.lowBound for variable in variables],
            [variable.upBound for variable in variables],
            [variable.cat != pulp.LpContinuous for variable in variables],
        )

        def terms_of(expression: Any) -> dict[int, float]:
            return {columns[id(variable)]: a for variable, a in expression.items()} | {
                CONSTANT: expression.constant
            }

        objective = self._problem.objective
        moves = {(columns[token], k): 1.0 for token, k in parameters.items() if token in columns}
        linear.set_objective(
            Form({} if objective is None else terms_of(objective), moves),
            self._problem.sense == pulp.LpMaximize,
        )
        for token, (name, constraint) in self._constraints.items():
            form = Form(
                terms_of(constraint), {(CONSTANT, parameters[token]): -1} if token in parameters else {}
            )
            lower = None if constraint.sense == pulp.LpConstraintLE else 0
            linear.add_row(
                constraint, name, form, lower, None if constraint.sense == pulp.LpConstraintGE else 0
            )
        return linear

    def load(self, status: str, values: Mapping[Token, float | None] | None) -> None:
        self._problem.assignStatus(*_STATUSES[status])
        for token, value in (values or {}).items():
            self._variables[token].varValue = value
