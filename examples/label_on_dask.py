"""Labels random instances with their tours on a Dask cluster: label_on_dask.py [SCHEDULER]"""

import sys

import numpy as np
from dask.distributed import Client
from numpy.typing import NDArray

import sofm_tsp


def label(client: Client, points: NDArray[np.float64], chunk: int) -> NDArray[np.int64]:
    """A tour for each of the (b, n, d) instances. They do not depend on the size of a chunk."""
    chunks = [points[first : first + chunk] for first in range(0, len(points), chunk)]
    # Dask runs a task on each core, so a task takes one thread.
    batches = client.map(sofm_tsp.solve_batch, chunks, threads=1)
    return np.concatenate([batch.tours for batch in client.gather(batches)])


if __name__ == "__main__":
    with Client(*sys.argv[1:]) as cluster:
        print(label(cluster, np.random.default_rng(1).random((1000, 50, 2)), chunk=100))
