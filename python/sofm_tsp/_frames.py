"""What the labels of a data frame say about its numbers. pandas need not be imported for it."""

import re
from typing import Any

import numpy as np

from ._notice import warn

_ROLES = {
    "latitude": {"lat", "latitude"},
    "longitude": {"lon", "lng", "long", "longitude"},
    "id": {"id", "index", "idx", "unnamed"},
}
_ON_GLOBE = ("haversine", "geo", "geom")


def is_frame(values: Any) -> bool:
    return hasattr(values, "columns") and hasattr(values, "to_numpy")


def row_labels(values: Any) -> list[str]:
    """A frame's index if that is text, else nothing."""
    index = getattr(values, "index", ()) if is_frame(values) else ()
    return list(index) if all(isinstance(label, str) for label in index) else []


def check_coordinates(frame: Any) -> None:
    """Refuses a frame with a column that by its name or its cells is no coordinate."""
    names = list(frame.columns)
    roles = [_role(name) for name in names]
    axes = next(
        (axes for axes in (("latitude", "longitude"), ("x", "y", "z")) if {*axes[:2]} <= {*roles}),
        None,
    )
    for name, role in zip(names, roles, strict=True):
        if role == "id" or (axes and role not in axes) or _is_text(frame[name]):
            raise ValueError(
                f"the column {name!r} seems to be no coordinate; select the columns that are, or "
                "pass .to_numpy() to take them all"
            )


def has_longitude_first(frame: Any, metric: str | None) -> bool:
    """Whether the metric needs the frame's two columns swapped."""
    roles = [_role(name) for name in frame.columns]
    if metric is None and sorted(roles) == ["latitude", "longitude"]:
        warn(['degrees were taken as points in a plane; for the globe give metric="haversine"'])
    return metric in _ON_GLOBE and roles in (["longitude", "latitude"], ["x", "y"])


def column_order(frame: Any, has_zero_diagonal: bool) -> list[int] | None:
    """Where each row of a square frame has its column, if the labels say that is elsewhere."""
    if not hasattr(frame, "loc"):
        return None
    rows, columns = [str(row) for row in frame.index], [str(name) for name in frame.columns]
    counts = [str(number) for number in range(len(rows))]
    are_unlabelled = counts in (rows, columns)
    if rows == columns or (are_unlabelled and has_zero_diagonal):
        return None
    place_of = {name: place for place, name in enumerate(columns)}
    if sorted(rows) == sorted(place_of):
        return [place_of[row] for row in rows]
    for place, row in enumerate(rows):
        if place_of.get(row, place) != place and not are_unlabelled:
            raise ValueError(
                f"the matrix has {row!r} at different places among its rows and its columns, and "
                "their labels differ; pass .to_numpy() if they are in the same order"
            )
    return None


def _role(name: object) -> str:
    """A key of _ROLES, or else the name in lower case."""
    words = {word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+", str(name))}
    return next((role for role, known in _ROLES.items() if words & known), str(name).lower())


def _is_text(column: Any) -> bool:
    return any(isinstance(cell, str) for cell in np.asarray(column[:1]).flat)
