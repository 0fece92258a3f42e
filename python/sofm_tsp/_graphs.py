"""For networkx, which need not be imported for it."""

from typing import Any

import numpy as np

from ._solve import solve


def networkx_method(
    graph: Any, weight: Any = "weight", source: Any = None, **options: Any
) -> list[Any]:
    """A `method` for networkx.approximation.traveling_salesman_problem().

    Returns the nodes of a short cycle from `source`, with the first again at the end. An edge
    without that `weight` counts 1, and a missing one is forbidden. `weight` may also be a
    function of an edge's two nodes and its attributes. `options` go to solve(), but for those that
    shape the route.
    """
    for name in "start", "end", "open", "fixed_edges", "initial_tour":
        if name in options:
            raise ValueError(f"{name}= does not go with a graph; give solve() its matrix")
    nodes = list(graph)
    row_of = {node: row for row, node in enumerate(nodes)}
    if source is not None and source not in row_of:
        raise ValueError(f"the source {source!r} is not in the graph")
    matrix = np.full((len(nodes), len(nodes)), np.inf)
    for tail, head, attributes in graph.edges(data=True):
        cost = weight(tail, head, attributes) if callable(weight) else attributes.get(weight, 1)
        way = row_of[tail], row_of[head]
        matrix[way] = np.minimum(matrix[way], np.inf if cost is None else cost)
    if not graph.is_directed():
        matrix = np.minimum(matrix, matrix.T)
    result = solve(matrix=matrix, start=row_of.get(source), **options)
    if result.forbidden_edges > 0:
        raise ValueError("no cycle through all nodes was found along the graph's edges")
    return [nodes[row] for row in (*result.tour, result.tour[0])]
