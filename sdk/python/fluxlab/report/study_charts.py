"""Which figures a study gets; those of its errors and its diagnostics."""
from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ..documents import Document, as_array
from ..study import Study, convergence_of, finished_meshes, unknowns_of
from .charts import MARK, Axis, Chart, Curve, Job, Name, Panel, Plot, SlopeMark
from .files import safe_stems
from .panels import X, Y
from .profiles import TIME
from .requested_charts import COLUMN, PAGE, abscissa_of, plot_chart, requested_job, series_chart, solution_chart
from .solution_charts import solution_jobs
from .solutions import chosen_meshes, chosen_schemes, has_subcells, scheme_name, shown_n, study_solutions
from .statistic_charts import statistic_jobs
from .style import PUBLISHED, REFERENCE, scheme_style, series_style

if TYPE_CHECKING:
    from ..documents import Array

USUAL_SLOPES = {0.25: "1/4", 0.5: "1/2", **{float(order): str(order) for order in range(1, 10)}}
WIDTH = Name("h", "cell width $h$")
COST = Name("seconds", "time of the steps, in seconds")
UNKNOWNS = Name("unknowns", "unknowns of each variable")


def _length(case: Document, scheme: Document) -> float:
    """h times n."""
    return float((scheme["upper"][0] - scheme["lower"][0]) / case.get("aspect", [1])[0])


def _slope_marks(case: Document, schemes: list[Document], quantity: str) -> list[SlopeMark]:
    """The usual slope nearest to each last order; of more than three, the least, the middle and the greatest."""
    curves: dict[float, list[int]] = {}
    for index, scheme in enumerate(schemes):
        orders = convergence_of(case, scheme, quantity).order
        if (rate := np.append(0.0, orders[np.isfinite(orders)])[-1]) > 0.15:
            curves.setdefault(min(USUAL_SLOPES, key=lambda slope: abs(math.log(slope / rate))), []).append(index)
    slopes = sorted(curves)
    chosen = {slopes[0], slopes[len(slopes) // 2], slopes[-1]} if slopes else set()
    return [SlopeMark(slope, USUAL_SLOPES[slope], curves[slope]) for slope in sorted(chosen, reverse=True)]


def _width_axis(case: Document) -> Axis:
    length = _length(case, case["schemes"][0])
    ticks = {length / mesh["n"]: f"{length:.4g}/{mesh['n']}" for mesh in case["schemes"][0]["meshes"]}
    return Axis(WIDTH, True, ticks=ticks)


def _abscissae(case: Document, scheme: Document, against: str) -> Array:
    """Of its finished meshes."""
    if against == "unknowns":
        return unknowns_of(case, scheme)
    values = as_array([mesh["wall_seconds" if against == "time" else "n"] for mesh in finished_meshes(scheme)])
    return values if against == "time" else _length(case, scheme) / values


def _abscissa_axis(case: Document, against: str) -> Axis:
    return _width_axis(case) if against == "width" else Axis(COST if against == "time" else UNKNOWNS, True)


def _time_plot(case: Document, names: Document, schemes: dict[int, Document], against: str) -> Plot:
    curves = []
    for index, scheme in schemes.items():
        x, seconds = _abscissae(case, scheme, against), _abscissae(case, scheme, "time")
        curves.append(Curve(scheme_name(scheme, names), x, seconds, scheme_style(index)))
    return Plot(_abscissa_axis(case, against), Axis(COST, True), curves)


def _error_plots(case: Document, names: Document, figure: Document) -> list[Plot]:
    """Without errors, the cost takes their place."""
    schemes, against = chosen_schemes(case, figure), abscissa_of(figure)
    plots = []
    for quantity in figure.get("field") or case["quantities"]:
        curves, published = [], []
        for index, scheme in schemes.items():
            data, x = convergence_of(case, scheme, quantity), _abscissae(case, scheme, against)
            curves.append(Curve(scheme_name(scheme, names), x, data.error, scheme_style(index)))
            if against != "time" and (data.published > 0).any():
                name = Name(f"{scheme['label']}, published", "published")
                published.append(Curve(name, x, data.published, PUBLISHED))
        error = Axis(Name(quantity, names["quantities"][quantity]), True)
        slopes = _slope_marks(case, list(schemes.values()), quantity) if against == "width" else []
        plots.append(Plot(_abscissa_axis(case, against), error, curves + published, slopes=slopes))
    return plots or [_time_plot(case, names, schemes, "width" if against == "time" else against)]


def _error_chart(case: Document, names: Document, against: str) -> Chart:
    panels: list[Panel] = list(_error_plots(case, names, {"against": against}))
    return Chart(panels, 2 if len(panels) in (2, 4) else 3, (300.0, 210.0) if len(panels) == 1 else (190.0, 160.0))


def _dispersion_plots(case: Document, names: Document, figure: Document) -> list[Plot]:
    quarters = ["0", r"$\pi$/4", r"$\pi$/2", r"3$\pi$/4", r"$\pi$"]
    ticks = {index * math.pi / 4: text for index, text in enumerate(quarters)}
    x = Axis(Name("wave_number", r"wave number $\varphi = kh$"), limits=(0.0, math.pi), ticks=ticks)
    schemes = {index: scheme for index, scheme in chosen_schemes(case, figure).items() if scheme.get("dispersion")}
    ends, plots = np.array([0.0, math.pi]), []
    parts = [("real", r"dispersion, Re $\Phi$", ends), ("imaginary", r"dissipation, Im $\Phi$", 0 * ends)]
    for key, shown, exact in parts:
        curves = []
        for place, (index, scheme) in enumerate(schemes.items()):
            name = replace(scheme_name(scheme, names), fell_back=False)
            line = as_array(scheme["dispersion"]["wave_number"]), as_array(scheme["dispersion"][key])
            curves.append(Curve(name, *line, scheme_style(index), 8, place / len(schemes)))
        plots.append(Plot(x, Axis(Name(key, shown)), [*curves, Curve(Name("exact", "exact"), ends, exact, REFERENCE)]))
    return plots


def _series_curves(case: Document, names: Document, figure: Document) -> dict[Name, list[Curve]]:
    curves: dict[Name, list[Curve]] = {}
    for label in figure["field"]:
        own = curves[Name(label, names["quantities"].get(label, ""))] = []
        for scheme, n, name, style in chosen_meshes(case, figure, names, case["schemes"][0]["meshes"][-1]["n"]):
            for mesh in finished_meshes(scheme):
                if mesh["n"] == n and (series := mesh["diagnostics"].get(label)):
                    own.append(Curve(name, as_array(series["times"]), as_array(series["values"]), style))
    return curves


def _requested_chart(study: Study, case: Document, names: Document, figure: Document) -> Chart:
    if figure["kind"] in ("profile", "field"):
        solutions = study_solutions(study, case, names, figure)
        chart = solution_chart(figure, solutions) if solutions else plot_chart(figure, [Plot(Axis(X), Axis(Y), [])])
    elif figure["kind"] == "series":
        chart = series_chart(figure, _series_curves(case, names, figure))
    elif figure["kind"] == "dispersion":
        left_out = [names["labels"][one["label"]] for one in chosen_schemes(case, figure).values() if has_subcells(one)]
        notes = (f"not measured, as there are several unknowns per cell: {', '.join(left_out)}",) if left_out else ()
        return replace(plot_chart(figure, _dispersion_plots(case, names, figure)), notes=notes)
    else:
        chart = plot_chart(figure, _error_plots(case, names, figure))
    failures = [
        f"{names['labels'][scheme['label']]} failed on $n$ = {', '.join(meshes)}"
        for scheme in chosen_schemes(case, figure).values()
        if (meshes := [str(mesh["n"]) for mesh in scheme["meshes"] if "failure" in mesh])
    ]
    return replace(chart, notes=(*chart.notes, *failures))


def diagnostic_plot(name: Name, curves: list[Curve]) -> Plot:
    later: Array = np.concatenate([curve.y[1:] for curve in curves])
    spans_decades = bool(later.size and (later > 0).all() and later.max() > 30 * later.min())
    return Plot(Axis(TIME), Axis(name, spans_decades), curves)


def _diagnostics_chart(scheme: Document, names: Document) -> Chart:
    curves: dict[str, list[Curve]] = {}
    for index, mesh in enumerate(scheme["meshes"]):
        name = Name(f"n = {mesh['n']}", f"$n$ = {mesh['n']}", bool(mesh.get("fall_backs")))
        style = series_style(index, len(scheme["meshes"]))
        for label, series in mesh.get("diagnostics", {}).items():
            curve = Curve(name, as_array(series["times"]), as_array(series["values"]), style)
            curves.setdefault(label, []).append(curve)
    plots = [diagnostic_plot(Name(label, names["quantities"].get(label, "")), own) for label, own in curves.items()]
    return Chart(list(plots), 4 if len(plots) > 9 else 3, (120.0, 90.0))


def _case_jobs(study: Study, case: Document, names: Document) -> Iterator[Job]:
    schemes = [scheme for scheme in case["schemes"] if finished_meshes(scheme)]
    if not schemes:
        return
    yield from solution_jobs(study, case, names)
    marking = [one["label"] for one in schemes if any(mesh.get("marked_cells") for mesh in one["meshes"])]
    if marking and "samples" not in case:
        kind = "profile" if case["dimension"] == 1 else "field"
        marks: Document = {"kind": kind, "field": [MARK.plain], "schemes": marking, "reference": False}
        marks["width"] = PAGE if len(marking) > 1 else 1.4 * COLUMN
        caption = f"The cells that the methods had marked at the end time on $n = {shown_n(case)}$."
        yield Job("marks", caption, "solution", partial(_requested_chart, study, case, names, marks))
    if case["quantities"]:
        caption = "Errors against the cell width. The triangles show orders."
        yield Job("errors", caption, "errors", partial(_error_chart, case, names, "width"))
    caption = "Errors against the cost." if case["quantities"] else "The cost against the cell width."
    caption += " A short run is repeated, and its fastest time counts."
    yield Job("cost", caption, "errors", partial(_error_chart, case, names, "time"))
    if case["quantities"] and any(map(has_subcells, schemes)):
        caption = "Errors against the number of unknowns."
        yield Job("unknowns", caption, "errors", partial(_error_chart, case, names, "unknowns"))
    yield from statistic_jobs(study, case, names)
    for scheme, stem in zip(schemes, safe_stems([scheme["label"] for scheme in schemes])):
        if any(mesh["diagnostics"] for mesh in finished_meshes(scheme)):
            caption = f"Diagnostics of {scheme['label']}."
            yield Job(f"diagnostics_{stem}", caption, "diagnostics", partial(_diagnostics_chart, scheme, names))


def _scored_kinds(case: Document) -> list[str]:
    """A scorecard has one figure for each test: that of its measure."""
    return {"order": ["errors"], "cost": ["cost"]}.get(case["score"]["measure"], ["profiles", case["picture_field"]])


def study_jobs(study: Study, request: Document) -> Iterator[Job]:
    def requested(case: Document, figure: Document) -> Job:
        return requested_job(figure, case["dimension"], partial(_requested_chart, study, case, request, figure))

    cases = [{**case, "contestants": study.document.get("contestants", [])} for case in study.document["studies"]]
    if request["subject"] == "scorecard" and any(scheme.get("dispersion") for scheme in cases[0]["schemes"]):
        figure = {"name": "dispersion", "kind": "dispersion", "width": PAGE}
        yield replace(requested(cases[0], figure), place="dispersion")
    for number, (case, stem) in enumerate(zip(cases, safe_stems(study.cases))):
        jobs = [requested(case, figure) for figure in case.get("figures") or []] or [
            job
            for job in _case_jobs(study, case, request)
            if request["subject"] == "study" or {job.stem, job.stem.rpartition("_")[0]} & set(_scored_kinds(case))
        ]
        yield from (replace(job, stem=f"{stem}-{job.stem}", study=number) for job in jobs)
