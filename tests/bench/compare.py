"""Times the whole `robustd solve` process beside the solve time of what users do today.

Jobs are named FAMILY.INSTANCE[.SET].json, or rows.FAMILY.INSTANCE.json. Every result is verified, and the run
fails if a peer's solution beats one of our bounds, or ours one of theirs. A family named *-large is compared
by quality, not by time. We count as slower on a job that the peer finishes, and that we do not finish within
twice its time plus half a second.
"""

import argparse
import json
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

import generate
from common import geometric_mean, hardware, median_run, print_header, print_row, solve
from peers import run_peer

LARGE_SECONDS = 5


def contradiction(job, result, peer):
    if "objective" not in result:
        refuted = result["status"] != "no_solution" and peer.value is not None
        return f"it is not {result['status']}: {peer.solver} found a solution" if refuted else None
    objective = result["objective"]
    sign = -1 if job["problem"]["type"] == "knapsack" or job["problem"].get("sense") == "maximize" else 1
    tolerance = 2e-5 * abs(objective["worst_case"]) + 1e-7  # the peers' feasibility tolerances
    if (
        None not in (peer.value, objective["best_bound"])
        and sign * (objective["best_bound"] - peer.value) > tolerance
    ):
        return f"{peer.solver} found {peer.value}, which beats our bound of {objective['best_bound']}"
    if peer.bound is not None and sign * (peer.bound - objective["worst_case"]) > tolerance:
        return f"our {objective['worst_case']} beats {peer.solver}'s bound of {peer.bound}"
    return None


def span(value, bound):
    return " / ".join("none" if number is None else f"{number:.7g}" for number in (value, bound))


def measure(path, scratch, limit, with_nominal):
    job = json.loads(path.read_text())
    is_large = path.name.split(".")[0].endswith("-large")
    flags = ("--time-limit", str(LARGE_SECONDS if is_large else limit))
    ours = (solve if is_large else median_run)(path, *flags)
    nominal_job = scratch / "nominal.json"
    nominal_job.write_text(json.dumps({"problem": job["problem"]}))
    nominal = median_run(nominal_job, *flags).seconds if with_nominal and not is_large else None
    peer = run_peer(job, scratch, limit)
    objective = ours.result.get("objective", {"worst_case": None, "best_bound": None})
    print_row(
        path.stem,
        ours.result["status"],
        span(objective["worst_case"], objective["best_bound"]),
        f"{ours.seconds:.4f}",
        ", ".join(ours.result["method"]["engines"]),
        f"{nominal:.4f}" if nominal else "",
        peer.solver if peer else "",
        span(peer.value, peer.bound) if peer else "",
        f"{peer.seconds:.2f}" if peer else "",
    )
    return ours, nominal, peer, peer and contradiction(job, ours.result, peer)


def is_slower(ours, peer):
    return peer.solved and (
        ours.result["status"] not in ("optimal", "infeasible") or ours.seconds > 2 * peer.seconds + 0.5
    )


def summarize(families):
    """Speed-ups are over the jobs that have a peer."""
    print_header(
        "family",
        "jobs",
        "optimal",
        "peer solved",
        "our time",
        "speed-up",
        "least",
        "slower",
        "over our nominal time",
    )
    for family, rows in sorted(families.items()):
        paired = [(ours, peer) for ours, _, peer in rows if peer]
        ratios = [peer.seconds / ours.seconds for ours, peer in paired]
        over_nominal = [ours.seconds / nominal for ours, nominal, _ in rows if nominal]
        print_row(
            f"`{family}`",
            len(rows),
            sum(ours.result["status"] == "optimal" for ours, _, _ in rows),
            f"{sum(peer.solved for _, peer in paired)} of {len(paired)}",
            f"{1000 * geometric_mean(ours.seconds for ours, _, _ in rows):.0f} ms",
            f"{geometric_mean(ratios):.1f}×" if ratios else "",
            f"{min(ratios):.1f}×" if ratios else "",
            sum(is_slower(ours, peer) for ours, peer in paired),
            f"{geometric_mean(over_nominal):.1f}" if over_nominal else "",
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="default: a small set of generated jobs")
    parser.add_argument("--limit", type=float, default=60, help="seconds for each solver on each job")
    parser.add_argument("--no-nominal", action="store_true", help="do not time the jobs without uncertainty")
    arguments = parser.parse_args()
    families, faults = defaultdict(list), []
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.folder
        paths = sorted(folder.glob("*.json")) if folder else generate.write_small_set(Path(scratch))
        if not paths:
            sys.exit(f"{folder} holds no jobs")
        print(hardware())
        print_header(
            "job",
            "status",
            "value / bound",
            "seconds",
            "engines",
            "nominal",
            "peer",
            "value / bound",
            "seconds",
        )
        for path in paths:
            ours, nominal, peer, fault = measure(
                path, Path(scratch), arguments.limit, not arguments.no_nominal
            )
            family, *rest = path.stem.split(".") if "." in path.stem else (path.stem, "")
            if not family.endswith("-large"):
                subfamily = {"rows": f"rows.{rest[0]}", "grid": f"grid.*.{rest[-1]}"}.get(family)
                for name in filter(None, (family, subfamily)):
                    families[name].append((ours, nominal, peer))
            if fault:
                faults.append(f"{path.stem}: {fault}")
    summarize(families)
    sys.exit("\n".join(faults) or None)


if __name__ == "__main__":
    main()
