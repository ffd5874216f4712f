"""What studies and runs draw alike: the variables of a 1D solution, a zoom, and the size and schlieren of a field."""
from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from .charts import Axis, Curve, Name, Plot, Range

if TYPE_CHECKING:
    from ..documents import Array

DENSITY = Name("density", r"density $\rho$")
PRESSURE = Name("pressure", "pressure $p$")
SPEED = Name("speed", r"speed $|\mathbf{u}|$")
ENTROPY = Name("entropy", r"entropy $\eta$")
TIME = Name("time", "time $t$")
PROFILES = [DENSITY, Name("velocity", "velocity $u$"), PRESSURE, Name("internal_energy", "internal energy $e$")]


def profile_variables(profile: Array, gamma: float) -> dict[Name, Array]:
    """From rows of density, velocity and pressure. A vacuum has no velocity, and no energy per mass."""
    density, velocity, pressure = profile
    gas = np.where(density > 0, density, np.nan)
    entropy = np.where(density > 0, gas * (np.log(pressure) - gamma * np.log(gas)) / (gamma - 1), 0.0)
    values = [density, np.where(density > 0, velocity, np.nan), pressure, pressure / ((gamma - 1) * gas)]
    return {**dict(zip(PROFILES, values)), ENTROPY: entropy}


def where_curves_differ(curves: list[Curve], limits: Range) -> Range:
    """The eighth of the domain in which the gap between the highest and the lowest curve is greatest."""
    x = curves[0].x
    values = np.array([np.interp(x, curve.x, curve.y) for curve in curves])
    gap = np.nan_to_num(np.fmax.reduce(values) - np.fmin.reduce(values), posinf=0.0)
    cells = min(len(x), max(12, len(x) // 8))
    # Weights that fall towards the ends put the difference in the middle of the window.
    weighted = np.convolve(gap, np.hanning(cells + 2)[1:-1], "same")
    half = 0.5 * (limits[1] - limits[0]) * cells / len(x)
    centre = float(np.clip(x[np.argmax(weighted)], limits[0] + half, limits[1] - half))
    return centre - half, centre + half


def with_zoom(plot: Plot, window: Range) -> list[Plot]:
    curves = [replace(curve, most_markers=2 * curve.most_markers) for curve in plot.curves]
    zoom = Plot(Axis(plot.x.name, limits=window), plot.y, curves, is_zoom=True)
    return [replace(plot, shaded=window), zoom]


def middle_plane(values: Array) -> Array:
    return np.asarray(values[len(values) // 2] if values.ndim == 3 else values)


def gradient_size(values: Array, lower: list[float], upper: list[float]) -> Array:
    slopes = [
        np.gradient(values, (upper[1 - axis] - lower[1 - axis]) / count, axis=axis) if count > 1 else 0.0 * values
        for axis, count in enumerate(values.shape)
    ]
    return np.asarray(np.hypot(*slopes))


def schlieren(gradient: Array, greatest: float) -> Array:
    """1 where the field is flat, and near 0 at its steepest fronts."""
    return np.asarray(np.exp(-8.0 * gradient / (greatest or 1.0)))


def picture_layout(count: int, lower: list[float], upper: list[float]) -> tuple[int, tuple[float, float]]:
    """Columns, and the size of a panel, which has the domain's shape unless that is extreme."""
    shape = min(10.0, max(0.2, (upper[0] - lower[0]) / (upper[1] - lower[1])))
    if shape > 1.8:
        return 1, (400.0, 400.0 / shape)
    columns = count if count <= 3 else 2 if count == 4 and shape > 0.6 else 3 if count in (5, 6, 9) else 4
    width = min({1: 280.0, 2: 190.0}.get(columns, 150.0), 300.0 * shape)
    return columns, (width, width / shape)
