"""The docs' commands run, and print what the docs say."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from harness import ROBUSTD, ROOT, run, solve

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language):
    found = [
        pytest.param(block, id=page.name)
        for page in PAGES
        for block in re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)
    ]
    assert found
    return found


@pytest.fixture(scope="session")
def execute(daemon, tmp_path_factory):
    folder = tmp_path_factory.mktemp("docs")
    (folder / "api").symlink_to(ROOT / "api")
    environment = {
        **os.environ,
        "PATH": f"{Path(ROBUSTD).parent}:{os.environ['PATH']}",
        "PYTHONPATH": str(ROOT / "api" / "clients" / "python"),
        "ROBUSTD_URL": daemon.url,
    }

    def output_of(*command):
        command = [part.replace("http://127.0.0.1:8080", daemon.url) for part in command]
        return subprocess.check_output(command, cwd=folder, env=environment, text=True)

    return output_of


@pytest.mark.parametrize("block", blocks("console"))
def test_commands(execute, block):
    if "result.json" in block:
        execute("bash", "-c", "robustd solve api/examples/route.json > result.json")
    assert block.startswith("$ ")
    for step in block.split("$ ")[1:]:
        command, _, expected = step.partition("\n")
        assert execute("bash", "-o", "pipefail", "-c", command) == expected


@pytest.mark.parametrize("block", blocks("python"))
def test_python(execute, block):
    has_model = re.search(r"^import .*(pyomo|cvxpy)", block, re.MULTILINE)
    python = str(ROOT / "build" / "modelling" / "bin" / "python") if has_model else sys.executable
    assert execute(python, "-c", block) == block.rsplit("  # ", 1)[1]


@pytest.mark.parametrize("block", blocks("json"))
def test_jobs(block):
    assert solve(json.loads(block))["status"] == "optimal"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    links = re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text())
    assert links
    for target, anchor in links:
        path = page.parent / target if target else page
        assert path.exists(), target
        assert not anchor or f"# {anchor.replace('-', ' ')}\n" in path.read_text().lower(), anchor


def test_every_setting_is_documented_with_its_default():
    rows = (ROOT / "docs" / "operations.md").read_text().splitlines()
    flags = run("serve", "--help").stdout.splitlines()[3:]
    assert len(flags) > 20
    for line in flags:
        (row,) = [row for row in rows if row.startswith("|") and f"`{line.split()[0]}`" in row.split("|")[1]]
        default = re.search(r"\(default: (\S+)\)", line)
        assert not default or default[1] in row
