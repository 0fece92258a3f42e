"""The Python package beside elkai, fast-tsp and OR-Tools, which must be installed.

    python bench/python_peers.py [CITIES...]

All get the same matrix of rounded distances between uniform cities. Each peer runs once, and then
sofm on one thread, with the time that the peer took as its limit, but no more than 10 s.
"""

import multiprocessing
import sys
import time
from collections.abc import Callable, Sequence

import elkai
import fast_tsp
import numpy as np
from ortools.constraint_solver import pywrapcp

import sofm_tsp

Matrix = list[list[int]]


def by_elkai(matrix: Matrix) -> Sequence[int]:
    # Its default of ten runs takes minutes on larger instances.
    tour: list[int] = elkai.DistanceMatrix(matrix).solve_tsp(runs=10 if len(matrix) <= 100 else 1)
    return tour[:-1]


def by_fast_tsp(matrix: Matrix) -> Sequence[int]:
    return list(fast_tsp.find_tour(matrix))


def by_or_tools(matrix: Matrix) -> Sequence[int]:
    """Its default search, for 30 s at most."""
    manager = pywrapcp.RoutingIndexManager(len(matrix), 1, 0)
    model = pywrapcp.RoutingModel(manager)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(matrix))
    parameters = pywrapcp.DefaultRoutingSearchParameters()
    parameters.time_limit.seconds = 30
    solution = model.SolveWithParameters(parameters)
    tour, index = [], model.Start(0)
    while not model.IsEnd(index):
        tour.append(manager.IndexToNode(index))
        index = solution.Value(model.NextVar(index))
    return tour


PEERS: dict[str, Callable[[Matrix], Sequence[int]]] = {
    "elkai": by_elkai,
    "fast-tsp": by_fast_tsp,
    "OR-Tools": by_or_tools,
}


def timed(name: str, matrix: Matrix) -> tuple[Sequence[int], float]:
    began = time.perf_counter()
    return PEERS[name](matrix), time.perf_counter() - began


def run_peer(name: str, matrix: Matrix) -> tuple[Sequence[int], float]:
    """In a process of its own, which is given up after two minutes and then has no tour."""
    patience = 120
    with multiprocessing.Pool(1) as pool:
        try:
            return pool.apply_async(timed, (name, matrix)).get(patience)
        except multiprocessing.TimeoutError:
            return [], patience


def compare(cities: int) -> str:
    """A row of percents above the shortest tour of any solver, each with its seconds."""
    # fast-tsp takes only 16 bits.
    points = np.random.default_rng(cities).random((cities, 2)) * 40_000
    matrix = np.rint(np.linalg.norm(points[:, None] - points, axis=2)).astype(np.int64)
    lists = matrix.tolist()
    runs = []
    for name in PEERS:
        tour, seconds = run_peer(name, lists)
        runs.append((sofm_tsp.evaluate(matrix=matrix, tour=tour) if tour else np.inf, seconds))
        began = time.perf_counter()
        length = sofm_tsp.solve(matrix=matrix, time_limit=min(seconds, 10), threads=1).length
        runs.append((length, time.perf_counter() - began))
    best = min(length for length, _ in runs)
    cells = (f"{100 * (length / best - 1):.3f} ({seconds:.3g})" for length, seconds in runs)
    return f"| {cities:,} | {' | '.join(cells)} |"


if __name__ == "__main__":
    print("| cities |", *(f"{name} | sofm |" for name in PEERS))
    print("|--:" * (1 + 2 * len(PEERS)) + "|")
    for size in sys.argv[1:] or ["20", "100", "500", "1000", "5000"]:
        print(compare(int(size)), flush=True)
