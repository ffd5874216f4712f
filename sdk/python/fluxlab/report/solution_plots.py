"""The solutions themselves, and their diagnostics."""
from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ..documents import Document, as_array
from ..study import Study, finished_meshes
from .style import finish, literal, mesh_colour, panels

if TYPE_CHECKING:
    from ..documents import Array

EXACT_STYLE = {"color": "#d55e00", "linestyle": "--", "linewidth": 1.0}


def _midpoints(scheme: Document, axis: int, count: int) -> Array:
    lower, upper = scheme["lower"][axis], scheme["upper"][axis]
    return np.asarray(lower + (upper - lower) * (np.arange(count) + 0.5) / count)


def _entropy(profile: Array, gamma: float) -> Array:
    density, _, pressure = np.where(profile[0] > 0, profile, 1.0)  # a vacuum has none
    with np.errstate(divide="ignore"):
        return np.asarray(density * (np.log(pressure) - gamma * np.log(density)) / (gamma - 1))


def _mesh_legend(scheme: Document) -> tuple[dict[int, Line2D], list[str]]:
    meshes = scheme["meshes"]
    lines = {mesh["n"]: Line2D([], [], color=mesh_colour(index, len(meshes))) for index, mesh in enumerate(meshes)}
    return lines, [f"n = {n}" for n in lines]


def plot_profiles(study: Study, schemes: list[Document]) -> Figure:
    figure, all_axes = panels(2 * len(schemes), *((2, 1.4) if len(schemes) <= 2 else (4, 1.0)))
    lines, labels = _mesh_legend(schemes[0])
    for index, scheme in enumerate(schemes):
        density_axes, entropy_axes = all_axes[2 * index : 2 * index + 2]
        curves = [(mesh["picture"], {"color": lines[mesh["n"]].get_color()}) for mesh in finished_meshes(scheme)]
        for name, style in curves + ([(scheme["exact"], EXACT_STYLE)] if "exact" in scheme else []):
            profile = study.picture(name)
            x = _midpoints(scheme, 0, profile.shape[1])
            density_axes.plot(x, profile[0], **style)
            entropy_axes.plot(x, _entropy(profile, scheme["gamma"]), **style)
        density_axes.set(title=literal(scheme["label"]), xlabel="x", ylabel="density")
        entropy_axes.set(title=literal(scheme["label"]), xlabel="x", ylabel="entropy")
    if any("exact" in scheme for scheme in schemes):
        return finish(figure, [*lines.values(), Line2D([], [], **EXACT_STYLE)], [*labels, "exact"])
    return finish(figure, list(lines.values()), labels)


def density_picture(scheme: Document) -> str | None:
    return next((entry["picture"] for entry in [scheme, *scheme["meshes"]] if "picture" in entry), None)


def plot_contours(study: Study, schemes: list[Document]) -> Figure:
    """All on one scale, with 30 contours."""
    pictures = [(scheme, study.picture(name)) for scheme in schemes if (name := density_picture(scheme))]
    least = min(density.min() for _, density in pictures)
    greatest = max(density.max() for _, density in pictures)
    figure, all_axes = panels(len(pictures), columns=2 if len(pictures) in (2, 4) else 3, scale=1.6)
    for axes, (scheme, density) in zip(all_axes, pictures):
        lower, upper = scheme["lower"], scheme["upper"]
        image = axes.imshow(
            density,
            origin="lower",
            extent=(lower[0], upper[0], lower[1], upper[1]),
            vmin=least,
            vmax=greatest,
            cmap="viridis",
        )
        if min(density.shape) > 1 and np.ptp(density) > 1e-10 * greatest:
            # Halfway between round steps, so that no level traces the noise of a constant state at an extreme.
            levels = least + (greatest - least) * (np.arange(30) + 0.5) / 30
            axes.contour(
                _midpoints(scheme, 0, density.shape[1]),
                _midpoints(scheme, 1, density.shape[0]),
                density,
                levels,
                colors="black",
                linewidths=0.3,
            )
        axes.set(title=literal(scheme["label"]), xlabel="x", ylabel="y")
        figure.colorbar(image, cax=axes.inset_axes((1.03, 0, 0.04, 1)), label="density")
    return finish(figure, [], [])


def plot_diagnostics(scheme: Document) -> Figure:
    meshes = finished_meshes(scheme)
    names = list(meshes[0]["diagnostics"])
    figure, all_axes = panels(len(names), columns=5, scale=0.85)
    lines, labels = _mesh_legend(scheme)
    for axes, name in zip(all_axes, names):
        series = [as_array(mesh["diagnostics"][name]["values"]) for mesh in meshes]
        for mesh, values in zip(meshes, series):
            axes.plot(as_array(mesh["diagnostics"][name]["times"]), values, color=lines[mesh["n"]].get_color())
        later = np.concatenate([values[1:] for values in series])
        if later.size and (later > 0).all() and later.max() > 30 * later.min():
            axes.set_yscale("log", nonpositive="mask")
        axes.set_title(literal(name), pad=13)  # above the axis's own offset
        axes.set_xlabel("time")
    return finish(figure, list(lines.values()), labels)
