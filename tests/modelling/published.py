"""Six problems of RSOME's published examples, each written in Pyomo, in CVXPY and in RSOME.

Figures are RSOME's where it states them, and drawn where it draws or downloads them. Each function gives the
worst case. A statement that ends in `# robust` is one that the nominal model would lack, or have otherwise.
"""

import cvxpy as cp
import numpy as np
import pyomo.environ as pyo
import robustd
import rsome
from rsome import ro

REALS = pyo.NonNegativeReals


def inputs(values):
    return pyo.Param(range(len(values)), initialize=dict(enumerate(map(float, values))), mutable=True)


def optimum(result):
    assert result.status == "optimal"
    return result.worst_case


def rsome_optimum(model):
    model.solve(display=False)
    return model.get()


class Portfolio:
    """Bertsimas and Sim, 2004."""

    def __init__(self, rng, n=150):
        stocks = np.arange(1, n + 1)
        self.n, self.mean = n, 1.15 + stocks * 0.05 / 150
        self.spread = 0.05 / 450 * np.sqrt(2 * stocks * n * (n + 1))

    def pyomo(self):
        m = pyo.ConcreteModel()
        m.gain, m.share = inputs(self.mean), pyo.Var(range(self.n), within=REALS)
        m.whole = pyo.Constraint(expr=sum(m.share.values()) == 1)
        m.total = pyo.Objective(expr=sum(m.gain[i] * m.share[i] for i in m.share), sense=pyo.maximize)
        return optimum(robustd.solve(m, uncertain={m.gain: robustd.budget(self.spread, gamma=5)}))  # robust

    def cvxpy(self):
        gain, share = cp.Parameter(self.n, value=self.mean), cp.Variable(self.n, nonneg=True)
        m = cp.Problem(cp.Maximize(gain @ share), [cp.sum(share) == 1])
        return optimum(robustd.solve(m, uncertain={gain: robustd.budget(self.spread, gamma=5)}))  # robust

    def rsome(self):
        m = ro.Model()
        share = m.dvar(self.n)
        move = m.rvar(self.n)  # robust
        moves = (abs(move) <= 1, rsome.norm(move, 1) <= 5)  # robust
        m.maxmin((self.mean + self.spread * move) @ share, moves)  # robust
        m.st(share >= 0, share.sum() == 1)
        return rsome_optimum(m)


class Knapsack:
    """Bertsimas and Sim, 2004."""

    def __init__(self, rng, n=50):
        self.n, self.profit, self.weight = n, 2 * rng.integers(5, 10, n), 2 * rng.integers(10, 41, n)

    def pyomo(self):
        m = pyo.ConcreteModel()
        m.weight, m.take = inputs(self.weight), pyo.Var(range(self.n), within=pyo.Binary)
        m.fits = pyo.Constraint(expr=sum(m.weight[i] * m.take[i] for i in m.take) <= 2000)
        m.total = pyo.Objective(expr=sum(self.profit[i] * m.take[i] for i in m.take), sense=pyo.maximize)
        return optimum(robustd.solve(m, uncertain={m.weight: robustd.budget("20%", gamma=3)}))  # robust

    def cvxpy(self):
        weight, take = cp.Parameter(self.n, value=self.weight), cp.Variable(self.n, boolean=True)
        m = cp.Problem(cp.Maximize(self.profit @ take), [weight @ take <= 2000])
        return optimum(robustd.solve(m, uncertain={weight: robustd.budget("20%", gamma=3)}))  # robust

    def rsome(self):
        m = ro.Model()
        take = m.dvar(self.n, vtype="B")
        move = m.rvar(self.n)  # robust
        moves = (abs(move) <= 1, rsome.norm(move, 1) <= 3)  # robust
        m.max(self.profit @ take)
        m.st(((self.weight * (1 + 0.2 * move)) @ take <= 2000).forall(moves))  # robust
        return rsome_optimum(m)


class WorstCvar:
    """Zhu and Fukushima, 2009: the days' probabilities are uncertain, and sum to 1."""

    def __init__(self, rng, days=253, n=5):
        self.returns = rng.normal(0, 0.01, (days, 1)) + rng.normal(
            0.003, rng.uniform(0.01, 0.04, n), (days, n)
        )
        self.days, self.n = days, n

    def pyomo(self):
        m = pyo.ConcreteModel()
        m.chance, m.level = inputs([1 / self.days] * self.days), pyo.Var()
        m.share, m.excess = pyo.Var(range(self.n), bounds=(0, 1)), pyo.Var(range(self.days), within=REALS)
        m.gain = pyo.Expression(
            range(self.days), rule=lambda m, t: sum(self.returns[t, i] * m.share[i] for i in m.share)
        )
        m.tail = pyo.Constraint(range(self.days), rule=lambda m, t: m.excess[t] >= -m.gain[t] - m.level)
        m.target = pyo.Constraint(expr=sum(m.chance[t] * m.gain[t] for t in m.gain) >= 0.001)
        m.whole = pyo.Constraint(expr=sum(m.share.values()) == 1)
        m.risk = pyo.Objective(expr=m.level + 20 * sum(m.chance[t] * m.excess[t] for t in m.excess))
        chances = robustd.box(1e-4, constraints=[(1, 0), (-1, 0)])  # robust
        return optimum(robustd.solve(m, uncertain={m.chance: chances}))  # robust

    def cvxpy(self):
        chance = cp.Parameter(self.days, value=np.full(self.days, 1 / self.days), nonneg=True)
        share, level = cp.Variable(self.n, bounds=[0, 1]), cp.Variable()
        gain = self.returns @ share
        risk = level + 20 * chance @ cp.pos(-gain - level)
        m = cp.Problem(cp.Minimize(risk), [chance @ gain >= 0.001, cp.sum(share) == 1])
        chances = robustd.box(1e-4, constraints=[(1, 0), (-1, 0)])  # robust
        return optimum(robustd.solve(m, uncertain={chance: chances}))  # robust

    def rsome(self):
        m = ro.Model()
        share, excess, level = m.dvar(self.n), m.dvar(self.days), m.dvar()
        chance = m.rvar(self.days)  # robust
        chances = (abs(chance - 1 / self.days) <= 1e-4, chance.sum() == 1)  # robust
        m.minmax(level + 20 * (chance @ excess), chances)  # robust
        m.st(excess >= -self.returns @ share - level, excess >= 0, chance @ self.returns @ share >= 0.001)
        m.st(share >= 0, share <= 1, share.sum() == 1)
        return rsome_optimum(m)


class Vehicles:
    """Hao, He, Hu and Jiang, 2020."""

    def __init__(self, rng):
        self.fare = np.array([4.50, 4.41, 3.61, 4.49, 4.38, 4.58, 4.53, 4.64, 4.58, 4.32])
        self.usual = rng.uniform(30, 100, 10)
        self.spread = self.usual * rng.uniform(0.2, 0.6, 10)

    def pyomo(self):
        m = pyo.ConcreteModel()
        m.demand, m.send, m.idle = (
            inputs(self.usual),
            pyo.Var(range(10), within=REALS),
            pyo.Var(range(10), within=REALS),
        )
        m.spare = pyo.Constraint(range(10), rule=lambda m, j: m.idle[j] >= m.send[j] - m.demand[j])
        m.fleet = pyo.Constraint(expr=sum(m.send.values()) <= 400)
        m.cost = pyo.Objective(
            expr=sum(3 * m.send[j] - self.fare[j] * (m.send[j] - m.idle[j]) for j in m.send)
        )
        result = robustd.solve(m, uncertain={m.demand: robustd.box(self.spread)}, adaptive=[m.idle])  # robust
        return optimum(result)

    def cvxpy(self):
        demand, send = cp.Parameter(10, value=self.usual), cp.Variable(10, nonneg=True)
        m = cp.Problem(
            cp.Minimize(3 * cp.sum(send) - self.fare @ cp.minimum(send, demand)), [cp.sum(send) <= 400]
        )
        return optimum(robustd.solve(m, uncertain={demand: robustd.box(self.spread)}))  # robust

    def rsome(self):
        m = ro.Model()
        send = m.dvar(10)
        demand = m.rvar(10)  # robust
        idle = m.ldr(10)  # robust
        idle.adapt(demand)  # robust
        m.minmax((3 - self.fare) @ send + self.fare @ idle, abs(demand - self.usual) <= self.spread)  # robust
        m.st(idle >= send - demand, idle >= 0, send >= 0, send.sum() <= 400)
        return rsome_optimum(m)


class Inventory:
    """Ben-Tal, Goryashko, Guslitzer and Nemirovski, 2004."""

    def __init__(self, rng):
        season = 1 + 0.5 * np.sin(np.pi * np.arange(24) / 12)
        self.usual, self.cost = 1000 * season, np.outer([1, 1.5, 2], season)

    def pyomo(self):
        m = pyo.ConcreteModel()
        m.demand, m.make = inputs(self.usual), pyo.Var(range(3), range(24), bounds=(0, 567))
        m.plant = pyo.Constraint(range(3), rule=lambda m, i: sum(m.make[i, :]) <= 13600)
        m.gained = pyo.Expression(range(24), rule=lambda m, t: sum(m.make[:, t]) - m.demand[t])
        m.store = pyo.Constraint(
            range(24), rule=lambda m, t: (0, sum(m.gained[s] for s in range(t + 1)), 1500)
        )
        m.cost = pyo.Objective(expr=sum(self.cost[at] * m.make[at] for at in m.make))
        sees = {m.make: lambda i, t: [m.demand[s] for s in range(t)]}  # robust
        return optimum(robustd.solve(m, uncertain={m.demand: robustd.box("20%")}, adaptive=sees))  # robust

    def cvxpy(self):
        demand, make = cp.Parameter(24, value=self.usual), cp.Variable((3, 24), bounds=[0, 567])
        gained = cp.cumsum(cp.sum(make, axis=0) - demand)
        limits = [cp.sum(make, axis=1) <= 13600, gained >= 0, gained <= 1500]
        m = cp.Problem(cp.Minimize(cp.sum(cp.multiply(self.cost, make))), limits)
        sees = [(make[:, t], demand[:t]) for t in range(1, 24)]  # robust
        return optimum(robustd.solve(m, uncertain={demand: robustd.box("20%")}, adaptive=sees))  # robust

    def rsome(self):
        m = ro.Model()
        demand = m.rvar(24)  # robust
        make = m.ldr((3, 24))  # robust
        for t in range(1, 24):  # robust
            make[:, t].adapt(demand[:t])  # robust
        m.minmax((self.cost * make).sum(), abs(demand - self.usual) <= 0.2 * self.usual)  # robust
        gained = np.tri(24) @ (make.sum(axis=0) - demand)
        m.st(make >= 0, make <= 567, make.sum(axis=1) <= 13600, gained >= 0, gained <= 1500)
        return rsome_optimum(m)


class LotSizing:
    """Bertsimas and de Ruiter, 2016."""

    def __init__(self, rng, n=30):
        places = rng.uniform(0, 10, (n, 2))
        self.n, self.distance = n, np.linalg.norm(places[:, None] - places, axis=2)

    def pyomo(self):
        m, stores = pyo.ConcreteModel(), range(self.n)
        m.demand, m.stock = inputs([0] * self.n), pyo.Var(stores, bounds=(0, 20))
        m.ship = pyo.Var(stores, stores, within=REALS)
        m.serve = pyo.Constraint(
            stores, rule=lambda m, i: m.stock[i] + sum(m.ship[:, i]) - sum(m.ship[i, :]) >= m.demand[i]
        )
        m.cost = pyo.Objective(
            expr=20 * sum(m.stock.values()) + sum(self.distance[at] * m.ship[at] for at in m.ship)
        )
        demands = robustd.budget(20, down=0, gamma=self.n**0.5)  # robust
        return optimum(robustd.solve(m, uncertain={m.demand: demands}, adaptive=[m.ship]))  # robust

    def cvxpy(self):
        demand = cp.Parameter(self.n, value=np.zeros(self.n))
        stock, ship = cp.Variable(self.n, bounds=[0, 20]), cp.Variable((self.n, self.n), nonneg=True)
        cost = 20 * cp.sum(stock) + cp.sum(cp.multiply(self.distance, ship))
        m = cp.Problem(cp.Minimize(cost), [stock + cp.sum(ship, axis=0) - cp.sum(ship, axis=1) >= demand])
        demands = robustd.budget(20, down=0, gamma=self.n**0.5)  # robust
        return optimum(robustd.solve(m, uncertain={demand: demands}, adaptive=[ship]))  # robust

    def rsome(self):
        m = ro.Model()
        stock = m.dvar(self.n)
        demand = m.rvar(self.n)  # robust
        ship = m.ldr((self.n, self.n))  # robust
        ship.adapt(demand)  # robust
        demands = (demand >= 0, demand <= 20, demand.sum() <= 20 * self.n**0.5)  # robust
        m.minmax(20 * stock.sum() + (self.distance * ship).sum(), demands)  # robust
        m.st(stock + ship.sum(axis=0) - ship.sum(axis=1) >= demand, ship >= 0, stock >= 0, stock <= 20)
        return rsome_optimum(m)


PROBLEMS = [Portfolio, Knapsack, WorstCvar, Vehicles, Inventory, LotSizing]
