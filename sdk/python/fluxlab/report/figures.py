"""Which figures a study gets, and their files."""
from __future__ import annotations

import io
import multiprocessing
import os
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import matplotlib
from matplotlib.figure import Figure

from ..documents import Document
from ..study import Study, finished_meshes
from .convergence_plots import plot_cost, plot_errors
from .files import FigureFile, safe_stems, write_whole
from .solution_plots import density_picture, plot_contours, plot_diagnostics, plot_profiles
from .style import SETTINGS

SCHEMES_PER_FIGURE = 12
Plan = tuple[str, str, Callable[[], Figure]]  # the end of the file's name, the caption, and how to draw it


def _plans(study: Study, case: Document) -> Iterator[Plan]:
    schemes = [scheme for scheme in case["schemes"] if finished_meshes(scheme)]
    if schemes:
        yield "errors", "Errors against the mesh; dashed lines show orders.", partial(plot_errors, case)
        yield "cost", "Errors against the time spent on steps.", partial(plot_cost, case)
    drawn = schemes if case["dimension"] == 1 else [scheme for scheme in schemes if density_picture(scheme)]
    for first in range(0, len(drawn), SCHEMES_PER_FIGURE):
        group = drawn[first : first + SCHEMES_PER_FIGURE]
        part = f"_{first // SCHEMES_PER_FIGURE + 1}" if first else ""
        if case["dimension"] == 1:
            yield "profiles" + part, "Density and entropy at the end time.", partial(plot_profiles, study, group)
        else:
            plane = ", in the middle plane" if case["dimension"] == 3 else ""
            caption = f"Density at the end time on n = {case['picture_cells']}{plane}, with 30 contours."
            yield "density" + part, caption, partial(plot_contours, study, group)
    for scheme, stem in zip(schemes, safe_stems([scheme["label"] for scheme in schemes])):
        if finished_meshes(scheme)[0]["diagnostics"]:
            yield f"diagnostics_{stem}", f"Diagnostics of {scheme['label']}.", partial(plot_diagnostics, scheme)


def _render(plan: Plan) -> dict[str, bytes]:
    contents = {}
    with matplotlib.rc_context(SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Tight layout|Attempting to set identical")  # the figure is whole anyway
        figure = plan[2]()
        for suffix, metadata in (("png", {}), ("pdf", {"CreationDate": None})):
            content = io.BytesIO()
            figure.savefig(content, format=suffix, dpi=150, metadata=metadata)
            contents[suffix] = content.getvalue()
    return contents


def draw_all(study: Study) -> list[list[FigureFile]]:
    """A list per case."""
    folder = study.folder / "figures"
    folder.mkdir(exist_ok=True)
    cases = study.document["studies"]
    work = [
        (number, f"{stem}-{plan[0]}", plan)
        for number, (case, stem) in enumerate(zip(cases, safe_stems(study.cases)))
        for plan in _plans(study, case)
    ]
    figures: list[list[FigureFile]] = [[] for _ in cases]
    # Forked workers share the imported matplotlib, which takes longer to load than a figure to draw.
    with ProcessPoolExecutor(min(4, len(os.sched_getaffinity(0))), multiprocessing.get_context("fork")) as pool:
        for (number, stem, plan), contents in zip(work, pool.map(_render, [plan for _, _, plan in work])):
            for suffix, content in contents.items():
                write_whole(folder / f"{stem}.{suffix}", content)
            figures[number].append(FigureFile(stem, plan[1], contents["png"]))
    return figures
