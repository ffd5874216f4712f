"""The report, its figures and the LaTeX tables. Users' labels stay text in each."""
import json
import os
import shutil
import sys
import unicodedata
from html.parser import HTMLParser

import numpy as np
import pytest
from PIL import Image

from harness import DATA, FLUXES, Lab, fluxlab, only_errors, read_csv, shell

LABELS = ['a<b & "c"_1%', "=cmd|' /C calc'!A0", "../../escape", r"_$\input{f}$ #~ε", "<script>alert(1)</script>"]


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
    assert len(page.links) == 4 + len(LABELS) and all(link.startswith("data:image/png") for link in page.links)


def test_no_label_chooses_a_path(awkward):
    top = awkward.folder.parents[2]
    assert [path.suffix for path in top.rglob("*") if path.is_file() and awkward.folder not in path.parents] == [
        ".toml"
    ]
    names = {path.name for path in (awkward.folder / "figures").iterdir()}
    kinds = ("errors", "cost", "profiles")
    assert {f"a_b_c-{kind}.{suffix}" for kind in kinds for suffix in ("png", "pdf", "csv")} <= names


def test_labels_are_text_in_figures(awkward):
    text = shell("pdftotext", awkward.folder / "figures/a_b_c-errors.pdf", "-")
    assert all(label in text for label in [*LABELS, "+$1<i>"])


def test_labels_are_no_formulas_in_the_csv_file(awkward):
    rows = read_csv(awkward.folder / "errors.csv")
    assert {row["scheme"] for row in rows} == {"'" + label if label[0] == "=" else label for label in LABELS}
    assert rows[1]["quantity"] == "'+$1<i>" and rows[0]["case"] == "'-a $(b) & c"
    drawn = read_csv(awkward.folder / "figures/a_b_c-errors.csv")
    assert {row["series"] for row in drawn} == {row["scheme"] for row in rows} and drawn[-1]["quantity"] == "'+$1<i>"


def typeset(study, folder):
    shutil.copy(study.folder / "errors.tex", folder)
    (folder / "paper.tex").write_text(
        r"\documentclass{article}\usepackage{booktabs}\begin{document}\input{errors}\end{document}"
    )
    log = shell("pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "paper.tex", cwd=folder)
    assert "Overfull" not in log and "too large" not in log
    return "".join(shell("pdftotext", folder / "paper.pdf", "-").split())


def test_the_tables_pass_through_latex(awkward, tmp_path):
    text = typeset(awkward, tmp_path)
    assert 'a<b&"c"1%' in text.replace("_", "") and "<script>alert(1)</script>" in text and r"\input{f}" in text


def test_a_label_may_hold_mathematics_and_nothing_else(lab):
    formulas = [r"MUSCL $\kappa = \frac{1}{3}$", r"$\Delta t \le h^{5/3}$, $\bar{u}_{i+1}' < \sqrt\xi$", "$λ^2$"]
    others = [
        "$5 or $6",
        "$x^^5cend$",
        "$a^b^c$",
        "${x$",
        r"$\def\a{}$",
        "$a&b$",
        "$%$",
        "$$",
        "$" + "{" * 50 + "x" + "}" * 50 + "$",
    ]
    schemes = "".join(f"[[study.scheme]]\nlabel = {json.dumps(label)}\n" for label in formulas + others[:-1])
    case = f"initial = 'sod'\ndiagnostics.quantities = []\n[study]\ntitle = '{others[-1]}'\ncells = [8, 16]\n{schemes}"
    study = lab.study(case, flags=[])
    figure = shell("pdftotext", study.folder / "figures/input-errors.pdf", "-")
    texts = Page(study.folder / "report.html").texts
    assert set(others) <= set(texts) and all(label in figure for label in others[:-1])
    for text in (unicodedata.normalize("NFKC", figure), "".join(texts).split("study.scheme")[0]):
        assert "κ" in text and "ξ" in text and "λ" in text and "kappa" not in text
    lab.study(case, "study.title=short", out="short")
    latex = typeset(fluxlab.open_study(lab.folder / "short"), lab.folder)
    assert "κ=" in latex and "$x^^5cend$" in latex.replace("ˆ", "^")


def test_primes_roots_and_accents_are_typeset(lab):
    on_page = {
        "$u'^2$": "<var>u</var>′<sup>2</sup>",
        "$u_i''^2$": "<var>u</var><sub><var>i</var></sub>′′<sup>2</sup>",
        r"$\sqrt[3]{h}$": '<sup>3</sup>√<span class="overlined"><var>h</var></span>',
        r"${\hat{u}^2}^3$": "<var>u\u0302</var><sup>2</sup><sup>3</sup>",
        r"$\dot{\tilde{p}} \vec{v}$": "<var>p\u0303\u0307</var><var>v\u20d7</var>",
        r"$\bar\rho \ddot{x} \breve{a} \overline{\mathsf{v'}} \widehat{w} \widetilde{q}$": "<var>x\u0308</var>",
    }
    schemes = "".join(f"[[study.scheme]]\nlabel = {json.dumps(label)}\n" for label in on_page)
    study = lab.study(f"initial = 'sod'\ndiagnostics.quantities = []\n[study]\ncells = [8, 16]\n{schemes}", flags=[])
    page = (study.folder / "report.html").read_text()
    assert all(html in page and label in lab.last.stdout for label, html in on_page.items())
    for text in (typeset(study, lab.folder), shell("pdftotext", study.folder / "figures/input-errors.pdf", "-")):
        assert "′" in text and "$" not in text and "[3]" not in text


@pytest.mark.parametrize("accent", ["bar", "hat", "tilde", "dot", "vec"])
def test_an_accent_is_a_shape_above_its_letter(accent):
    """As text of its own, a renderer that shapes text would put it on a dotted circle."""
    import matplotlib
    from fluxlab.report import lettering, style

    with matplotlib.rc_context(style.SETTINGS):
        accented = lettering.lettering(rf"$\{accent}{{u}}$", 10.0)
        letter = lettering.outline("$u$", 10.0).get_extents()
    assert [unicodedata.normalize("NFKC", run.text) for run in accented.runs] == ["u"]
    (mark,) = (shape.get_extents() for shape in accented.shapes)
    assert letter.y1 < mark.y0 < mark.y1 < 10 and letter.x0 < (mark.x0 + mark.x1) / 2 < letter.x1


def series_in(path):
    """The columns after the first two, by those two."""
    series = {}
    for quantity, name, *numbers in (row.values() for row in read_csv(path)):
        series.setdefault((quantity, name), []).append([float(number) for number in numbers])
    return {key: np.array(rows).T for key, rows in series.items()}


def test_the_data_of_the_1d_figures_are_the_solutions(lab):
    study = lab.study(
        f"initial = 'sod'\ndiagnostics.quantities = []\nstudy = {{ cells = [20, 40], fluxes = {FLUXES} }}", flags=[]
    )
    profiles = series_in(study.folder / "figures/input-profiles.csv")
    assert {name for _, name in profiles} == {*FLUXES, "exact"}
    field = lab.run("initial = 'sod'\nmesh.cells = 40\nflux = 'hll'").final()
    energy = field.pressure / (0.4 * field.density)
    for name, values in [
        ("density", field.density),
        ("velocity", field.velocity[0]),
        ("pressure", field.pressure),
        ("internal_energy", energy),
    ]:
        assert profiles[name, "hll"] == pytest.approx(np.array([field.coordinates[0], values]))
    assert profiles["velocity", "exact"][1].max() == pytest.approx(0.92745, abs=1e-5)  # Toro, table 4.3
    errors = only_errors(study, "momentum", 3)
    for figure, x in [("errors", 1 / errors.n), ("cost", errors.wall_seconds)]:
        drawn = series_in(study.folder / f"figures/input-{figure}.csv")["momentum", "rusanov"]
        assert drawn == pytest.approx(np.array([x, errors.error]))
    assert "ausm_plus_up" in typeset(study, lab.folder).replace("plusup", "_plus_up")


def test_ten_schemes_differ_without_their_colours():
    from fluxlab.report.style import scheme_style

    styles = [scheme_style(index) for index in range(10)]
    for feature in (lambda one: one.colour, lambda one: one.marker, lambda one: (one.dashes, one.filled)):
        assert len(set(map(feature, styles))) == 10


@pytest.mark.parametrize(
    "lower, upper", [(0.0101, 0.0125), (3e-9, 7e-9), (1e-14, 20), (1e5, 1e5), (1 - 1e-11, 1), (0.99e-300, 1e-300)]
)
@pytest.mark.parametrize("logarithmic", [False, True])
def test_an_axis_has_at_least_two_different_labels(lower, upper, logarithmic):
    from fluxlab.report.charts import Axis, Name
    from fluxlab.report.scales import Scale

    scale = Scale(Axis(Name("", ""), logarithmic), [np.array([lower, upper])], 0, 90)
    labelled = [tick for tick in scale.ticks(24)[0] if tick.text]
    assert len({(tick.text, tick.exponent) for tick in labelled}) == len(labelled) >= 2
    assert all(-1e-3 <= scale(tick.value) <= 90.001 for tick in labelled)


def test_the_zoom_is_where_the_schemes_differ_most():
    from fluxlab.report.charts import Curve
    from fluxlab.report.profiles import where_curves_differ

    x = np.linspace(2, 4, 400)
    step = (x > 2.5).astype(float)
    curves = [Curve(None, x, y, None) for y in (step, step + 0.1 * np.exp(-(((x - 3.4) / 0.02) ** 2)))]
    assert where_curves_differ(curves, (2, 4)) == pytest.approx((3.4 - 0.125, 3.4 + 0.125), abs=0.006)


def test_the_difference_and_the_cut_in_2d(lab):
    case = "initial = 'four_shocks'\ndiagnostics.quantities = []\n"
    study = lab.study(
        case
        + "[study]\ncells = [6]\naspect = [2, 1]\nreference = { kind = 'mesh', cells = 18 }\ncut = [0.3, 1, 0.3, 0]\n"
        "fluxes = ['hll', 'roe']",
        flags=[],
    )
    coarse, fine = (lab.run(case, "flux=roe", f"mesh.cells=[{2 * n}, {n}]").final() for n in (6, 18))
    x, y, difference = series_in(study.folder / "figures/input-difference.csv")["density_difference", "roe"]
    assert difference == pytest.approx((coarse.density - fine.density.reshape(6, 3, 12, 3).mean(axis=(1, 3))).ravel())
    assert x[:12] == pytest.approx(coarse.coordinates[0]) and y[::12] == pytest.approx(coarse.coordinates[1])
    cut = series_in(study.folder / "figures/input-cut.csv")["density", "roe"]
    assert cut == pytest.approx(np.array([coarse.coordinates[1], coarse.density[:, 3]]))


def test_a_picture_has_y_upwards_and_large_data_come_on_request(lab):
    run = lab.run(
        "initial = { name = 'expression', density = '1 + y', pressure = 1 }\n"
        "mesh.cells = [280, 280]\ntime.end = 0\noutput = 'vtk'"
    )
    lab("report", run.folder)
    shell("pdftoppm", "-png", "-r", 150, "-singlefile", run.folder / "figures/run-fields.pdf", lab.folder / "printed")
    for file in (run.folder / "figures/run-fields.png", lab.folder / "printed.png"):
        image = Image.open(file).convert("L")
        assert image.getpixel((300, 80)) > image.getpixel((300, 380)) + 80  # the palette brightens with the value
    assert (
        not (run.folder / "figures/run-fields.csv").exists()
        and "--all-data" in (run.folder / "report.html").read_text()
    )
    lab("report", run.folder, "--all-data")
    assert (run.folder / "figures/run-fields.csv").read_text().count("\n") == 1 + 4 * 280 * 280


@pytest.mark.parametrize("cells, figure", [("[30]", "profiles"), ("[12, 8]", "fields"), ("[6, 5, 4]", "fields")])
def test_a_run_has_a_report_with_an_animation(lab, cells, figure):
    run = lab.run(
        f"initial = 'explosion'\nmesh.cells = {cells}\ntime.end = 0.2\n"
        "output = [{ name = 'vtk', every = 0.05 }, 'diagnostics']"
    )
    assert lab("report", run.folder).stderr == ""
    assert Page(run.folder / "report.html").tags.count("img") == 3
    assert Image.open(run.folder / "figures/run-animation.gif").n_frames == 4
    density = run.final().density
    drawn = series_in(run.folder / f"figures/run-{figure}.csv")["density", "t = 0.2"][-1]
    assert (drawn == (density[2] if density.ndim == 3 else density).ravel()).all()
    mass = series_in(run.folder / "figures/run-diagnostics.csv")["total_mass", "run"][1]
    assert (mass == run.diagnostics()["total_mass"]).all()


def test_a_runs_report_says_what_it_cannot_draw_and_keeps_anothers_page(lab):
    run = lab.run("initial = 'sod'\nmesh.cells = 8\noutput = 'png'")
    mine = lab.write(run.folder / "report.html", "mine")
    assert "from elsewhere" in lab("report", run.folder, status=2).stderr and mine.read_text() == "mine"
    mine.unlink()
    assert "needs an [[output]] named csv" in lab("report", run.folder).stderr


@pytest.mark.parametrize(
    "case, figures",
    [
        (
            "initial = 'four_shocks'\n"
            "study = { cells = [8], picture_cells = 12, reference = { kind = 'mesh', cells = 16 } }",
            7,
        ),
        ("initial = 'noh'\ntime.control = 'cfl'\nstudy = { cells = [4, 6], aspect = [2, 1, 1] }", 7),
        (
            "initial = { name = 'expression', density = 1, pressure = 1, exact = true }\n"
            "time.end = 1\nstudy.cells = [4, 8]",
            5,
        ),
        ("initial = 'sod'\ntime.end = 0\ndiagnostics.quantities = []\nstudy.cells = [1, 3]", 4),
    ],
)
def test_any_study_has_a_report(lab, case, figures):
    study = lab.study(case, flags=[])
    assert Page(study.folder / "report.html").tags.count("img") == figures
    assert "Warning" not in lab.last.stderr


def test_without_matplotlib_the_tables_are_still_written(lab):
    bare = lab.write("python", f'#!/bin/sh\nexec {sys.executable} -S "$@"\n')
    os.chmod(bare, 0o755)
    for python in (bare, "no-such-python"):
        lab.env["FLUXLAB_PYTHON"] = str(python)
        study = lab.study("initial = 'sod'\nstudy.cells = [8, 16]", flags=[])
        assert "install python3-matplotlib" in lab.last.stderr and (study.folder / "errors.tex").exists()
        assert "table" in Page(study.folder / "report.html").tags


def test_a_study_stored_in_format_1_is_drawn_again(lab):
    folder = shutil.copytree(DATA / "format_1/study", lab.folder / "stored")
    lab("report", folder)
    assert "5.686e-02" in Page(folder / "report.html").texts
    assert (folder / "figures/contact-profiles.pdf").exists()
    lab("report", shutil.copytree(DATA / "format_1/run", lab.folder / "run"))
    assert (lab.folder / "run/figures/run-animation.gif").exists()


@pytest.mark.parametrize(
    "content", ["{", '{"format_version": 2}', '{"format_version": 1, "studies": [{"schemes": []}]}']
)
def test_a_damaged_study_is_named(lab, content):
    lab.write("study.json", content)
    assert "study.json" in lab("report", ".", status=1).stderr


def test_a_dense_curve_is_thinned_and_keeps_its_extremes_and_gaps():
    from fluxlab.report.thinning import thinned

    x, y = np.linspace(0, 100, 200_000, endpoint=False), np.random.default_rng(1).normal(size=200_000)
    y[70_100:70_200] = np.nan
    few_x, few_y = thinned(x, y)
    assert len(few_x) < 2000 and (np.diff(few_x) > 0).all() and (few_x[0], few_x[-1]) == (x[0], x[-1])
    assert list(few_x[np.isnan(few_y)]) == [x[70_100], x[70_199]]
    for point, part in enumerate(y.reshape(100, -1)):
        kept = few_y[np.floor(few_x) == point]
        assert (np.nanmin(kept), np.nanmax(kept)) == (np.nanmin(part), np.nanmax(part))


def test_the_data_of_long_curves_are_written_on_request(lab):
    case = "initial = 'sod'\nmesh.cells = 2\ntime = { end = 1, step = 1.6e-5 }\n[diagnostics]\n"
    folder = lab.run(case).folder
    lab("report", folder)
    assert (folder / "figures/run-diagnostics.png").exists() and not (folder / "figures/run-diagnostics.csv").exists()
    assert "--all-data" in (folder / "report.html").read_text()
    lab("report", folder, "--all-data")
    files = folder / "diagnostics.csv", folder / "figures/run-diagnostics.csv"
    rows = [file.read_bytes().count(b"\n") - 1 for file in files]
    assert rows[1] == 5 * rows[0] > 300_000
