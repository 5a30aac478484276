"""Small jobs with parameters, whose answers can be worked out by hand."""

import json
import random

from harness import EXAMPLES, endless


def winter(options=None, **parameters):
    """Its best worst case is 13,020 with shipments that wait, and 14,160 without."""
    job = json.loads((EXAMPLES / "winter.json").read_text())
    job["parameters"] = {
        key: each for key, each in (job["parameters"] | parameters).items() if each is not None
    }
    return job | ({"options": options} if options else {})


def rush(parameter_set, **parameters):
    """Stock costs 1 now, up to 10 of it, and a rush order 3 once two demands of 5 are known."""
    problem = {
        "type": "milp",
        "names": ["stock", "rush"],
        "costs": [1, 3],
        "upper": [10, 20],
        "integer": [False, False],
        "rows": [{"name": "serve", "indices": [0, 1], "lower": 10}],
    }
    effects = [{"parameter": name, "row": "serve", "by": 1} for name in "ab"]
    stated = {"names": ["a", "b"], "usual": [5, 5], "set": parameter_set, "effects": effects}
    return {"problem": problem, "parameters": stated | {"adaptive": [{"variables": ["rush"]}]} | parameters}


def past_winters(count=80):
    rng = random.Random(4)
    return [[round(rng.gauss(200, 15)), round(rng.gauss(260, 10))] for _ in range(count)]


def endless_with_parameters():
    """The endless cover, in which one element's need may be met later at a price."""
    sets = endless()["problem"]["sets"]
    rows = [{"indices": [j for j, each in enumerate(sets) if i in each], "lower": 1} for i in range(300)]
    rows[0]["indices"].append(900)
    problem = {"type": "milp", "costs": [1] * 900 + [5], "integer": [True] * 900 + [False], "rows": rows}
    parameters = {
        "usual": [1],
        "set": {"type": "box", "up": 1},
        "effects": [{"parameter": 0, "row": 0, "by": 1}],
        "adaptive": [{"variables": [900]}],
        "recourse": "exact",
    }
    return {"problem": problem, "parameters": parameters, "options": {"time_limit": 600}}
