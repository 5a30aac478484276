"""Pairs up drivers to share cars, with NetworkX's matching as the solver. Needs networkx.

A pair saves some kilometres a week, and fewer if their shifts come to differ. That may hit two pairs.
"""

import networkx as nx
import robustd

# For each pair, the saving, and how much of it may be lost.
PAIRS = {
    ("Ada", "Ben"): (120, 100),
    ("Ada", "Cem"): (90, 10),
    ("Ben", "Cem"): (70, 20),
    ("Ben", "Dia"): (85, 15),
    ("Cem", "Dia"): (110, 90),
    ("Dia", "Eli"): (60, 5),
    ("Eli", "Fay"): (75, 30),
    ("Fay", "Ada"): (65, 10),
}


def best_pairs(savings: dict[tuple[str, str], float]) -> list[tuple[str, str]]:
    graph = nx.Graph([(*pair, {"weight": saving}) for pair, saving in savings.items()])
    matched = nx.max_weight_matching(graph)
    return [pair for pair in savings if pair in matched or pair[::-1] in matched]


usual = {pair: saving for pair, (saving, _) in PAIRS.items()}
losses = {pair: loss for pair, (_, loss) in PAIRS.items()}
problem = robustd.oracle(best_pairs, usual, sense="maximize", is_packing=True)
result = robustd.solve(problem, robustd.budget(losses, gamma=2))
print(result.status, result.chosen)
print(f"saves {result.nominal:g} km, and at least {result.worst_case:g}")
