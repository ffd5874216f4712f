"""The figures of a single run: its last field, an animation of its snapshots, and its diagnostics."""
from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from ..documents import Document
from ..field_files import is_readable
from ..run import Run
from .charts import MARK, Axis, Chart, Colours, Curve, Job, Name, Panel, Picture, Plot, colours_for, finite_range
from .panels import X
from .profiles import bed_curves, curve_on, gradient_size, in_words, line_variables, note_on_variables
from .profiles import picture_layout, plane_variables, schlieren, usual_variables
from .requested_charts import requested_job, series_chart, solution_chart
from .scales import widened
from .solutions import Solution, run_name, run_solution, run_solutions
from .study_charts import diagnostic_plot
from .style import series_style

MOST_FRAMES = 60
MOST_CURVES = 5
FRAME_CELLS = 600  # along an axis; a frame has no more pixels
Loader = Callable[[], Solution]


def _spread(loaders: list[Loader], most: int) -> Iterator[Solution]:
    """With the first and the last."""
    return (loaders[i]() for i in np.unique(np.linspace(0, len(loaders) - 1, most).round().astype(int)))


def _line_layout(count: int) -> tuple[int, tuple[float, float]]:
    return (3, (150.0, 105.0)) if count == 3 or count > 4 else (2, (190.0, 130.0))


def _profile_plots(solutions: list[Solution], in_series: bool) -> list[Plot]:
    """For each variable, a curve of each solution, and then the bed."""
    states = [line_variables(one.stored, one.domain.get("gamma")) for one in solutions]
    styles = [series_style(i, len(states)) if in_series else series_style(0, 1) for i in range(len(states))]
    cells, plots = solutions[0].cells, []
    for name in usual_variables(states[0]):
        curves = [curve_on(one.cells, one.name, own[name], style) for one, own, style in zip(solutions, states, styles)]
        plots.append(Plot(Axis(X, limits=cells.bounds[0]), Axis(name), curves + bed_curves(name, states[0], cells)))
    return plots


def _profiles(loaders: list[Loader]) -> Chart:
    plots = _profile_plots(list(_spread(loaders, MOST_CURVES)), in_series=True)
    return Chart(list(plots), *_line_layout(len(plots)))


def _profile_frames(loaders: list[Loader]) -> Iterator[Chart]:
    solutions = list(_spread(loaders, MOST_FRAMES))
    plots = [
        replace(plot, y=replace(plot.y, limits=widened(finite_range([curve.y for curve in plot.curves]), 0.06)))
        for plot in _profile_plots(solutions, in_series=False)
    ]
    for index in range(len(solutions)):
        panels: list[Panel] = [replace(one, curves=[one.curves[index], *one.curves[len(solutions) :]]) for one in plots]
        yield Chart(panels, *_line_layout(len(panels)))


def _pictures(load: Loader) -> Chart:
    solution = load()
    cells, variables = solution.cells, plane_variables(solution.stored)
    planes = {name: variables[name] for name in usual_variables(variables)}
    panels: list[Panel] = []
    for name, plane in planes.items():
        colours = colours_for(name, [plane]) if name == MARK else Colours(name, finite_range([plane]))
        panels.append(Picture(solution.name, plane, cells, colours))
    first = next(iter(planes))
    slope = gradient_size(planes[first], cells)
    shades = Colours(Name("schlieren", "schlieren of " + in_words(first)), (0.0, 1.0), "gray")
    panels.append(Picture(solution.name, schlieren(slope, finite_range([slope])[1]), cells, shades))
    return Chart(panels, *picture_layout(len(panels), cells))


def _picture_frames(loaders: list[Loader]) -> Iterator[Chart]:
    frames = []
    for solution in _spread(loaders, MOST_FRAMES):
        name, plane = next(iter(plane_variables(solution.stored).items()))
        rows, columns = (slice(0, count, -(-count // FRAME_CELLS)) for count in plane.shape)
        frames.append((solution.name, plane[rows, columns].copy(), solution.cells.part(rows, columns)))
    colours = Colours(name, finite_range([plane for _, plane, _ in frames]))
    for title, plane, cells in frames:
        yield Chart([Picture(title, plane, cells, colours)], *picture_layout(1, cells))


def _diagnostic_curves(run: Run, titles: Document, labels: list[str]) -> dict[Name, list[Curve]]:
    columns, name = run.diagnostics(), Name("run", "", run_name(run, 0.0).fell_back)
    return {
        Name(label, titles[label]): [Curve(name, columns["time"], columns[label], series_style(0, 1))]
        for label in labels
    }


def _diagnostics_chart(run: Run, titles: Document) -> Chart:
    panels: list[Panel] = [diagnostic_plot(*item) for item in _diagnostic_curves(run, titles, list(titles)).items()]
    return Chart(panels, 2 if len(panels) == 4 else 3, (150.0, 105.0))


def requested_run_jobs(run: Run, request: Document) -> list[Job]:
    def chart(figure: Document) -> Chart:
        if figure["kind"] == "series":
            return series_chart(figure, _diagnostic_curves(run, request["quantities"], figure["field"]))
        return solution_chart(figure, run_solutions(run, run.summary if "ensemble" in run.summary else request, figure))

    jobs = [requested_job(figure, len(run.summary["cells"]), partial(chart, figure)) for figure in request["figures"]]
    return [replace(job, stem=f"run-{job.stem}") for job in jobs]


def run_jobs(run: Run, request: Document) -> tuple[list[Job], list[str]]:
    """Also the reasons for figures that cannot be drawn."""
    summary = run.summary
    by_time: dict[float, Loader] = {
        snapshot["time"]: partial(run_solution, run, number, request)
        for number, snapshot in enumerate(summary["snapshots"])
        if is_readable(snapshot["files"])
    }
    if is_readable(summary["final"]):
        by_time[summary["time"]] = partial(run_solution, run, None, request)
    loaders = list(by_time.values())
    dimension = len(summary["cells"])
    plane = ", in the middle plane" if dimension == 3 else ""
    cut = note_on_variables(summary)
    jobs, warnings = [], []
    if not by_time:
        warnings.append("No field can be drawn: the run needs an [[output]] named csv, vtk or hdf5.")
    elif dimension == 1:
        jobs.append(Job("run-profiles", "The solution." + cut, "solution", partial(_profiles, loaders)))
    else:
        jobs.append(Job("run-fields", f"The last solution{plane}.{cut}", "solution", partial(_pictures, loaders[-1])))
    if len(by_time) > 1:
        caption = f"{min(len(by_time), MOST_FRAMES)} fields of the run in turn, on one scale{plane}."
        frames = partial(_profile_frames if dimension == 1 else _picture_frames, loaders)
        jobs.append(Job("run-animation", caption, "solution", frames=frames))
    if "diagnostics.csv" in summary["series"] and request["quantities"]:
        make = partial(_diagnostics_chart, run, request["quantities"])
        jobs.append(Job("run-diagnostics", "The diagnostics against time.", "diagnostics", make))
    elif request["quantities"]:
        warnings.append("The diagnostics cannot be drawn against time: the run needs an [[output]] named diagnostics.")
    return jobs, warnings
