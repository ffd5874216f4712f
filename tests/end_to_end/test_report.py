"""The report, its figures and the LaTeX tables. Users' labels stay text in each."""
import json
import os
import shutil
import sys
from html.parser import HTMLParser

import pytest

from harness import DATA, Lab, read_csv, shell

LABELS = ['a<b & "c"_1%', "=cmd|' /C calc'!A0", "../../escape", r"_$x^2$ \input{f} #~ε", "<script>alert(1)</script>"]


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.texts, self.links = [], [], []
        self.feed(path.read_text())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.texts.append(data)


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    lab = Lab(tmp_path_factory.mktemp("report"))
    schemes = "".join(f"[[study.scheme]]\nlabel = {json.dumps(label)}\n" for label in LABELS)
    file = lab.write(
        "-a $(b) & c.toml",
        f"initial = 'sod'\n[study]\ntitle = {json.dumps(LABELS[0])}\ncells = [16, 32]\n"
        f"errors = ['density', {{ name = 'entropy', label = '+$1<i>' }}]\n{schemes}",
    )
    return lab.study(file, flags=[], out="deep/er/out; $x")


def test_the_page_is_self_contained_and_labels_are_text(awkward):
    page = Page(awkward.folder / "report.html")
    assert set(LABELS) <= set(page.texts) and "+$1<i>" in page.texts
    assert not {"script", "i", "link"} & set(page.tags)
    assert len(page.links) == 3 + len(LABELS) and all(link.startswith("data:image/png") for link in page.links)


def test_no_label_chooses_a_path(awkward):
    top = awkward.folder.parents[2]
    assert [path.suffix for path in top.rglob("*") if path.is_file() and awkward.folder not in path.parents] == [
        ".toml"
    ]
    names = {path.name for path in (awkward.folder / "figures").iterdir()}
    assert {f"a_b_c-{kind}.{suffix}" for kind in ("errors", "cost", "profiles") for suffix in ("png", "pdf")} <= names


def test_labels_are_text_in_figures(awkward):
    text = shell("pdftotext", awkward.folder / "figures/a_b_c-errors.pdf", "-")
    assert all(label in text for label in [*LABELS, "+$1<i>"])


def test_labels_are_no_formulas_in_the_csv_file(awkward):
    rows = read_csv(awkward.folder / "errors.csv")
    assert {row["scheme"] for row in rows} == {"'" + label if label[0] == "=" else label for label in LABELS}
    assert rows[1]["quantity"] == "'+$1<i>" and rows[0]["case"] == "'-a $(b) & c"


def test_the_tables_pass_through_latex(awkward, tmp_path):
    shutil.copy(awkward.folder / "errors.tex", tmp_path)
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\usepackage{booktabs}\begin{document}\input{errors}\end{document}"
    )
    log = shell("pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "paper.tex", cwd=tmp_path)
    text = "".join(shell("pdftotext", tmp_path / "paper.pdf", "-").split())
    assert 'a<b&"c"1%' in text.replace("_", "") and "<script>alert(1)</script>" in text and r"\input{f}" in text
    assert "Overfull" not in log


@pytest.mark.parametrize(
    "case, figures",
    [
        (
            "initial = 'four_shocks'\n"
            "study = { cells = [8], picture_cells = 12, reference = { kind = 'mesh', cells = 16 } }",
            4,
        ),
        ("initial = 'noh'\nstudy = { cells = [4, 6], aspect = [2, 1, 1] }", 4),
        (
            "initial = { name = 'expression', density = 1, pressure = 1, exact = true }\n"
            "time.end = 1\nstudy.cells = [4, 8]",
            4,
        ),
        ("initial = 'sod'\ntime.end = 0\ndiagnostics.quantities = []\nstudy.cells = [1, 3]", 3),
    ],
)
def test_any_study_has_a_report(lab, case, figures):
    study = lab.study(case, flags=[])
    assert Page(study.folder / "report.html").tags.count("img") == figures
    assert "Warning" not in lab.last.stderr


def test_without_matplotlib_the_tables_are_still_written(lab):
    bare = lab.write("python", f'#!/bin/sh\nexec {sys.executable} -S "$@"\n')
    os.chmod(bare, 0o755)
    for python, has_page in [(bare, True), ("no-such-python", False)]:
        lab.env["FLUXLAB_PYTHON"] = str(python)
        study = lab.study("initial = 'sod'\nstudy.cells = [8, 16]", flags=[])
        assert "install python3-matplotlib" in lab.last.stderr and (study.folder / "errors.tex").exists()
        assert (study.folder / "report.html").exists() == has_page


def test_a_study_stored_in_format_1_is_drawn_again(lab):
    folder = shutil.copytree(DATA / "format_1/study", lab.folder / "stored")
    lab("report", folder)
    assert "5.686e-02" in Page(folder / "report.html").texts
