"""Adds a build's programs to the client's wheel: pack_wheel.py BUILD FOLDER. It prints the wheel's path.

They get every library but the C library's own, so the wheel runs wherever that is as new as it is here.
auditwheel would miss those that the program loads on first use.
"""

import platform
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
OF_THE_C_LIBRARY = re.compile(r"ld-linux|lib(c|m|dl|pthread|rt|resolv)\.so")


def output(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def linked_libraries(file: Path) -> dict[str, Path]:
    """Also those that they link in turn."""
    listed = re.findall(r"^\s*(\S+) => (.*?)(?: \(0x\w+\))?$", output("ldd", file), re.MULTILINE)
    return {name: Path(path) for name, path in listed if not OF_THE_C_LIBRARY.match(name)}


def libraries_on_demand(program: Path) -> dict[str, Path]:
    """The program holds the name of each as a string."""
    named = set(re.findall(r"^lib[\w+-]+\.so\.\d+$", output("strings", program), re.MULTILINE))
    installed = dict(
        re.findall(r"^\s*(\S+) \(.*64.*\) => (.*)$", output("/sbin/ldconfig", "-p"), re.MULTILINE)
    )
    return {name: Path(installed[name]) for name in named if not OF_THE_C_LIBRARY.match(name)}


def add_notices(libraries: list[Path], build: Path, folder: Path) -> None:
    """Each library's terms, and the version of Debian's package that has its source."""
    folder.mkdir()
    files = [f"*/{library.resolve().name}" for library in libraries if not library.is_relative_to(build)]
    owners = {line.partition(":")[0] for line in output("dpkg-query", "--search", *files).splitlines()}
    for package in owners:
        # Slim images leave documents out, but for this one.
        shutil.copy(f"/usr/share/doc/{package}/copyright", folder / f"{package}.txt")
    versions = output("dpkg-query", "--show", "--showformat=${source:Package} ${source:Version}\n", *owners)
    (folder / "debian-sources.txt").write_text("".join(sorted(set(versions.splitlines(keepends=True)))))
    for notice in (*build.glob("highs/*-LICENSE.txt"), *Path("/usr/share/common-licenses").glob("*GPL-*")):
        shutil.copy(notice, folder)


def add_programs(build: Path, package: Path) -> list[Path]:
    """Gives the libraries that it took."""
    libraries = libraries_on_demand(build / "robustd")
    for file in (build / "robustd", build / "highs/robustd-highs", *libraries.values()):
        libraries |= linked_libraries(file)
    (package / "bin/highs").mkdir(parents=True)
    (package / "lib").mkdir()
    for name, to_libraries in (("robustd", "$ORIGIN/../lib"), ("highs/robustd-highs", "$ORIGIN/../../lib")):
        output("strip", "-o", package / "bin" / name, build / name)
        # Unlike a RUNPATH, an RPATH also holds for the libraries' own needs.
        output("patchelf", "--force-rpath", "--set-rpath", to_libraries, package / "bin" / name)
    for name, path in libraries.items():
        copy = Path(shutil.copy(path, package / "lib" / name))
        if output("patchelf", "--print-rpath", copy).strip():
            output("patchelf", "--remove-rpath", copy)
    return list(libraries.values())


def unpacked_client(scratch: Path) -> Path:
    source = shutil.copytree(ROOT / "api/clients/python", scratch / "source")
    pip = (sys.executable, "-m", "pip", "--quiet", "wheel", "--no-index", "--no-build-isolation")
    output(*pip, "--wheel-dir", scratch, source)
    shutil.unpack_archive(next(scratch.glob("*.whl")), scratch / "wheel", "zip")
    return scratch / "wheel"


def pack(build: Path, destination: Path, scratch: Path) -> Path:
    if not (build / "highs/robustd-highs").exists():
        sys.exit(f"{build} has no HiGHS, which the wheel is to carry; its log says why")
    wheel = unpacked_client(scratch)
    metadata = next(wheel.glob("*.dist-info"))
    add_notices(add_programs(build, wheel / "robustd"), build, metadata / "licenses")
    (metadata / "entry_points.txt").write_text("[console_scripts]\nrobustd = robustd.program:main\n")
    tag = f"py3-none-manylinux_{platform.libc_ver()[1].replace('.', '_')}_{platform.machine()}"
    description = (metadata / "WHEEL").read_text().replace("py3-none-any", tag)
    (metadata / "WHEEL").write_text(description.replace("Root-Is-Purelib: true", "Root-Is-Purelib: false"))
    destination.mkdir(parents=True, exist_ok=True)
    output(sys.executable, "-m", "wheel", "pack", "--dest-dir", destination, wheel)
    return destination / f"{metadata.stem}-{tag}.whl"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        print(pack(Path(sys.argv[1]).resolve(), Path(sys.argv[2]), Path(folder)))
