from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .results import Result


class RobustdError(Exception):
    """`detail` is the cause, `pointer` the place in the job, and `status` the HTTP status, where known."""

    def __init__(self, detail: str, pointer: str | None = None, status: int | None = None) -> None:
        super().__init__(f"{pointer}: {detail}" if pointer else detail)
        self.detail, self.pointer, self.status = detail, pointer, status


class RobustdWarning(UserWarning):
    """One of a result's `warnings`."""


class InvalidJob(RobustdError, ValueError):
    """The job or the solution was refused, and nothing was queued."""


class JobFailed(RobustdError):
    """The job ran and failed. An infeasible problem is no failure, but a result."""


class OracleFailed(JobFailed):
    """The user's own solver raised, hung or returned nonsense. `result` has the best solution so far."""

    result: "Result"


class NoSolution(Exception):
    """For the user's own solver to raise, if its problem has no solution."""


class Unavailable(RobustdError, ConnectionError):
    """The service was out of reach or busy through all retries, or the program is not installed."""
