"""Random sets for rows and costs, and their worst cases by SciPy and by closed forms."""

import itertools
import math

import numpy as np
from scipy.optimize import linprog, minimize

LINEAR = ["box", "budget", "budget", "polyhedral", "factors"]
KINDS = [*LINEAR, "std_dev", "covariance", "two_sided", "hedged", "cut"]


def vector(values):
    return {"indices": [j for j, v in enumerate(values) if v], "values": [v for v in values if v]}


def random_set(rng, n, kind, size=2):
    def spread(count=n):
        return [rng.choice([0, rng.randint(1, size), round(rng.uniform(0, size), 2)]) for _ in range(count)]

    def constraints(count):
        rows = [[rng.choice([0, 1, 2, 0.5]) for _ in range(count)] for _ in range(rng.randint(1, 2))]
        return [{**vector(row), "limit": rng.choice([1, 2.5])} for row in rows]

    def covariance(least):
        root = np.array([[rng.randint(least, 2) / 2 for _ in range(n)] for _ in range(n)])
        return (root @ root.T * (size / 4) ** 2).tolist()

    some = rng.choice([spread, lambda: vector(spread())])
    radius = rng.choice([0.5, 1, 1.5])
    if kind in ("box", "budget"):
        gamma = {"gamma": rng.choice([0, 0.5, 1, 1, 1.5, 2, 2, 3])} if kind == "budget" else {}
        return {"type": kind, "deviations": some(), **gamma}
    if kind == "polyhedral":
        if rng.random() < 0.3:
            return {"type": kind, "constraints": [{**vector([1 / size] * n), "limit": 1}, *constraints(n)]}
        return {"type": kind, "deviations": some(), "constraints": constraints(n)}
    if kind == "factors":
        cut = {"constraints": constraints(2)} if rng.random() < 0.7 else {}
        return {"type": "polyhedral", "factors": [spread(), spread()], "deviations": [1, 0.5], **cut}
    ellipsoid = {"type": "ellipsoid", "radius": radius}
    if kind == "std_dev":
        return {**ellipsoid, "std_dev": some(), "two_sided": rng.random() < 0.3}
    if kind in ("covariance", "two_sided"):
        return {**ellipsoid, "covariance": covariance(-1), "two_sided": kind == "two_sided"}
    if kind == "hedged":
        factors = [[rng.choice([-1, 1]) * value for value in spread()] for _ in range(3)]
        return {**ellipsoid, "factors": factors, "std_dev": [1, 0.5, 0.5], "two_sided": True}
    cut = {"constraints": constraints(n)} if rng.random() < 0.5 else {}
    return {**ellipsoid, "std_dev": some(), "deviations": spread(), **cut}


def dense(given, size):
    if isinstance(given, list):
        return np.array(given, float)
    values = np.zeros(size)
    values[given["indices"]] = given["values"]
    return values


class Adversary:
    """The move of the coefficients, F δ, that adds most to their product with some amounts."""

    def __init__(self, stated, n):
        self.two_sided, self.radius = stated.get("two_sided", False), stated.get("radius", 1)
        self.factors = (
            np.array([dense(f, n) for f in stated["factors"]]).T if "factors" in stated else np.eye(n)
        )
        k = self.factors.shape[1]
        self.most = dense(stated["deviations"], k) if "deviations" in stated else None
        self.rows = np.array([dense(row, k) for row in stated.get("constraints", [])]).reshape(-1, k)
        self.limits = np.array([row["limit"] for row in stated.get("constraints", [])])
        self.gamma = stated.get("gamma")
        self.root = np.diag(dense(stated["std_dev"], k)) if "std_dev" in stated else None
        if "covariance" in stated:
            values, vectors = np.linalg.eigh(stated["covariance"])
            self.root = (vectors * np.sqrt(values.clip(0)))[:, values > 1e-12]
        self.known = {}

    def move(self, amounts):
        key = tuple(amounts)
        if key not in self.known:
            self.known[key] = self.factors @ self.scenario(self.factors.T @ np.array(amounts, float))
        return self.known[key]

    def shift(self, x):
        """For a row: the move that raises it most."""
        return self.move(x) if self.two_sided else self.move(np.abs(x)) * np.where(np.array(x) < 0, -1, 1)

    def scenario(self, exposure):
        if self.root is not None:
            return self.round_scenario(exposure)
        if not len(self.rows):
            shares = np.zeros(len(exposure))
            for rank, r in enumerate(np.argsort(-exposure * self.most)):
                shares[r] = 1 if self.gamma is None else min(max(self.gamma - rank, 0), 1)
            return shares * self.most * (exposure > 0)
        bounds = (0, None) if self.most is None else [(0, most) for most in self.most]
        return linprog(-exposure, self.rows, self.limits, bounds=bounds).x

    def round_scenario(self, exposure):
        root = self.radius * self.root
        gains = root.T @ exposure
        if not np.linalg.norm(gains):
            return 0 * exposure
        free = gains / np.linalg.norm(gains)
        normals = np.vstack([-root, *([root] if self.most is not None else []), self.rows @ root])
        limits = np.concatenate([0 * exposure, *([self.most] if self.most is not None else []), self.limits])
        if self.two_sided or (normals @ free <= limits + 1e-12).all():
            return root @ free
        return root @ best_on_cut_ball(gains, normals, limits)


def best_on_cut_ball(gains, normals, limits):
    is_cut = np.linalg.norm(normals, axis=1) > 1e-9
    normals, limits = normals[is_cut], limits[is_cut]
    found = minimize(
        lambda w: -gains @ w,
        0 * gains,
        jac=lambda _: -gains,
        method="SLSQP",
        constraints=[
            {"type": "ineq", "fun": lambda w: limits - normals @ w, "jac": lambda _: -normals},
            {"type": "ineq", "fun": lambda w: 1 - w @ w, "jac": lambda w: -2 * w},
        ],
        options={"ftol": 1e-13, "maxiter": 300},
    )
    return found.x


def whole_points(lower, upper):
    ranges = [range(math.ceil(low), math.floor(high) + 1) for low, high in zip(lower, upper, strict=True)]
    return np.array(list(itertools.product(*ranges)), float).reshape(-1, len(lower))
