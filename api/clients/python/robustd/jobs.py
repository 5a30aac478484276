"""Problems from NetworkX graphs and from files, and uncertainty sets."""

import base64
import copy
import math
import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from numbers import Integral
from pathlib import Path
from typing import Any, TypeVar

from .encoding import is_sparse, sparse_lines
from .errors import InvalidJob
from .past import resolve

Part = dict[str, Any]
# By each row's name or index, its set; or the service's own list.
UncertainRows = Mapping[Any, Part] | Sequence[Part]
Problem = TypeVar("Problem", bound=Part)


class KeyedProblem(dict[str, Any]):
    """A problem that remembers what its user calls each variable."""

    def __init__(self, variables: list[Any]) -> None:
        super().__init__()
        self.variables = variables


class GraphProblem(KeyedProblem):
    """A problem that remembers the graph's own nodes, and each variable's edge or node and its attributes."""

    def __init__(self, kind: str, graph: Any, variables: list[tuple[Any, Part]], cost: str) -> None:
        self.nodes: list[Hashable] = list(graph.nodes)
        self.is_undirected = kind != "vertex_cover" and not graph.is_directed()
        self.number = {node: index for index, node in enumerate(self.nodes)}
        super().__init__([variable for variable, _ in variables])
        self._attributes = [attributes for _, attributes in variables]
        # As in NetworkX, a graph without weights has weights of 1.
        costs = self.column(cost, default=1 if cost == "weight" else None)
        self.update(type=kind, nodes=len(self.nodes), labels=list(map(str, self.nodes)), costs=costs)
        positions = [position for _, position in graph.nodes(data="pos")]
        if all(position is not None and len(position) == 2 for position in positions):
            self["coordinates"] = positions

    def column(self, attribute: str, default: float | None = None) -> list[Any]:
        values = [attributes.get(attribute, default) for attributes in self._attributes]
        for variable, value in zip(self.variables, values, strict=True):
            if value is None:
                raise InvalidJob(f"{variable!r} has no attribute {attribute!r}")
        return values

    def ends(self, edges: Any) -> list[list[int]]:
        return [[self.number[edge[0]], self.number[edge[1]]] for edge in edges]


def edges_of(graph: Any) -> list[tuple[Any, Part]]:
    edges = graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True)
    return [(tuple(edge), attributes) for *edge, attributes in edges]


def shortest_path(graph: Any, source: Hashable, target: Hashable, cost: str = "weight") -> GraphProblem:
    """A route in a NetworkX graph. An undirected edge is an arc each way."""
    arcs = edges_of(graph if graph.is_directed() else graph.to_directed(as_view=True))
    problem = GraphProblem("shortest_path", graph, arcs, cost)
    for key, node in (("source", source), ("target", target)):
        if node not in problem.number:
            raise InvalidJob(f"{node!r} is not a node of the graph", f"/problem/{key}")
        problem[key] = problem.number[node]
    problem.update(
        arcs=problem.ends(problem.variables), names=[f"{u} -> {v}" for u, v, *_ in problem.variables]
    )
    return problem


def spanning_tree(graph: Any, cost: str = "weight") -> GraphProblem:
    problem = GraphProblem("spanning_tree", graph, edges_of(graph), cost)
    problem.update(
        edges=problem.ends(problem.variables), names=[f"{u} -- {v}" for u, v, *_ in problem.variables]
    )
    return problem


def vertex_cover(graph: Any, cost: str = "weight") -> GraphProblem:
    """`cost` is an attribute of the nodes."""
    problem = GraphProblem("vertex_cover", graph, list(graph.nodes(data=True)), cost)
    problem.update(edges=problem.ends(graph.edges()), names=problem["labels"])
    return problem


def flow(
    graph: Any,
    cost: str = "weight",
    demand: str = "demand",
    capacity: str = "capacity",
    *,
    integer: bool = False,
) -> GraphProblem:
    """As in NetworkX, a node's `demand` is negative where it supplies, and 0 if absent; an arc without a
    `capacity` has no limit. A supply need not be used up. An undirected edge is an arc each way."""
    arcs = edges_of(graph if graph.is_directed() else graph.to_directed(as_view=True))
    problem = GraphProblem("flow", graph, arcs, cost)
    limits = [attributes.get(capacity) for _, attributes in arcs]
    problem.update(
        arcs=problem.ends(problem.variables),
        supplies=[-amount for _, amount in graph.nodes(data=demand, default=0)],
        capacities=[None if limit == float("inf") else limit for limit in limits],
        integer=integer,
    )
    return problem


def facility_location(
    opening: Mapping[Hashable, float],
    serving: Mapping[tuple[Hashable, Hashable], float],
    *,
    capacities: Mapping[Hashable, float] | None = None,
    demands: Mapping[Hashable, float] | None = None,
) -> KeyedProblem:
    """Each site's cost, and for each (site, customer) that may be linked, that link's. Its variables are
    those sites and pairs, and deviations may be a mapping by them too."""
    sites = {site: index for index, site in enumerate(opening)}
    customers = {
        key: index for index, key in enumerate(dict.fromkeys([*(c for _, c in serving), *(demands or ())]))
    }
    problem = KeyedProblem([*opening, *serving])
    problem.update(
        type="facility_location",
        sites=len(sites),
        customers=len(customers),
        labels=list(map(str, [*sites, *customers])),
        links=[[_entry(sites, site, "opening"), customers[customer]] for site, customer in serving],
        costs=[*opening.values(), *serving.values()],
    )
    for name, values, keys in (("capacities", capacities, sites), ("demands", demands, customers)):
        if values is not None:
            problem[name] = [_entry(values, key, name) for key in keys]
    return problem


def _entry(values: Mapping[Hashable, Any], key: Hashable, name: str) -> Any:
    if key not in values:
        raise InvalidJob(f"`{name}` has no {key!r}")
    return values[key]


def row(
    problem: Part,
    terms: Mapping[Any, float] | Iterable[Any],
    *,
    lower: float | None = None,
    upper: float | None = None,
    name: str | None = None,
) -> Part:
    """A side condition, for the problem's `rows`. `terms` are variables, or map them to coefficients."""
    entries = terms if isinstance(terms, Mapping) else dict.fromkeys(terms, 1)
    return {**vector_of(problem, entries), "lower": lower, "upper": upper, "name": name}


def _per_row(given: Any, count: int, what: str) -> list[Any]:
    values = list(given) if getattr(given, "ndim", 1) and hasattr(given, "__len__") else [given]
    if len(values) not in (1, count):
        raise InvalidJob(f"`{what}` has {len(values)} entries, and the matrix {count} rows", "/problem/rows")
    return [None if value in (math.inf, -math.inf) else value for value in values] * (
        1 if len(values) > 1 else count
    )


def dense_lines(matrix: Any) -> list[list[Any]]:
    """Of a frame, an array or nested sequences."""
    dense = matrix.to_numpy() if hasattr(matrix, "to_numpy") else matrix
    return [list(line) for line in (dense.tolist() if hasattr(dense, "tolist") else dense)]


def rows(matrix: Any, *, lower: Any = None, upper: Any = None, names: Any = None) -> list[Part]:
    """lower <= matrix @ x <= upper, for a problem's `rows`. The matrix is dense, or one of SciPy's sparse
    ones. A side is one number for all rows, or one for each."""
    if lower is None and upper is None:
        raise InvalidJob(
            "a matrix of rows needs its sides: give robustd.rows(matrix, lower=..., upper=...)",
            "/problem/rows",
        )
    if is_sparse(matrix):
        lines = sparse_lines(matrix)
    else:
        lines = [
            {"indices": [j for j, a in enumerate(line) if a], "values": [a for a in line if a]}
            for line in dense_lines(matrix)
        ]
    for key, given in (("lower", lower), ("upper", upper), ("name", names)):
        for line, value in zip(lines, _per_row(given, len(lines), key), strict=True):
            line[key] = value
    return lines


def _rows_of(given: Any) -> list[Part]:
    """Also takes SciPy's LinearConstraint. A bare matrix is refused, for lack of sides."""
    if hasattr(given, "lb"):
        return rows(given.A, lower=given.lb, upper=given.ub)
    if is_sparse(given) or getattr(given, "ndim", 0) == 2:
        return rows(given)
    return [line for each in given for line in (_rows_of(each) if hasattr(each, "lb") else [each])]


def vector_of(problem: Part, entries: Mapping[Any, Any]) -> Part:
    """Names that only the service knows, such as a file's, are left for it to look up."""
    is_known = isinstance(problem, KeyedProblem) or "names" in problem
    if not is_known and entries and all(isinstance(key, str) for key in entries):
        return {"by_name": dict(entries)}
    return {"indices": _indices(problem, entries), "values": list(entries.values())}


def _indices(problem: Part, variables: Iterable[Any]) -> list[int]:
    """By the problem's own variables, or else by names, or else by indices."""
    keys = problem.variables if isinstance(problem, KeyedProblem) else problem.get("names", ())
    known = {key: index for index, key in enumerate(keys)}
    if isinstance(problem, GraphProblem) and "edges" in problem and problem.is_undirected:
        known = {**{(v, u, *key): index for (u, v, *key), index in known.items()}, **known}
    by_key = isinstance(problem, KeyedProblem)
    indices = []
    for variable in variables:
        if (by_key or not isinstance(variable, Integral)) and variable not in known:
            raise InvalidJob(f"{variable!r} is not a variable of the problem")
        indices.append(known.get(variable, variable))
    return indices


def variables_or_groups(problem: Part, variables: Iterable[Any]) -> list[Any]:
    """Indices. A text that is no variable is left to the service, which knows patterns and "sites"."""
    items = [variables] if isinstance(variables, str) else list(variables)
    own = set(getattr(problem, "variables", ()))
    is_left = [isinstance(item, str) and item not in own for item in items]
    indices = iter(_indices(problem, [item for item, left in zip(items, is_left, strict=True) if not left]))
    return [item if left else next(indices) for item, left in zip(items, is_left, strict=True)]


def with_conditions(
    problem: Problem, *, require: Iterable[Any] = (), forbid: Iterable[Any] = (), rows: Iterable[Part] = ()
) -> Problem:
    """A copy with further side conditions. Variables are given as `Result.chosen` gives them."""
    held = copy.copy(problem)
    for key, items in (("require", list(require)), ("forbid", list(forbid)), ("rows", _rows_of(rows))):
        if items:
            by_key = key != "rows" and isinstance(problem, KeyedProblem)
            held[key] = [
                *(_rows_of if key == "rows" else list)(problem.get(key, ())),
                *(_indices(problem, items) if by_key else items),
            ]
    return held


def cell_settings(**settings: Any) -> Part:
    """Those that are given. The service takes each list of cells as one text."""
    stated = {key: value for key, value in settings.items() if value is not None}
    for key in stated.keys() & {"uncertain", "adaptive", "decide", "subject_to"}:
        items = stated[key]
        if isinstance(items, Mapping):
            items = [cells if move is None else f"{cells}={move}" for cells, move in items.items()]
        stated[key] = items if isinstance(items, str) else ",".join(items)
    return stated


def from_file(path: str | os.PathLike[str], **settings: Any) -> Part:
    """Any format that the service reads. `settings` give what the file lacks, such as `source`. For a
    spreadsheet model, `uncertain` may map cells to their moves, and other cells may come as lists."""
    data = base64.b64encode(Path(path).read_bytes()).decode()
    return {"type": "file", "encoding": "base64", "data": data, **cell_settings(**settings)}


def _spread(values: Any, relative: float | None) -> Any:
    if values is not None and relative is not None:
        raise InvalidJob("give either the values or `relative`, not both")
    return values if relative is None else {"relative": relative}


def budget(deviations: Any = None, *, gamma: float, relative: float | None = None, **fields: Any) -> Part:
    """At most `gamma` costs, coefficients of a row, or parameters move at once. `deviations` is an array, or
    the name of a graph's attribute. For parameters it is how far each may rise, and `fields` are `down` and
    `constraints`."""
    return {"type": "budget", "deviations": _spread(deviations, relative), "gamma": gamma, **fields}


def box(deviations: Any = None, *, relative: float | None = None, **fields: Any) -> Part:
    """All move at once. The arguments are those of `budget`."""
    return {"type": "box", "deviations": _spread(deviations, relative), **fields}


def ellipsoid(
    std_dev: Any = None, *, radius: float = 1, relative: float | None = None, **fields: Any
) -> Part:
    """`fields` are the service's: `covariance`, `two_sided`, `factors`, `deviations`, `constraints`."""
    return {"type": "ellipsoid", "std_dev": _spread(std_dev, relative), "radius": radius, **fields}


def scenarios(costs: Any, *, tail: float | None = None, **fields: Any) -> Part:
    """One row of costs, or of parameters' values, for each scenario. With `tail`, the worst case is the
    mean of that share of them. For parameters, `fields` may give their `probabilities`."""
    return {"type": "scenarios", "scenarios": costs, "tail": tail, **fields}


def _is_by_variable(spread: Any) -> bool:
    return isinstance(spread, Mapping) and not {"relative", "by_name", "indices"} & spread.keys()


def _is_labelled_by_variable(problem: Part, spread: Any) -> bool:
    """Any other series of pandas' goes by position."""
    if isinstance(spread, Mapping) or not hasattr(spread, "keys"):
        return False
    keys = problem.variables if isinstance(problem, KeyedProblem) else problem.get("names")
    return keys is not None and len(set(keys)) == len(keys) and set(keys) >= set(spread.keys())


def _is_matrix(spread: Any) -> bool:
    is_nested = isinstance(spread, list | tuple) and any(hasattr(line, "__len__") for line in spread[:1])
    return is_nested or getattr(spread, "ndim", 0) == 2


def _stated(problem: Part, uncertainty: Part) -> Part:
    """The set with its spreads as the service takes them."""
    stated = {key: value for key, value in uncertainty.items() if value is not None}
    # One kind of sparse matrix is a dictionary, and would be written as one.
    stated |= {key: value.tocsr() for key, value in stated.items() if is_sparse(value)}
    for key in ("deviations", "std_dev"):
        spread: Any = uncertainty.get(key)
        if not _is_matrix(spread) and _is_labelled_by_variable(problem, spread):
            spread = dict(spread.items())
        if isinstance(problem, GraphProblem) and isinstance(spread, str):
            stated[key] = problem.column(spread)
        elif hasattr(problem, "column_of_matrix") and _is_matrix(spread):
            stated[key] = problem.column_of_matrix(spread)
        elif _is_by_variable(spread):
            stated[key] = vector_of(problem, spread)
    return stated


def assemble(
    problem: Part,
    uncertainty: Part | None,
    name: str | None = None,
    options: Part | None = None,
    uncertain_rows: UncertainRows | None = None,
) -> Part:
    """The job as the service takes it. `problem` may be a whole job, and `uncertainty` its parameters."""
    job: Part = dict(problem) if "problem" in problem else {"problem": problem}
    if isinstance(job["problem"], dict) and job["problem"].get("rows") is not None:
        job["problem"] = copy.copy(job["problem"])
        job["problem"]["rows"] = _rows_of(job["problem"]["rows"])
    if uncertainty and "effects" in uncertainty:
        job["parameters"] = uncertainty
    elif uncertainty:
        job["uncertainty"] = _stated(problem, uncertainty)
        if "observations" in job["uncertainty"]:
            owner = job["problem"]
            job["uncertainty"] = {
                **resolve(owner, job["uncertainty"].pop("observations")),
                **job["uncertainty"],
            }
    if isinstance(uncertain_rows, Mapping):
        uncertain_rows = [{"row": row, "uncertainty": moves} for row, moves in uncertain_rows.items()]
    if uncertain_rows:
        job["uncertain_rows"] = [
            {**entry, "uncertainty": _stated(problem, entry["uncertainty"])} for entry in uncertain_rows
        ]
    if name:
        job["name"] = name
    if options:
        job["options"] = {**job.get("options", {}), **options}
    return job
