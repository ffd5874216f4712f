"""What studies and runs draw alike: the variables of a 1D solution, a zoom, and the size and schlieren of a field."""
from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ..documents import Document
from ..fields import component_names, vectors_among
from .cells import Cells
from .charts import MARK, Axis, Curve, Name, Plot, Range
from .cuts import cut_through, leading_axis
from .style import BED, REFERENCE, Style

if TYPE_CHECKING:
    from ..documents import Array

DENSITY = Name("density", r"density $\rho$")
PRESSURE = Name("pressure", "pressure $p$")
SPEED = Name("speed", r"speed $|\mathbf{u}|$")
ENTROPY = Name("entropy", r"entropy $\eta$")
TIME = Name("time", "time $t$")
PROFILES = [DENSITY, Name("velocity", "velocity $u$"), PRESSURE, Name("internal_energy", "internal energy $e$")]
SURFACE = Name("surface", "surface $h + b$")
BOTTOM = Name("bed", "bed $b$")
MOST_VARIABLES = 9  # in a figure that nobody asked for

_NAMES = {name.plain: name for name in (*PROFILES, ENTROPY, SPEED, SURFACE, BOTTOM, MARK)}
_NAMES.update({f"velocity_{axis}": Name(f"velocity_{axis}", f"velocity ${u}$") for axis, u in zip("xyz", "uvw")})
_NAMES.update({f"magnetic_{axis}": Name(f"magnetic_{axis}", f"magnetic field $B_{axis}$") for axis in "xyz"})
_SHOWN = {"u": "$u$", "depth": "depth $h$", "psi": r"$\psi$", "magnetic": r"magnetic field $|\mathbf{B}|$"}


def field_name(name: str) -> Name:
    return _NAMES.get(name, Name(name, _SHOWN.get(name, name.replace("_", " ").replace("$", r"\$"))))


def in_words(name: Name) -> str:
    return name.shown if len(name.plain) == 1 else "the " + name.plain.replace("_", " ")


def note_on_variables(result: Document) -> str:
    """For the caption of a figure that leaves some out."""
    count = len(component_names(result.get("equations", {}).get("primitive", {})))
    return f" Of {count} variables, at most {MOST_VARIABLES} are shown." if count > MOST_VARIABLES else ""


def with_surface(fields: Mapping[str, Array]) -> dict[str, Array]:
    """Over a bed, the surface comes first."""
    return {SURFACE.plain: fields["depth"] + fields["bed"], **fields} if {"depth", "bed"} <= set(fields) else {**fields}


def line_variables(fields: Mapping[str, Array], gamma: float | None) -> dict[Name, Array]:
    """What may be drawn of a 1D solution. Only the Euler equations have a gamma."""
    if gamma:
        gas = gas_variables(np.array([fields["density"], fields["velocity_x"], fields["pressure"]]), gamma)
        return {**gas, MARK: fields[MARK.plain]} if MARK.plain in fields else gas
    return {field_name(name): values for name, values in with_surface(fields).items()}


def usual_variables(variables: Mapping[Name, Array]) -> list[Name]:
    """Of line_variables or plane_variables. The bed is drawn under the surface."""
    extra = BOTTOM if SURFACE in variables else ENTROPY if PROFILES[-1] in variables else None
    return [name for name in variables if name != extra][:MOST_VARIABLES]


def plane_variables(fields: Mapping[str, Array]) -> dict[Name, Array]:
    """The scalars of a plane, and then the size of each vector."""
    vectors = vectors_among(fields, 2)
    parts = {part for components in vectors.values() for part in components}
    planes = {field_name(name): values for name, values in with_surface(fields).items() if name not in parts}
    for name, components in vectors.items():
        planes[SPEED if name == "velocity" else field_name(name)] = np.sqrt(sum(fields[one] ** 2 for one in components))
    return dict(sorted(planes.items(), key=lambda item: item[0] == MARK))


def curve_on(cells: Cells, name: Name, values: Array, style: Style, ends: list[float] | None = None) -> Curve:
    """Of a line's values, or of those of a plane between the ends of a cut."""
    if values.ndim == 1:
        order = np.argsort(cells.centroids[0])  # a mapping may turn the line round
        return Curve(name, cells.centroids[0][order], values[order], style, is_polynomial=cells.are_subcells)
    assert ends
    x, along, solids = cut_through(cells, values, ends)
    return Curve(name, x, along, style, is_polynomial=cells.are_subcells, solids=solids)


def bed_curves(variable: Name, variables: Mapping[Name, Array], cells: Cells) -> list[Curve]:
    """For the panel of this variable."""
    if variable != SURFACE or BOTTOM not in variables:
        return []
    return [curve_on(cells, BOTTOM, variables[BOTTOM], BED)]


def gas_variables(profile: Array, gamma: float) -> dict[Name, Array]:
    """From rows of density, velocity and pressure. A vacuum has no velocity, and no energy per mass."""
    density, velocity, pressure = profile
    gas = np.where(density > 0, density, np.nan)
    entropy = np.where(density > 0, gas * (np.log(pressure) - gamma * np.log(gas)) / (gamma - 1), 0.0 * density)
    values = [density, np.where(density > 0, velocity, np.nan), pressure, pressure / ((gamma - 1) * gas)]
    return {**dict(zip(PROFILES, values)), ENTROPY: entropy}


def where_curves_differ(curves: list[Curve], limits: Range) -> Range:
    """The eighth of the domain in which the gap between the highest and the lowest curve is greatest."""
    curves = [curve for curve in curves if len(curve.x)]  # a cut may miss a mapped mesh
    if not curves:
        return limits
    x = min(curves, key=lambda curve: curve.is_polynomial).x
    values = np.array([np.interp(x, curve.x, curve.y) for curve in curves])
    gap = np.nan_to_num(np.fmax.reduce(values) - np.fmin.reduce(values), posinf=0.0)
    cells = min(len(x), max(12, len(x) // 8))
    # Weights that fall towards the ends put the difference in the middle of the window.
    weighted = np.convolve(gap, np.hanning(cells + 2)[1:-1], "same")
    half = 0.5 * (limits[1] - limits[0]) * cells / len(x)
    centre = float(np.clip(x[np.argmax(weighted)], limits[0] + half, limits[1] - half))
    return centre - half, centre + half


def marked_on_every_cell(curve: Curve) -> Curve:
    """The markers are the data, so the line between them is faint."""
    if curve.style in (REFERENCE, BED):
        return curve
    if curve.is_polynomial:
        return replace(curve, most_markers=8)
    return replace(curve, style=replace(curve.style, width=0.4, marker_size=3.0), most_markers=0, stagger=0.0)


def with_zoom(plot: Plot, window: Range) -> list[Plot]:
    curves = list(map(marked_on_every_cell, plot.curves))
    zoom = Plot(Axis(plot.x.name, limits=window), plot.y, curves, is_zoom=True)
    return [replace(plot, shaded=window), zoom]


def middle_plane(values: Array) -> Array:
    return np.asarray(values[len(values) // 2] if values.ndim == 3 else values)


def cut_axis(ends: list[float]) -> Axis:
    """The coordinate that changes more along the line."""
    start, end = np.reshape(ends, (2, 2))
    axis = leading_axis(ends)
    rounding = 1e-12 * abs(end - start).max()  # a mapping gives 6e-17 for 0
    course = "from ({:.4g}, {:.4g}) to ({:.4g}, {:.4g})".format(*(one if abs(one) > rounding else 0 for one in ends))
    limits = min(start[axis], end[axis]), max(start[axis], end[axis])
    return Axis(Name("xy"[axis], f"${'xy'[axis]}$, {course}"), limits=limits)


def gradient_size(values: Array, cells: Cells) -> Array:
    return np.asarray(np.hypot(*cells.slopes(values)))


def schlieren(gradient: Array, greatest: float) -> Array:
    """1 where the field is flat, and near 0 at its steepest fronts."""
    return np.asarray(np.exp(-8.0 * gradient / (greatest or 1.0)))


def picture_layout(count: int, cells: Cells) -> tuple[int, tuple[float, float]]:
    """Columns, and the size of a panel, which has the domain's shape unless that is extreme."""
    (left, right), (bottom, top) = cells.bounds
    shape = min(10.0, max(0.2, (right - left) / (top - bottom)))
    if shape > 1.8:
        return 1, (400.0, 400.0 / shape)
    columns = count if count <= 3 else 2 if count == 4 and shape > 0.6 else 3 if count in (5, 6, 9) else 4
    width = min({1: 280.0, 2: 190.0}.get(columns, 150.0), 300.0 * shape)
    return columns, (width, width / shape)
