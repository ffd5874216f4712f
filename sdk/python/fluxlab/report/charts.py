"""A figure as plain data. Its picture and its CSV file are both made from this, so they cannot disagree."""
from __future__ import annotations

import csv
import io
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from .style import Style

if TYPE_CHECKING:
    from ..documents import Array

Range = tuple[float, float]


@dataclass(frozen=True)
class Name:
    """What something is called in a CSV file, and in the picture, where it may hold mathematics."""

    plain: str
    shown: str


@dataclass(frozen=True)
class Curve:
    name: Name
    x: Array
    y: Array
    style: Style
    most_markers: int = 0  # along a dense curve; 0 marks every point
    stagger: float = 0.0  # of those markers, in their own spacing, so that curves that coincide all show


@dataclass(frozen=True)
class Axis:
    name: Name
    logarithmic: bool = False
    limits: Range | None = None  # by default those of the data, with a margin
    ticks: dict[float, str] | None = None


@dataclass(frozen=True)
class SlopeMark:
    """A triangle on logarithmic axes."""

    slope: float
    text: str
    curves: list[int]  # those of its plot that it belongs under


@dataclass(frozen=True)
class Plot:
    x: Axis
    y: Axis
    curves: list[Curve]
    title: str = ""
    slopes: list[SlopeMark] = field(default_factory=list)
    shaded: Range | None = None  # the part that the next panel enlarges
    is_zoom: bool = False  # then its data are those of the panel before


@dataclass(frozen=True)
class Colours:
    name: Name
    limits: Range
    palette: str = "viridis"


@dataclass(frozen=True)
class Picture:
    name: Name
    values: Array  # [y, x]
    lower: list[float]
    upper: list[float]
    colours: Colours
    contours: int = 0
    line: list[float] | None = None  # x and y of its two ends


Panel = Plot | Picture


@dataclass(frozen=True)
class Chart:
    panels: list[Panel]
    columns: int = 2
    panel_size: tuple[float, float] = (190.0, 130.0)  # of a plot's frame, in points


@dataclass(frozen=True)
class Job:
    """One figure to be made. Only the process that draws it loads its data."""

    stem: str
    caption: str
    place: str  # on the page
    make: Callable[[], Chart] | None = None
    frames: Callable[[], Iterator[Chart]] | None = None  # instead, for an animation
    study: int = 0


def midpoints(lower: float, upper: float, count: int) -> Array:
    return np.asarray(lower + (upper - lower) * (np.arange(count) + 0.5) / count)


def finite_range(arrays: list[Array]) -> Range:
    """(0, 0) if no value is finite."""
    finite = [part for array in arrays if (part := array[np.isfinite(array)]).size]
    if not finite:
        return 0.0, 0.0
    return float(min(part.min() for part in finite)), float(max(part.max() for part in finite))


def value_count(chart: Chart) -> int:
    """The rows of its CSV file."""
    pictures = sum(panel.values.size for panel in chart.panels if isinstance(panel, Picture))
    plots = [panel for panel in chart.panels if isinstance(panel, Plot) and not panel.is_zoom]
    return pictures + sum(curve.y.size for plot in plots for curve in plot.curves)


def _row_start(*texts: str) -> str:
    """A label that a spreadsheet would take for a formula gets a leading apostrophe, as in errors.csv."""
    line = io.StringIO()
    guarded = ["'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text for text in texts]
    csv.writer(line, lineterminator="\r\n").writerow([*guarded, ""])
    return line.getvalue()[:-2]


def as_csv(chart: Chart) -> str:
    """A row for each point of a curve, or each cell of a picture."""
    plots = [panel for panel in chart.panels if isinstance(panel, Plot) and not panel.is_zoom]
    lines = ["quantity,series," + (f"{plots[0].x.name.plain},value" if plots else "x,y,value")]
    for plot in plots:
        for curve in plot.curves:
            start = _row_start(plot.y.name.plain, curve.name.plain)
            lines += [f"{start}{x!r},{y!r}" for x, y in zip(curve.x.tolist(), curve.y.tolist())]
    for picture in chart.panels:
        if isinstance(picture, Picture):
            start = _row_start(picture.colours.name.plain, picture.name.plain)
            xs, ys = (
                [repr(value) for value in midpoints(picture.lower[axis], picture.upper[axis], count).tolist()]
                for axis, count in enumerate(reversed(picture.values.shape))
            )
            for y, row in zip(ys, picture.values):
                lines += [f"{start}{x},{y},{value!r}" for x, value in zip(xs, row.tolist())]
    return "\n".join(lines) + "\n"
