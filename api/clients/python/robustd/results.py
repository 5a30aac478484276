"""What a solve gives."""

import importlib
import math
import os
from dataclasses import dataclass, field, replace
from json import loads
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypedDict, TypeVar, cast

from .answers import Breach, Driver, Outcomes, Price, Sensitivity, Simulation, known_or_nan
from .encoding import encode
from .errors import RobustdError
from .solutions import Amounts, Listed
from .stages import Decision, amounts_of

if TYPE_CHECKING:
    from .solver import Solver

Status = Literal["optimal", "feasible", "infeasible", "unbounded", "no_solution"]
StoppedBy = Literal["gap", "method", "time_limit", "cancel", "memory_limit", "oracle_failure"]
SomeResult = TypeVar("SomeResult", bound="Result")
_SIZED = ("budget", "ellipsoid")  # the sets with a gamma or a radius


class ResultWarning(TypedDict):
    code: str
    detail: str


class Reading(TypedDict):
    question: str
    unused: list[str]


class RowUse(TypedDict):
    row: int
    label: str
    usual: float
    reach: float
    lower: float | None
    upper: float | None


class Method(TypedDict):
    name: str
    guarantee: Literal["deterministic", "expected"]
    ratio: float | None
    oracle_calls: int


@dataclass(frozen=True)
class Progress:
    state: str
    incumbent: float | None
    bound: float | None
    gap: float | None
    question: str | None = None  # once the search has ended, the further question that is being answered
    done: float | None = None  # the share of it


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
    job: bytes = field(default=b"", compare=False)  # as it was sent; empty if only the daemon has it
    solver: "Solver | None" = field(default=None, compare=False)
    reading: Reading | None = field(default=None, compare=False)  # what a table was taken to ask
    is_part: bool = field(default=False, compare=False, kw_only=True)  # of another result, as a sweep's are

    def __getstate__(self) -> dict[str, Any]:
        """A client holds a key, which must not be stored with its results."""
        return {**self.__dict__, "solver": None}

    def __getitem__(self, key: Any) -> Any:
        if key not in self.json and "reason" in self.json:
            raise RobustdError(f"the result is {self.status}: {self.json['reason']}")
        return self.json[key]

    def __repr__(self) -> str:
        detail = self.json.get("reason") or f"worst case {self.worst_case:g}, nominal {self.nominal:g}"
        if self.json.get("history", {}).get("promise") is not None:
            detail = f"promise {self.promise:g}, {detail}"
        return f"<Result {self.status}: {detail}>"

    @property
    def status(self) -> Status:
        return cast(Status, self.json["status"])

    @property
    def has_solution(self) -> bool:
        return "solution" in self.json

    @property
    def reason(self) -> str | None:
        """Why there is no solution."""
        return self.json.get("reason")

    @property
    def stopped_by(self) -> StoppedBy:
        return cast(StoppedBy, self.json["stopped_by"])

    @property
    def seconds(self) -> float:
        return float(self.json["seconds"])

    @property
    def method(self) -> Method:
        return cast(Method, self.json["method"])

    @property
    def best_bound(self) -> float | None:
        """No solution's worst case is better, by the word of the search."""
        return cast(float | None, self["objective"]["best_bound"])

    @property
    def gap(self) -> float | None:
        return cast(float | None, self["objective"]["gap"])

    @property
    def certified_bound(self) -> float | None:
        """What the certificate shows that no case is worse than. None if a policy was not finished."""
        return float(self["certificate"]["bound"]) if self["certificate"] else None

    @property
    def sweep(self: SomeResult) -> dict[float, SomeResult]:
        """The result for each value of gamma or radius that `sweep=` asked for."""
        entries = self.json.get("sweep", [])
        return {each["value"]: self._part(each["result"], self._resized(each["value"])) for each in entries}

    def _part(self: SomeResult, answer: dict[str, Any], job: bytes) -> SomeResult:
        return replace(self, json=answer, job=job, is_part=True)

    def _resized(self, size: float) -> bytes:
        job = loads(self.job or "{}")
        sets = self._swept_sets(job)
        for moves in sets:
            moves["radius" if moves["type"] == "ellipsoid" else "gamma"] = size
        return encode(job) if sets else self.job

    def _swept_sets(self, job: dict[str, Any]) -> list[dict[str, Any]]:
        named = job.get("options", {}).get("sweep_rows")
        moves = job["parameters"]["set"] if "parameters" in job else job.get("uncertainty")
        if moves and moves["type"] in _SIZED and not named:
            return [moves]
        uses = [use for each in self.json["sweep"] for use in each["result"].get("uncertain_rows", ())]
        aliases = [{use["row"], use["label"]} for use in uses]
        wanted = set(named or ()).union(*(alias for alias in aliases if not alias.isdisjoint(named or ())))
        return [
            each["uncertainty"]
            for each in job.get("uncertain_rows", ())
            if each["uncertainty"]["type"] in _SIZED and (not named or each["row"] in wanted)
        ]

    @property
    def strategy(self) -> list[tuple[float, dict[Any, float]]]:
        """With `guarantee="expected"`, each solution's probability and amounts."""
        return [
            (each["probability"], self._amounts(each["solution"])) for each in self.json.get("strategy", [])
        ]

    @property
    def worst_case(self) -> float:
        return float(self["objective"]["worst_case"])

    @property
    def nominal(self) -> float:
        """NaN where the parameters' usual values are no scenario, and leave no response."""
        return known_or_nan(self["objective"]["nominal"])

    @property
    def proved_bound(self) -> float | None:
        """What the relaxation, or the proof that `proof=True` asks for, shows that no solution can beat.
        `best_bound` may be better, and then rests on the search."""
        if self.has_solution and "relaxation" not in self.json:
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
    def warnings(self) -> list[ResultWarning]:
        """What was guessed, skipped or looks like a slip: a `code` and a `detail` each."""
        return list(self.json.get("warnings", []))

    @property
    def engines(self) -> list[str]:
        """Which of "builtin", "glpk" and "highs" did work on it."""
        return list(self.json["method"].get("engines", []))

    @property
    def indices(self) -> list[int]:
        return list(self["solution"]["indices"])

    def _keys(self, solution: dict[str, Any]) -> list[Any]:
        variables = getattr(self.problem, "variables", None)
        if variables is not None:
            return [variables[index] for index in solution["indices"]]
        return list(solution.get("names", solution["indices"]))

    def _amounts(self, solution: dict[str, Any]) -> Amounts:
        keys = self._keys(solution)
        # Keys are the safer form where they will do, since they also fit a problem that has changed.
        is_stated = len(set(keys)) == len(keys) and (self.problem or "names" not in solution)
        return Amounts(zip(keys, solution["values"], strict=True), None if is_stated else solution)

    @property
    def chosen(self) -> list[Any]:
        """The non-zero variables: a graph's own edges or nodes, or else names, or else indices."""
        return Listed(self._keys(self["solution"]), self._amounts(self["solution"]))

    @property
    def amounts(self) -> dict[Any, float]:
        """The value of each of `chosen`, such as the flow on an arc."""
        return self._amounts(self["solution"])

    def to_frame(self) -> Any:
        """A pandas frame of each non-zero `variable` and its `value`. With parameters, it also has those that
        are decided `later`, with their values on a usual day and in the `bad_case`."""
        frame = importlib.import_module("pandas").DataFrame
        now = self.amounts
        if "policy" not in self.json:
            return frame({"variable": list(now), "value": list(map(float, now.values()))})
        usual, bad = (
            self._amounts(self.json[key]) if self.json.get(key) else Amounts()
            for key in ("usual_response", "worst_case_response")
        )
        unlisted = 0.0 if self.json.get("usual_response") else math.nan
        lines = [(key, float(value), False, float(value)) for key, value in now.items()]
        lines += [(key, usual.get(key, unlisted), True, bad.get(key, 0.0)) for key in usual | bad]
        return frame(lines, columns=["variable", "value", "later", "bad_case"]).astype({"later": bool})

    def policy(self, values: Any) -> Decision:
        """What the adaptive variables should be at these values of the parameters, as `decide` says."""
        if self.solver is None:
            raise RobustdError("this result was stored and has lost its solver; use decide(result, values)")
        return self.solver.decide(self, values)

    def save_workbook(self, path: str | os.PathLike[str]) -> None:
        """Writes what `workbook` gives."""
        if self.solver is None:
            raise RobustdError("this result was stored and has lost its solver; use workbook(result)")
        Path(path).write_bytes(self.solver.workbook(self))

    def values_to_ask(self, values: Any) -> Any:
        """The parameters' values as the service takes them."""
        return dict(values) if hasattr(values, "keys") else values

    def decision_of(self, answer: dict[str, Any]) -> Decision:
        said = (answer.get(key) for key in ("value", "reason", "outside_set"))
        return Decision(amounts_of(answer["response"]), answer["waiting"], *said)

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
    def uncertain_rows(self) -> list[RowUse]:
        """Each one's `label`, its `usual` use, the `reach` that it can move by, its `lower` and `upper`."""
        return list(self.json.get("uncertain_rows", []))

    @property
    def conflict(self) -> list[int]:
        """For an infeasible problem, the rows that cannot all hold; else empty."""
        return list(self.json.get("conflict", {}).get("rows", []))

    @property
    def route(self) -> list[Any]:
        """A path's or a tour's nodes in travel order; for a graph, its own. A tour ends where it starts."""
        nodes = getattr(self.problem, "nodes", None)
        if nodes is None:
            return Listed(self["solution"]["nodes"], self._amounts(self["solution"]))
        route = [nodes[self.problem["start" if self.problem["type"] == "tour" else "source"]]]
        for tail, head, *_ in self.chosen:
            route.append(head if tail == route[-1] else tail)
        return Listed(route, self._amounts(self["solution"]))

    def _row(self, index: int) -> Any:
        return index

    def _answer(self, key: str, keyword: str) -> Any:
        if self.has_solution and key not in self.json:
            unanswered = [each["detail"] for each in self.warnings if each["code"] == "unanswered"]
            raise RobustdError("; ".join(unanswered) or f"the job did not ask for this; give {keyword}")
        return self[key]

    @property
    def breaches(self) -> list[Breach]:
        """The rows that a plan breaks which was fixed, and is infeasible; else empty."""
        return [Breach(**each | {"row": self._row(each["row"])}) for each in self.json.get("breaches", [])]

    @property
    def unfixed(self: SomeResult) -> SomeResult:
        """The result of the same job without `fix`."""
        answer, job = self._answer("unfixed", "fix=... and compare=True"), loads(self.job or "null")
        if job:
            job["problem"].pop("fix", None)
            job["options"].pop("compare", None)
        return self._part(answer, encode(job) if job else b"")

    @property
    def alternatives(self: SomeResult) -> list[SomeResult]:
        """The next best solutions in order. Each one's `adds` and `drops` say how it differs from this."""
        shared = {key: self.json[key] for key in ("method", "stopped_by", "seconds")}
        return [
            self._part(shared | each, self.job)
            for each in self._answer("alternatives", "solutions=2 or more")
        ]

    @property
    def adds(self) -> list[Any]:
        return self._keys(self.json["adds"]) if "adds" in self.json else []

    @property
    def drops(self) -> list[Any]:
        return self._keys(self.json["drops"]) if "drops" in self.json else []

    @property
    def simulation(self) -> Simulation:
        given = self._answer("simulation", "simulation=...")
        nominal = given["nominal_plan"]
        return Simulation(
            Outcomes.read(given["decision"], self.amounts),
            nominal and Outcomes.read(nominal, self._amounts(nominal["solution"])),
            given.get("assumption"),
        )

    def _figure(self, driver: dict[str, Any]) -> Any:
        if "variable" in driver and hasattr(self.problem, "variables"):
            return self.problem.variables[driver["variable"]]
        return driver.get("name", driver.get("variable", driver.get("parameter")))

    @property
    def sensitivity(self) -> Sensitivity:
        given = self._answer("sensitivity", "sensitivity=True")
        return Sensitivity(
            [Price.read(each, each["label"], self._row(each["row"])) for each in given["rows"]],
            given["size"] and Price.read(given["size"], given["size"]["name"]),
            [
                Driver(figure, *(known_or_nan(each[key]) for key in ("exposure", "upside", "saving")))
                for each in given["drivers"]
                if (figure := self._figure(each)) is not None
            ],
        )
