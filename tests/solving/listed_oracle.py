"""An oracle for the tests: it picks the best of the solutions in a file, until its call that goes wrong."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

plan = json.loads(Path(sys.argv[1]).read_text())
Path(sys.argv[1]).with_suffix(".pid").write_text(str(os.getpid()))
for call, line in enumerate(sys.stdin, 1):
    costs = json.loads(line)["costs"]
    assert plan.get("any") or min(costs) >= 0
    valued = sorted(plan["solutions"], key=lambda x: plan.get("sign", 1) * sum(costs[j] for j in x))
    fault = plan.get("fault") if call >= plan.get("at", 1) else None
    if fault == "raise":
        raise ZeroDivisionError
    if fault == "hang":
        child = subprocess.Popen(["sleep", "600"])
        Path(sys.argv[1]).with_suffix(".child").write_text(str(child.pid))
        child.wait()
    while fault == "flood":
        print("x" * 10000, end="")
    time.sleep(plan.get("pause", 0))
    best = valued[-1 if fault == "worst" else 0] if valued else None
    forms = [{"indices": best}, [float(j in (best or ())) + 1e-9 for j in range(len(costs))]]
    answer = json.dumps(None if best is None else forms[call % 2])
    # In one piece, so that two lines arrive together.
    os.write(1, ((answer if fault in (None, "worst") else fault) + plan.get("end", "\n")).encode())
