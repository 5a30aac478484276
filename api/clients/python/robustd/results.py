import math
from dataclasses import dataclass, field
from typing import Any

from .errors import RobustdError
from .stages import amounts_of


@dataclass(frozen=True)
class Progress:
    state: str
    incumbent: float | None
    bound: float | None
    gap: float | None


@dataclass(frozen=True)
class Verdict:
    """True in a condition when the result is valid. `unchecked` points to the fields that no check covers."""

    valid: bool
    checks: list[dict[str, Any]]
    unchecked: list[str] = field(default_factory=list)

    def __bool__(self) -> bool:
        return self.valid


@dataclass(frozen=True, repr=False)
class Result:
    """A job's result. `result["certificate"]` and the like index the service's JSON, which is `json`."""

    id: str
    json: dict[str, Any]
    problem: dict[str, Any] = field(default_factory=dict, compare=False)

    def __getitem__(self, key: str) -> Any:
        if key not in self.json and "reason" in self.json:
            raise RobustdError(f"the result is {self.status}: {self.json['reason']}")
        return self.json[key]

    def __repr__(self) -> str:
        detail = self.json.get("reason") or f"worst case {self.worst_case:g}, nominal {self.nominal:g}"
        if self.json.get("history", {}).get("promise") is not None:
            detail = f"promise {self.promise:g}, {detail}"
        return f"<Result {self.status}: {detail}>"

    @property
    def status(self) -> str:
        return str(self.json["status"])

    @property
    def worst_case(self) -> float:
        return float(self["objective"]["worst_case"])

    @property
    def nominal(self) -> float:
        """NaN where the parameters' usual values are no scenario, and leave no response."""
        nominal = self["objective"]["nominal"]
        return math.nan if nominal is None else float(nominal)

    @property
    def proved_bound(self) -> float | None:
        """What the relaxation, or the proof that `proof=True` asks for, shows that no solution can beat.
        `best_bound` may be better, and then rests on the search."""
        if "policy" in self.json:
            return None
        bounds = [self["relaxation"]["bound"], self.json.get("proof", {}).get("bound")]
        known = [float(bound) for bound in bounds if bound is not None]
        return min(known, key=lambda bound: abs(bound - self.worst_case), default=None)

    @property
    def history(self) -> dict[str, Any]:
        """What became of a history: its `choice` of a set, the fitted `costs` and `uncertainty`, the
        observations `held_out`, and the `backtest` on them."""
        if "history" not in self.json:
            raise RobustdError("the job has no history")
        return dict(self.json["history"])

    @property
    def promise(self) -> float | None:
        """A new day is no worse than this with the history's confidence, if the future is like the past.
        None if there were too few observations."""
        promise = self.history["promise"]
        return None if promise is None else float(promise)

    @property
    def warnings(self) -> list[dict[str, str]]:
        """What was guessed, skipped or looks like a slip: a `code` and a `detail` each."""
        return list(self.json.get("warnings", []))

    @property
    def engines(self) -> list[str]:
        """Which of "builtin", "glpk" and "highs" did work on it."""
        return list(self.json["method"].get("engines", []))

    @property
    def indices(self) -> list[int]:
        return list(self["solution"]["indices"])

    @property
    def chosen(self) -> list[Any]:
        """The non-zero variables: a graph's own edges or nodes, or else names, or else indices."""
        variables = getattr(self.problem, "variables", None)
        if variables is not None:
            return [variables[index] for index in self.indices]
        return list(self["solution"].get("names", self.indices))

    @property
    def amounts(self) -> dict[Any, float]:
        """The value of each of `chosen`, such as the flow on an arc."""
        return dict(zip(self.chosen, self["solution"]["values"], strict=True))

    def _of_parameters(self, key: str) -> Any:
        if "solution" in self.json and "policy" not in self.json:
            raise RobustdError("the job has no parameters")
        return self[key]

    @property
    def bad_case(self) -> list[float]:
        """The parameters' values at which the worst case is reached, in their order."""
        return list(self._of_parameters("worst_case_parameters"))

    @property
    def bad_case_response(self) -> dict[Any, float]:
        """The non-zero adaptive variables in the bad case. `amounts` has what is decided now."""
        self._of_parameters("policy")
        return amounts_of(self.json.get("worst_case_response", {"indices": [], "values": []}))

    @property
    def uncertain_rows(self) -> list[dict[str, Any]]:
        """Each one's `label`, its `usual` use, the `reach` that it can move by, its `lower` and `upper`."""
        return list(self.json.get("uncertain_rows", []))

    @property
    def conflict(self) -> list[int]:
        """For an infeasible problem, the rows that cannot all hold; else empty."""
        return list(self.json.get("conflict", {}).get("rows", []))

    @property
    def route(self) -> list[Any]:
        """A path's nodes in travel order; for a graph, its own."""
        nodes = getattr(self.problem, "nodes", None)
        if nodes is None:
            return list(self["solution"]["nodes"])
        return [nodes[self.problem["source"]], *(edge[1] for edge in self.chosen)]
