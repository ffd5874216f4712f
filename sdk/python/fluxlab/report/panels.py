"""Draws one plot or picture into its frame."""
from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize, to_rgba
from matplotlib.figure import Figure

from ..display import SOLID_GREY
from .canvas import Canvas, Frame, text_width
from .charts import Axis, Colours, Curve, Name, Picture, Plot, finite_range, part_within
from .scales import Scale, Tick
from .style import FONT_SIZE, REFERENCE, SMALL_FONT_SIZE, Style
from .thinning import thinned

if TYPE_CHECKING:
    from ..documents import Array

X = Name("x", "$x$")
Y = Name("y", "$y$")
_INK = Style("#000000", width=0.6)
_GRID = Style("#e6e6e6", width=0.5)
_EXPONENT_SIZE = 7.0


def _segments(canvas: Canvas, across: list[float], starts: list[float], end: float, upward: bool, style: Style) -> None:
    """Parallel lines as one path."""
    positions = np.repeat(across, 3)
    extents = np.array([[start, end, np.nan] for start in starts]).ravel()
    canvas.line(*((positions, extents) if upward else (extents, positions)), style)


def _tick_width(tick: Tick) -> float:
    return text_width(tick.text, SMALL_FONT_SIZE) + (text_width(tick.exponent, _EXPONENT_SIZE) if tick.exponent else 0)


def _tick_label(canvas: Canvas, tick: Tick, x: float, y: float, align: float) -> None:
    x -= align * _tick_width(tick)
    canvas.text(x, y, tick.text, size=SMALL_FONT_SIZE)
    if tick.exponent:
        canvas.text(x + text_width(tick.text, SMALL_FONT_SIZE) + 0.3, y + 3.8, tick.exponent, size=_EXPONENT_SIZE)


def _draw_x_axis(canvas: Canvas, scale: Scale, frame: Frame, grid: bool = False, lettered: bool = True) -> None:
    left, bottom, width, height = frame
    ticks, note = scale.ticks(34.0)
    places = [scale(tick.value).item() for tick in ticks]
    labelled = [(tick, place) for tick, place in zip(ticks, places) if tick.text]
    if grid:
        _segments(canvas, [place for _, place in labelled], [bottom] * len(labelled), bottom + height, True, _GRID)
    _segments(canvas, places, [bottom - (3.0 if tick.text else 1.6) for tick in ticks], bottom, True, _INK)
    if not lettered:
        return
    for tick, place in labelled:
        _tick_label(canvas, tick, place, bottom - 13, 0.5)
    canvas.text(left + width / 2, bottom - 25, scale.axis.name.shown, 0.5)
    canvas.text(left + width, bottom - 25, note, 1.0, _EXPONENT_SIZE + 1)


def _y_axis_room(scale: Scale) -> tuple[float, float]:
    """What its lettering needs beside the frame, and above it."""
    ticks, note = scale.ticks(24.0)
    return max(map(_tick_width, ticks), default=0.0) + 11 + FONT_SIZE, 13.0 if note else 5.0


def _draw_y_axis(
    canvas: Canvas, scale: Scale, frame: Frame, grid: bool = False, on_right: bool = False, lettered: bool = True
) -> None:
    left, bottom, width, height = frame
    edge, outward = (left + width, 1) if on_right else (left, -1)
    ticks, note = scale.ticks(24.0)
    places = [scale(tick.value).item() for tick in ticks]
    labelled = [(tick, place) for tick, place in zip(ticks, places) if tick.text]
    if grid:
        _segments(canvas, [place for _, place in labelled], [left] * len(labelled), left + width, False, _GRID)
    _segments(canvas, places, [edge + outward * (3.0 if tick.text else 1.6) for tick in ticks], edge, False, _INK)
    if not lettered:
        return
    for tick, place in labelled:
        _tick_label(canvas, tick, edge + 5 * outward, place - 3, 0.0 if on_right else 1.0)
    widest = max((_tick_width(tick) for tick, _ in labelled), default=0.0)
    label_x = edge + outward * (widest + 11) + (FONT_SIZE - 3 if on_right else 0)
    canvas.text(label_x, bottom + height / 2, scale.axis.name.shown, 0.5, upright=True)
    canvas.text(left, bottom + height + 3.5, note, size=_EXPONENT_SIZE + 1)


def _draw_title(canvas: Canvas, title: str, frame: Frame, overhang: float = 30.0) -> None:
    left, bottom, width, height = frame
    size = FONT_SIZE * min(1.0, (width + overhang) / max(1.0, text_width(title)))
    canvas.text(left + width / 2, bottom + height + 5, title, 0.5, max(1.0, size))


def _draw_slopes(canvas: Canvas, plot: Plot, x: Scale, y: Scale) -> None:
    """Each triangle hangs under its own curves, and under any other that would cross it there."""
    for place, mark in enumerate(plot.slopes):
        steepness = mark.slope * y.points_per_unit / x.points_per_unit
        run = min(0.16 * x.length, 0.25 * y.length / steepness)
        along = x.start + x.length * (0.46 - 0.13 * (len(plot.slopes) - 1) + 0.26 * place) + np.linspace(0, run, 8)
        rise = steepness * (along - along[0])
        heights = {}  # above the triangle's slope
        for index, curve in enumerate(plot.curves):
            xs, ys = x(curve.x), y(curve.y)
            order = [point for point in np.argsort(xs) if np.isfinite(ys[point])]
            if order:
                heights[index] = np.interp(along, xs[order], ys[order]) - rise
        base = min(heights[index].min() for index in mark.curves) - 8
        for height in sorted(heights.values(), key=np.min, reverse=True):
            if height.max() > base - rise[-1] - 6 and height.min() < base + 8:
                base = height.min() - 8
        base = max(y.start + 4, base)
        corners = along[[0, -1, -1, 0]], base + np.array([0, 0, rise[-1], 0])
        canvas.line(*corners, replace(_INK, colour="#555555"))
        canvas.text(along[-1] + 3, base + rise[-1] / 2 - 3, mark.text, size=SMALL_FONT_SIZE)


def _within(curve: Curve, limits: tuple[float, float] | None) -> Curve:
    """With one point beyond each end."""
    inside = part_within(curve.x, limits)
    part = slice(max(0, inside.start - 1), inside.stop + 1)
    return replace(curve, x=curve.x[part], y=curve.y[part])


def _y_scale(plot: Plot, bottom: float, height: float) -> Scale:
    values = [_within(curve, plot.x.limits).y for curve in plot.curves]
    return Scale(plot.y, values, bottom, height, (0.14 if plot.slopes else 0.06, 0.06))


def plot_axis_room(plot: Plot, height: float) -> tuple[float, float]:
    """What the lettering needs on the left of a frame of this height, and above it."""
    return _y_axis_room(_y_scale(plot, 0.0, height))


def draw_plot(canvas: Canvas, plot: Plot, frame: Frame) -> None:
    left, bottom, width, height = frame
    curves = [_within(curve, plot.x.limits) for curve in plot.curves]
    x = Scale(plot.x, [curve.x for curve in curves], left, width, (0.08, 0.08))
    y = _y_scale(plot, bottom, height)
    if plot.shaded:
        start, end = (x(limit).item() for limit in plot.shaded)
        canvas.rectangle((start, bottom, end - start, height), fill="#eeeeee")
    for solid in dict.fromkeys(solid for curve in curves for solid in curve.solids):
        start, end = np.clip(x(np.array(solid)), left, left + width)
        canvas.rectangle((start, bottom, end - start, height), fill=SOLID_GREY)
    if any(np.isfinite(x(curve.x) + y(curve.y)).any() for curve in curves):
        _draw_x_axis(canvas, x, frame, grid=plot.x.logarithmic)
        _draw_y_axis(canvas, y, frame, grid=plot.x.logarithmic)
        _draw_slopes(canvas, plot, x, y)
    else:
        note = "nothing above zero" if plot.y.logarithmic else "no data"
        canvas.text(left + width / 2, bottom + height / 2, note, 0.5)
        canvas.text(left - 8, bottom + height / 2, plot.y.name.shown, 0.5, upright=True)
    for curve in sorted(curves, key=lambda one: one.style != REFERENCE):  # the reference lies beneath
        xs, ys = x(curve.x), y(curve.y)
        canvas.line(*thinned(xs, ys), curve.style, frame)
        stride = -(-len(xs) // curve.most_markers) if curve.most_markers and len(xs) else 1
        marked = slice(int(curve.stagger * stride), None, stride)
        canvas.markers(*thinned(xs[marked], ys[marked]), curve.style, frame)
    canvas.rectangle(frame)
    _draw_title(canvas, plot.title, frame)


def _colour_scale(colours: Colours, start: float = 0.0, length: float = 1.0) -> Scale:
    return Scale(Axis(colours.name, colours.logarithmic, colours.limits), [], start, length)


def _coloured(shares: Array, palette: str) -> Array:
    return np.asarray(ScalarMappable(Normalize(0.0, 1.0), palette).to_rgba(shares, bytes=True))


def contour_lines(picture: Picture) -> Array:
    """Rows of x and y, with NaN between the lines."""
    least, greatest = finite_range([picture.values])
    flat = greatest - least <= 1e-10 * max(abs(least), abs(greatest))
    levels = [level for level in picture.levels if least < level < greatest]
    if not levels or min(picture.values.shape) < 2 or flat:
        return np.empty((0, 2))
    x, y, values = map(picture.cells.across_seams, (*picture.cells.centroids, picture.values))
    lines = [line for level in Figure().add_subplot().contour(x, y, values, levels).allsegs for line in level]
    return np.concatenate([np.empty((0, 2))] + [part for line in lines for part in (line, np.full((1, 2), np.nan))])


def picture_axis_room(picture: Picture, height: float) -> float:
    return _y_axis_room(Scale(Axis(Y, limits=picture.shown[1]), [], 0.0, height))[0]


def _draw_cells(canvas: Canvas, picture: Picture, frame: Frame, x: Scale, y: Scale) -> None:
    cells, palette = picture.cells, picture.colours.palette
    if palette:
        colours = _coloured(_colour_scale(picture.colours)(picture.values), palette)
    else:
        colours = np.full((*picture.values.shape, 4), 255, dtype=np.uint8)
    colours[cells.solid] = [round(255 * share) for share in to_rgba(SOLID_GREY)]
    if cells.mapped is not None:
        canvas.quadrilaterals(frame, x(cells.mapped[0]), y(cells.mapped[1]), colours)
        return
    (x0, x1), (y0, y1) = (
        (np.array(ends) - start) / (end - start) for ends, (start, end) in zip(picture.shown, cells.bounds)
    )
    canvas.image(frame, colours, (x0, y0, x1 - x0, y1 - y0))


def draw_picture(canvas: Canvas, picture: Picture, contours: Array, frame: Frame, lettered: tuple[bool, bool]) -> None:
    """`lettered` tells which of the two axes are."""
    left, bottom, width, height = frame
    x = Scale(Axis(X, limits=picture.shown[0]), [], left, width)
    y = Scale(Axis(Y, limits=picture.shown[1]), [], bottom, height)
    if picture.colours.palette or picture.cells.solid.any():
        _draw_cells(canvas, picture, frame, x, y)
    canvas.line(x(contours[:, 0]), y(contours[:, 1]), replace(_INK, width=0.25), frame)
    outline = picture.cells.outline()
    # An image may lie a pixel off, which would show as a grey stripe beside a straight wall.
    pen = replace(_INK, width=1.0) if picture.cells.mapped is None else _INK
    canvas.line(x(outline[0]), y(outline[1]), pen, frame)
    if picture.line:
        ends = np.array(picture.line)
        canvas.line(x(ends[0::2]), y(ends[1::2]), replace(_INK, dashes=(4.0, 2.0)), frame)
    _draw_x_axis(canvas, x, frame, lettered=lettered[0])
    _draw_y_axis(canvas, y, frame, lettered=lettered[1])
    canvas.rectangle(frame)
    _draw_title(canvas, picture.name.marked, frame, 14.0)


def colour_bar_room(colours: Colours, height: float) -> float:
    return 20 + _y_axis_room(_colour_scale(colours, 0.0, height))[0]


def draw_colour_bar(canvas: Canvas, colours: Colours, frame: Frame) -> None:
    canvas.image(frame, _coloured(np.linspace(0.0, 1.0, 256)[:, None], colours.palette))
    _draw_y_axis(canvas, _colour_scale(colours, frame[1], frame[3]), frame, on_right=True)
    canvas.rectangle(frame)
