"""What the local program and a daemon's client have in common."""

import contextlib
import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from .errors import InvalidJob, RobustdError, RobustdWarning
from .jobs import Part, UncertainRows
from .models.results import ModelResult
from .posing import Posed, pose
from .progress import progress_line
from .results import Progress, Result, Verdict
from .solutions import solution_of
from .stages import Decision


@contextlib.contextmanager
def naming_job(place: int) -> Iterator[None]:
    try:
        yield
    except RobustdError as error:
        error.args = (f"job {place}: {error}",)
        raise


def _issue_warnings(result: Result, prefix: str = "") -> None:
    for warning in result.warnings:
        warnings.warn(prefix + warning["detail"], RobustdWarning, stacklevel=3)


class Solver(ABC):
    _shows_progress = False  # unless it is asked to

    def solve(
        self,
        problem: Any,
        uncertainty: Any = None,
        *,
        uncertain: Any = None,
        adaptive: Any = None,
        recourse: str | None = None,
        uncertain_rows: UncertainRows | None = None,
        fix: Any = None,
        simulation: Any = None,
        name: str | None = None,
        progress: Callable[[Progress], object] | bool | None = None,
        **options: Any,
    ) -> Result:
        """Finds the decision whose worst case is best. `options` are the job's, such as `time_limit=5`. The
        result's warnings are also issued as Python's own, of the category RobustdWarning.

        For a model of Pyomo, CVXPY or PuLP, `uncertain` maps its parameters to their sets, and `adaptive`
        lists the variables that can wait for them. The decision is loaded into the model.

        For a spreadsheet model they name cells, as in `uncertain={"B4:D4": "20%"}`, and `uncertainty` may say
        how those move together.

        For any other problem, `uncertainty` is a set of costs, or `robustd.parameters(...)`, and
        `uncertain_rows` maps a row's name or index to the set in which its coefficients move.

        `fix` maps variables to the values at which they are held, or lists those that are 1. `simulation` is
        a count to draw, "history", or samples in any form that a history may have. The other questions are
        options: `compare`, `sensitivity`, `solutions` with `differ_in`, and `tie_break`.

        `progress` is a function that hears of changes, or says whether to show them."""
        posed = pose(
            problem,
            uncertainty,
            uncertain=uncertain,
            adaptive=adaptive,
            recourse=recourse,
            uncertain_rows=uncertain_rows,
            fix=fix,
            simulation=simulation,
            name=name,
            **options,
        )
        with progress_line(progress if progress is not None or self._shows_progress else False) as hear:
            result = self._run(posed, hear)
        if isinstance(result, ModelResult):
            result.load()
        _issue_warnings(result)
        return result

    def solve_many(self, jobs: Iterable[Any], *, workers: int | None = None, **keywords: Any) -> list[Result]:
        """Solves up to `workers` jobs at once, and gives their results in order. A job is a whole job, or a
        tuple of a problem, its uncertainty and perhaps a mapping of keywords. The `keywords` are those of
        `solve`, for all jobs. Nothing is loaded into a model until you call a result's `load`."""
        if workers is not None and workers < 1:
            raise InvalidJob(f"`workers` is {workers}; it must be 1 or more")
        posed = []
        for place, job in enumerate(jobs):
            parts = job if isinstance(job, tuple) else (job,)
            with naming_job(place):
                posed.append(pose(*parts[:2], **{**keywords, **dict(*parts[2:])}))
        results = self._run_many(posed, workers)
        for place, result in enumerate(results):
            _issue_warnings(result, f"job {place}: ")
        return results

    def verify(
        self, result: Result | Part, problem: Any = None, uncertainty: Any = None, **keywords: Any
    ) -> Verdict:
        """Holds the result against the job that is given as to `solve`, or else against its own."""
        if problem is not None:
            job = pose(problem, uncertainty, **keywords).job
        elif isinstance(result, Result):
            job = self._job_of(result)
        else:
            raise InvalidJob("a result in plain JSON needs its job")
        answer = self._ask("verify", job, {"result": getattr(result, "json", result)})
        return Verdict(answer["valid"], answer["checks"], answer.get("unchecked", []))

    def decide(self, result: Result, values: Any) -> Decision:
        """What the adaptive variables should be at these values of the parameters, by name or in order. With
        an affine rule, one that is not known yet may be left out, or None."""
        parts = {"result": result.json, "values": result.values_to_ask(values)}
        return result.decision_of(self._ask("decide", self._job_of(result), parts))

    def evaluate(
        self,
        solution: Any,
        problem: Any,
        uncertainty: Any = None,
        *,
        may_break_rows: bool = False,
        **keywords: Any,
    ) -> Part:
        """Any solution's `objective`, `worst_case_scenario` and `certificate`, in a job that is given as to
        `solve`. One that can break an uncertain row is refused, unless `may_break_rows`; then
        `uncertain_rows` has each one's `excess`."""
        posed = pose(problem, uncertainty, **keywords)
        return self._ask(
            "evaluate", posed.job, {"solution": solution_of(posed.problem, solution)}, may_break_rows
        )

    @abstractmethod
    def workbook(self, result: Result) -> bytes:
        """The decision, its worst case and the certificate as an xlsx file. For a spreadsheet model it is the
        user's own file, with the plan filled in."""

    @abstractmethod
    def _run(self, posed: Posed, progress: Callable[[Progress], object] | None) -> Result: ...

    @abstractmethod
    def _run_many(self, jobs: list[Posed], workers: int | None) -> list[Result]: ...

    @abstractmethod
    def _job_of(self, result: Result) -> bytes: ...

    @abstractmethod
    def _ask(self, question: str, job: bytes, parts: Part, may_break_rows: bool = False) -> Part:
        """Answers as the route of that name does."""
