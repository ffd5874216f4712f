"""The cells of a plane that lie on a straight line, which is given by x and y of its two ends."""
from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ..geometry import corners_of, cross, volumes_of
from .cells import Cells, Range, midpoints

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from ..documents import Array

    # Where the line enters and leaves each cell, from 0 at its start to 1 at its end; and the cell's flat index.
    Passages = tuple[Array, Array, NDArray[np.intp]]

_ROUNDING = 1e-9


def leading_axis(ends: list[float]) -> int:
    """That whose coordinate changes more."""
    return int(abs(ends[3] - ends[1]) > abs(ends[2] - ends[0]))


def _even_passages(cells: Cells, start: Array, end: Array) -> tuple[Array, Passages]:
    """Equal steps, as many as there are cells along the axis that has more; also their middles."""
    corner, lengths = np.array(cells.bounds)[:, 0], np.diff(cells.bounds)[:, 0]
    counts = np.array(cells.solid.shape[::-1])
    steps = max(2, int(np.ceil(np.max(abs(end - start) / lengths * counts) - _ROUNDING)))
    middles = midpoints(0.0, 1.0, steps)
    places = (start + middles[:, None] * (end - start) - corner) / lengths * counts

    def cells_at(shift: float) -> NDArray[np.intp]:
        i, j = np.clip((places + shift).astype(int), 0, counts - 1).T
        return np.asarray(j * counts[0] + i)

    found = cells_at(0.0)
    for shift in (_ROUNDING, -_ROUNDING):  # along a wall, the fluid beside it is meant
        found = np.where(cells.solid.ravel()[found], cells_at(shift), found)
    return middles, (middles - 0.5 / steps, middles + 0.5 / steps, found)


def _mapped_passages(cells: Cells, vertices: Array, start: Array, end: Array) -> Passages:
    """One through each cell that the line meets in more than a point."""
    direction, offsets = (end - start) / np.sum((end - start) ** 2), vertices - start[:, None, None]
    heights, places = cross(direction, offsets), np.tensordot(direction, offsets, 1)
    heights[abs(heights) < 1e-3 * _ROUNDING] = 0.0
    height, place = (np.reshape(corners_of(one), (4, -1)) for one in (heights, places))
    met = np.flatnonzero((height.min(axis=0) <= 0) & (height.max(axis=0) >= 0))
    height, place = height[:, met], place[:, met]
    next_height, next_place = np.roll(height, -1, 0), np.roll(place, -1, 0)
    is_crossed = height * next_height < 0
    share = height / np.where(is_crossed, height - next_height, 1.0)
    hits = np.where(is_crossed | (height == 0), place + share * (next_place - place), np.nan)
    entries, exits = np.clip(np.nanmin(hits, axis=0), 0, 1), np.clip(np.nanmax(hits, axis=0), 0, 1)
    # A line along a face meets the cells on both its sides. The fluid one is taken, or else that on the left.
    order = np.lexsort((height.max(axis=0) == 0, cells.solid.ravel()[met], entries))
    order = order[(exits - entries)[order] > _ROUNDING]
    order = order[np.diff(entries[order], prepend=-1.0) > 0]
    return entries[order], exits[order], met[order]


def cut_through(cells: Cells, values: Array, ends: list[float]) -> tuple[Array, Array, tuple[Range, ...]]:
    """The rising leading coordinate, the values, and the parts of that coordinate that are solid."""
    start, end = np.reshape(np.array(ends, dtype=float), (2, 2))
    if cells.mapped is None:
        middles, (entries, exits, found) = _even_passages(cells, start, end)
    else:
        entries, exits, found = _mapped_passages(cells, cells.mapped, start, end)
        middles = 0.5 * (entries + exits)
    axis = leading_axis(ends)

    def coordinate(along: Array) -> Array:
        return np.asarray(start[axis] + along * (end - start)[axis])

    gaps = np.flatnonzero(entries[1:] - exits[:-1] > 10 * _ROUNDING) + 1  # the line leaves the mesh, and comes back
    x = coordinate(np.insert(middles, gaps, 0.5 * (exits[gaps - 1] + entries[gaps])))
    shown = np.insert(values.ravel()[found], gaps, np.nan)
    runs = np.flatnonzero(np.diff(np.pad(cells.solid.ravel()[found], 1))).reshape(-1, 2)
    solids = np.sort(coordinate(np.column_stack([entries[runs[:, 0]], exits[runs[:, 1] - 1]])))
    order = np.argsort(x)
    return x[order], shown[order], tuple((first, last) for first, last in solids.tolist())


def level_of_most(cells: Cells, fields: list[Array]) -> float:
    """The y at which the fields differ most from each other, or at which a single one varies most."""
    rows = len(cells.solid) if cells.mapped is None else max(cells.solid.shape)
    levels = midpoints(*cells.bounds[1], rows)
    row_of = np.digitize(cells.centroids[1], np.linspace(*cells.bounds[1], rows + 1)[1:-1]).ravel()
    if len(fields) > 1:
        weights = 1.0 if cells.mapped is None else volumes_of(cells.mapped)
        gaps = np.bincount(row_of, np.nan_to_num(np.ptp(fields, axis=0) * weights).ravel(), rows)
    else:
        greatest, least = np.full((2, rows), np.nan)
        np.fmax.at(greatest, row_of, fields[0].ravel())
        np.fmin.at(least, row_of, fields[0].ravel())
        gaps = np.nan_to_num(greatest - least)
    has_fluid = np.bincount(row_of, ~cells.solid.ravel(), rows) > 0
    return float(levels[np.argmax(np.where(has_fluid, gaps, -1.0))])
