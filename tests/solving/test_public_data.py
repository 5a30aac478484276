"""Public instances and an independent checker, where they lie beside the project in ../shared."""

import gzip
import json
import subprocess
import sys

import pytest
from harness import IS_SANITIZED, ROBUSTD, ROOT, run, solve, worst_case

SHARED = ROOT.parent / "shared"
DATA = SHARED / "data"
pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not DATA.is_dir(), reason="the public data is not in ../shared"),
    pytest.mark.skipif(IS_SANITIZED, reason="these instances take too long under a sanitizer"),
]

NOMINAL = {
    "orlib/scp41.txt": 429, "orlib/scp49.txt": 641, "orlib/scp61.txt": 138, "orlib/scpa1.txt": 253,
    "orlib/scpb1.txt": 69, "orlib/scpc1.txt": 227, "orlib/scpe1.txt": 5,
    "miplib3/air03.mps": 340160, "miplib3/egout.mps": 568.101, "miplib3/enigma.mps": 0,
    "miplib3/flugpl.mps": 1201500, "miplib3/gt2.mps": 21166, "miplib3/khb05250.mps": 106940226,
    "miplib3/l152lav.mps": 4722, "miplib3/lseu.mps": 1120, "miplib3/misc03.mps": 3360,
    "miplib3/mod008.mps": 307,
    "miplib3/mod010.mps": 6548, "miplib3/p0033.mps": 3089, "miplib3/p0201.mps": 7615,
    "miplib3/p0282.mps": 258411, "miplib3/rgn.mps": 82.2, "miplib3/stein27.mps": 18,
    "facility/cap71.txt": 932615.75, "facility/cap101.txt": 796648.437, "facility/cap131.txt": 793439.562,
    "facility/cap133.txt": 893076.712, "facility/capa.txt": 17156454.478,
}  # fmt: skip
ROBUST = {
    "cover-budget.scp41-10": 608.36, "cover-budget.scp41-25": 808.20, "cover-budget.scp51-10": 376.90,
    "cover-budget.scp51-25": 475.55, "cover-budget.scp61-10": 217.85, "cover-budget.scp61-25": 257.24,
    "cover-budget.scpa1-10": 361.04, "cover-budget.scpa1-25": 441.88, "cover-budget.scpc1-10": 311.16,
    "cover-budget.scpc1-25": 378.99, "cover-factors.scp41": 653.48, "path-budget.ChicagoSketch-5": 162.3259,
    "path-budget.ChicagoRegional-15": 178.5927, "path-ellipsoid.ChicagoSketch": 145.3822,
    "path-polyhedral.ChicagoSketch": 125.2706, "assignment-budget.100-20": 3301.95,
    "knapsack-budget.1000-50": 127536.92, "milp-budget.lseu-5": 1795.6,
}  # fmt: skip
SET1CH = 56379.35  # by HiGHS, on the dualized model
# Each pattern of jobs comes with their number.
FAMILIES = {
    "cover-budget*": 10, "cover-polyhedral*": 3, "cover-factors*": 3, "cover-scenarios*": 3,
    "cover-ellipsoid*": 3, "cover-large*": 6, "path*": 12, "tree*": 2, "assignment*": 2, "knapsack*": 2,
    "selection*": 3, "milp*": 8,
}  # fmt: skip
WIDE = {"grid.*.[bf]*": 16, "grid.*.[chi]*": 24, "grid.*.regions": 8, "model.*": 16, "binary.*": 10}
PROVED = {"grid.[!f]*.[bchi]*": 28, "grid.[ap]*.[fr]*": 4, "model.[degr][!e]*": 4, "binary.vpm1": 1}
# The independent checker is too slow on 80bau3b's uncertain rows.
PLANNING = {"sites.*": 5, "flow.*": 1, "side.*": 2, "rows.[krs]*": 7, "rows.netlib.[!8]*": 7}


def tool(name, *arguments):
    done = subprocess.run(
        [sys.executable, "-B", SHARED / "tools" / name, *arguments], capture_output=True, text=True
    )
    assert done.returncode == 0, (arguments, done.stdout, done.stderr)


def files(folder, pattern, count):
    paths = sorted(folder.glob(pattern))
    assert len(paths) == count, paths
    return paths


def made_jobs(maker, folder, pattern, counts):
    tool(maker, folder, pattern)
    return files(folder, "*.json", counts[pattern])


def check(path, result):
    path.with_name("result").write_text(json.dumps(result))
    tool("check.py", path, path.with_name("result"))


@pytest.mark.parametrize(
    "name, value",
    [
        ("static.plants-textbook", 35616),
        ("affine.plants-textbook", 33680),
        ("exact.plants-textbook", 33680),
        ("affine.inventory-24-20", 44272.83),
        ("exact.stores-12", None),
        ("exact.project-30-3", None),
        ("exact.roster-14-2", None),
        ("scenarios.plants-10-20-100", None),
    ],
)
def test_policies_pass_the_independent_checker(tmp_path, name, value):
    (path,) = made_jobs("stages.py", tmp_path, name, {name: 1})
    result = solve(path)
    assert result["status"] == "optimal"
    assert not value or result["objective"]["worst_case"] == pytest.approx(value, rel=1e-4)
    check(path, result)


@pytest.mark.parametrize("name", NOMINAL)
def test_published_optima(name):
    assert worst_case(DATA / f"{name}.gz") == pytest.approx(NOMINAL[name], rel=1e-4, abs=1e-9)


def test_every_other_file_is_read():
    for path in files(DATA, "orlib/*", 22):
        assert json.loads(run("convert", path).stdout)["problem"]["type"] == "set_cover"
    for path in files(DATA, "tntp/*_net.tntp.gz", 6):
        assert solve(path, "--source", 1, "--target", 20)["solution"]["nodes"][-1] == "20"
    trip = ("--source", 1, "--target", 20)
    table = worst_case(DATA / "tntp/SiouxFalls_net.csv", "--columns", "from=A,to=B,cost=a0", *trip)
    assert table == worst_case(DATA / "tntp/SiouxFalls_net.tntp.gz", *trip)
    model = DATA / "robust-mip/knapsack.mps.gz"
    assert worst_case(model, "--robust", DATA / "robust-mip/knapsack_robust.txt") > worst_case(model)


@pytest.mark.parametrize("family", FAMILIES)
def test_jobs_pass_the_checker(daemon, tmp_path, family):
    for path in made_jobs("jobs.py", tmp_path, family, FAMILIES):
        job = {
            **json.loads(path.read_text()),
            "options": {"time_limit": 1 if family == "cover-large*" else 90},
        }
        result = daemon.wait(daemon.submit(job))["result"]
        check(path, result)
        assert result["status"] == "optimal" or family == "cover-large*", path.stem
        if path.stem in ROBUST:
            assert result["objective"]["worst_case"] == pytest.approx(ROBUST[path.stem], rel=1e-4)


@pytest.mark.parametrize("pattern", WIDE)
def test_wide_jobs_pass_the_checker(tmp_path, pattern):
    """A hard model is cut short, and its result must hold all the same."""
    for path in made_jobs("grid.py", tmp_path, pattern, WIDE):
        result = solve(path, "--time-limit", 90 if pattern.startswith("grid") else 1.5)
        assert result["status"] == "optimal" or not pattern.startswith("grid"), path.stem
        assert result["stopped_by"] in ("gap", "time_limit"), path.stem
        if result["status"] != "no_solution":
            check(path, result)


@pytest.mark.parametrize("pattern", PROVED)
def test_proofs_pass_the_checker(tmp_path, pattern):
    for path in made_jobs("grid.py", tmp_path, pattern, PROVED):
        result = solve(path, "--proof", "--time-limit", 90)
        assert "proof" in result and "warnings" not in result, path.stem
        check(path, result)


@pytest.mark.parametrize("pattern", PLANNING)
def test_planning_jobs_pass_the_checker(tmp_path, pattern):
    for path in made_jobs("planning.py", tmp_path, pattern, PLANNING):
        result = solve(path, "--time-limit", 90)
        assert result["status"] == "optimal", path.stem
        check(path, result)


@pytest.mark.parametrize("name", ["25fv47", "80bau3b", "bnl2", "greenbea", "israel", "pilot4"])
def test_linear_programs_pass_the_checker(tmp_path, name):
    job = tmp_path / "job.json"
    job.write_text(run("convert", DATA / f"netlib/{name}.mps.gz", "--deviation", "10%", "--gamma", 10).stdout)
    result = solve(job)
    assert result["status"] == "optimal"
    check(job, result)


@pytest.mark.without_highs
def test_the_cases_of_exact_answers():
    tool("cases.py", ROBUSTD, "exact.*", "model.conflict", "rows.*", "sound.*", "file.*")


def test_a_users_model_over_http(daemon):
    path = DATA / "miplib3/set1ch.mps.gz"
    problem = {"type": "file", "data": gzip.decompress(path.read_bytes()).decode()}
    uncertainty = {"type": "budget", "deviations": {"relative": 0.2}, "gamma": 10}
    result = daemon.wait(daemon.submit({"problem": problem, "uncertainty": uncertainty}))["result"]
    assert result["status"] == "optimal"
    assert result["objective"]["worst_case"] == pytest.approx(SET1CH, rel=1e-4)
    assert worst_case(path, "--deviation", "20%", "--gamma", 10) == pytest.approx(SET1CH, rel=1e-4)
