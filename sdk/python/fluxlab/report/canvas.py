"""Lines, markers, text and images on one of matplotlib's renderers, in points from the lower left corner.

A report has hundreds of panels. As matplotlib's Axes, each with an object per tick, they take five times as long.
"""
from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgba
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Bbox
from PIL import Image

from .lettering import lettering, outline
from .style import FONT_SIZE, Style

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

Frame = tuple[float, float, float, float]  # left, bottom, width, height
_BLACK = (0.0, 0.0, 0.0, 1.0)


def text_width(text: str, size: float = FONT_SIZE) -> float:
    return lettering(text, size).width


@cache
def _marker(name: str) -> Any:
    style = MarkerStyle(name)
    return style.get_path().transformed(style.get_transform())


class Canvas:
    def __init__(self, renderer: Any, as_outlines: bool):
        """Letters `as_outlines` are for pixels, to which a renderer would round each run's place."""
        self._renderer, self._as_outlines = renderer, as_outlines
        self._scale = renderer.points_to_pixels(1.0)
        self._transform = Affine2D().scale(self._scale)

    def _pen(self, colour: str, width: float, clip: Frame | None = None) -> Any:
        pen = self._renderer.new_gc()
        pen.set_foreground(colour)
        pen.set_linewidth(width)
        pen.set_snap(None if width else False)
        if clip:
            pen.set_clip_rectangle(Bbox.from_bounds(*(self._scale * side for side in clip)))
        return pen

    def line(self, x: ArrayLike, y: ArrayLike, style: Style, clip: Frame | None = None) -> None:
        """A NaN breaks it."""
        if style.width and np.size(x) > 1:
            pen = self._pen(style.colour, style.width, clip)
            if style.dashes:
                pen.set_dashes(0, list(style.dashes))
            self._renderer.draw_path(pen, Path(np.column_stack([x, y])), self._transform)
            pen.restore()

    def markers(self, x: ArrayLike, y: ArrayLike, style: Style, clip: Frame | None = None) -> None:
        if style.marker and np.size(x):
            pen = self._pen(style.colour, 0.7, clip)
            size = Affine2D().scale(self._scale * style.marker_size)
            fill = to_rgba(style.colour) if style.filled else None
            places = Path(np.column_stack([x, y]))
            self._renderer.draw_markers(pen, _marker(style.marker), size, places, self._transform, fill)
            pen.restore()

    def rectangle(self, frame: Frame, edge: str = "#000000", fill: str | None = None) -> None:
        left, bottom, width, height = frame
        pen = self._pen(edge, 0.0 if fill else 0.6)
        place = Affine2D().scale(width, height).translate(left, bottom) + self._transform
        self._renderer.draw_path(pen, Path.unit_rectangle(), place, to_rgba(fill) if fill else None)
        pen.restore()

    def text(
        self, x: float, y: float, text: str, align: float = 0.0, size: float = FONT_SIZE, upright: bool = False
    ) -> None:
        """The point `align` of the way along its baseline is at (x, y)."""
        letters = lettering(text, size)
        if not letters.runs:
            return
        place = Affine2D().translate(-align * letters.width, 0).rotate_deg(90 * upright).translate(x, y)
        place.scale(self._scale)
        pen = self._pen("#000000", 0.0)
        if self._as_outlines:
            self._renderer.draw_path(pen, outline(text, size), place, _BLACK)
        else:
            for run in letters.runs:
                self._renderer.draw_text(pen, *place.transform((run.x, run.y)), run.text, run.font, 90.0 * upright)
            for shape in letters.shapes:
                self._renderer.draw_path(pen, shape, place, _BLACK)
        pen.restore()

    def image(self, frame: Frame, colours: ArrayLike, part: Frame = (0.0, 0.0, 1.0, 1.0)) -> None:
        """`colours` has bytes of red, green, blue and alpha, as [y, x, 4]. Cells are never blurred into each other.

        The frame shows `part` of them, as shares of the whole.
        """
        left, bottom, width, height = (self._scale * side for side in frame)
        source = Image.fromarray(np.ascontiguousarray(colours))
        zoom = self._renderer.get_image_magnification()
        size = round(width * zoom) + 1, round(height * zoom) + 1  # to reach under the frame on every side
        pen = self._pen("#000000", 0.0)
        corner = round(left * zoom) / zoom, round(bottom * zoom) / zoom
        box = np.clip([*part[:2], part[0] + part[2], part[1] + part[3]], 0.0, 1.0) * (source.size * 2)
        self._renderer.draw_image(pen, *corner, np.array(source.resize(size, Image.BOX, tuple(box))))
        pen.restore()

    def quadrilaterals(self, frame: Frame, x: ArrayLike, y: ArrayLike, colours: ArrayLike) -> None:
        """The cells between these vertices, as an image: as shapes they would show seams, and swell a PDF file."""
        left, bottom, width, height = frame
        # A cell takes every pixel that it touches, so they are first drawn finer.
        pixels = self._scale * self._renderer.get_image_magnification()
        fine = min(3 * pixels, max(pixels, 5000 / max(width, height)))
        size = round(fine * width), round(fine * height)
        renderer = RendererAgg(*size, 72)
        pen = renderer.new_gc()
        pen.set_linewidth(0.0)
        pen.set_snap(False)
        place = Affine2D().translate(-left, -bottom).scale(size[0] / width, size[1] / height)
        rows, columns, _ = np.shape(colours)
        vertices, fills = np.stack([np.asarray(x), np.asarray(y)], axis=-1), np.reshape(colours, (-1, 4)) / 255
        renderer.draw_quad_mesh(
            pen, place, columns, rows, vertices, np.zeros((1, 2)), Affine2D(), fills, False, np.empty((0, 4))
        )
        self.image(frame, np.asarray(renderer.buffer_rgba())[::-1])
