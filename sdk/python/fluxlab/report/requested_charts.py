"""The figures that a file asks for with [[figure]]. The program has checked their keys."""
from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ..documents import Document
from .cells import midpoints
from .charts import MARK, Axis, Chart, Colours, Curve, Job, Name, Panel, Picture, Plot, Range, colours_for, finite_range
from .levels import automatic_levels
from .panels import X
from .profiles import BOTTOM, SURFACE, TIME, curve_on, cut_axis, field_name, gradient_size, marked_on_every_cell
from .profiles import schlieren
from .solutions import Solution
from .style import BED, REFERENCE

if TYPE_CHECKING:
    from ..documents import Array

POINTS_PER_CENTIMETRE = 72 / 2.54
COLUMN, PAGE = 8.4, 17.4  # the widths in a journal with two columns, in centimetres
CONTOURS = 30


def _pair(numbers: list[float] | None) -> Range | None:
    return (numbers[0], numbers[1]) if numbers else None


def _is_logarithmic(figure: Document) -> bool:
    return (figure.get("scale") or ("log" if figure["kind"] in ("errors", "cost") else "linear")) == "log"


def plot_chart(figure: Document, plots: list[Plot]) -> Chart:
    """With the figure's range, scale, grid and size."""
    logarithmic = _is_logarithmic(figure)
    panels: list[Panel] = []
    for plot in plots:
        y = replace(plot.y, logarithmic=logarithmic, limits=_pair(figure.get("range")) or plot.y.limits)
        panels.append(replace(plot, y=y, slopes=plot.slopes if logarithmic else []))
    is_wide = (figure.get("width") or COLUMN) > 1.5 * COLUMN
    columns = figure.get("columns") or (1 if not is_wide else 3 if len(plots) in (3, 5, 6) else 2)
    width = figure.get("width") or (COLUMN if min(columns, len(plots)) == 1 else PAGE)
    height = (figure.get("height") or 0.0) * POINTS_PER_CENTIMETRE
    return Chart(panels, columns, (1.0, 0.7), width * POINTS_PER_CENTIMETRE, height)


def _staggered(curves: list[Curve]) -> list[Curve]:
    """A few markers on each, which do not hide one another. A single curve needs none."""
    count = sum(curve.style != REFERENCE for curve in curves)
    if count == 1:
        return [replace(curve, style=replace(curve.style, marker="")) for curve in curves]
    return [replace(curve, most_markers=8, stagger=place / len(curves)) for place, curve in enumerate(curves)]


def _having(field: str, solutions: list[Solution]) -> list[Solution]:
    """A reference has no marks."""
    return [one for one in solutions if field != MARK.plain or one.style != REFERENCE or field in one.stored]


def profile_chart(figure: Document, solutions: list[Solution]) -> Chart:
    zoom, cut, plots = _pair(figure.get("zoom")), figure.get("cut"), []
    ends = [end for one in solutions for end in one.cells.bounds[0]]
    axis = cut_axis(cut) if cut else Axis(X, limits=(min(ends), max(ends)))
    for field in figure["field"]:
        curves = [curve_on(one.cells, one.name, one.field(field), one.style, cut) for one in _having(field, solutions)]
        curves = list(map(marked_on_every_cell, curves)) if zoom else _staggered(curves)
        if field == SURFACE.plain and BOTTOM.plain in (last := solutions[-1]).stored:
            curves.append(curve_on(last.cells, BOTTOM, last.field(BOTTOM.plain), BED, cut))
        plots.append(Plot(replace(axis, limits=zoom or axis.limits), Axis(field_name(field)), curves))
    return plot_chart(figure, plots)


def series_chart(figure: Document, curves: dict[Name, list[Curve]]) -> Chart:
    x = Axis(TIME, limits=_pair(figure.get("zoom")) or finite_range([one.x for own in curves.values() for one in own]))
    return plot_chart(figure, [Plot(x, Axis(name), _staggered(own)) for name, own in curves.items()])


def _cropped(solution: Solution, values: Array, zoom: list[list[float]] | None) -> Picture:
    """With a cell beyond each side of the zoom, so that contours reach the frame."""
    colours = Colours(solution.name, (0.0, 1.0))
    if not zoom:
        return Picture(solution.name, values, solution.cells, colours)
    x, y = ((max(start, ends[0]), min(end, ends[1])) for (start, end), ends in zip(solution.cells.bounds, zoom))
    rows, columns = solution.cells.around((x, y))
    return Picture(solution.name, values[rows, columns], solution.cells.part(rows, columns), colours, window=(x, y))


def _visible(picture: Picture) -> Array:
    """The cells whose centroids are shown, if there are any."""
    inside = picture.inside()[2]
    return inside if inside.size else picture.values


def _style_of(figure: Document) -> str:
    """Marks jump from cell to cell, so they have no contours to speak of."""
    return str(figure.get("style") or ("colour" if figure["field"] == [MARK.plain] else "contours"))


def _levels(figure: Document, fields: list[Array], limits: Range) -> Array:
    """The fields and limits are logarithms on a logarithmic scale."""
    given = figure.get("levels") or (CONTOURS if _style_of(figure) == "contours" else [])
    if isinstance(given, list):
        return np.array(given, dtype=float)
    if not figure.get("range"):
        levels = automatic_levels(fields, limits, given)
    else:
        levels = np.linspace(*limits, given) if given > 1 else midpoints(*limits, 1)
    return np.asarray(10.0**levels) if _is_logarithmic(figure) else levels


def _levels_in_words(figure: Document, name: Name, levels: Array) -> str:
    if len(levels) == 0:
        return f"{name.shown}: constant"
    digits = 4 + max(0, round(math.log10(abs(levels).max() / np.ptp(levels)))) if len(levels) > 1 else 4
    texts = [f"{level:.{digits}g}".replace("-", "\N{MINUS SIGN}") for level in levels]
    if len(levels) <= 5:
        return f"{name.shown}: contours at {', '.join(texts)}"
    spacing = ", in equal ratios" if _is_logarithmic(figure) and not isinstance(figure.get("levels"), list) else ""
    return f"{name.shown}: {len(levels)} contours from {texts[0]} to {texts[-1]}{spacing}"


def field_chart(figure: Document, solutions: list[Solution]) -> Chart:
    name, style = field_name(figure["field"][0]), _style_of(figure)
    logarithmic = _is_logarithmic(figure)
    pictures = [_cropped(one, one.field(name.plain), figure.get("zoom")) for one in _having(name.plain, solutions)]
    notes = []
    if logarithmic and any((_visible(one) <= 0).any() for one in pictures):
        notes.append("values that are not positive are left out")

    def scaled(values: Array) -> Array:
        return np.asarray(np.log10(np.where(values > 0, values, np.nan))) if logarithmic else values

    if style == "schlieren":
        slopes = [replace(one, values=gradient_size(scaled(one.values), one.cells)) for one in pictures]
        greatest = finite_range(list(map(_visible, slopes)))[1]
        colours = Colours(Name("schlieren", ""), (0.0, 1.0), "gray", has_bar=False)
        pictures = [replace(one, values=schlieren(one.values, greatest), colours=colours) for one in slopes]
        notes.insert(0, f"schlieren of the {'logarithm of the ' * logarithmic}{name.shown}")
    else:
        fields = [scaled(_visible(one)) for one in pictures]
        least, greatest = finite_range([scaled(np.array(figure["range"]))] if figure.get("range") else fields)
        levels = _levels(figure, fields, (least, greatest))
        limits = (10.0**least, 10.0**greatest) if logarithmic else (least, greatest)
        is_coloured = style == "colour"
        colours = Colours(name, limits, "viridis" if is_coloured else "", logarithmic, has_bar=is_coloured)
        if is_coloured and not logarithmic and not figure.get("range"):
            colours = colours_for(name, fields)
        pictures = [replace(one, colours=colours, levels=tuple(levels)) for one in pictures]
        notes[:0] = [_levels_in_words(figure, name, levels)] if len(levels) or not is_coloured else []
    (left, right), (bottom, top) = pictures[0].shown
    shape = min(10.0, max(0.2, (right - left) / (top - bottom)))
    is_wide = (figure.get("width") or COLUMN) > 1.5 * COLUMN
    side_by_side = (1 if shape > 1.8 else 2) * (2 if is_wide else 1)
    side_by_side = 3 if len(pictures) in (5, 6) and side_by_side == 4 else side_by_side
    columns = min(len(pictures), figure.get("columns") or side_by_side)
    width = figure.get("width") or (COLUMN if columns <= 2 else PAGE)
    return Chart(list(pictures), columns, (shape, 1.0), width * POINTS_PER_CENTIMETRE, notes=tuple(notes))


def solution_chart(figure: Document, solutions: list[Solution]) -> Chart:
    return (profile_chart if figure["kind"] == "profile" else field_chart)(figure, solutions)


def abscissa_of(figure: Document) -> str:
    """Of the kinds errors and cost."""
    return str(figure.get("against") or ("time" if figure["kind"] == "cost" else "width"))


def requested_job(figure: Document, dimension: int, make: Callable[[], Chart]) -> Job:
    fields = ", ".join(name.replace("_", " ") for name in figure.get("field") or [])
    plane = ", in the middle plane" if dimension == 3 else ""
    against = {"width": "the cell width", "time": "the time of the steps", "unknowns": "the number of unknowns"}
    captions = {
        "profile": f"The {fields} at the end time{plane}.",
        "field": f"The {fields} at the end time{plane}.",
        "series": f"The {fields} against time.",
        "errors": f"Errors against {against[abscissa_of(figure)]}.",
        "cost": "The cost. A short run is repeated, and its fastest time counts.",
        "dispersion": "The approximate dispersion relation, measured on waves of amplitude 0.1.",
    }
    return Job(figure["name"], figure.get("caption") or captions[figure["kind"]], "requested", make)
