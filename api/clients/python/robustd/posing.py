"""From the arguments of `solve` to a job, and from its answer back to their terms."""

import contextlib
import gc
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from .encoding import encode
from .errors import InvalidJob
from .jobs import Part, UncertainRows, assemble, cell_settings, variables_or_groups
from .models.questions import add_sampling, differing_columns, fixed_columns
from .models.results import ModelResult
from .models.translation import Translation, translate
from .questions import fixed_pairs, sampling_of, with_fixed
from .results import Reading, Result
from .solutions import solution_of

if TYPE_CHECKING:
    from .solver import Solver


@dataclass(frozen=True)
class Posed:
    job: bytes
    problem: Part
    translation: Translation | None = None

    def result_of(
        self, job_id: str, answer: Part, solver: "Solver", reading: Reading | None = None
    ) -> Result:
        if self.translation is None:
            return Result(job_id, answer, self.problem, self.job, solver, reading)
        if self.translation.warnings:
            answer["warnings"] = [*self.translation.warnings, *answer.get("warnings", ())]
        return ModelResult(job_id, answer, self.problem, self.job, solver, translation=self.translation)


@contextlib.contextmanager
def _without_collections() -> Iterator[None]:
    """A large job is many small containers, none of them garbage, which the collector would scan often."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_without_collections()
def pose(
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
    **options: Any,
) -> Posed:
    translation, simulation = None, None if simulation is False else simulation
    if not isinstance(problem, Mapping):
        if uncertain_rows or (uncertain is not None and uncertainty is not None):
            raise InvalidJob("a model has all its uncertainty in `uncertain`")
        translation = translate(problem, uncertainty if uncertain is None else uncertain, adaptive, recourse)
        if options.get("sweep") is not None and len(translation.groups) > 1:
            raise InvalidJob("a sweep varies one set, and `uncertain` has several", "/options/sweep")
        if simulation is not None:
            add_sampling(translation, simulation)
        problem, uncertainty = translation.job, None
    elif problem.get("type") == "file":
        problem = {**problem, **cell_settings(uncertain=uncertain, adaptive=adaptive, recourse=recourse)}
    elif uncertain is not None or adaptive is not None or recourse is not None:
        raise InvalidJob(
            "`uncertain`, `adaptive` and `recourse` are for a model of Pyomo, CVXPY or PuLP, or a workbook; "
            "for a problem like this one, give a set or robustd.parameters(...) as the second argument"
        )
    own = problem.get("problem", problem)
    if options.get("start") is not None:
        options["start"] = solution_of(own, options["start"])
    if (differing := options.get("differ_in")) is not None:
        options["differ_in"] = (
            differing_columns(translation, differing) if translation else variables_or_groups(own, differing)
        )
    job = assemble(problem, uncertainty, name, options, uncertain_rows)
    if fix is not None:
        job = with_fixed(job, fixed_columns(translation, fix) if translation else fixed_pairs(own, fix))
    if simulation is not None and translation is None:
        job["simulation"] = sampling_of(job, simulation)
    return Posed(encode(job), own, translation)
