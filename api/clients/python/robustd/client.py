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
from collections import deque
from collections.abc import Callable, Iterator
from typing import Any

from .encoding import encode
from .errors import InvalidJob, JobFailed, RobustdError, Unavailable
from .jobs import Part
from .posing import Posed, pose
from .results import Progress, Result
from .solver import Solver, naming_job

_RETRIED = (429, 502, 503, 504)
_GZIP_FROM = 100_000
_MOST_IN_FLIGHT = 32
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


class Client(Solver):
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

    def submit(
        self,
        problem: Any,
        uncertainty: Any = None,
        *,
        idempotency_key: str | None = None,
        notify: str | None = None,
        **keywords: Any,
    ) -> str:
        """Gives the job's id once it is stored. The `keywords` are those of `solve`. When the job ends, the
        service posts its record to the URL `notify`."""
        return self._submit(pose(problem, uncertainty, **keywords), idempotency_key, notify)

    def _submit(self, posed: Posed, idempotency_key: str | None = None, notify: str | None = None) -> str:
        headers = {"Idempotency-Key": idempotency_key or uuid.uuid4().hex}
        return str(self._call("POST", f"/v1/jobs{_query(notify=notify)}", posed.job, headers)["id"])

    def _await(self, posed: Posed, job_id: str, progress: Callable[[Progress], object] | None) -> Result:
        bare = self.wait(job_id, progress=progress)
        return posed.result_of(job_id, bare.json, self, bare.reading)

    def _run(self, posed: Posed, progress: Callable[[Progress], object] | None) -> Result:
        job_id = self._submit(posed)
        try:
            return self._await(posed, job_id, progress)
        except KeyboardInterrupt:
            self.cancel(job_id)
            raise

    def _run_many(self, jobs: list[Posed], workers: int | None) -> list[Result]:
        results: list[Result] = []
        in_flight: deque[str] = deque()
        try:
            for place, posed in enumerate(jobs):
                for ahead in range(
                    place + len(in_flight), min(place + (workers or _MOST_IN_FLIGHT), len(jobs))
                ):
                    with naming_job(ahead):
                        in_flight.append(self._submit(jobs[ahead]))
                with naming_job(place):
                    results.append(self._await(posed, in_flight[0], None))
                in_flight.popleft()
        except Unavailable:
            raise
        except BaseException:
            for job_id in in_flight:
                self._call("POST", f"{self._address(job_id)}/cancel")
            raise
        return results

    def _job_of(self, result: Result) -> bytes:
        return result.job or self._fetch("GET", f"{self._address(result.id)}/input")

    def _ask(self, question: str, job: bytes, parts: Part, may_break_rows: bool = False) -> Part:
        path = f"/v1/{question}{_query(rows='report' if may_break_rows else None)}"
        return self._call("POST", path, {"job": json.loads(job), **parts})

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
            said = record["progress"]
            now = Progress(record["state"], *map(said.get, ("incumbent", "bound", "gap", "question", "done")))
            if progress and now != last:
                progress(last := now)
            if "error" in record:
                raise JobFailed(record["error"]["detail"], record["error"].get("pointer"))
            if "result" in record:
                return Result(job_id, record["result"], solver=self, reading=record.get("reading"))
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

    def workbook(self, result: Result | str) -> bytes:
        """Also takes a job's id."""
        if isinstance(result, Result) and result.is_part:
            raise RobustdError("a daemon has a workbook only for a job's own result, which includes this one")
        job_id = result.id if isinstance(result, Result) else result
        return self._fetch("GET", f"{self._address(job_id)}/solution?format=xlsx")

    def inspect(self, file: Part) -> Part:
        """How `from_file`'s problem would be read: `reading`, `columns`, `warnings` and any `refusal`."""
        return self._call("POST", "/v1/inspect", file)

    @staticmethod
    def _address(job_id: str) -> str:
        return f"/v1/jobs/{urllib.parse.quote(job_id, safe='')}"

    def _call(
        self, method: str, path: str, body: Part | bytes | None = None, headers: dict[str, str] | None = None
    ) -> Part:
        return dict(json.loads(self._fetch(method, path, body, headers) or "{}"))

    def _fetch(
        self, method: str, path: str, body: Part | bytes | None = None, headers: dict[str, str] | None = None
    ) -> bytes:
        data, headers = (
            encode(body) if isinstance(body, dict) else body,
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
