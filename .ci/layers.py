"""Checks the architecture: includes run one way, no files call each other in a circle, and nobody asks
behind an interface. Needs a build."""

import graphlib
import json
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# A file belongs to the longest of these that starts its path. It may include from its own layer, from those
# listed for it, and from theirs in turn.
LAYERS: dict[str, list[str]] = {
    "core/include/": [],
    "core/base/": [],
    "core/engines/": ["core/base/"],
    "core/engines/mip/": ["core/engines/"],
    "core/problems/": ["core/engines/mip/", "core/include/"],
    "core/sets/": ["core/problems/"],
    "core/parameters/": ["core/sets/"],
    "core/answers.h": ["core/base/"],
    "core/job.": ["core/parameters/", "core/answers.h"],
    "core/result.c": ["core/methods/"],
    "core/simulation/": ["core/job."],
    "core/verify/": ["core/simulation/"],
    "core/methods/": ["core/verify/"],
    "core/methods/portfolio/": ["core/methods/"],
    "core/methods/reductions/": ["core/methods/"],
    "core/methods/search/": ["core/methods/portfolio/"],
    "core/methods/robust_constraints/": ["core/methods/search/"],
    "core/methods/search/auto.c": ["core/methods/robust_constraints/"],
    "core/methods/prover/": ["core/methods/"],
    "core/driver/": ["core/methods/robust_constraints/", "core/methods/prover/"],
    "core/history/": ["core/driver/"],
    "core/recourse/": ["core/history/"],
    "core/questions/": ["core/recourse/"],
    "core/": ["core/questions/"],
    "api/json/": ["core/base/"],
    "api/formats/": ["api/json/", "core/job."],
    "api/formats/graphs/": ["api/formats/"],
    "api/formats/models/": ["api/formats/"],
    "api/formats/tables/": ["api/formats/"],
    "api/formats/workbooks/": ["api/formats/tables/"],
    "api/formats/formulas/": ["api/formats/workbooks/"],
    "api/formats/spreadsheets/": ["api/formats/formulas/"],
    "api/formats/format.c": ["api/formats/spreadsheets/"],
    "api/wire/": ["api/formats/spreadsheets/", "core/recourse/"],
    "server/host/": ["api/formats/"],
    "server/observe/": ["api/json/"],
    "server/trust/": ["server/host/"],
    "server/store/": ["server/trust/", "server/observe/"],
    "server/child/": ["server/host/", "server/observe/", "api/wire/"],
    "server/work/": ["server/store/", "server/child/"],
    "server/notify/": ["server/work/"],
    "server/http/": ["server/notify/"],
    "server/daemon.": ["server/http/"],
    "server/cli/": ["server/daemon."],
    "server/main.": ["server/cli/"],
}


def layer_of(path: str) -> str:
    layers = [layer for layer in LAYERS if path.startswith(layer)]
    return max(layers, key=len) if layers else sys.exit(f"{path} lies in no layer of .ci/layers.py")


def within_reach(layer: str) -> set[str]:
    return {layer}.union(*map(within_reach, LAYERS[layer]))


def source_paths() -> list[str]:
    sources = [file for top in ("core", "api", "server") for file in (ROOT / top).rglob("*.[ch]")]
    return [str(file.relative_to(ROOT)) for file in sources if "examples" not in file.parts]


def wrong_includes() -> list[str]:
    paths = source_paths()
    by_name = {path.split("/", 1)[1]: path for path in paths}
    return [
        f"{path} may not include {by_name[name]}"
        for path in paths
        for name in re.findall(r'^#include "(.+)"', (ROOT / path).read_text(), re.MULTILINE)
        if layer_of(by_name[name]) not in within_reach(layer_of(path))
    ]


def questions_of_kind() -> list[str]:
    """Only sets/ and the checker may ask what kind a set is, and no reader of tables what type it has."""
    of_sets = (
        r"has_ellipsoid|sums_to_one|is_budget|[!=]= &rb_(certain|box|budget|polyhedral|ellipsoid|scenarios)\b"
    )
    return [
        f"{path} may not ask `{found[0]}`"
        for path in source_paths()
        if not path.startswith(("core/sets/", "core/verify/"))
        for pattern in [of_sets + (r"|type [!=]= &rb_\w+" if path.startswith("api/formats/tables/") else "")]
        if (found := re.search(pattern, (ROOT / path).read_text()))
    ]


def circles() -> list[str]:
    defined_in: dict[str, str] = {}
    used_by: dict[str, list[str]] = {}
    for unit in json.loads((ROOT / "build" / "compile_commands.json").read_text()):
        built = Path(unit["directory"], unit["command"].split(" -o ")[1].split()[0])
        for line in subprocess.check_output(["nm", "--extern-only", built], text=True).splitlines():
            kind, symbol = line.split()[-2:]
            if kind == "U":
                used_by.setdefault(unit["file"], []).append(symbol)
            else:
                defined_in[symbol] = unit["file"]
    calls = {file: {defined_in[s] for s in symbols if s in defined_in} for file, symbols in used_by.items()}
    try:
        graphlib.TopologicalSorter(calls).prepare()
    except graphlib.CycleError as circle:
        return ["a circle of calls: " + " <- ".join(circle.args[1])]
    return []


if __name__ == "__main__":
    sys.exit("\n".join(wrong_includes() + questions_of_kind() + circles()) or None)
