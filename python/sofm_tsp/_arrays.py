"""Array-likes, checked and brought into the one form that the native module takes."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._notice import warn

Floats = NDArray[np.float64]

_LATITUDES = {"lat", "latitude"}
_LONGITUDES = {"lon", "lng", "long", "longitude"}


def to_floats(values: Any, what: str) -> Floats:
    """Contiguous doubles. Refuses what NumPy would convert with a loss of meaning."""
    if hasattr(values, "filled") and np.ma.is_masked(values):
        raise ValueError(f"{what} has masked entries; fill them first")
    try:
        array = np.asarray(values)
        if array.dtype.kind in "cmMV":
            raise TypeError(f"their type is {array.dtype}")
        return np.asarray(array, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{what} must be an array of real numbers: {error}") from None


def to_indices(values: Any, what: str, columns: int | None = None) -> Any:
    """A list of cities, or of rows of that many."""
    numbers = to_floats(list(values) if isinstance(values, set | frozenset) else values, what)
    row = () if columns is None else (columns,)
    if numbers.size > 0 and (numbers.ndim == 0 or numbers.shape[1:] != row):
        shape = "(k,)" if columns is None else f"(k, {columns})"
        raise ValueError(f"{what} must have the shape {shape}, not {numbers.shape}")
    if not np.all((np.abs(numbers) < 2**31) & (numbers == np.floor(numbers))):
        raise ValueError(f"{what} must hold whole numbers that count cities from 0")
    return numbers.astype(np.int64).reshape(-1, *row).tolist()


def to_points(values: Any, metric: str | None, axes: int = 2) -> Floats:
    """An array whose last two axes are cities and their coordinates."""
    points = to_floats(values, "points")
    if points.ndim != axes:
        shape = "(n, d), a row for each city" if axes == 2 else "(b, n, d)"
        raise ValueError(f"points must have the shape {shape}, not {points.shape}")
    if metric is None and _look_like_distances(points):
        raise ValueError(
            "these points look like a matrix of distances; pass them as matrix=, "
            'or give metric="euclidean" if they are points'
        )
    names = [str(name).lower() for name in getattr(values, "columns", ())]
    if len(names) == 2 and _LATITUDES & set(names) and _LONGITUDES & set(names):
        if metric is None:
            warn(['degrees were taken as points in a plane; for the globe give metric="haversine"'])
        elif metric in ("haversine", "geo", "geom") and names[0] in _LONGITUDES:
            return np.ascontiguousarray(points[:, ::-1])
    return points


def to_matrix(values: Any, axes: int = 2) -> Floats:
    """An array whose last two axes are square. A frame's columns take the order of its rows."""
    if hasattr(values, "loc") and hasattr(values, "columns"):
        rows, columns = list(values.index), list(values.columns)
        if rows != columns and set(rows) == set(columns):
            values = values[rows]
    matrix = to_floats(values, "matrix")
    if matrix.ndim != axes or matrix.shape[-1] != matrix.shape[-2]:
        shape = "(n, n)" if axes == 2 else "(b, n, n)"
        raise ValueError(f"matrix must have the shape {shape}, not {matrix.shape}")
    return matrix


def _look_like_distances(points: Floats) -> bool:
    size = points.shape[-1]
    if size != points.shape[-2] or size < 2 or not points.any():
        return False
    diagonal = np.diagonal(points, axis1=-2, axis2=-1)
    if not diagonal.any() or not np.isfinite(diagonal).any():
        return True
    return size > 3 and bool((diagonal == diagonal[..., :1]).all())
