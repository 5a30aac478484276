"""One line of progress, on a terminal or in a notebook."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator
from typing import TextIO

from .results import Progress

_QUIET_SECONDS = 0.5  # a quick solve shows nothing


def _is_notebook() -> bool:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return hasattr(shell, "kernel")


class _Line:
    def __init__(self, stream: TextIO) -> None:
        self._stream, self._started, self._width = stream, time.monotonic(), 0

    def __call__(self, progress: Progress) -> None:
        seconds = time.monotonic() - self._started
        if seconds < _QUIET_SECONDS:
            return
        best, bound = (
            "-" if value is None else f"{value:.8g}" for value in (progress.incumbent, progress.bound)
        )
        gap = "-" if progress.gap is None else f"{100 * progress.gap:.3g}%"
        text = f"robustd {seconds:5.1f} s  best {best}  bound {bound}  gap {gap}"
        if progress.question:
            text += f"  {progress.question} {progress.done:.0%}"
        # A notebook knows the carriage return, but no code that erases a line.
        print("\r" + text.ljust(self._width), end="", file=self._stream, flush=True)
        self._width = max(self._width, len(text))

    def erase(self) -> None:
        if self._width:
            print("\r" + " " * self._width, end="\r", file=self._stream, flush=True)


@contextlib.contextmanager
def progress_line(
    wanted: Callable[[Progress], object] | bool | None,
) -> Iterator[Callable[[Progress], object] | None]:
    """Gives what is to hear of progress. With None, the line is shown if a person can see it."""
    if wanted is None:
        wanted = _is_notebook() or bool(sys.stderr and sys.stderr.isatty())
    if wanted is not True:
        yield wanted or None
        return
    # A notebook shows standard error as if it were an error.
    line = _Line(sys.stdout if _is_notebook() else sys.stderr)
    try:
        yield line
    finally:
        line.erase()
