"""Quick tables and plots of results, for a notebook. Figures for a paper come from `fluxlab report`."""
from __future__ import annotations

import html
import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from .documents import Document, ResultError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .documents import Array
    from .geometry import OnMesh

SOLID_GREY = "#b4b4b4"


@dataclass(frozen=True, repr=False)
class Table:
    head: list[str]
    rows: list[list[str]]

    def text(self) -> str:
        lines = [self.head, *self.rows]
        widths = [max(map(len, column)) for column in zip(*lines)]
        return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)

    def html(self) -> str:
        def row(cells: list[str], tag: str) -> str:
            # In <code>, a notebook does not read dollar signs as mathematics.
            texts = [f"<code>{html.escape(cell)}</code>" if "$" in cell else html.escape(cell) for cell in cells]
            return "<tr>" + "".join(f'<{tag} style="text-align: left">{text}</{tag}>' for text in texts) + "</tr>"

        return "<table>" + row(self.head, "th") + "".join(row(cells, "td") for cells in self.rows) + "</table>"

    __repr__ = text
    _repr_html_ = html


def number_text(value: float | None, style: str) -> str:
    return "" if value is None or math.isnan(value) else format(value, style)


def _plain(text: str) -> str:
    return text.replace("$", r"\$")


def audit_table(audits: dict[str, Document]) -> Table:
    rows = [[name, audit["role"], audit["result"], audit["detail"]] for name, audit in audits.items()]
    return Table(["audit", "role", "result", "measured"], rows)


def plot_errors(panels: dict[tuple[str, str], dict[str, tuple[Array, Array]]]) -> Figure:
    """For each case and quantity, each scheme's meshes and errors."""
    from matplotlib import pyplot

    columns = max(1, min(3, len(panels)))
    rows = max(1, math.ceil(len(panels) / columns))
    figure = pyplot.figure(figsize=(4 * columns, 3.2 * rows), layout="constrained")
    for index, ((case, quantity), schemes) in enumerate(panels.items()):
        axes = figure.add_subplot(rows, columns, index + 1, title=_plain(case), xlabel="n", ylabel=_plain(quantity))
        lines = [axes.loglog(cells, errors, "o-", nonpositive="mask")[0] for cells, errors in schemes.values()]
        meshes = sorted({int(n) for cells, _ in schemes.values() for n in cells})
        axes.set_xticks(meshes, list(map(str, meshes)))
        axes.set_xticks([], minor=True)
        axes.legend(lines, list(map(_plain, schemes)))
    return figure


def plot_fields(mesh: OnMesh, fields: dict[str, Array], usual: list[str], time: float, name: str) -> Figure:
    """The field that is named, or else the usual ones in 1D and the first of them in more dimensions."""
    from matplotlib import pyplot

    if name and name not in fields:
        raise ResultError(f"no field is {name!r}; there are {list(fields)}")
    x, *across = mesh.coordinates
    names = [name] if name else usual[:1] if across else usual
    figure = pyplot.figure(figsize=(5, 4) if across else (3.6 * len(names), 3), layout="constrained")
    for index, shown in enumerate(names):
        axes = figure.add_subplot(1, len(names), index + 1, xlabel="x", title=f"{shown} at t = {time:g}")
        values = fields[shown]
        if not across:
            axes.plot(x, values)
            continue
        if len(across) == 2:
            values = values[len(values) // 2]
            axes.set_title(f"{axes.get_title()}, z = {across[1][len(across[1]) // 2]:g}")
        places = mesh.vertices if mesh.is_mapped else (x, across[0])
        colours = pyplot.get_cmap().with_extremes(bad=SOLID_GREY)
        shading = "flat" if mesh.is_mapped else "nearest"
        figure.colorbar(axes.pcolormesh(*places, values, shading=shading, cmap=colours))
        axes.set(ylabel="y", aspect="equal")
    return figure
