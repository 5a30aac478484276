"""The C header and the API's description only grow: all that a release declared is still there."""

import functools
import json
import re
import subprocess

import pytest
from harness import RELEASES, ROOT

HEADER, API = "core/include/robustd.h", "api/openapi.json"
PROSE = {"description", "summary", "example", "examples", "title", "info"}


@pytest.fixture(params=RELEASES.values())
def as_released(request):
    def read(path):
        shown = subprocess.run(["git", "show", f"{request.param}:{path}"], cwd=ROOT, capture_output=True)
        if shown.returncode:
            pytest.skip(f"this copy's history lacks the commit {request.param}")
        return shown.stdout.decode()

    return read


def declarations(header):
    """Each function's prototype, and each struct's or enum's members in their order."""
    code = " ".join(re.sub(r"/\*.*?\*/", "", header, flags=re.S).split())
    types = re.findall(r"typedef (?:struct|enum) (?:\w+ )?\{(.*?)[, ]*\} (\w+);", code)
    return set(re.findall(r"ROBUSTD_API [^;#]*;", code)), {name: members for members, name in types}


def test_the_header_keeps_its_functions_and_members(as_released):
    old_functions, old_types = declarations(as_released(HEADER))
    functions, types = declarations((ROOT / HEADER).read_text())
    assert len(old_functions) > 10 and "robustd_result" in old_types
    assert old_functions <= functions
    for name, members in old_types.items():
        assert types[name].startswith(members), name


def names_in(api):
    """The routes, fields, parameters and enumerated values, each as its path with references followed."""

    def walk(node, path, followed):
        if isinstance(node, list):
            for item in node:
                yield from walk(item, path, followed)
        elif isinstance(node, dict):
            for key, value in node.items():
                if path.endswith(("/properties", "/paths")):
                    yield f"{path}/{key}"
                    yield from walk(value, f"{path}/{key}", followed)
                elif key == "$ref" and value not in followed:
                    target = functools.reduce(dict.get, value.split("/")[1:], api)
                    yield from walk(target, path, {*followed, value})
                elif key not in PROSE:
                    yield from walk(value, path if key.endswith("Of") else f"{path}/{key}", followed)
        elif path.endswith(("/enum", "/parameters/name")):
            yield f"{path}={node}"

    return set(walk(api["paths"], "/paths", set()))


def test_the_api_keeps_its_routes_fields_and_values(as_released):
    old = names_in(json.loads(as_released(API)))
    assert len(old) > 100
    assert old - names_in(json.loads((ROOT / API).read_text())) == set()
