"""Linear programs in exact arithmetic, by the dual simplex method on the constraints that are tight."""

from gmpy2 import mpq

# Stands in for a missing bound. A value beyond VAST can only have come from one.
FAR, VAST = mpq(10) ** 150, mpq(10) ** 100


def dot(a, b):
    return sum((u * v for u, v in zip(a, b, strict=True) if u and v), mpq(0))


class Program:
    """Minimizes costs·x within the bounds (None is none), subject to `rows`: pairs (a, b) for a·x <= b."""

    def __init__(self, costs, lower, upper, rows=()):
        n = len(costs)
        lower = [-FAR if bound is None else mpq(bound) for bound in lower]
        upper = [FAR if bound is None else mpq(bound) for bound in upper]
        units = [[mpq(j == k) for k in range(n)] for j in range(n)]
        self.costs = costs
        self.rows = [(units[j], upper[j]) for j in range(n)]
        self.rows += [([-u for u in units[j]], -lower[j]) for j in range(n)]
        self.rows += rows
        self.x = [lower[j] if costs[j] >= 0 else upper[j] for j in range(n)]
        self.tight = [n + j if costs[j] >= 0 else j for j in range(n)]
        # Edge k leaves tight row k by one unit and keeps the others. Its first entry is its cost, which is
        # that row's multiplier.
        self.edges = [[abs(costs[j]), *(u if costs[j] >= 0 else -u for u in units[j])] for j in range(n)]

    def solve(self):
        """The least cost, or None if no point meets the rows. Rows may be added between calls."""
        while broken := next((i + 1 for i, (a, b) in enumerate(self.rows) if dot(a, self.x) > b), 0):
            if not self._make_tight(broken - 1):
                return None
        return dot(self.costs, self.x)

    def multiplier(self, row):
        """Of the row with this place among those given."""
        place = row + 2 * len(self.x)
        return self.edges[self.tight.index(place)][0] if place in self.tight else mpq(0)

    def _make_tight(self, row):
        a, b = self.rows[row]
        falls = [-dot(a, edge[1:]) for edge in self.edges]
        # Bland's rule breaks the ties, so no basis returns.
        ratios = [(self.edges[k][0] / fall, self.tight[k], k) for k, fall in enumerate(falls) if fall > 0]
        if not ratios:
            return False
        k = min(ratios)[2]
        edge, excess = [v / falls[k] for v in self.edges[k]], dot(a, self.x) - b
        self.x = [u + excess * v for u, v in zip(self.x, edge[1:], strict=True)]
        self.edges = [
            [u - fall * v for u, v in zip(other, edge, strict=True)] if fall else other
            for other, fall in zip(self.edges, falls, strict=True)
        ]
        self.edges[k], self.tight[k] = edge, row
        return True
