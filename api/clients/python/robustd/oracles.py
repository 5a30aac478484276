"""A Python function as the solver of the nominal problem."""

import contextlib
import contextvars
import ctypes
import importlib
import json
import queue
import reprlib
import threading
from collections.abc import Callable, Iterable, Mapping, Set
from typing import IO, Any

from .errors import InvalidJob, NoSolution
from .jobs import KeyedProblem


class OracleProblem(KeyedProblem):
    function: Callable[[Any], Any]
    timeout: float | None
    form: str  # how its user keeps the costs: "mapping", "series", "array" or "list"

    def __getstate__(self) -> dict[str, Any]:
        """A result can be stored, though its function often cannot."""
        return {**self.__dict__, "function": None}

    def __copy__(self) -> "OracleProblem":
        twin = OracleProblem(self.variables)
        twin.update(self)
        twin.__dict__.update(self.__dict__)
        return twin

    def ask(self, costs: list[float]) -> Any:
        costs = list(map(float, costs))
        if self.form == "mapping":
            return self.function(dict(zip(self.variables, costs, strict=True)))
        if self.form == "series":
            return self.function(importlib.import_module("pandas").Series(costs, self.variables))
        return self.function(importlib.import_module("numpy").array(costs) if self.form == "array" else costs)

    def vector_of(self, answer: Any) -> list[float]:
        if isinstance(answer, str) or not isinstance(answer, Iterable):
            raise TypeError("it must return a solution, or raise robustd.NoSolution")
        answer = dict(answer.items()) if self.form == "series" and hasattr(answer, "items") else answer
        if self.form != "mapping" and not isinstance(answer, Mapping | Set):
            return [float(value) for value in answer]
        chosen = dict(answer) if isinstance(answer, Mapping) else dict.fromkeys(answer, 1)
        vector = [float(chosen.pop(key, 0)) for key in self.variables]
        if chosen:
            raise ValueError(f"{next(iter(chosen))!r} is not one of the variables")
        return vector


def oracle(
    function: Callable[[Any], Any],
    costs: Any,
    *,
    sense: str = "minimize",
    ratio: float = 1,
    takes_any_costs: bool | None = None,
    is_covering: bool = False,
    is_packing: bool = False,
    names: Iterable[str] | None = None,
    timeout: float | None = None,
) -> OracleProblem:
    """A problem of 0/1 variables that `function` solves. It gets costs in the form of `costs`. For a list,
    an array or a series it returns its best 0/1 vector, and for a mapping the keys that it chooses.

    Its answers are within `ratio` of the best. It sees a cost below 0 only if it `takes_any_costs`, which
    is assumed if `costs` has one. A solution stays one if you add to it (`is_covering`), or remove from it
    (`is_packing`). A call that takes more than `timeout` seconds fails the job."""
    if not callable(function):
        raise InvalidJob(f"an oracle needs a function, and this is a {type(function).__name__}")
    if not ratio >= 1:
        raise InvalidJob(f"the oracle's ratio is {ratio}; it must be 1 or more", "/problem/ratio")
    is_mapping = isinstance(costs, Mapping)
    try:
        values = [float(cost) for cost in (costs.values() if is_mapping else costs)]
    except (TypeError, ValueError) as error:
        raise InvalidJob(
            f"the costs must be a vector or a mapping of numbers: {error}", "/problem/costs"
        ) from None
    labels = None if names is None else list(names)
    is_keyed = hasattr(costs, "keys")
    problem = OracleProblem(list(costs.keys() if is_keyed else labels or range(len(values))))
    problem.function, problem.timeout = function, timeout
    problem.form = (
        "mapping" if is_mapping else "series" if is_keyed else "array" if hasattr(costs, "shape") else "list"
    )
    problem.update(
        type="oracle",
        costs=values,
        sense=sense,
        ratio=ratio,
        takes_any_costs=min(values, default=0) < 0 if takes_any_costs is None else takes_any_costs,
        is_covering=is_covering,
        is_packing=is_packing,
        names=labels or (list(map(str, problem.variables)) if is_keyed else None),
    )
    return problem


class Answerer:
    """Answers the program's questions on a thread of its own, so that a function that hangs can be left."""

    def __init__(self, problem: OracleProblem, answers: IO[bytes]) -> None:
        self.raised: BaseException | None = None
        self._problem, self._answers = problem, answers
        self._questions: queue.SimpleQueue[list[float] | None] = queue.SimpleQueue()
        self._is_in_function = False
        self._thread = threading.Thread(
            target=contextvars.copy_context().run, args=[self._serve], daemon=True
        )
        self._thread.start()

    def ask(self, costs: list[float]) -> None:
        self._questions.put(costs)

    def close(self) -> None:
        self._questions.put(None)
        if self._is_in_function:
            # This ends a loop in Python. A call that is stuck in C goes on until it returns.
            thread = ctypes.c_ulong(self._thread.ident or 0)
            ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(SystemExit))

    def _answer(self, costs: list[float]) -> bytes:
        try:
            self._is_in_function = True
            answer = self._problem.ask(costs)
        except NoSolution:
            return b"null"
        except BaseException as error:
            self.raised = error
            return json.dumps({"error": f"it raised {error!r}"}).encode()
        finally:
            self._is_in_function = False
        try:
            return json.dumps(self._problem.vector_of(answer), allow_nan=False).encode()
        except Exception as error:
            return json.dumps({"error": f"it returned {reprlib.repr(answer)}: {error}"}).encode()

    def _serve(self) -> None:
        # The program may have ended while the function ran.
        with contextlib.suppress(SystemExit, OSError, ValueError):
            while (costs := self._questions.get()) is not None:
                self._answers.write(self._answer(costs) + b"\n")
                self._answers.flush()
