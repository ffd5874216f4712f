"""How every figure looks."""
from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

# The Okabe-Ito colours, which stay apart for colour-blind readers; markers keep them apart in grey.
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#8c6d31", "#7f7f7f"]
MARKERS = "os^Dv<>P"
PANEL_WIDTH = 3.0  # inches
PANEL_HEIGHT = 2.6

SETTINGS = {
    "font.size": 9,
    "axes.titlesize": 9,
    "lines.linewidth": 1.2,
    "lines.markersize": 4,
    "pdf.fonttype": 42,
    "legend.frameon": False,
    "axes.formatter.limits": (-3, 4),
    "text.usetex": False,
}


def literal(text: str) -> str:
    """A user's text, which matplotlib must not take for mathematics."""
    return "".join(letter if letter.isprintable() else " " for letter in text).replace("$", r"\$")


def scheme_style(index: int) -> dict[str, str]:
    return {"color": COLOURS[index % len(COLOURS)], "marker": MARKERS[index % len(MARKERS)]}


def mesh_colour(index: int, count: int) -> Any:
    """From light to dark as the mesh gets finer."""
    return matplotlib.cm.viridis(0.85 * (1 - index / max(1, count - 1)))


def panels(count: int, columns: int = 4, scale: float = 1.0) -> tuple[Figure, list[Axes]]:
    columns = min(count, columns)
    rows = -(-count // columns)
    figure = Figure(figsize=(scale * PANEL_WIDTH * columns, scale * PANEL_HEIGHT * rows))
    return figure, [figure.add_subplot(rows, columns, index + 1) for index in range(count)]


def finish(figure: Figure, handles: Sequence[Any], labels: Sequence[str]) -> Figure:
    """Lays the panels out above one legend. Labels are passed in, since matplotlib drops those that start with _."""
    width, height = figure.get_size_inches()
    longest = max(map(len, labels), default=0)
    columns = max(1, min(len(labels), int(width / (0.7 + 0.075 * longest))))
    room = 0.2 * -(-len(labels) // columns) + (0.1 if labels else 0.0)
    figure.set_size_inches(width, height + room)
    figure.tight_layout(rect=(0, room / (height + room), 1, 1))
    if labels:
        legend = figure.legend(handles, ["." for _ in labels], loc="lower center", ncol=columns)
        for text, label in zip(legend.get_texts(), labels):
            text.set_text(literal(label))
    return figure
