"""Array-likes, checked and brought into the one form that the native module takes."""

import os
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _frames
from ._notice import warn

Floats = NDArray[np.float64]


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
    if isinstance(values, str | os.PathLike):
        raise ValueError("points must be an array; read() takes a file")
    if is_frame := _frames.is_frame(values):
        _frames.check_coordinates(values)
    points = to_floats(values, "points")
    if points.ndim != axes:
        shape = "(n, d), a row for each city" if axes == 2 else "(b, n, d)"
        raise ValueError(f"points must have the shape {shape}, not {points.shape}")
    cities, dimensions = points.shape[-2:]
    if metric is None and cities == dimensions and _look_like_distances(points):
        raise ValueError(
            "these points look like a matrix of distances; pass them as matrix=, "
            'or give metric="euclidean" if they are points'
        )
    if metric is None and cities in (2, 3) and dimensions > 4:
        warn([f"the rows were taken as {cities} cities; if the columns are, transpose the points"])
    if is_frame and _frames.has_longitude_first(values, metric):
        return np.ascontiguousarray(points[:, ::-1])
    return points


def to_matrix(values: Any, axes: int = 2) -> Floats:
    """An array whose last two axes are square. A frame's columns take the order of its rows."""
    matrix = to_floats(values, "matrix")
    if matrix.ndim != axes or matrix.shape[-1] != matrix.shape[-2]:
        shape = "(n, n)" if axes == 2 else "(b, n, n)"
        raise ValueError(f"matrix must have the shape {shape}, not {matrix.shape}")
    if _frames.is_frame(values) and (
        order := _frames.column_order(values, not matrix.diagonal().any())
    ):
        return matrix.take(order, axis=1)
    return matrix


def _look_like_distances(square: Floats) -> bool:
    if square.shape[-1] < 2 or not square.any():
        return False
    diagonal = np.diagonal(square, axis1=-2, axis2=-1)
    if not diagonal.any() or not np.isfinite(diagonal).any():
        return True
    # Distances that come from dot products are not quite 0 on the diagonal.
    error = 1e-3 * np.abs(square[np.isfinite(square)]).mean()
    return square.shape[-1] > 3 and (
        np.allclose(diagonal, diagonal[..., :1], rtol=0, atol=error)
        or np.allclose(square, square.swapaxes(-1, -2), rtol=0, atol=error)
    )
