"""Which figures a study gets; those of its errors and its diagnostics."""
from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ..documents import Document, as_array
from ..study import Study, convergence_of, finished_meshes
from .charts import Axis, Chart, Curve, Job, Name, Panel, Plot, SlopeMark
from .files import safe_stems
from .profiles import TIME
from .solution_charts import solution_jobs
from .statistic_charts import statistic_jobs
from .style import PUBLISHED, scheme_style, series_style

if TYPE_CHECKING:
    from ..documents import Array

USUAL_SLOPES = {0.25: "1/4", 0.5: "1/2", **{float(order): str(order) for order in range(1, 10)}}
WIDTH = Name("h", "cell width $h$")
COST = Name("seconds", "time of the steps, in seconds")


def _length(case: Document, scheme: Document) -> float:
    """h times n."""
    return float((scheme["upper"][0] - scheme["lower"][0]) / case.get("aspect", [1])[0])


def _slope_marks(case: Document, quantity: str) -> list[SlopeMark]:
    """The usual slope nearest to each fitted order; of more than three, the least, the middle and the greatest."""
    curves: dict[float, list[int]] = {}
    for index, scheme in enumerate(case["schemes"]):
        if (rate := scheme["rates"][quantity]) and rate > 0.15:
            curves.setdefault(min(USUAL_SLOPES, key=lambda slope: abs(math.log(slope / rate))), []).append(index)
    slopes = sorted(curves)
    chosen = {slopes[0], slopes[len(slopes) // 2], slopes[-1]} if slopes else set()
    return [SlopeMark(slope, USUAL_SLOPES[slope], curves[slope]) for slope in sorted(chosen, reverse=True)]


def _error_chart(case: Document, names: Document, against_cost: bool) -> Chart:
    length = _length(case, case["schemes"][0])
    ticks = {length / mesh["n"]: f"{length:.4g}/{mesh['n']}" for mesh in case["schemes"][0]["meshes"]}
    axis = Axis(COST, True) if against_cost else Axis(WIDTH, True, ticks=ticks)
    panels: list[Panel] = []
    for quantity in case["quantities"]:
        curves, published = [], []
        for index, scheme in enumerate(case["schemes"]):
            data = convergence_of(scheme, quantity)
            x = data.wall_seconds if against_cost else _length(case, scheme) / data.n
            label = scheme["label"]
            curves.append(Curve(Name(label, names["labels"][label]), x, data.error, scheme_style(index)))
            if not against_cost and (data.published > 0).any():
                published.append(Curve(Name(f"{label}, published", "published"), x, data.published, PUBLISHED))
        error = Axis(Name(quantity, names["quantities"][quantity]), True)
        slopes = [] if against_cost else _slope_marks(case, quantity)
        panels.append(Plot(axis, error, curves + published, slopes=slopes))
    return Chart(panels, 2 if len(panels) in (2, 4) else 3, (300.0, 210.0) if len(panels) == 1 else (190.0, 160.0))


def diagnostic_plot(name: Name, curves: list[Curve]) -> Plot:
    later: Array = np.concatenate([curve.y[1:] for curve in curves])
    spans_decades = bool(later.size and (later > 0).all() and later.max() > 30 * later.min())
    return Plot(Axis(TIME), Axis(name, spans_decades), curves)


def _diagnostics_chart(scheme: Document, names: Document) -> Chart:
    curves: dict[str, list[Curve]] = {}
    for index, mesh in enumerate(scheme["meshes"]):
        name, style = Name(f"n = {mesh['n']}", f"$n$ = {mesh['n']}"), series_style(index, len(scheme["meshes"]))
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
    caption = "Errors against the cell width. The triangles show orders."
    yield Job("errors", caption, "errors", partial(_error_chart, case, names, False))
    caption = "Errors against the cost. A short run is repeated, and its fastest time counts."
    yield Job("cost", caption, "errors", partial(_error_chart, case, names, True))
    yield from statistic_jobs(study, case, names)
    for scheme, stem in zip(schemes, safe_stems([scheme["label"] for scheme in schemes])):
        if any(mesh["diagnostics"] for mesh in finished_meshes(scheme)):
            caption = f"Diagnostics of {scheme['label']}."
            yield Job(f"diagnostics_{stem}", caption, "diagnostics", partial(_diagnostics_chart, scheme, names))


def _scored_kinds(case: Document) -> list[str]:
    """A scorecard has one figure for each test: that of its measure."""
    return {"order": ["errors"], "cost": ["cost"]}.get(case["score"]["measure"], ["profiles", case["picture_field"]])


def study_jobs(study: Study, request: Document) -> Iterator[Job]:
    for number, (case, stem) in enumerate(zip(study.document["studies"], safe_stems(study.cases))):
        for job in _case_jobs(study, case, request):
            if request["subject"] == "study" or job.stem.split("_")[0] in _scored_kinds(case):
                yield replace(job, stem=f"{stem}-{job.stem}", study=number)
