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


class Unavailable(RobustdError, ConnectionError):
    """The service could not be reached, or stayed busy, through all retries."""
