"""Decisions from real histories, beside the plan that is best on average; and how their cost grows."""

import argparse
import json
import random
import statistics
import sys
import tempfile
from pathlib import Path

from common import ROBUSTD, geometric_mean, hardware, peak_megabytes, print_header, print_row, solve

TOOLS = Path(__file__).resolve().parents[3] / "shared" / "tools"
COUNTS = (300, 3000, 30_000)


def quality(families, seeds):
    import histories

    print_header("family", "seed", "bad day, of the plain plan's", "promise held", "s a job")
    for name, make, count in families:
        measured = []
        for seed in seeds:
            measured.append(histories.measure(ROBUSTD, make, count, seed))
            print_row(name, seed, "{:.3f} | {:.1%} | {:.2f}".format(*measured[-1]))
        ratios, kept, seconds = zip(*measured, strict=True)
        means = (
            f"{geometric_mean(ratios):.3f}",
            f"{statistics.fmean(kept):.1%}",
            f"{statistics.fmean(seconds):.2f}",
        )
        print_row(name, "all", *means)


def growth(families, seed, path):
    """The real days are too few, so each observation is one of them, blurred."""
    print_header("family", "fit", "observations", "status", "process, s", "MB")
    for name, make, _ in families:
        rng = random.Random(seed)
        problem, days = make(ROBUSTD, rng)
        for count in COUNTS:
            drawn = [
                [round(cost * rng.uniform(0.97, 1.03), 3) for cost in rng.choice(days)] for _ in range(count)
            ]
            history = {"type": "history", "observations": drawn, "confidence": 0.95}
            path.write_text(json.dumps({"problem": problem, "uncertainty": history}))
            for fit in ("auto", "budget", "ellipsoid", "scenarios"):
                run = solve(path, "--fit", fit, quiet=True)
                figures = (f"{run.seconds:.2f}", f"{peak_megabytes(path, '--fit', fit):.0f}")
                print_row(name, fit, f"{count:,}", run.result["status"], *figures)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="*", default=[0])
    seeds = parser.parse_args().seeds
    if not TOOLS.is_dir():
        sys.exit(f"this benchmark needs the public data and its tools in {TOOLS.parent}")
    sys.dont_write_bytecode = True
    sys.path.append(str(TOOLS))
    import histories

    families = (("routes", histories.trip, 30), ("funds", histories.fund, 15))
    print(hardware())
    if seeds:
        quality(families, seeds)
    with tempfile.TemporaryDirectory() as scratch:
        growth(families, seeds[0] if seeds else 0, Path(scratch) / "job.json")


if __name__ == "__main__":
    main()
