#!/usr/bin/python3
"""Writes openapi.json from openapi.yaml, so that building the program needs no YAML parser."""

import json
from pathlib import Path

import yaml

here = Path(__file__).parent
description = yaml.safe_load((here / "openapi.yaml").read_text(encoding="utf-8"))
(here / "openapi.json").write_text(json.dumps(description, separators=(",", ":")) + "\n")
