"""What users do today: the dualized model on HiGHS, a cone on SCIP or Clarabel, or many runs of Kruskal."""

import json
import math
import subprocess
import time
from dataclasses import dataclass

import clarabel
import highspy
import numpy as np
import pyscipopt
from common import ROBUSTD
from scipy.sparse import bmat, csc_matrix, csr_matrix, diags, identity, vstack
from scipy.sparse.csgraph import connected_components, minimum_spanning_tree

GAP = 1e-4


@dataclass
class Answer:
    solver: str
    seconds: float  # the limit, if it was reached
    solved: bool
    value: float | None
    bound: float | None


def convert(job, target):
    """Writes the job's model, with the variables named x0, x1 and so on."""
    problem = {key: value for key, value in job["problem"].items() if key != "names"}
    command = [ROBUSTD, "convert", "-", "--to", "mps"]
    text = json.dumps({**job, "problem": problem}).encode()
    target.write_bytes(subprocess.run(command, input=text, stdout=subprocess.PIPE, check=True).stdout)
    return str(target)


def run_highs(job, folder, limit):
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(convert(job, folder / "model.mps"))
    for option, value in (("time_limit", float(limit)), ("mip_rel_gap", GAP), ("threads", 1)):
        highs.setOptionValue(option, value)
    started = time.perf_counter()
    highs.run()
    seconds = time.perf_counter() - started
    info = highs.getInfo()
    solved = highs.getModelStatus() in (
        highspy.HighsModelStatus.kOptimal,
        highspy.HighsModelStatus.kInfeasible,
    )
    value = (
        info.objective_function_value
        if info.primal_solution_status == highspy.kSolutionStatusFeasible
        else None
    )
    bound = info.mip_dual_bound if info.mip_node_count >= 0 else None
    return Answer("HiGHS", seconds if solved else limit, solved, value, bound)


def run_scip(job, folder, limit):
    """For an uncut ellipsoid, over variables that are not negative."""
    uncertainty = job["uncertainty"]
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(convert({"problem": job["problem"]}, folder / "model.mps"))
    x = sorted(model.getVars(), key=lambda variable: int(variable.name[1:]))
    if "factors" in uncertainty:
        exposures = [model.addVar() for _ in uncertainty["factors"]]
        for exposure, factor in zip(exposures, uncertainty["factors"], strict=True):
            terms = zip(factor["indices"], factor["values"], strict=True)
            model.addCons(exposure == pyscipopt.quicksum(a * x[j] for j, a in terms))
        x = exposures
    if "std_dev" in uncertainty:
        square = pyscipopt.quicksum(
            s * s * v * v for s, v in zip(uncertainty["std_dev"], x, strict=True) if s
        )
        unit = 1.0
    else:
        # SCIP's tolerances are absolute, and variances of returns are tiny.
        covariance = np.array(uncertainty["covariance"])
        unit = math.sqrt(covariance.diagonal().max())
        values, vectors = np.linalg.eigh(covariance / unit**2)
        loads = [model.addVar(lb=None) for _ in x]
        for load, row in zip(loads, (vectors * np.sqrt(values.clip(0))).T, strict=True):
            model.addCons(load == pyscipopt.quicksum(float(a) * v for a, v in zip(row, x, strict=True)))
        square = pyscipopt.quicksum(load * load for load in loads)
    sign = 1 if model.getObjectiveSense() == "minimize" else -1
    spread = model.addVar(obj=sign * unit * uncertainty.get("radius", 1))
    model.addCons(square <= spread * spread)
    model.setParams({"limits/time": limit, "limits/gap": GAP})
    started = time.perf_counter()
    model.optimize()
    seconds = time.perf_counter() - started
    solved = model.getStatus() in ("optimal", "gaplimit")
    value = model.getObjVal() if model.getNSols() else None
    return Answer("SCIP", seconds if solved else limit, solved, value, model.getDualbound())


def linear_program(job, folder):
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(convert({"problem": job["problem"]}, folder / "model.mps"))
    return highs.getLp()


def run_clarabel(job, lp, limit):
    """For an uncut ellipsoid without factors, over continuous variables that are not negative."""
    uncertainty, n = job["uncertainty"], lp.num_col_
    if "std_dev" in uncertainty:
        root = diags(uncertainty["std_dev"], dtype=float).tocsr()[np.flatnonzero(uncertainty["std_dev"])]
    else:
        root = csr_matrix(np.linalg.cholesky(uncertainty["covariance"]).T)
    entries = lp.a_matrix_
    rows = vstack(
        [csc_matrix((entries.value_, entries.index_, entries.start_), (lp.num_row_, n)), identity(n)], "csr"
    )
    lower, upper = np.append(lp.row_lower_, lp.col_lower_), np.append(lp.row_upper_, lp.col_upper_)
    equal = lower == upper
    below, above = ~equal & np.isfinite(upper), ~equal & np.isfinite(lower)
    matrix = bmat(
        [[vstack([rows[equal], rows[below], -rows[above]]), None], [None, -identity(1)], [-root, None]], "csc"
    )
    sides = np.concatenate([upper[equal], upper[below], -lower[above], np.zeros(1 + root.shape[0])])
    cones = [
        clarabel.ZeroConeT(int(equal.sum())),
        clarabel.NonnegativeConeT(int(below.sum() + above.sum())),
        clarabel.SecondOrderConeT(1 + root.shape[0]),
    ]
    sign = 1 if lp.sense_ == highspy.ObjSense.kMinimize else -1
    costs = np.append(sign * np.array(lp.col_cost_), uncertainty.get("radius", 1))
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.time_limit, settings.max_threads = False, limit, 1
    started = time.perf_counter()
    found = clarabel.DefaultSolver(csc_matrix((n + 1, n + 1)), costs, matrix, sides, cones, settings).solve()
    solved = found.status == clarabel.SolverStatus.Solved
    values = (sign * found.obj_val, sign * found.obj_val_dual) if solved else (None, None)
    return Answer("Clarabel", time.perf_counter() - started, solved, *values)


def run_kruskal(job, limit):
    """Bertsimas and Sim's reduction, on SciPy's Kruskal. Takes a simple graph and a budget."""
    problem, uncertainty = job["problem"], job["uncertainty"]
    costs, deviations = np.array(problem["costs"]), np.array(uncertainty["deviations"])
    nodes, (tails, heads) = problem["nodes"], np.array(problem["edges"]).T
    graph = csr_matrix((np.arange(1.0, len(costs) + 1), (tails, heads)), shape=(nodes, nodes))
    order = graph.data.astype(int) - 1
    shift = 1 - min(costs.min(), 0)  # SciPy takes a weight of 0 for no edge
    best, started = math.inf, time.perf_counter()
    for theta in np.unique(np.append(deviations, 0)):
        graph.data = (costs + np.maximum(deviations - theta, 0) + shift)[order]
        best = min(
            best, uncertainty["gamma"] * theta + minimum_spanning_tree(graph).sum() - shift * (nodes - 1)
        )
        if time.perf_counter() - started > limit:
            return Answer("Kruskal", limit, False, best, None)
    return Answer("Kruskal", time.perf_counter() - started, True, best, best)


def with_degrees_alone(tour):
    nodes, links = tour["nodes"], tour.get("arcs", tour.get("edges"))
    entering, degree = (nodes, 1) if "arcs" in tour else (0, 2)
    rows = [{"indices": [], "lower": degree, "upper": degree} for _ in range(nodes + entering)]
    for j, (u, v) in enumerate(links):
        rows[u]["indices"].append(j)
        rows[entering + v]["indices"].append(j)
    return {"type": "milp", "costs": tour["costs"], "rows": rows}, np.array(links)


def run_subtour_rounds(job, folder, limit):
    """Solves the dualized model again, with the subtours of each round's solution."""
    model, links = with_degrees_alone(job["problem"])
    highs, nodes = highspy.Highs(), job["problem"]["nodes"]
    highs.silent()
    highs.readModel(convert(job | {"problem": model}, folder / "model.mps"))
    for option, value in (("mip_rel_gap", GAP), ("threads", 1)):
        highs.setOptionValue(option, value)
    started, bound = time.perf_counter(), None
    while (left := limit - (time.perf_counter() - started)) > 0:
        highs.setOptionValue("time_limit", left)
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            break
        info, used = highs.getInfo(), links[np.array(highs.getSolution().col_value[: len(links)]) > 0.5]
        bound = info.mip_dual_bound
        count, cycle = connected_components(csr_matrix((np.ones(nodes), used.T), (nodes, nodes)), False)
        if count == 1:
            return Answer("HiGHS", time.perf_counter() - started, True, info.objective_function_value, bound)
        for k in range(count):
            inside = np.flatnonzero((cycle[links] == k).all(axis=1)).astype(np.int32)
            highs.addRow(-math.inf, (cycle == k).sum() - 1, len(inside), inside, np.ones(len(inside)))
    return Answer("HiGHS", limit, False, None, bound)


def run_peer(job, folder, limit):
    """None where no peer takes the job."""
    uncertainty = job.get("uncertainty", {})
    row_sets = [entry["uncertainty"] for entry in job.get("uncertain_rows", [])]
    if row_sets and any(each.get("type") == "ellipsoid" for each in [uncertainty, *row_sets]):
        return None
    if job["problem"]["type"] == "spanning_tree":
        return run_kruskal(job, limit) if uncertainty.get("type") == "budget" else None
    if job["problem"]["type"] == "tour":
        return run_subtour_rounds(job, folder, limit) if uncertainty.get("type") != "ellipsoid" else None
    if uncertainty.get("type") != "ellipsoid":
        return run_highs(job, folder, limit)
    is_plain = not {"deviations", "constraints"} & set(uncertainty)
    if not is_plain or not ("std_dev" in uncertainty or uncertainty.get("two_sided")):
        return None
    lp = linear_program(job, folder)
    if "factors" in uncertainty or highspy.HighsVarType.kInteger in lp.integrality_:
        return run_scip(job, folder, limit)
    return run_clarabel(job, lp, limit)
