"""Quick tables and plots of results, for a notebook. Figures for a paper come from `fluxlab report`."""
from __future__ import annotations

import html
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from .documents import Document, ResultError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .documents import Array
    from .ensemble import Statistics
    from .run import Field, Run
    from .study import Study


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


def _number(value: float | None, style: str) -> str:
    return "" if value is None or math.isnan(value) else format(value, style)


def _plain(text: str) -> str:
    return text.replace("$", r"\$")


def run_table(run: Run) -> Table:
    rows = [["folder", str(run.folder)], ["steps", str(run.summary["steps"])], ["time", str(run.summary["time"])]]
    if ensemble := run.summary.get("ensemble"):
        rows.append(["samples", f"{ensemble['finished']} of {ensemble['samples']}"])
    diagnostics = run.summary.get("diagnostics") or {}
    return Table(["run", ""], rows + [[name, _number(entry["last"], ".10g")] for name, entry in diagnostics.items()])


def audit_table(audits: dict[str, Document]) -> Table:
    rows = [[name, audit["role"], audit["result"], audit["detail"]] for name, audit in audits.items()]
    return Table(["audit", "role", "result", "measured"], rows)


def _quantities(study: Study) -> Iterator[tuple[str, str]]:
    for case in study.document["studies"]:
        for quantity in case["quantities"]:
            yield case["name"], quantity


def error_table(study: Study) -> Table:
    rows = []
    for case, quantity in _quantities(study):
        for scheme in study.schemes(case):
            found = study.errors(case, scheme, quantity)
            for n, error, order in zip(found.n, found.error, found.order):
                rows.append([case, quantity, scheme, f"{n:.0f}", _number(error, ".4e"), _number(order, ".2f")])
    return Table(["case", "quantity", "scheme", "n", "error", "order"], rows)


def plot_errors(study: Study) -> Figure:
    from matplotlib import pyplot

    panels = list(_quantities(study))
    columns = max(1, min(3, len(panels)))
    rows = max(1, math.ceil(len(panels) / columns))
    figure = pyplot.figure(figsize=(4 * columns, 3.2 * rows), layout="constrained")
    for index, (case, quantity) in enumerate(panels):
        axes = figure.add_subplot(rows, columns, index + 1, title=_plain(case), xlabel="n", ylabel=_plain(quantity))
        errors = [study.errors(case, scheme, quantity) for scheme in study.schemes(case)]
        lines = [axes.loglog(found.n, found.error, "o-", nonpositive="mask")[0] for found in errors]
        meshes = sorted({int(n) for found in errors for n in found.n})
        axes.set_xticks(meshes, list(map(str, meshes)))
        axes.set_xticks([], minor=True)
        axes.legend(lines, list(map(_plain, study.schemes(case))))
    return figure


def plot_field(field: Field, time: float, name: str) -> Figure:
    velocities = {f"velocity_{axis}": values for axis, values in zip("xyz", field.velocity)}
    fields = {"density": field.density, **velocities, "pressure": field.pressure}
    return _plot_arrays(field.coordinates, fields, list(fields), time, name)


def plot_statistics(statistics: Statistics, time: float, name: str) -> Figure:
    usual = [name for name in statistics if not name.startswith(("momentum_", "energy_"))] or list(statistics)
    return _plot_arrays(statistics.coordinates, statistics.fields, usual, time, name)


def _plot_arrays(
    coordinates: tuple[Array, ...], fields: dict[str, Array], usual: list[str], time: float, name: str
) -> Figure:
    from matplotlib import pyplot

    if name and name not in fields:
        raise ResultError(f"no field is {name!r}; there are {list(fields)}")
    x, *across = coordinates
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
        figure.colorbar(axes.pcolormesh(x, across[0], values, shading="nearest"))
        axes.set(ylabel="y", aspect="equal")
    return figure
