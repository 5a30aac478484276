"""Chooses the orders that one machine takes on, with OR-Tools' CP-SAT as the solver. Needs ortools.

Each order must run without a break, between its release and its due day. Its margin is uncertain.
"""

import robustd
from ortools.sat.python import cp_model

# For each order: its release, length and due day, its margin, and that margin's standard deviation.
ORDERS = {
    "axles": (0, 4, 6, 90, 60),
    "brackets": (0, 2, 5, 40, 4),
    "couplings": (1, 3, 8, 48, 6),
    "discs": (4, 5, 11, 100, 70),
    "flanges": (5, 3, 10, 52, 8),
    "gears": (7, 3, 12, 50, 10),
    "hubs": (9, 2, 12, 30, 3),
}

model = cp_model.CpModel()
taken = {order: model.new_bool_var(order) for order in ORDERS}
model.add_no_overlap(
    model.new_optional_fixed_size_interval_var(
        model.new_int_var(release, due - length, ""), length, taken[order], ""
    )
    for order, (release, length, due, _, _) in ORDERS.items()
)


def best_orders(margins: dict[str, float]) -> list[str]:
    model.maximize(sum(margin * taken[order] for order, margin in margins.items()))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.catch_sigint_signal = False  # Ctrl-C is for robustd
    if (status := solver.solve(model)) != cp_model.OPTIMAL:
        raise RuntimeError(f"CP-SAT ended with {solver.status_name(status)}")
    return [order for order in ORDERS if solver.value(taken[order])]


usual = {order: figures[3] for order, figures in ORDERS.items()}
spread = {order: figures[4] for order, figures in ORDERS.items()}
problem = robustd.oracle(best_orders, usual, sense="maximize", takes_any_costs=True, is_packing=True)
result = robustd.solve(problem, robustd.ellipsoid(spread, radius=2))
print(result.status, result.chosen)
print(f"earns {result.nominal:g}, and at least {result.worst_case:.1f}")
