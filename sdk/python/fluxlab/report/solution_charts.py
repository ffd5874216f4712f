"""The solutions of a study's schemes, beside each other and their reference."""
from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np

from ..documents import Document
from ..fields import component_names
from ..study import Study, finished_meshes
from .cells import Cells, cells_under, resampled
from .charts import Axis, Chart, Colours, Curve, Job, Name, Panel, Picture, Plot, finite_range
from .cuts import level_of_most
from .levels import automatic_levels
from .panels import X
from .profiles import DENSITY, ENTROPY, bed_curves, curve_on, cut_axis, field_name, gradient_size, in_words
from .profiles import line_variables, note_on_variables, picture_layout, schlieren, usual_variables
from .profiles import where_curves_differ, with_zoom
from .solutions import chosen_schemes, distinct, has_subcells, picture_file, reference_file, reference_name
from .solutions import scheme_name, shown_n, with_mesh
from .style import REFERENCE, Style, scheme_style, series_style

if TYPE_CHECKING:
    from ..documents import Array

SCHEMES_PER_FIGURE = 12
CONTOURS = 30
SYMBOLS = {"density": r"\rho", "pressure": "p", "speed": r"|\mathbf{u}|", "u": "u", "depth": "h", "surface": "(h + b)"}
GAS = {"density": 0, "velocity": 1, "pressure": 0}  # a released study names no variables


@dataclass(frozen=True)
class Pictured:
    """A file that the study has kept: a row for each variable in 1D, else one field."""

    name: Name
    style: Style
    scheme: Document
    values: Array
    cells: Cells


@dataclass(frozen=True)
class Solutions:
    """Those of some of a study's schemes, which keep their places in the study and so their styles."""

    study: Study
    case: Document
    names: Document
    schemes: dict[int, Document]

    @property
    def _n(self) -> int:
        return shown_n(self.case)

    def _name(self, index: int) -> Name:
        return scheme_name(self.schemes[index], self.names, self._n)

    def _read(self, index: int, file: str, name: Name, style: Style) -> Pictured:
        scheme, values = self.schemes[index], self.study.picture(file)
        fields = list(values) if self.case["dimension"] == 1 else [values]
        cells = cells_under(fields, scheme, self.study.vertices(file), has_subcells(scheme))
        return Pictured(name, style, scheme, values, cells)

    @cached_property
    def _own(self) -> dict[int, Pictured]:
        files = {index: picture_file(self.case, scheme, self._n) for index, scheme in self.schemes.items()}
        return {i: self._read(i, file, self._name(i), scheme_style(i)) for i, file in files.items() if file}

    @property
    def _first(self) -> Pictured:
        return next(iter(self._own.values()))

    @cached_property
    def _references(self) -> dict[int, Pictured]:
        return {
            index: self._read(index, file, reference_name(self.case, scheme, self.names), REFERENCE)
            for index, scheme in self.schemes.items()
            if (file := reference_file(scheme))
        }

    @cached_property
    def _distinct_references(self) -> list[Pictured]:
        """Of references that each scheme makes for itself, one is enough to show where they are going."""
        references = list(self._references.values())
        kept = [references[place] for place in distinct([one.values for one in references])]
        return kept if self.case["reference"]["kind"] == "exact" else kept[:1]

    def _overlay(self, x: Axis, y: Name, curve_of: Callable[[Pictured], Curve]) -> list[Plot]:
        count = len(self._own)
        curves = [
            replace(curve_of(one), most_markers=8 if count > 3 else 14, stagger=place / count)
            for place, one in enumerate(self._own.values())
        ]
        references = list(map(curve_of, self._distinct_references))
        assert x.limits
        given = sorted(self.case.get("zoom", []))
        rivals = curves if len(curves) > 1 else curves + references
        window = (given[0], given[1]) if given else where_curves_differ(rivals, x.limits)
        return with_zoom(Plot(x, Axis(y), curves + references), window)

    def _variables(self, profile: Pictured) -> dict[Name, Array]:
        """A row beyond the primitive variables is the bed."""
        names = [*component_names(self.case.get("equations", {}).get("primitive", GAS)), "bed"]
        return line_variables(dict(zip(names, profile.values)), profile.scheme["gamma"])

    def _beds(self, variable: Name) -> list[Curve]:
        beds = [bed for one in self._own.values() for bed in bed_curves(variable, self._variables(one), one.cells)]
        return [beds[place] for place in distinct([bed.y for bed in beds])]

    @cached_property
    def _usual(self) -> list[Name]:
        return usual_variables(self._variables(self._first))

    def _curve(self, variable: Name, profile: Pictured) -> Curve:
        return curve_on(profile.cells, profile.name, self._variables(profile)[variable], profile.style)

    @property
    def _x_axis(self) -> Axis:
        ends = [end for one in self._own.values() for end in one.cells.bounds[0]]
        return Axis(X, limits=(min(ends), max(ends)))

    def profiles(self) -> Chart:
        panels: list[Panel] = []
        for variable in self._usual:
            whole, zoom = self._overlay(self._x_axis, variable, partial(self._curve, variable))
            panels += [replace(whole, curves=whole.curves + self._beds(variable)), zoom]
        return Chart(panels, 2, (200.0, 105.0))

    def refinement(self) -> Chart:
        panels: list[Panel] = []
        for index, scheme in self.schemes.items():
            styles = {mesh["n"]: series_style(i, len(scheme["meshes"])) for i, mesh in enumerate(scheme["meshes"])}
            profiles = []
            for n, file in ((mesh["n"], mesh["picture"]) for mesh in finished_meshes(scheme)):
                name = replace(with_mesh(scheme_name(scheme, self.names, n), n), shown=f"$n$ = {n}")
                profiles.append(self._read(index, file, name, styles[n]))
            if reference := self._references.get(index):
                shown = "exact" if reference.name.shown == "exact" else "reference"
                profiles.append(replace(reference, name=Name(f"{scheme['label']}, {shown}", shown)))
            for variable in (DENSITY, ENTROPY) if scheme["gamma"] else self._usual[:2]:
                curves = [self._curve(variable, profile) for profile in profiles]
                panels.append(Plot(self._x_axis, Axis(variable), curves, self._name(index).shown))
        return Chart(panels, *((2, (200.0, 120.0)) if len(panels) <= 6 else (4, (130.0, 90.0))))

    @property
    def _field(self) -> tuple[Name, str]:
        name = self.case.get("picture_field", "density")
        return field_name(name), SYMBOLS.get(name, "")

    def _side_by_side(
        self, fields: list[Pictured], colours: Colours, levels: tuple[float, ...] = (), line: list[float] | None = None
    ) -> Chart:
        panels: list[Panel] = [Picture(one.name, one.values, one.cells, colours, levels, line) for one in fields]
        return Chart(panels, *picture_layout(len(panels), self._first.cells))

    def _fields(self) -> list[Pictured]:
        """With the reference, if all schemes have the same."""
        common = self.case["reference"]["kind"] == "exact" or self.case["reference"].get("common")
        is_shown = common and len(self._distinct_references) == 1
        return [*self._own.values(), *(self._distinct_references if is_shown else [])]

    def contours(self) -> Chart:
        fields = self._fields()
        limits = finite_range([one.values for one in fields])
        levels = automatic_levels([one.values for one in fields], limits, CONTOURS)
        return self._side_by_side(fields, Colours(self._field[0], limits), tuple(levels))

    def schlieren(self) -> Chart:
        slopes = [replace(one, values=gradient_size(one.values, one.cells)) for one in self._fields()]
        greatest = finite_range([one.values for one in slopes[: len(self._own)]])[1]
        symbol = self._field[1]
        name = Name("schlieren", rf"$\exp(-8\,|\nabla {symbol}|\,/\max|\nabla {symbol}|)$")
        name = name if symbol else Name("schlieren", "schlieren of " + in_words(self._field[0]))
        fields = [replace(one, values=schlieren(one.values, greatest)) for one in slopes]
        return self._side_by_side(fields, Colours(name, (0.0, 1.0), "gray"))

    def difference(self) -> Chart:
        pairs = [(self._own[index], reference) for index, reference in self._references.items()]
        fields = [replace(own, values=own.values - reference.values) for own, reference in pairs]
        sizes = np.concatenate([abs(one.values).ravel() for one in fields])
        greatest = float(np.nanquantile(sizes, 0.998) or np.nanmax(sizes))  # or a few cells in a shock set the scale
        name = Name(f"{self._field[0].plain}_difference", f"{self._field[0].shown} minus the reference's")
        return self._side_by_side(fields, Colours(name, (-greatest, greatest), "RdBu_r"), line=self._cut_ends)

    @cached_property
    def _cut_ends(self) -> list[float]:
        """By default the level at which the schemes differ most, from each other or else from the reference."""
        if self.case.get("cut"):
            return list(self.case["cut"])
        rivals = [*self._own.values(), *(self._references.values() if len(self._own) == 1 else [])]
        cells = min(rivals, key=lambda one: one.values.size).cells
        y = level_of_most(cells, [resampled(one.values, cells.solid.shape) for one in rivals])
        return [cells.bounds[0][0], y, cells.bounds[0][1], y]

    def cut(self) -> Chart:
        def curve_of(one: Pictured) -> Curve:
            return curve_on(one.cells, one.name, one.values, one.style, self._cut_ends)

        return Chart(list(self._overlay(cut_axis(self._cut_ends), self._field[0], curve_of)), 2, (200.0, 140.0))


def solution_jobs(study: Study, case: Document, names: Document) -> Iterator[Job]:
    n = shown_n(case)
    drawn = [(index, scheme) for index, scheme in chosen_schemes(case, {}).items() if picture_file(case, scheme, n)]
    where = f"at the end time on $n = {n}$" + (", in the middle plane" if case["dimension"] == 3 else "")
    zoom = "The shaded part is enlarged on the right" + ("." if case.get("zoom") else "; the curves differ most there.")
    field = case.get("picture_field", "density")
    words = in_words(field_name(field))
    opening = words[0].upper() + words[1:]
    refined = "Density and entropy" if case["schemes"][0]["gamma"] else "The solution"
    for first in range(0, len(drawn), SCHEMES_PER_FIGURE):
        group = Solutions(study, case, names, dict(drawn[first : first + SCHEMES_PER_FIGURE]))
        if case["dimension"] == 1:
            figures = [
                ("profiles", f"The solutions {where}. {zoom}{note_on_variables(case)}", group.profiles),
                ("refinement", f"{refined} at the end time, on each mesh.", group.refinement),
            ]
        else:
            figures = [
                (field, f"{opening} {where}, on one scale, with {CONTOURS} contours.", group.contours),
                ("schlieren", f"Schlieren of {words} {where}.", group.schlieren),
                ("cut", f"{opening} along a line. {zoom}", group.cut),
            ]
            if any(reference_file(scheme) for scheme in group.schemes.values()):
                caption = (
                    f"{opening} minus the reference's; the colours leave out the greatest 0.2% of the differences. "
                    "The next figure follows the dashed line."
                )
                figures.insert(2, ("difference", caption, group.difference))
        part = f"_{first // SCHEMES_PER_FIGURE + 1}" if first else ""
        yield from (Job(stem + part, caption, "solution", make) for stem, caption, make in figures)
