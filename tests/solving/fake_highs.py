#!/usr/bin/python3
"""Stands in for robustd-highs, and misbehaves as FAKE_HIGHS says. It lists its orders in FAKE_HIGHS_LOG."""

import math
import os
import signal
import struct
import sys
import time
from pathlib import Path

PROGRESS, WAITING, SOLUTION, BASIS, OPTIMAL, INFEASIBLE = range(6)


def read(count):
    data = b""
    while len(data) < count:
        data += os.read(0, count - len(data)) or sys.exit()
    return data


def report(news, bound=-math.inf, work=0.0, values=()):
    os.write(0, struct.pack(f"ddii{len(values)}d", bound, work, news, 0, *values))


def take_order(columns):
    until, _, has_solution, _ = struct.unpack("dQii", read(24))
    read(8 * columns * has_solution)
    with Path(os.environ["FAKE_HIGHS_LOG"]).open("a") as log:
        print("free" if until == math.inf else "turn", *["with a solution"] * has_solution, file=log)
    return until


def main():
    _, _, _, columns, rows, entries, *_ = struct.unpack("ddQ8i", read(56))
    read(28 * columns + 20 * rows + 12 * entries + 4)
    until, behaviour = take_order(columns), os.environ["FAKE_HIGHS"]
    if behaviour == "crashes":
        os.kill(os.getpid(), signal.SIGSEGV)
    elif behaviour == "hangs":
        time.sleep(600)
    elif behaviour == "babbles":
        os.write(0, b"\xfe" * 1000)
    elif behaviour == "breaks rows":
        for value in (0, 0.5, math.nan, 1e300):
            report(SOLUTION, values=[value] * columns)
    elif behaviour == "overstates its bound":
        report(OPTIMAL, bound=1e6)
    elif behaviour == "says infeasible":
        report(INFEASIBLE)
    while behaviour == "idles":
        if until < math.inf:
            report(WAITING, work=until)
        until = take_order(columns)


if len(sys.argv) > 1:
    main()
