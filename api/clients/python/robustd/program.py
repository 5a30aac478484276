"""The program `robustd` as a child process, in place of a daemon."""

import contextlib
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from pathlib import Path
from typing import IO, cast

from .encoding import encode
from .errors import InvalidJob, JobFailed, OracleFailed, RobustdError, Unavailable
from .jobs import Part
from .oracles import Answerer, OracleProblem
from .posing import Posed
from .results import Progress, Reading, Result
from .solver import Solver, naming_job

_CARRIED = Path(__file__).parent / "bin" / "robustd"
_EXIT_UNUSABLE = 2


def main() -> None:
    """The command `robustd`, in a wheel that carries the program."""
    os.execv(_CARRIED, ["robustd", *sys.argv[1:]])


class _Children:
    """The running children of one call. A first Ctrl-C asks each for its best solution so far."""

    def __init__(self) -> None:
        self.running: set[subprocess.Popen[bytes]] = set()
        self.is_stopped = False

    def stop(self, signal_number: int) -> None:
        self.is_stopped = True
        for child in list(self.running):
            child.send_signal(signal_number)

    def _hear_interrupt(self, *_: object) -> None:
        if self.is_stopped:
            raise KeyboardInterrupt
        self.stop(signal.SIGTERM)

    @contextlib.contextmanager
    def heeding_interrupts(self) -> Iterator[None]:
        """An application that has a handler of its own keeps it."""
        is_ours = (
            threading.current_thread() is threading.main_thread()
            and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        )
        if is_ours:
            signal.signal(signal.SIGINT, self._hear_interrupt)
        try:
            yield
        finally:
            if is_ours:
                signal.signal(signal.SIGINT, signal.default_int_handler)


def _stopped_early() -> Part:
    return {
        "status": "no_solution",
        "reason": "the job was cancelled before its search began",
        "method": {"name": "auto", "guarantee": "deterministic", "ratio": None, "oracle_calls": 0},
        "stopped_by": "cancel",
        "seconds": 0,
    }


def _failure(status: int, complaints: bytes) -> RobustdError:
    """The program's last word has the form `robustd: FILE: POINTER: DETAIL`, with either place optional."""
    errors = ("\n" + complaints.decode(errors="replace")).rpartition("\nrobustd: ")[2].strip()
    if status < 0:
        return JobFailed(f"the program was ended by signal {-status}")
    for place in ("job", "result", "values", "solution", "--values"):
        errors = errors.removeprefix(f"{place}: ")
    pointer, _, detail = errors.partition(": ") if errors.startswith("/") else (None, "", errors)
    return (InvalidJob if status == _EXIT_UNUSABLE else JobFailed)(detail or f"exit status {status}", pointer)


def _follow(
    child: "subprocess.Popen[bytes]", answerer: Answerer | None, progress: Callable[[Progress], object] | None
) -> tuple[Part | None, Reading | None]:
    """Passes on the child's questions and progress. Gives its result, and what a table was read as."""
    reading = None
    for line in cast(IO[bytes], child.stdout):
        message = json.loads(line) if line.endswith(b"\n") else {}
        if "status" in message:
            return message, reading
        reading = message.get("reading", reading)
        if answerer and "costs" in message:
            answerer.ask(message["costs"])
        elif progress and "progress" in message:
            progress(Progress("running", **message["progress"]))
    return None, reading


class Program(Solver):
    """`path` defaults to the variable ROBUSTD_PROGRAM, then to the program that the wheel carries, and then
    to a `robustd` on the path. Ctrl-C gives the best solution so far, and a second one interrupts."""

    _shows_progress = True

    def __init__(self, path: str | os.PathLike[str] | None = None) -> None:
        self._path = path

    def _find(self) -> Path:
        named = self._path or os.environ.get("ROBUSTD_PROGRAM")
        if found := shutil.which(named or (_CARRIED if _CARRIED.exists() else "robustd")):
            return Path(found).absolute()
        raise Unavailable(
            f"{named} is not a program that can be run"
            if named
            else "the program robustd is not installed. In its repository, deploy/wheel builds a wheel that "
            "carries it, for pip to install. Or put the program on the path, or name it in ROBUSTD_PROGRAM; "
            "or use robustd.Client with a daemon"
        )

    @contextlib.contextmanager
    def _child(
        self, files: dict[str, bytes], *arguments: str
    ) -> Iterator[tuple["subprocess.Popen[bytes]", Path]]:
        """Gives the child, and the file that has its standard error. In a session of its own, it gets no
        signal from the terminal."""
        with tempfile.TemporaryDirectory(prefix="robustd-") as folder:
            for name, content in files.items():
                Path(folder, name).write_bytes(content)
            with Path(folder, "errors").open("wb") as errors:
                child = subprocess.Popen(
                    [self._find(), *arguments],
                    cwd=folder,
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=errors,
                    start_new_session=True,
                )
            with contextlib.suppress(BrokenPipeError), child:
                try:
                    yield child, Path(folder, "errors")
                finally:
                    child.kill()

    def _solve(
        self, posed: Posed, progress: Callable[[Progress], object] | None, children: _Children
    ) -> Result:
        if children.is_stopped:
            return posed.result_of("", _stopped_early(), self)
        own = posed.problem if isinstance(posed.problem, OracleProblem) else None
        flags = ["--oracle", "-"] if own else []
        flags += ["--oracle-timeout", str(own.timeout)] if own and own.timeout is not None else []
        with self._child({"job": posed.job}, "solve", "job", "--progress", *flags) as (child, errors):
            answerer = Answerer(own, cast(IO[bytes], child.stdin)) if own else None
            children.running.add(child)
            try:
                if children.is_stopped:
                    child.terminate()
                answer, reading = _follow(child, answerer, progress)
            finally:
                children.running.discard(child)
                cause = answerer.raised if answerer else None
                if answerer:
                    answerer.close()
            failure = None if answer or children.is_stopped else _failure(child.wait(), errors.read_bytes())
        if failure:
            raise failure
        result = posed.result_of("", answer or _stopped_early(), self, reading)
        if result.stopped_by == "oracle_failure":
            error = OracleFailed(result.warnings[-1]["detail"])
            error.result = result
            raise error from cause
        return result

    def _run(self, posed: Posed, progress: Callable[[Progress], object] | None) -> Result:
        children = _Children()
        with children.heeding_interrupts():
            return self._solve(posed, progress, children)

    def _run_many(self, jobs: list[Posed], workers: int | None) -> list[Result]:
        children = _Children()

        def solve(place: int) -> Result:
            with naming_job(place):
                return self._solve(jobs[place], None, children)

        with (
            children.heeding_interrupts(),
            ThreadPoolExecutor(workers or len(os.sched_getaffinity(0))) as pool,
        ):
            try:
                futures = [pool.submit(solve, place) for place in range(len(jobs))]
                wait(futures, return_when=FIRST_EXCEPTION)
            finally:
                children.stop(signal.SIGKILL)
        return [future.result() for future in futures]

    def _job_of(self, result: Result) -> bytes:
        if not result.job:
            raise InvalidJob("only the daemon has this result's job; ask its client")
        return result.job

    def workbook(self, result: Result) -> bytes:
        files = {"job": self._job_of(result), "result": encode(result.json)}
        with self._child(files, "verify", "job", "result", "--workbook", "workbook") as (child, errors):
            verdict = child.communicate()[0]
            if child.returncode:
                raise _failure(child.returncode, errors.read_bytes() or verdict)
            return errors.with_name("workbook").read_bytes()

    def _ask(self, question: str, job: bytes, parts: Part, may_break_rows: bool = False) -> Part:
        arguments = {
            "verify": ["result", "--json"],
            "decide": ["result", "--values", "values"],
            "evaluate": ["--solution", "solution", *(["--may-break-rows"] if may_break_rows else [])],
        }[question]
        files = {"job": job} | {name: encode(part) for name, part in parts.items()}
        with self._child(files, question, "job", *arguments) as (child, errors):
            answer = child.communicate()[0]
            if not answer.endswith(b"\n"):
                raise _failure(child.returncode, errors.read_bytes())
        return dict(json.loads(answer))
