"""Where contours are drawn."""
from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .cells import Range, midpoints

if TYPE_CHECKING:
    from ..documents import Array

_BINS = 40  # between two levels
_RIPPLES = 0.1  # the supposed size of those on a plateau, in the levels' spacing


def automatic_levels(fields: list[Array], limits: Range, count: int) -> Array:
    """Equally spaced within the limits; none for a constant field.

    A level near a plateau's value would trace its ripples. So the first and the last are moved, to where the fewest
    cells have values near any level.
    """
    least, greatest = limits
    if greatest - least <= 1e-10 * max(abs(least), abs(greatest)):
        return np.empty(0)
    spacing = (greatest - least) / count
    cells = np.zeros(_BINS * count)
    for values in fields:
        cells += np.histogram((values[np.isfinite(values)] - least) / spacing, len(cells), (0, count))[0]
    nearness = np.exp(-abs(np.arange(-_BINS, _BINS + 1)) / (_BINS * _RIPPLES))
    crowding = np.convolve(cells, nearness)[_BINS:-_BINS]
    margins = np.arange(0.15, min(1.5, 0.45 + 0.1 * count), 0.05)
    firsts, lasts = np.meshgrid(margins, count - margins)
    choices = np.linspace(firsts.ravel(), lasts.ravel(), count, axis=1)
    costs = np.interp(choices, midpoints(0, count, len(cells)), crowding).sum(axis=1)
    return np.asarray(least + spacing * choices[np.argmin(costs)])
