import runpy
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import vpype
import vpype_cli
from dask.distributed import Client, LocalCluster

import sofm_tsp
from sofm_tsp._vpype import tspsort

travelling_salesman = nx.approximation.traveling_salesman_problem


def test_networkx_walks_a_graph_that_is_not_complete():
    grid = nx.grid_2d_graph(4, 5)
    cycle = travelling_salesman(grid, method=sofm_tsp.networkx_method, seed=3)
    assert (len(cycle), cycle[0], set(cycle)) == (21, cycle[-1], set(grid))
    assert nx.is_path(grid, cycle)


def test_networkx_keeps_directions_and_the_named_weight():
    roads = nx.complete_graph("abcde", nx.DiGraph)
    nx.set_edge_attributes(roads, 9, "minutes")
    nx.add_cycle(roads, "acebd", minutes=1)
    assert "".join(sofm_tsp.networkx_method(roads, "minutes", source="e")) == "ebdace"
    assert (
        nx.path_weight(
            roads, travelling_salesman(roads, "minutes", method=sofm_tsp.networkx_method), "minutes"
        )
        == 5
    )
    backwards = sofm_tsp.networkx_method(roads, lambda a, b, _: roads[b][a]["minutes"], source="e")
    assert "".join(backwards) == "ecadbe"
    with pytest.raises(ValueError, match="fixed_edges= does not go"):
        sofm_tsp.networkx_method(roads, fixed_edges=[(0, 3)])
    with pytest.raises(ValueError, match="no cycle"), pytest.warns(sofm_tsp.Notice):
        sofm_tsp.networkx_method(nx.star_graph(3))


def drawing():
    document = vpype.Document(page_size=(500, 400))
    random = np.random.default_rng(1)
    for layer, count in (1, 300), (4, 1), (5, 0):
        lines = vpype.LineCollection(
            100 * (random.random(3) + 1j * random.random(3)) for _ in range(count)
        )
        lines.metadata = {"vp_name": f"pen {layer}", "vp_pen_width": layer / 2}
        document.add(lines, layer, with_metadata=True)
    return document


@pytest.mark.parametrize(("flags", "most"), [("", 0.85), ("--no-flip", 0.9)])
def test_tspsort_beats_linesort_and_loses_nothing(flags, most):
    vpype_cli.cli.add_command(tspsort)
    before = drawing()
    after = vpype_cli.execute(f"tspsort {flags}", drawing())
    greedy = vpype_cli.execute(f"linesort {flags}", drawing())
    assert after.pen_up_length() < most * greedy.pen_up_length()
    assert (after.page_size, list(after.layers)) == (before.page_size, list(before.layers))

    def strokes(lines):
        shapes = [[(point.real, point.imag) for point in line] for line in lines]
        return sorted(shape if flags else min(shape, shape[::-1]) for shape in shapes)

    for layer, lines in before.layers.items():
        assert after.layers[layer].metadata == lines.metadata
        assert strokes(after.layers[layer]) == strokes(lines)


def test_labels_from_a_dask_cluster_do_not_depend_on_the_chunks():
    label = runpy.run_path(Path(__file__).parents[2] / "examples/label_on_dask.py")["label"]
    points = np.random.default_rng(1).random((20, 30, 2))
    expected = sofm_tsp.solve_batch(points).tours
    with (
        LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        Client(cluster) as client,
    ):
        for chunk in 3, 20:
            assert np.array_equal(label(client, points, chunk), expected)
