"""The wheel that carries the program works in a Debian that has nothing but Python."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from harness import FILES, HAS_HIGHS, IS_SANITIZED, ROBUSTD, ROOT

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(IS_SANITIZED or not HAS_HIGHS, reason="the wheel takes the plain build, with HiGHS"),
]
# The covariance needs LAPACK, the workbook libarchive and Expat, and the daemon most of the rest.
USE = """
import os, subprocess, time, robustd

assert "highs" in subprocess.check_output(["robustd", "--version"], text=True)
model = {"type": "milp", "costs": [3, 2], "rows": [{"indices": [0, 1], "lower": 1}]}
assert robustd.solve(model, robustd.ellipsoid(covariance=[[1, 2], [2, 9]])).worst_case == 4
assert robustd.solve(robustd.oracle(lambda costs: [1], [2]), robustd.box([1])).worst_case == 3
assert robustd.solve(robustd.from_file("/libreoffice.xlsx", **{"as": "spanning_tree"})).status == "optimal"
job = b'{"problem": {"type": "selection", "choose": 1, "costs": [3, 2]}}'
result = subprocess.check_output(["robustd", "solve", "-", "--engines", "highs"], input=job)
assert b'"engines":["highs"]' in result

daemon = subprocess.Popen(["robustd", "serve", "--data", "/data"])
assert robustd.Client(retries=9).solve(model).worst_case == 2
daemon.terminate()
assert daemon.wait() == 0

libraries = robustd.__path__[0] + "/lib"
for name in os.listdir(libraries):
    subprocess.run(["python3", "-S", "-c", f"import ctypes; ctypes.CDLL('{name}')"], check=True,
                   env={"LD_LIBRARY_PATH": libraries, "PATH": "/usr/bin"})
print("all is well")
"""


def test_in_a_clean_root(tmp_path):
    isolated = ["unshare", "--mount", "--net", "--pid", "--fork", "--kill-child"]
    if os.geteuid() or subprocess.run([*isolated, "true"]).returncode:
        pytest.skip("a clean root needs root's rights")
    root, pack = tmp_path / "root", [sys.executable, ROOT / "deploy" / "pack_wheel.py"]
    wheel = Path(subprocess.check_output([*pack, Path(ROBUSTD).parent, tmp_path], text=True).strip())
    # The machine's own sources of packages, and its settings for reaching them.
    sources = list(Path("/etc/apt").glob("sources.list*/debian.sources")) or ["/etc/apt/sources.list"]
    settings = [f"--aptopt={path}" for path in Path("/etc/apt/apt.conf.d").glob("*prox*")]
    strap = ["mmdebstrap", "--quiet", "--variant=extract", "--include=python3,python3-pip", *settings]
    subprocess.run([*strap, "bookworm", root, *sources], check=True)
    assert not list(root.glob("**/libglpk*")) and not (root / "usr/bin/cc").exists()
    for file in (wheel, FILES / "libreoffice.xlsx"):
        shutil.copy(file, root)
    (root / "use.py").write_text(USE)
    script = f"""
        set -e
        mkdir -p "$0/proc" "$0/tmp" && mount -t proc proc "$0/proc" && mount --rbind /dev "$0/dev"
        ip link set lo up
        inside() {{ env -i PATH=/usr/local/bin:/usr/bin "$(command -v chroot)" "$0" "$@"; }}
        inside python3 -m pip install --quiet --no-index --break-system-packages /{wheel.name}
        inside python3 /use.py
    """
    done = subprocess.run([*isolated, "sh", "-c", script, root], capture_output=True, text=True, timeout=300)
    assert done.stdout == "all is well\n", done.stderr
