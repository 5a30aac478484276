import gzip
import http.client
import json
import os
import random
import ssl
import time
import urllib.error
import urllib.parse
import urllib.request
import uuid
import warnings
from collections.abc import Callable, Iterator
from typing import Any

from .encoding import encode
from .errors import InvalidJob, JobFailed, RobustdError, RobustdWarning, Unavailable
from .jobs import Part, UncertainRows, assemble
from .results import Progress, Result, Verdict
from .stages import Decision, amounts_of

_RETRIED = (429, 502, 503, 504)
_GZIP_FROM = 100_000
_LONG_POLL, _PROGRESS_POLL = 20.0, 0.25


def _query(**parameters: str | None) -> str:
    given = {name: value for name, value in parameters.items() if value is not None}
    return f"?{urllib.parse.urlencode(given)}" if given else ""


def _error_of(response: urllib.error.HTTPError) -> RobustdError:
    try:
        problem = json.load(response)
        detail, pointer = problem["detail"], problem.get("pointer")
    except (ValueError, KeyError, TypeError, OSError):
        detail, pointer = f"HTTP {response.code} {response.reason}", None
    kind = (
        Unavailable
        if response.code in _RETRIED
        else InvalidJob
        if response.code in (400, 413, 422)
        else RobustdError
    )
    return kind(detail, pointer, response.code)


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    """A redirect would carry the key to wherever it points."""

    def redirect_request(self, *arguments: Any, **keywords: Any) -> None:
        return None


class Client:
    """`url` and `key` default to the variables ROBUSTD_URL and ROBUSTD_KEY.

    Calls that meet a broken connection or a busy service are repeated up to `retries` times. That is safe:
    a submission carries an idempotency key, so it never makes a second job.
    """

    def __init__(
        self,
        url: str | None = None,
        key: str | None = None,
        *,
        retries: int = 6,
        timeout: float = 120,
        ssl_context: ssl.SSLContext | None = None,
    ) -> None:
        self.url = (url or os.environ.get("ROBUSTD_URL", "http://127.0.0.1:8080")).rstrip("/")
        self._key = key or os.environ.get("ROBUSTD_KEY")
        self._retries, self._timeout = retries, timeout
        self._opener = urllib.request.build_opener(
            _NoRedirects, urllib.request.HTTPSHandler(context=ssl_context)
        )

    def solve(
        self,
        problem: Part,
        uncertainty: Part | None = None,
        *,
        uncertain_rows: UncertainRows | None = None,
        name: str | None = None,
        progress: Callable[[Progress], object] | None = None,
        **options: Any,
    ) -> Result:
        """Submits the job and waits for its result. An interrupt cancels the job. The result's warnings
        are also issued as Python's own, of the category RobustdWarning.

        `uncertainty` is a set of costs, or `robustd.parameters(...)`.
        `uncertain_rows` maps a row's name or index to the set in which its coefficients move."""
        job_id = self.submit(problem, uncertainty, uncertain_rows=uncertain_rows, name=name, **options)
        try:
            result = Result(job_id, self.wait(job_id, progress=progress).json, problem)
        except KeyboardInterrupt:
            self.cancel(job_id)
            raise
        for warning in result.warnings:
            warnings.warn(warning["detail"], RobustdWarning, stacklevel=2)
        return result

    def submit(
        self,
        problem: Part,
        uncertainty: Part | None = None,
        *,
        uncertain_rows: UncertainRows | None = None,
        name: str | None = None,
        idempotency_key: str | None = None,
        notify: str | None = None,
        **options: Any,
    ) -> str:
        """Gives the job's id once it is stored. `options` are the job's, such as `proof=True`.
        When the job ends, the service posts its record to the URL `notify`."""
        headers = {"Idempotency-Key": idempotency_key or uuid.uuid4().hex}
        job = assemble(problem, uncertainty, name, options, uncertain_rows)
        return str(self._call("POST", f"/v1/jobs{_query(notify=notify)}", job, headers)["id"])

    def record(self, job_id: str) -> Part:
        """The job as it stands: its `state`, `progress` and `notice`, and once it has ended its `result`."""
        return self._call("GET", self._address(job_id))

    def jobs(self, *, name: str | None = None, state: str | None = None) -> Iterator[Part]:
        """The records of your jobs, newest first and without results. A part of a `name` will do."""
        cursor = None
        while True:
            page = self._call("GET", f"/v1/jobs{_query(name=name, state=state, cursor=cursor)}")
            yield from page["jobs"]
            if not (cursor := page["next"]):
                return

    def wait(
        self,
        job_id: str,
        *,
        progress: Callable[[Progress], object] | None = None,
        timeout: float | None = None,
    ) -> Result:
        """`progress` hears of changes. After `timeout` seconds it raises TimeoutError; the job goes on."""
        started, last = time.monotonic(), None
        while True:
            left = float("inf") if timeout is None else max(timeout - (time.monotonic() - started), 0)
            hold = min(_PROGRESS_POLL if progress else _LONG_POLL, self._timeout / 2, left)
            record = self._call("GET", f"{self._address(job_id)}?wait={hold:.3f}")
            now = Progress(
                record["state"], *(record["progress"][key] for key in ("incumbent", "bound", "gap"))
            )
            if progress and now != last:
                progress(last := now)
            if "error" in record:
                raise JobFailed(record["error"]["detail"], record["error"].get("pointer"))
            if "result" in record:
                return Result(job_id, record["result"])
            if hold == left:
                raise TimeoutError(f"job {job_id} is still {record['state']}")

    def cancel(self, job_id: str) -> Result:
        """Stops the job, and gives the best that it had."""
        self._call("POST", f"{self._address(job_id)}/cancel")
        return self.wait(job_id)

    def solution(self, job_id: str) -> Part:
        """The job's solution. While it has no result, that is the best so far, and has `provisional`."""
        return self._call("GET", f"{self._address(job_id)}/solution")

    def delete(self, job_id: str) -> None:
        try:
            self._call("DELETE", self._address(job_id))
        except RobustdError as error:
            if error.status != 404:
                raise

    def verify(
        self,
        result: Result | Part,
        problem: Part | None = None,
        uncertainty: Part | None = None,
        *,
        uncertain_rows: UncertainRows | None = None,
    ) -> Verdict:
        """Holds the result against the given job, or else against the one stored for it."""
        if problem is not None:
            job = assemble(problem, uncertainty, uncertain_rows=uncertain_rows)
        elif isinstance(result, Result):
            job = self._call("GET", f"{self._address(result.id)}/input")
        else:
            raise InvalidJob("a result in plain JSON needs its job")
        answer = self._call("POST", "/v1/verify", {"job": job, "result": getattr(result, "json", result)})
        return Verdict(answer["valid"], answer["checks"], answer.get("unchecked", []))

    def decide(self, result: Result, values: Any) -> Decision:
        """What the adaptive variables should be at these values of the parameters, by name or in order. With
        an affine rule, one that is not known yet may be left out, or None."""
        job = self._call("GET", f"{self._address(result.id)}/input")
        values = dict(values) if hasattr(values, "keys") else values
        answer = self._call("POST", "/v1/decide", {"job": job, "result": result.json, "values": values})
        said = (answer.get(key) for key in ("value", "reason", "outside_set"))
        return Decision(amounts_of(answer["response"]), answer["waiting"], *said)

    def evaluate(
        self,
        solution: Any,
        problem: Part,
        uncertainty: Part | None = None,
        *,
        uncertain_rows: UncertainRows | None = None,
        may_break_rows: bool = False,
    ) -> Part:
        """Any solution's `objective`, `worst_case_scenario` and `certificate`. One that can break an
        uncertain row is refused, unless `may_break_rows`; then `uncertain_rows` has each one's `excess`."""
        job = assemble(problem, uncertainty, uncertain_rows=uncertain_rows)
        path = "/v1/evaluate?rows=report" if may_break_rows else "/v1/evaluate"
        return self._call("POST", path, {"job": job, "solution": solution})

    def workbook(self, result: Result | str) -> bytes:
        """The decision, its worst case and the certificate as an xlsx file. Takes a result, or a job's id."""
        job_id = result.id if isinstance(result, Result) else result
        return self._fetch("GET", f"{self._address(job_id)}/solution?format=xlsx")

    def inspect(self, file: Part) -> Part:
        """How `from_file`'s problem would be read: its `format`, `sheets`, `columns` and `warnings`."""
        return self._call("POST", "/v1/inspect", file)

    @staticmethod
    def _address(job_id: str) -> str:
        return f"/v1/jobs/{urllib.parse.quote(job_id, safe='')}"

    def _call(
        self, method: str, path: str, body: Part | None = None, headers: dict[str, str] | None = None
    ) -> Part:
        return dict(json.loads(self._fetch(method, path, body, headers) or "{}"))

    def _fetch(
        self, method: str, path: str, body: Part | None = None, headers: dict[str, str] | None = None
    ) -> bytes:
        data, headers = (
            encode(body) if body else None,
            {"Content-Type": "application/json", "Accept-Encoding": "gzip", **(headers or {})},
        )
        if data and len(data) >= _GZIP_FROM:
            data, headers["Content-Encoding"] = gzip.compress(data, compresslevel=1), "gzip"
        if self._key:
            headers["Authorization"] = f"Bearer {self._key}"
        request = urllib.request.Request(self.url + path, data, headers, method=method)
        for attempt in range(self._retries + 1):
            pause = min(0.1 * 2**attempt, 10) * random.uniform(1, 1.5)
            try:
                with self._opener.open(request, timeout=self._timeout) as response:
                    answer = bytes(response.read())
                    return (
                        gzip.decompress(answer) if response.headers["Content-Encoding"] == "gzip" else answer
                    )
            except urllib.error.HTTPError as response:
                failure = _error_of(response)
                asked = response.headers.get("Retry-After", "")
                pause = max(pause, int(asked)) if asked.isdigit() else pause
            except (OSError, http.client.HTTPException) as error:
                failure = Unavailable(f"{self.url} cannot be reached: {getattr(error, 'reason', error)}")
            if not isinstance(failure, Unavailable) or attempt == self._retries:
                break
            time.sleep(pause)
        raise failure
