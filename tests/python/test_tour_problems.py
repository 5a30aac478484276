"""Tours from graphs, arrays and frames."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import robustd

MINUTES = np.array([[0, 3, 9, 4], [3, 0, 5, 8], [9, 5, 0, 6], [4, 8, 6, 0]])
DELAYS = np.array([[0, 20, 0, 0], [20, 0, 0, 0], [0, 0, 0, 1], [0, 0, 1, 0]])
STOPS = ["Depot", "Ann", "Bo", "Cy"]


@pytest.fixture
def client(daemon):
    return robustd.Client(daemon.url)


def test_a_graph_keeps_its_own_nodes(client):
    graph = nx.relabel_nodes(nx.from_numpy_array(MINUTES), {0: (0, 0)})
    result = client.solve(robustd.tour(graph, start=2), robustd.budget({(1, (0, 0)): 20}, gamma=1))
    assert (result.route, result.worst_case) == ([2, (0, 0), 3, 1, 2], 26) and client.verify(result)


@pytest.mark.parametrize("form", [np.array, np.ndarray.tolist])
def test_a_matrix_with_one_of_delays(client, form):
    problem, jams = robustd.tour(form(MINUTES)), robustd.budget(form(DELAYS), gamma=1)
    assert client.solve(problem, jams).route == [0, 2, 1, 3, 0]
    for order in ([0, 1, 2, 3], [0, 3, 2, 1, 0]):
        assert client.evaluate(order, problem, jams)["objective"]["worst_case"] == 38


def test_frames_go_by_their_labels(client):
    minutes, delays = (pd.DataFrame(figures, STOPS, STOPS) for figures in (MINUTES, DELAYS))
    result = client.solve(robustd.tour(minutes[STOPS[::-1]], "Cy"), robustd.box(delays.iloc[::-1]))
    assert (result.route, result.worst_case) == (["Cy", "Depot", "Bo", "Ann", "Cy"], 26)


def test_ways_that_differ(client):
    one_way = MINUTES.astype(float)
    one_way[0, 1] = np.inf
    assert client.solve(robustd.tour(one_way)).route == [0, 3, 2, 1, 0]
    with pytest.raises(robustd.InvalidJob, match="directed=True"):
        client.solve(robustd.tour(MINUTES), robustd.box(np.triu(DELAYS)))
    assert client.solve(robustd.tour(MINUTES, directed=True), robustd.box(np.triu(DELAYS))).worst_case == 18
    with pytest.raises(robustd.InvalidJob, match="a row and a column"):
        robustd.tour(MINUTES[:3])
