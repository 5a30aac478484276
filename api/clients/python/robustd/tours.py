"""Tours, from NetworkX graphs and from matrices."""

import math
from collections.abc import Hashable, Iterator, Sequence
from itertools import combinations, permutations
from typing import Any

from .errors import InvalidJob
from .jobs import GraphProblem, Part, dense_lines, edges_of


def _lines_of(matrix: Any, count: int | None = None) -> list[list[Any]]:
    lines = dense_lines(matrix)
    if any(len(line) != len(lines) for line in lines) or count not in (None, len(lines)):
        raise InvalidJob("a tour's matrix needs a row and a column for each stop")
    return lines


def _in_order(matrix: Any, stops: Sequence[Hashable]) -> Any:
    """A frame whose rows or columns are the stops' labels may have them in any order."""
    if hasattr(matrix, "columns") and set(matrix.columns) == set(stops):
        matrix = matrix[list(stops)]
    return (
        matrix.loc[list(stops)] if hasattr(matrix, "columns") and set(matrix.index) == set(stops) else matrix
    )


def _cost(entry: Any) -> Any:
    return None if entry is None or math.isnan(entry) or entry == math.inf else entry


class _Stops(list[Hashable]):
    def __call__(self, data: str) -> Iterator[tuple[Hashable, None]]:
        return ((stop, None) for stop in self)


class _Matrix:
    """As much of a NetworkX graph as a problem needs."""

    def __init__(self, matrix: Any, directed: bool | None) -> None:
        self.nodes = _Stops(matrix.index if hasattr(matrix, "columns") else range(len(matrix)))
        self.costs = [list(map(_cost, line)) for line in _lines_of(_in_order(matrix, self.nodes))]
        is_symmetric = self.costs == [list(column) for column in zip(*self.costs, strict=True)]
        if directed is False and not is_symmetric:
            raise InvalidJob("the matrix is not symmetric, so its tour is directed")
        self.directed = bool(directed) or not is_symmetric or len(self.nodes) < 3

    def is_directed(self) -> bool:
        return self.directed

    def links(self, cost: str) -> list[tuple[Any, Part]]:
        pairs = (permutations if self.directed else combinations)(range(len(self.nodes)), 2)
        return [
            ((self.nodes[u], self.nodes[v]), {cost: self.costs[u][v]})
            for u, v in pairs
            if self.costs[u][v] is not None
        ]


class TourProblem(GraphProblem):
    def column_of_matrix(self, matrix: Any) -> list[Any]:
        lines = _lines_of(_in_order(matrix, self.nodes), len(self.nodes))
        ends = self.ends(self.variables)
        if self.is_undirected and any(lines[u][v] != lines[v][u] for u, v in ends):
            raise InvalidJob("the costs are symmetric, and this matrix is not; give the tour directed=True")
        return [lines[u][v] for u, v in ends]


def tour(
    stops: Any, start: Hashable | None = None, cost: str = "weight", *, directed: bool | None = None
) -> TourProblem:
    """A round trip through a NetworkX graph, or through a square matrix or frame of costs, in which None,
    NaN or infinity means no road. A symmetric matrix gives edges, unless it is `directed`. Deviations may be
    such a matrix too."""
    if hasattr(stops, "is_multigraph"):
        graph = stops.to_directed(as_view=True) if directed else stops
        links = edges_of(graph)
    else:
        graph = _Matrix(stops, directed)
        links = graph.links(cost)
    problem = TourProblem("tour", graph, links, cost)
    if start is not None and start not in problem.number:
        raise InvalidJob(f"{start!r} is not one of the stops", "/problem/start")
    field, joint = ("edges", "--") if problem.is_undirected else ("arcs", "->")
    problem[field] = problem.ends(problem.variables)
    problem.update(
        start=0 if start is None else problem.number[start],
        names=[f"{u} {joint} {v}" for u, v, *_ in problem.variables],
    )
    return problem
