"""Looking at other processes."""

import contextlib
from pathlib import Path


def state_of(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().rsplit(")", 1)[1].split()[0]
    except OSError:
        return None


def children(parent):
    found = []
    for task in Path(f"/proc/{parent}/task").iterdir():
        with contextlib.suppress(OSError):  # the thread has ended meanwhile
            found += map(int, (task / "children").read_text().split())
    return found


def is_gone(process):
    return state_of(process) in (None, "Z")


def descendants(parent):
    with contextlib.suppress(OSError):
        return [each for child in children(parent) for each in (child, *descendants(child))]
    return []


def named(parent, name):
    """Those below it that have this name, and are alive."""
    found = []
    for process in descendants(parent):
        with contextlib.suppress(OSError):
            if Path(f"/proc/{process}/comm").read_text().strip() == name and not is_gone(process):
                found.append(process)
    return found
