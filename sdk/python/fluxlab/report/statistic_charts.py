"""The figures of statistics: of an ensemble, and of a study's schemes."""
from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ..documents import Document, as_array
from ..ensemble import of_first_variable
from ..field_files import is_readable
from ..run import Run
from ..study import Study
from .charts import Axis, Chart, Curve, Job, Name, Panel, Picture, Plot, colours_for
from .panels import X
from .profiles import curve_on, picture_layout
from .solutions import Solution, run_solution, scheme_name, statistics_of
from .style import REFERENCE, Style, scheme_style, series_style

DISTANCE = Name("distance", "distance")
MOST_PANELS = 30


def _name(identifier: str) -> Name:
    return Name(identifier, identifier.replace("_", " "))


def _plot(name: str, solutions: list[Solution]) -> Plot:
    having = [one for one in solutions if name in one.stored]
    curves = [replace(curve_on(one.cells, one.name, one.stored[name], one.style), most_markers=10) for one in having]
    return Plot(Axis(X, limits=having[0].cells.bounds[0]), Axis(_name(name)), curves)


def _grid(plots: list[Plot]) -> Chart:
    return Chart(list(plots), 2 if len(plots) in (2, 4) else 3, (170.0, 125.0))


def _curve_plot(name: str, lines: list[tuple[Name, Document, float, Style]]) -> Plot:
    """Each line has its cell width. Power laws are the usual reason for a curve, so the axes are logarithmic."""
    curves = [
        Curve(label, as_array(curve["at"]) * (width if curve["in_cells"] else 1.0), as_array(curve["values"]), style)
        for label, curve, width, style in lines
    ]
    abscissa = DISTANCE if lines[0][1]["in_cells"] else Name("at", lines[0][1]["against"].replace("$", r"\$"))
    positive = [all(bool((values > 0).all()) for values in axis) for axis in zip(*((c.x, c.y) for c in curves))]
    return Plot(Axis(abscissa, positive[0]), Axis(_name(name), positive[1]), curves)


def _ensemble_fields(run: Run) -> Chart:
    """In 2D and 3D, or if there are many, those of the first variable stand for all variables."""
    summary = run.summary
    solution = replace(run_solution(run, None, summary), name=Name("", ""), style=series_style(0, 1))
    names = list(summary["ensemble"]["integrals"])
    if len(summary["cells"]) == 1:
        names = names if len(names) <= MOST_PANELS else of_first_variable(summary)
        return _grid([_plot(name, [solution]) for name in names])
    planes = {name: solution.stored[name] for name in of_first_variable(summary)}
    panels: list[Panel] = [
        Picture(Name(name, ""), plane, solution.cells, colours_for(_name(name), [plane]))
        for name, plane in planes.items()
    ]
    return Chart(panels, *picture_layout(len(panels), solution.cells))


def _ensemble_curves(run: Run) -> Chart:
    summary = run.summary
    width = (summary["upper"][0] - summary["lower"][0]) / summary["cells"][0]
    curves = summary["ensemble"]["curves"].items()
    return _grid([_curve_plot(name, [(Name("", ""), curve, width, scheme_style(0))]) for name, curve in curves])


def ensemble_jobs(run: Run) -> tuple[list[Job], list[str]]:
    """Also the reasons for figures that cannot be drawn."""
    about = run.summary["ensemble"]
    jobs, warnings = [], []
    if is_readable(run.summary["final"]):
        plane = ", in the middle plane" if len(run.summary["cells"]) == 3 else ""
        caption = f"The statistics of {about['finished']} samples at the end{plane}."
        jobs.append(Job("run-statistics", caption, "solution", partial(_ensemble_fields, run)))
    elif about["integrals"]:
        warnings.append("No field can be drawn: the run needs an [[output]] named csv, vtk or hdf5.")
    if about["curves"]:
        jobs.append(Job("run-curves", "Means over the samples at the end.", "solution", partial(_ensemble_curves, run)))
    return jobs, warnings


def _labels(case: Document, names: Document) -> dict[int, tuple[Name, Document]]:
    """The schemes that have pictures, by their places in the study."""
    return {
        index: (scheme_name(scheme, names), scheme)
        for index, scheme in enumerate(case["schemes"])
        if _pictured(case, scheme).get("picture")
    }


def _has_one_reference(case: Document) -> bool:
    return case["reference"]["kind"] not in ("successive", "none")


def _pictured(case: Document, scheme: Document) -> Document:
    about = scheme.get("reference_statistics") if _has_one_reference(case) else scheme["meshes"][-1].get("statistics")
    return about or {}


def _pictured_n(case: Document) -> int | None:
    """A sequence is shown with all its members, which are the reference's if it has one."""
    by_reference = _has_one_reference(case) and "samples" not in case
    return None if by_reference else int(case["schemes"][0]["meshes"][-1]["n"])


def _study_solutions(study: Study, case: Document, names: Document) -> list[Solution]:
    return [
        solution
        for index, (label, scheme) in _labels(case, names).items()
        if (solution := statistics_of(study, case, scheme, _pictured_n(case), label, scheme_style(index)))
    ]


def _study_profiles(study: Study, case: Document, names: Document) -> Chart:
    solutions = _study_solutions(study, case, names)
    if "samples" in case and _has_one_reference(case):
        label, scheme = next(iter(_labels(case, names).values()))
        own = case["reference"]["kind"] == "mesh" and not case["reference"].get("common")
        name = Name(f"reference of {label.plain}", f"reference of {label.shown}") if own else _name("reference")
        solutions += filter(None, [statistics_of(study, case, scheme, None, name, REFERENCE)])
    return _grid([_plot(field, solutions) for field in dict.fromkeys(name for one in solutions for name in one.stored)])


def _study_pictures(study: Study, case: Document, names: Document, name: str) -> Chart:
    shown = [one for one in _study_solutions(study, case, names) if name in one.stored]
    colours = colours_for(_name(name), [one.stored[name] for one in shown])
    panels: list[Panel] = [Picture(one.name, one.stored[name], one.cells, colours) for one in shown]
    return Chart(panels, *picture_layout(len(panels), shown[0].cells))


def _study_curves(case: Document, names: Document) -> Chart:
    """Of one scheme all meshes, and of several the finest."""
    lines: dict[str, list[tuple[Name, Document, float, Style]]] = {}
    alone = len(case["schemes"]) == 1
    for index, scheme in enumerate(case["schemes"]):
        for place, mesh in enumerate(scheme["meshes"] if alone else scheme["meshes"][-1:]):
            width = (scheme["upper"][0] - scheme["lower"][0]) / (case["aspect"][0] * mesh["n"])
            label = Name(scheme["label"], names["labels"][scheme["label"]])
            label = Name(f"n = {mesh['n']}", f"$n$ = {mesh['n']}") if alone else label
            for name, curve in mesh.get("statistics", {}).get("curves", {}).items():
                lines.setdefault(name, []).append((label, curve, width, scheme_style(place if alone else index)))
    return _grid([_curve_plot(name, own) for name, own in lines.items()])


def statistic_jobs(study: Study, case: Document, names: Document) -> Iterator[Job]:
    meshes = "all meshes and the reference" if _has_one_reference(case) else "all meshes"
    members = f"the samples on $n = {_pictured_n(case)}$" if "samples" in case else meshes
    schemes = [scheme for _, scheme in _labels(case, names).values()]
    if schemes and case["dimension"] == 1:
        yield Job(
            "statistics", f"The statistics of {members}.", "statistics", partial(_study_profiles, study, case, names)
        )
    elif schemes:
        plane = ", in the middle plane" if case["dimension"] == 3 else ""
        for name in dict.fromkeys(name for scheme in schemes for name in _pictured(case, scheme)["shown"]):
            caption = f"The {_name(name).shown} over {members}{plane}."
            yield Job(f"statistic_{name}", caption, "statistics", partial(_study_pictures, study, case, names, name))
    if any(scheme["meshes"][-1].get("statistics", {}).get("curves") for scheme in case["schemes"]):
        yield Job("curves", "Means over the members.", "statistics", partial(_study_curves, case, names))
