"""The page. Every text that comes from a study passes through `escape`."""
from __future__ import annotations

import base64
from collections.abc import Iterable
from html import escape

from ..documents import Document
from ..study import finished_meshes
from .files import FigureFile

STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1d232a; background: #fff; max-width: 76rem; margin: 2rem auto;
       padding: 0 1rem; overflow-wrap: break-word; }
h2 { margin-top: 2.5rem; border-bottom: 1px solid #c9d0d8; }
.scroll { overflow-x: auto; margin: .6rem 0; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; font-size: 13px; white-space: nowrap;
        border-top: 2px solid; border-bottom: 2px solid; }
th, td { padding: .15rem .35rem; text-align: right; }
th:first-child, td:first-child { text-align: left; }
th[colspan] { text-align: center; }
thead { border-bottom: 1px solid; }
.published { color: #59636e; background: #f3f5f7; }
.warning { border-left: 4px solid #d55e00; padding: .3rem .8rem; background: #fdf3ec; }
figure { margin: 1.5rem 0; }
img { max-width: 100%; }
figcaption, .note { color: #59636e; font-size: 13.5px; }
pre { background: #f3f5f7; padding: .8rem; overflow-x: auto; }
summary { cursor: pointer; }
"""


def _number(value: float | None, form: str) -> str:
    return "–" if value is None else format(value, form)


def _cells(texts: Iterable[str], tag: str = "td", attributes: str = "") -> str:
    return "".join(f"<{tag}{attributes}>{escape(text)}</{tag}>" for text in texts)


def _table(head: list[str], body: list[str]) -> str:
    def rows(contents: list[str]) -> str:
        return "".join(f"<tr>{content}</tr>" for content in contents)

    return f'<div class="scroll"><table><thead>{rows(head)}</thead><tbody>{rows(body)}</tbody></table></div>'


def _published_distances(scheme: Document) -> list[float]:
    entries = (entry for mesh in finished_meshes(scheme) for entry in mesh["errors"].values())
    return [entry["published"]["distance"] for entry in entries if entry["published"]]


def _error_table(scheme: Document, quantities: list[str]) -> str:
    distances = _published_distances(scheme)

    def group(own: list[str], published: list[str], tag: str = "td") -> str:
        return _cells(own, tag) + (_cells(published, tag, ' class="published"') if distances else "")

    head = [
        _cells([""], "th") + _cells(quantities, "th", f' colspan="{4 if distances else 2}"') + _cells([""], "th"),
        _cells(["n"], "th")
        + group(["error", "order"], ["published", "order"], "th") * len(quantities)
        + _cells(["seconds"], "th"),
    ]
    body = []
    for mesh in finished_meshes(scheme):
        row = _cells([str(mesh["n"])])
        for entry in (mesh["errors"][quantity] for quantity in quantities):
            published = entry["published"] or {}
            row += group(
                [_number(entry["error"], ".3e"), _number(entry["order"], ".2f")],
                [_number(published.get("error"), "g"), _number(published.get("order"), ".2f")],
            )
        body.append(row + _cells([_number(mesh["wall_seconds"], ".2g")]))
    fits = "".join(group(["", _number(scheme["rates"][quantity], ".2f")], ["", ""]) for quantity in quantities)
    text = _table(head, body + [_cells(["fit"]) + fits + _cells([""])])
    if distances:
        text += (
            f'<p class="note">The {len(distances)} published errors are within {100 * max(distances):.2f}% '
            "of these, beyond their rounding.</p>"
        )
    return text


def _theory(scheme: Document) -> str:
    theory = scheme["theory"]
    verdicts = "; ".join(f"{entry['title']}: {entry['verdict']}" for entry in theory["hypotheses"])
    return f"<p>Hypotheses across the meshes: {escape(verdicts)}. {escape(theory['statement'])}</p>"


def _diagnostics_table(scheme: Document) -> str:
    meshes = finished_meshes(scheme)
    if not meshes or not meshes[0]["diagnostics"]:
        return ""
    head = _cells(["diagnostic", "over time", *(f"n = {mesh['n']}" for mesh in meshes), "fitted order"], "th")
    body = []
    for label, first in meshes[0]["diagnostics"].items():
        values = (_number(mesh["diagnostics"][label]["value"], ".4g") for mesh in meshes)
        body.append(_cells([label, first["over_time"], *values, _number(scheme["diagnostic_rates"].get(label), ".2f")]))
    return f"<details><summary>Diagnostics across the meshes</summary>{_table([head], body)}</details>"


def _warnings(texts: Iterable[str]) -> str:
    return "".join(f'<p class="warning">{escape(text)}</p>' for text in texts)


def _scheme_section(scheme: Document, quantities: list[str]) -> str:
    notes = [f"n = {mesh['n']} failed: {mesh['failure']}" for mesh in scheme["meshes"] if "failure" in mesh]
    notes += [scheme["failure"]] if "failure" in scheme else []
    notes += [
        f"n = {mesh['n']} fell back to first order at {mesh['fall_backs']} faces to stay positive."
        for mesh in finished_meshes(scheme)
        if mesh["fall_backs"]
    ]
    return (
        f"<h3>{escape(scheme['label'])}</h3>"
        + _error_table(scheme, quantities)
        + _warnings(notes)
        + _theory(scheme)
        + _diagnostics_table(scheme)
    )


def _figure(figure: FigureFile) -> str:
    source = "data:image/png;base64," + base64.b64encode(figure.png).decode()
    return (
        f'<figure><img alt="{escape(figure.caption)}" src="{source}"><figcaption>{escape(figure.caption)} '
        f"Also as figures/{escape(figure.stem)}.pdf and .png.</figcaption></figure>"
    )


def _case_section(number: int, case: Document, figures: list[FigureFile]) -> str:
    reference = case["reference"]
    against = "the exact solution" if reference["kind"] == "exact" else f"the same scheme on n = {reference['cells']}"
    method = "cell averages" if case["compare"] == "averages" else f"quadrature on n = {reference['cells']}"
    setting = f"{case['name']}, in {case['dimension']}D: errors against {against}, by {method}."
    return (
        f'<h2 id="study-{number}">{escape(case["title"])}</h2>'
        + f"<p>{escape(setting)}</p>"
        + _warnings(text[0].upper() + text[1:] + "." for text in case["warnings"])
        + "".join(_scheme_section(scheme, case["quantities"]) for scheme in case["schemes"])
        + "".join(map(_figure, figures))
        + f"<details><summary>The input, with every default</summary><pre>{escape(case['input'])}</pre></details>"
    )


def render_page(document: Document, figures: list[list[FigureFile]] | None) -> str:
    """`figures` has a list per case, or is None without matplotlib."""
    cases = document["studies"]
    links = " · ".join(f'<a href="#study-{number}">{escape(case["title"])}</a>' for number, case in enumerate(cases))
    made = f"fluxlab {document['fluxlab']} on {document['processor']}"
    missing = (
        [
            "There are no figures, since matplotlib is missing. Install python3-matplotlib, then run "
            "`fluxlab report` on this folder."
        ]
        if figures is None
        else []
    )
    sections = "".join(
        _case_section(number, case, figures[number] if figures else []) for number, case in enumerate(cases)
    )
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(cases[0]['title']) if len(cases) == 1 else 'Convergence studies'}</title>"
        f'<style>{STYLE}</style></head><body><h1>Convergence report</h1><p class="note">{escape(made)}</p>'
        f"{f'<nav>{links}</nav>' if len(cases) > 1 else ''}{_warnings(missing)}{sections}</body></html>\n"
    )
