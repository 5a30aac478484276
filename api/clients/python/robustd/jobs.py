"""Problems from NetworkX graphs and from files, and uncertainty sets."""

import base64
import os
from collections.abc import Hashable
from pathlib import Path
from typing import Any

from .errors import InvalidJob

Part = dict[str, Any]


class GraphProblem(dict[str, Any]):
    """A problem that remembers the graph's own nodes, and each variable's edge or node and its attributes."""

    def __init__(self, kind: str, graph: Any, variables: list[tuple[Any, Part]], cost: str) -> None:
        self.nodes: list[Hashable] = list(graph.nodes)
        self.number = {node: index for index, node in enumerate(self.nodes)}
        self.variables = [variable for variable, _ in variables]
        self._attributes = [attributes for _, attributes in variables]
        # As in NetworkX, a graph without weights has weights of 1.
        costs = self.column(cost, default=1 if cost == "weight" else None)
        super().__init__(type=kind, nodes=len(self.nodes), labels=list(map(str, self.nodes)), costs=costs)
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


def _edges(graph: Any) -> list[tuple[Any, Part]]:
    edges = graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True)
    return [(tuple(edge), attributes) for *edge, attributes in edges]


def shortest_path(graph: Any, source: Hashable, target: Hashable, cost: str = "weight") -> GraphProblem:
    """A route in a NetworkX graph. An undirected edge is an arc each way."""
    arcs = _edges(graph if graph.is_directed() else graph.to_directed(as_view=True))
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
    problem = GraphProblem("spanning_tree", graph, _edges(graph), cost)
    problem.update(
        edges=problem.ends(problem.variables), names=[f"{u} -- {v}" for u, v, *_ in problem.variables]
    )
    return problem


def vertex_cover(graph: Any, cost: str = "weight") -> GraphProblem:
    """`cost` is an attribute of the nodes."""
    problem = GraphProblem("vertex_cover", graph, list(graph.nodes(data=True)), cost)
    problem.update(edges=problem.ends(graph.edges()), names=problem["labels"])
    return problem


def from_file(path: str | os.PathLike[str], **settings: Any) -> Part:
    """Any format that the service reads. `settings` give what the file lacks, such as `source`."""
    data = base64.b64encode(Path(path).read_bytes()).decode()
    return {"type": "file", "encoding": "base64", "data": data, **settings}


def _spread(values: Any, relative: float | None) -> Any:
    if values is not None and relative is not None:
        raise InvalidJob("give either the values or `relative`, not both")
    return values if relative is None else {"relative": relative}


def budget(deviations: Any = None, *, gamma: float, relative: float | None = None) -> Part:
    """At most `gamma` costs move at once. `deviations` is an array, or the name of a graph's attribute."""
    return {"type": "budget", "deviations": _spread(deviations, relative), "gamma": gamma}


def box(deviations: Any = None, *, relative: float | None = None) -> Part:
    """All costs move at once."""
    return {"type": "box", "deviations": _spread(deviations, relative)}


def ellipsoid(
    std_dev: Any = None, *, radius: float = 1, relative: float | None = None, **fields: Any
) -> Part:
    """`fields` are the service's: `covariance`, `two_sided`, `factors`, `deviations`, `constraints`."""
    return {"type": "ellipsoid", "std_dev": _spread(std_dev, relative), "radius": radius, **fields}


def scenarios(costs: Any) -> Part:
    """One row of costs for each scenario."""
    return {"type": "scenarios", "scenarios": costs}


def assemble(
    problem: Part, uncertainty: Part | None, name: str | None = None, options: Part | None = None
) -> Part:
    """The job as the service takes it. `problem` may also be a whole job."""
    job: Part = dict(problem) if "problem" in problem else {"problem": problem}
    if uncertainty:
        job["uncertainty"] = {key: value for key, value in uncertainty.items() if value is not None}
        for key in ("deviations", "std_dev"):
            if isinstance(problem, GraphProblem) and isinstance(uncertainty.get(key), str):
                job["uncertainty"][key] = problem.column(uncertainty[key])
    if name:
        job["name"] = name
    if options:
        job["options"] = {**job.get("options", {}), **options}
    return job
