"""Errors against the mesh and against the cost."""
from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import NullFormatter

from ..documents import Document
from ..study import convergence_of
from .style import finish, literal, panels, scheme_style

if TYPE_CHECKING:
    from ..documents import Array

GUIDE_SLOPES = {0.25: "1/4", 0.5: "1/2", 1.0: "1", 2.0: "2", 3.0: "3", 4.0: "4", 5.0: "5"}
PUBLISHED_STYLE = {"linestyle": "none", "marker": "o", "markersize": 8, "fillstyle": "none", "markeredgewidth": 0.6}


def _draw_guides(axes: Axes, n: Array, lowest_errors: Array, rates: list[float]) -> None:
    """The usual slopes nearest to the least and the greatest observed rate, under the curves."""
    slopes = {min(GUIDE_SLOPES, key=lambda slope: abs(math.log(slope / rate))) for rate in (min(rates), max(rates))}
    for slope in slopes:
        start = 0.7 * np.nanmin(lowest_errors * (n / n[0]) ** slope)
        ends = start * (n[[0, -1]] / n[0]) ** -slope
        axes.plot(n[[0, -1]], ends, color="0.5", linestyle="--", linewidth=0.8)
        axes.annotate(
            GUIDE_SLOPES[slope], (n[-1], ends[-1]), (3, 0), textcoords="offset points", color="0.35", va="center"
        )


def _plot(case: Document, against_cost: bool) -> Figure:
    figure, all_axes = panels(len(case["quantities"]))
    n = np.array([mesh["n"] for mesh in case["schemes"][0]["meshes"]], dtype=float)
    has_published = False
    for axes, quantity in zip(all_axes, case["quantities"]):
        axes.set(title=literal(quantity), xlabel="solver time in seconds" if against_cost else "n")
        lowest = np.full(len(n), np.nan)
        for index, scheme in enumerate(case["schemes"]):
            data = convergence_of(scheme, quantity)
            error = np.where((data.error > 0) & (data.wall_seconds > 0 if against_cost else True), data.error, np.nan)
            if np.isfinite(error).any():
                axes.loglog(data.wall_seconds if against_cost else data.n, error, **scheme_style(index))
                lowest[np.isin(n, data.n)] = np.fmin(lowest[np.isin(n, data.n)], error)
            if not against_cost and (data.published > 0).any():
                has_published = True
                axes.loglog(data.n, data.published, color=scheme_style(index)["color"], **PUBLISHED_STYLE)
        if np.isnan(lowest).all():
            axes.text(0.5, 0.5, "no error above zero", ha="center", transform=axes.transAxes)
            continue
        axes.xaxis.set_minor_formatter(NullFormatter())
        axes.grid(color="0.92")
        rates = [rate for scheme in case["schemes"] if (rate := scheme["rates"][quantity]) and rate > 0]
        if not against_cost:
            axes.set_xticks([], minor=True)
            axes.set_xticks(n, [f"{value:.0f}" for value in n], rotation=45 if len(n) > 7 else 0)
            axes.set_xlim(n[0] / 1.2, n[-1] * 1.1 * (n[-1] / n[0]) ** 0.14)
            if rates:
                _draw_guides(axes, n, lowest, rates)
    all_axes[0].set_ylabel("error")
    handles = [Line2D([], [], **scheme_style(index)) for index in range(len(case["schemes"]))]
    labels = [scheme["label"] for scheme in case["schemes"]]
    if has_published:
        handles.append(Line2D([], [], color="0.2", **PUBLISHED_STYLE))
        labels.append("published")
    return finish(figure, handles, labels)


def plot_errors(case: Document) -> Figure:
    return _plot(case, against_cost=False)


def plot_cost(case: Document) -> Figure:
    return _plot(case, against_cost=True)
