"""robustd: decisions whose worst case is best, with a certificate.

`solve` runs the program as a child process, and a `Client` asks a daemon. Either takes a model of Pyomo,
CVXPY or PuLP, or a job.
A job is the service's JSON as plain dictionaries, in which any list may be a NumPy array.
"""

from .answers import Breach, Driver, Outcomes, Price, Sensitivity, Simulation
from .client import Client
from .errors import InvalidJob, JobFailed, NoSolution, OracleFailed, RobustdError, RobustdWarning, Unavailable
from .jobs import (
    box,
    budget,
    ellipsoid,
    facility_location,
    flow,
    from_file,
    row,
    rows,
    scenarios,
    shortest_path,
    spanning_tree,
    vertex_cover,
    with_conditions,
)
from .models.results import ModelResult, Values
from .oracles import oracle
from .past import history
from .program import Program
from .results import Progress, Result, Verdict
from .stages import Decision, effect, parameters
from .tours import tour

_program = Program()
solve, solve_many = _program.solve, _program.solve_many
verify, evaluate, decide = _program.verify, _program.evaluate, _program.decide

__all__ = [
    "Breach",
    "Client",
    "Decision",
    "Driver",
    "InvalidJob",
    "JobFailed",
    "ModelResult",
    "NoSolution",
    "OracleFailed",
    "Outcomes",
    "Price",
    "Program",
    "Progress",
    "Result",
    "RobustdError",
    "RobustdWarning",
    "Sensitivity",
    "Simulation",
    "Unavailable",
    "Values",
    "Verdict",
    "box",
    "budget",
    "decide",
    "effect",
    "ellipsoid",
    "evaluate",
    "facility_location",
    "flow",
    "from_file",
    "history",
    "oracle",
    "parameters",
    "row",
    "rows",
    "scenarios",
    "shortest_path",
    "solve",
    "solve_many",
    "spanning_tree",
    "tour",
    "verify",
    "vertex_cover",
    "with_conditions",
]
