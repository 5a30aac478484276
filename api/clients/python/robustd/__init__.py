"""A client for robustd: decisions whose worst case is best, with a certificate.

A job is the service's JSON as plain dictionaries, in which any list may be a NumPy array.
"""

from .client import Client
from .errors import InvalidJob, JobFailed, RobustdError, RobustdWarning, Unavailable
from .jobs import (
    box,
    budget,
    ellipsoid,
    facility_location,
    flow,
    from_file,
    row,
    scenarios,
    shortest_path,
    spanning_tree,
    vertex_cover,
    with_conditions,
)
from .past import history
from .results import Progress, Result, Verdict
from .stages import Decision, effect, parameters

__all__ = [
    "Client",
    "Decision",
    "InvalidJob",
    "JobFailed",
    "Progress",
    "Result",
    "RobustdError",
    "RobustdWarning",
    "Unavailable",
    "Verdict",
    "box",
    "budget",
    "effect",
    "ellipsoid",
    "facility_location",
    "flow",
    "from_file",
    "history",
    "parameters",
    "row",
    "scenarios",
    "shortest_path",
    "spanning_tree",
    "vertex_cover",
    "with_conditions",
]
