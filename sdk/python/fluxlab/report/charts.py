"""A figure as plain data. Its picture and its CSV file are both made from this, so they cannot disagree."""
from __future__ import annotations

import csv
import io
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from .cells import Cells, Range as Range
from .style import Style

if TYPE_CHECKING:
    from ..documents import Array


@dataclass(frozen=True)
class Name:
    """What something is called in a CSV file, and in the picture, where it may hold mathematics."""

    plain: str
    shown: str
    fell_back: bool = False  # of a solution: its scheme fell back to first order, which the picture then says

    @property
    def marked(self) -> str:
        return self.shown + "\N{DAGGER}" * (self.fell_back and bool(self.shown))


MARK = Name("mark", "the method's mark")


@dataclass(frozen=True)
class Curve:
    name: Name
    x: Array
    y: Array
    style: Style
    most_markers: int = 0  # along a dense curve; 0 marks every point
    stagger: float = 0.0  # of those markers, in their own spacing, so that curves that coincide all show
    is_polynomial: bool = False  # then its points are many to a cell
    solids: tuple[Range, ...] = ()  # the parts of its line that lie in solid cells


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
    palette: str = "viridis"  # none for a white ground
    logarithmic: bool = False
    has_bar: bool = True


@dataclass(frozen=True)
class Picture:
    name: Name
    values: Array  # [y, x]
    cells: Cells
    colours: Colours
    levels: tuple[float, ...] = ()  # of its contours
    line: list[float] | None = None  # x and y of its two ends
    window: tuple[Range, Range] | None = None  # the part that is shown, along x and y

    @property
    def shown(self) -> tuple[Range, Range]:
        return self.window or (self.cells.bounds[0], self.cells.bounds[1])

    def inside(self) -> tuple[Array, Array, Array]:
        """x, y and the value of each cell whose centroid is shown."""
        x, y = self.cells.centroids
        (left, right), (bottom, top) = self.shown
        is_shown = (left <= x) & (x <= right) & (bottom <= y) & (y <= top)
        return x[is_shown], y[is_shown], self.values[is_shown]


Panel = Plot | Picture


@dataclass(frozen=True)
class Chart:
    panels: list[Panel]
    columns: int = 2
    panel_size: tuple[float, float] = (190.0, 130.0)  # of a plot's frame, in points
    width: float = 0.0  # of the whole, in points; with it `panel_size` gives the frames' shape only
    panel_height: float = 0.0  # with `width`, in place of that shape
    notes: tuple[str, ...] = ()  # beneath the legend

    @property
    def names(self) -> list[Name]:
        """Of its curves and pictures."""
        curves = [curve.name for panel in self.panels if isinstance(panel, Plot) for curve in panel.curves]
        return curves + [panel.name for panel in self.panels if isinstance(panel, Picture)]


@dataclass(frozen=True)
class Job:
    """One figure to be made. Only the process that draws it loads its data."""

    stem: str
    caption: str
    place: str  # on the page
    make: Callable[[], Chart] | None = None
    frames: Callable[[], Iterator[Chart]] | None = None  # instead, for an animation
    study: int = 0


def part_within(rising: Array, limits: Range | None) -> slice:
    if not limits:
        return slice(0, len(rising))
    return slice(int(np.searchsorted(rising, limits[0])), int(np.searchsorted(rising, limits[1], "right")))


def finite_range(arrays: list[Array]) -> Range:
    """(0, 0) if no value is finite."""
    finite = [part for array in arrays if (part := array[np.isfinite(array)]).size]
    if not finite:
        return 0.0, 0.0
    return float(min(part.min() for part in finite)), float(max(part.max() for part in finite))


def colours_for(name: Name, arrays: list[Array]) -> Colours:
    """Around white for a field of both signs."""
    least, greatest = finite_range(arrays)
    if name == MARK:
        return Colours(name, (min(0.0, least), greatest or 1.0), "OrRd")
    size = max(-least, greatest)
    if min(-least, greatest) > 0.01 * size:
        return Colours(name, (-size, size), "RdBu_r")
    return Colours(name, (least, greatest))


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


def _texts(numbers: Array) -> list[str]:
    """Making them is slow, and the coordinates of a Cartesian mesh repeat."""
    distinct, places = np.unique(numbers, return_inverse=True)
    texts = list(map(repr, distinct.tolist()))
    return [texts[place] for place in places.tolist()]


def as_csv(chart: Chart) -> str:
    """A row for each point of a curve, or each cell of a picture, that is shown."""
    plots = [panel for panel in chart.panels if isinstance(panel, Plot) and not panel.is_zoom]
    lines = ["quantity,series," + (f"{plots[0].x.name.plain},value" if plots else "x,y,value")]
    for plot in plots:
        for curve in plot.curves:
            start = _row_start(plot.y.name.plain, curve.name.plain)
            part = part_within(curve.x, plot.x.limits)
            lines += [f"{start}{x!r},{y!r}" for x, y in zip(curve.x[part].tolist(), curve.y[part].tolist())]
    for picture in chart.panels:
        if isinstance(picture, Picture):
            start = _row_start(picture.colours.name.plain, picture.name.plain)
            xs, ys, values = picture.inside()
            lines += [f"{start}{x},{y},{value!r}" for x, y, value in zip(_texts(xs), _texts(ys), values.tolist())]
    return "\n".join(lines) + "\n"
