"""Where the values of a line or a plane lie, and which of its cells are solid."""
from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ..documents import Document
from ..geometry import centroids_of, corners_of, cross, solid_in

if TYPE_CHECKING:
    from ..documents import Array, Mask

Range = tuple[float, float]


def midpoints(lower: float, upper: float, count: int) -> Array:
    return np.asarray(lower + (upper - lower) * (np.arange(count) + 0.5) / count)


def resampled(values: Array, shape: tuple[int, ...]) -> Array:
    """On other cells of the same mesh, each of which takes the value at its midpoint."""
    places = (midpoints(0, own, count).astype(int) for own, count in zip(values.shape, shape))
    return np.asarray(values[np.ix_(*places)])


@dataclass(frozen=True, eq=False)
class Cells:
    solid: Mask  # as [x] or [y, x], like all values
    bounds: tuple[Range, ...]  # along x and y
    mapped: Array | None = None  # the vertices, unless the cells fill those bounds evenly
    are_subcells: bool = False

    @cached_property
    def centroids(self) -> Sequence[Array]:
        if self.mapped is not None:
            return list(centroids_of(self.mapped))
        axes = [midpoints(*ends, count) for ends, count in zip(self.bounds, self.solid.shape[::-1])]
        return np.meshgrid(*axes, copy=False)

    def around(self, window: tuple[Range, Range]) -> tuple[slice, slice]:
        """The rows and columns that cover it, with one more on each side."""
        if self.mapped is None:
            spans = []
            for ends, (start, end), count in zip(window[::-1], self.bounds[::-1], self.solid.shape):
                first, last = (np.array(ends) - start) / ((end - start) / count)
                spans.append((math.floor(first), math.ceil(last)))
        else:
            corners, (lower, upper) = np.array(corners_of(self.mapped)), np.transpose(window)[..., None, None]
            meets = ((corners.max(axis=0) > lower) & (corners.min(axis=0) < upper)).all(axis=0)
            spans = [(places.min(), places.max() + 1) if places.size else (0, 0) for places in np.nonzero(meets)]
        rows, columns = (slice(max(0, a - 1), min(count, b + 1)) for (a, b), count in zip(spans, self.solid.shape))
        return rows, columns

    def part(self, rows: slice, columns: slice) -> Cells:
        """With a stride, a cell stands for those that are left out after it."""
        solid = self.solid[rows, columns].copy()
        if self.mapped is not None:
            j, i = (np.append(np.arange(one.start, one.stop, one.step), one.stop) for one in (rows, columns))
            return _mapped_cells(solid, self.mapped[:, j][:, :, i], self.are_subcells)
        bounds = tuple(
            (start + one.start * ((end - start) / count), end - (count - one.stop) * ((end - start) / count))
            for (start, end), one, count in zip(self.bounds, (columns, rows), self.solid.shape[::-1])
        )
        return Cells(solid, bounds, None, self.are_subcells)

    def slopes(self, values: Array) -> list[Array]:
        """Along x and y, by central differences, or by one-sided ones beside a side or a value that is not finite."""
        along = [_Differences(values, axis) for axis in (1, 0)]
        if self.mapped is None:
            widths = [(end - start) / count for (start, end), count in zip(self.bounds, values.shape[::-1])]
            return [one.of(values) / (np.maximum(one.steps, 1) * width) for one, width in zip(along, widths)]
        # The gradient is the vector that gives both differences, so it is exact for a linear field.
        a, b, c, d = corners_of(self.mapped)
        first, second = (
            np.where(one.steps > 0, [one.of(part) for part in self.centroids], extent)
            for one, extent in zip(along, (b + c - a - d, c + d - a - b))
        )
        (p, q), area = (one.of(values) for one in along), cross(first, second)
        return [(p * second[1] - q * first[1]) / area, (q * first[0] - p * second[0]) / area]

    @cached_property
    def _seams(self) -> list[int]:
        """The axes of the arrays along which the mesh closes on itself, as a ring does."""
        if self.mapped is None:
            return []
        rounding = 1e-9 * max(end - start for start, end in self.bounds)
        return [axis for axis in (0, 1) if np.ptp(self.mapped.take([0, -1], axis + 1), axis + 1).max() < rounding]

    def across_seams(self, values: Array) -> Array:
        """With the first cells again after the last, where they are neighbours."""
        return np.pad(values, [(0, int(axis in self._seams)) for axis in (0, 1)], "wrap")

    def outline(self) -> Array:
        """x and y of the faces of solid cells, and of the sides of a mapped mesh, with NaN between them."""
        if self.mapped is None and not self.solid.any():
            return np.empty((2, 0))
        vertices = self.mapped
        if vertices is None:
            axes = [np.linspace(*ends, count + 1) for ends, count in zip(self.bounds, self.solid.shape[::-1])]
            vertices = np.array(np.meshgrid(*axes))
        lines = []
        for axis in (0, 1):
            fluid, points = (~self.solid, vertices) if axis == 0 else (~self.solid.T, vertices.transpose(0, 2, 1))
            beyond = "edge" if self.mapped is None else "wrap" if axis in self._seams else "constant"
            is_drawn = np.diff(np.pad(fluid, ((1, 1), (0, 0)), beyond), axis=0)  # type: ignore[call-overload]
            # Faces that follow each other are one line, which so has no notches.
            runs = np.argwhere(np.diff(np.pad(is_drawn, ((0, 0), (1, 1))), axis=1)).reshape(-1, 4)
            for row, first, _, last in runs:
                lines += [points[:, row, first : last + 1], np.full((2, 1), np.nan)]
        return np.concatenate([np.empty((2, 0)), *lines], axis=1)


class _Differences:
    """Between each cell's two neighbours along an axis of the arrays. It stands in for one that has no finite value."""

    def __init__(self, values: Array, axis: int):
        own = np.arange(values.shape[axis]).reshape((-1, 1) if axis == 0 else (1, -1))
        beside = [np.clip(own + step, 0, own.size - 1) for step in (-1, 1)]
        self._axis = axis
        self._behind, self._ahead = (np.where(np.isfinite(values.take(i.ravel(), axis)), i, own) for i in beside)
        self._missing = 0.0 * values
        self.steps = self._ahead - self._behind

    def of(self, values: Array) -> Array:
        ahead, behind = (np.take_along_axis(values, index, self._axis) for index in (self._ahead, self._behind))
        return ahead - behind + self._missing


def _mapped_cells(solid: Mask, vertices: Array, are_subcells: bool) -> Cells:
    return Cells(solid, tuple((float(one.min()), float(one.max())) for one in vertices), vertices, are_subcells)


def cells_under(fields: list[Array], domain: Document, vertices: Array | None, are_subcells: bool = False) -> Cells:
    """`domain` has the `lower` and `upper` corner of a mesh that is not mapped."""
    solid = solid_in(fields, fields[0].ndim)
    if vertices is not None:
        return _mapped_cells(solid, vertices, are_subcells)
    return Cells(solid, tuple(zip(domain["lower"], domain["upper"]))[: solid.ndim], None, are_subcells)
