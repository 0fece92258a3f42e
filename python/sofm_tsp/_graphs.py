"""For networkx, which need not be imported for it."""

from typing import Any

import numpy as np

from ._solve import solve


def networkx_method(
    graph: Any, weight: str = "weight", source: Any = None, **options: Any
) -> list[Any]:
    """A `method` for networkx.approximation.traveling_salesman_problem().

    Returns the nodes of a short cycle from `source`, with the first again at the end. An edge
    without that `weight` counts 1, and a missing one is forbidden. `options` go to solve().
    """
    nodes = list(graph)
    row_of = {node: row for row, node in enumerate(nodes)}
    if source is not None and source not in row_of:
        raise ValueError(f"the source {source!r} is not in the graph")
    matrix = np.full((len(nodes), len(nodes)), np.inf)
    for tail, head, cost in graph.edges(data=weight, default=1):
        way = row_of[tail], row_of[head]
        matrix[way] = np.minimum(matrix[way], cost)
    if not graph.is_directed():
        matrix = np.minimum(matrix, matrix.T)
    result = solve(matrix=matrix, start=row_of.get(source), **options)
    if result.forbidden_edges > 0:
        raise ValueError("no cycle through all nodes was found along the graph's edges")
    return [nodes[row] for row in (*result.tour, result.tour[0])]
