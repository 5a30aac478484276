"""Jobs with parameters, beside what an expert would write on HiGHS."""

import argparse
import json
import random
import tempfile
from pathlib import Path

from common import geometric_mean, hardware, median_run, print_header, print_row
from recourse_jobs import CATALOGUE
from recourse_peers import run_expert

AGREEMENT = 3e-4  # both stop at a gap of 1e-4


def compare(paths, limit):
    print(hardware())
    print_header("job", "robustd, s", "status", "certificate", "HiGHS, s", "times as fast")
    ratios, finished, peer_finished, slower = [], 0, 0, []
    for path in paths:
        run = median_run(path, "--time-limit", str(limit))
        peer, result = run_expert(json.loads(path.read_text()), limit), run.result
        is_optimal = result["status"] == "optimal"
        if is_optimal and peer.solved:
            value = result["objective"]["worst_case"]
            assert abs(value - peer.value) <= AGREEMENT * max(1, abs(value)), (path.stem, value, peer.value)
        is_partial = any(each["code"] == "partial_certificate" for each in result.get("warnings", []))
        seconds = min(run.seconds, limit) if is_optimal else limit
        ratios.append(peer.seconds / seconds)
        finished, peer_finished = finished + is_optimal, peer_finished + peer.solved
        slower += [path.stem] if seconds > 2 * peer.seconds + 0.5 else []
        print_row(
            f"`{path.stem}`",
            f"{run.seconds:.3g}",
            result["status"],
            "none" if not result.get("certificate") else "partial" if is_partial else "full",
            f"{peer.seconds:.3g}" if peer.solved else f"over {limit:g}",
            f"{ratios[-1]:.3g}",
        )
    print(f"\nOf {len(ratios)} jobs, robustd finishes {finished} and HiGHS {peer_finished}.")
    print(f"With an unfinished run counted at the limit, it is {geometric_mean(ratios):.1f} times as fast.")
    print("It takes more than twice HiGHS's time and half a second on:", ", ".join(slower) or "none")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", help="jobs to take in place of the benchmark's own")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--limit", type=float, default=20, help="seconds for each job")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.folder or Path(scratch)
        for name, make in {} if arguments.folder else CATALOGUE.items():
            (folder / f"{name}.json").write_text(json.dumps(make(random.Random(f"{arguments.seed} {name}"))))
        compare(sorted(folder.glob("*.json")), arguments.limit)


if __name__ == "__main__":
    main()
