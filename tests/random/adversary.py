"""Each set's worst case, from the definitions alone. Only a square root is not exact: it has 700 bits."""

import gmpy2
from gmpy2 import mpq
from rational_lp import Program, dot

gmpy2.get_context().precision = 700
ZERO = mpq(0)


def dense(vector, size):
    if isinstance(vector, list):
        return [mpq(v) for v in vector]
    entries = dict(zip(vector["indices"], vector.get("values", [1] * size), strict=False))
    return [mpq(entries.get(j, 0)) for j in range(size)]


def root_of(square):
    """Exact where it is rational, since a set may cancel a cost or fill a row exactly."""
    parts = square.numerator, square.denominator
    return mpq(*map(gmpy2.isqrt, parts)) if all(map(gmpy2.is_square, parts)) else mpq(gmpy2.sqrt(square))


def best_on_ellipsoid(gains, centre, shape, squared_radius, cuts):
    """Seidel's recursion: if the best point without a cut breaks it, the best point with it lies on it."""
    pull = [dot(row, gains) for row in shape]
    variance = dot(gains, pull)
    step = root_of(max(squared_radius, ZERO) / variance) if variance > 0 else ZERO
    point = [c + step * p for c, p in zip(centre, pull, strict=True)]
    for k, (a, b) in enumerate(cuts):
        along = [dot(row, a) for row in shape]
        width, room = dot(a, along), b - dot(a, centre)
        if dot(a, point) <= b or width <= 0:
            continue
        point = best_on_ellipsoid(
            gains,
            [c + room / width * u for c, u in zip(centre, along, strict=True)],
            [
                [s - u * v / width for s, v in zip(row, along, strict=True)]
                for row, u in zip(shape, along, strict=True)
            ],
            squared_radius - room * room / width,
            cuts[:k],
        )
    return point


class Set:
    """A job's `uncertainty` around these usual figures. `sign` is -1 where the job maximizes."""

    def __init__(self, spec, usual, sign=1):
        spec = spec or {"type": "box", "deviations": [0] * len(usual)}
        self.spec, self.usual, self.two_sided = spec, usual, spec.get("two_sided", False)
        self.factors = [dense(f, len(usual)) for f in spec["factors"]] if "factors" in spec else None
        self.size = len(self.factors or usual)
        self.deviations, self.std_dev = self._spread("deviations"), self._spread("std_dev")
        self.cuts = [(dense(row, self.size), mpq(row["limit"])) for row in spec.get("constraints", [])]
        self.base = [sign * c for c in usual]
        if spec["type"] == "scenarios":
            self.factors = [[sign * mpq(c) for c in costs] for costs in spec["scenarios"]]
            self.size, self.base = len(self.factors), [ZERO] * len(usual)
        self._best_move = getattr(self, "_" + spec["type"])

    def _spread(self, field):
        given = self.spec.get(field)
        if isinstance(given, dict) and "relative" in given:
            return [mpq(given["relative"] * abs(float(c))) for c in self.usual]
        return given and dense(given, self.size)

    def worst_costs(self, x):
        """The figures under the scenario that makes their product with x greatest."""
        if not self.factors:
            return [c + move for c, move in zip(self.base, self._best_move(x), strict=True)]
        delta = self._best_move([dot(factor, x) for factor in self.factors])
        return [c + dot(delta, loads) for c, *loads in zip(self.base, *self.factors, strict=True)]

    def spread_of(self, x):
        """How far a covariance moves x's cost without its cuts and correlations. Its factor is rounded."""
        gains = [dot(factor, x) for factor in self.factors] if self.factors else x
        rows = enumerate(self.spec.get("covariance", []))
        return sum(self.spec.get("radius", 1) * abs(gains[r]) * row[r] ** 0.5 for r, row in rows)

    def _box(self, gains):
        return [d if g > 0 else ZERO for g, d in zip(gains, self.deviations, strict=True)]

    def _budget(self, gains):
        delta, left = [ZERO] * self.size, mpq(self.spec["gamma"])
        for j in sorted(range(self.size), key=lambda j: -gains[j] * self.deviations[j]):
            if gains[j] * self.deviations[j] > 0:
                delta[j], left = min(left, 1) * self.deviations[j], max(left - 1, ZERO)
        return delta

    def _polyhedral(self, gains):
        program = Program(
            [-g for g in gains], [0] * self.size, self.deviations or [None] * self.size, self.cuts
        )
        program.solve()
        return program.x

    def _scenarios(self, gains):
        most = 1 / max(mpq(self.spec.get("tail", 0)) * self.size, mpq(1))
        delta, left = [ZERO] * self.size, mpq(1)
        for r in sorted(range(self.size), key=lambda r: -gains[r]):
            delta[r], left = min(most, left), max(left - most, ZERO)
        return delta

    def _ellipsoid(self, gains):
        units = [[mpq(r == c) for c in range(self.size)] for r in range(self.size)]
        if self.std_dev:
            shape = [[u * s * s for u in unit] for unit, s in zip(units, self.std_dev, strict=True)]
        else:
            shape = [[mpq(v) for v in row] for row in self.spec["covariance"]]
        cuts = [] if self.two_sided else [([-u for u in unit], ZERO) for unit in units]
        cuts += [*zip(units, self.deviations or [], strict=False), *self.cuts]
        return best_on_ellipsoid(gains, [ZERO] * self.size, shape, mpq(self.spec.get("radius", 1)) ** 2, cuts)
