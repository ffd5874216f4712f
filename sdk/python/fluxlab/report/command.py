"""What `fluxlab report FOLDER` runs."""
from __future__ import annotations

import sys

from ..documents import ResultError
from ..study import Study, open_study
from .files import FigureFile, write_whole
from .page import render_page

WITHOUT_MATPLOTLIB = 3


def _draw(study: Study) -> list[list[FigureFile]] | None:
    try:
        from .figures import draw_all
    except ImportError:
        return None
    return draw_all(study)


def main(arguments: list[str]) -> int:
    if len(arguments) != 1:
        print("usage: make_report.py FOLDER", file=sys.stderr)
        return 2
    try:
        study = open_study(arguments[0])
        figures = _draw(study)
        write_whole(study.folder / "report.html", render_page(study.document, figures).encode())
    except (ResultError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    return WITHOUT_MATPLOTLIB if figures is None else 0
