"""A curve with far more points than a figure can show."""
from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from ..documents import Array

STRIPS_PER_POINT = 4  # of 1/72 inch; a PNG file has two pixels there


def thinned(x: Array, y: Array) -> tuple[Array, Array]:
    """From coordinates on the page. Each passage through an upright strip keeps its ends, its least and its greatest
    point, so the line covers the same pixels. Points that are not finite count as a passage, and still break it."""
    if len(x) < 2000:
        return x, y
    finite = np.isfinite(x + y)
    strip, height = np.where(finite, np.floor(STRIPS_PER_POINT * x), np.inf), np.where(finite, y, 0.0)
    is_first = np.append(True, strip[1:] != strip[:-1])
    firsts, passage = np.flatnonzero(is_first), np.cumsum(is_first) - 1
    kept = is_first | np.append(is_first[1:], True)
    for extremes in (np.minimum.reduceat(height, firsts), np.maximum.reduceat(height, firsts)):
        reached = np.flatnonzero(height == extremes[passage])
        kept[reached[np.append(True, np.diff(passage[reached]) > 0)]] = True
    return x[kept], y[kept]
