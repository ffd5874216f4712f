"""Schemes side by side: the table that a study opens with, the step's power, and `fluxlab compare`."""
import re
import shutil

import numpy as np
import pytest

from harness import EXAMPLES, TEST_PLUGINS, WENO, Lab, error_columns, fluxlab, only_errors, read_csv

THREE = "initial = 'sod'\n[study]\ncells = [20, 40]\nerrors = 'density_l1'\nfluxes = ['godunov', 'hll', 'rusanov']\n"
ROE = "roe entropy_fix=false"
WAVE = "initial = 'density_wave'\nstudy = { cells = [20, 40, 80], errors = 'density_l1', compare = 'averages' }\n"


def first_row(text, label):
    return next(line.split() for line in text.splitlines() if line.split()[:1] == [label])


def test_a_study_opens_with_a_row_for_each_scheme(lab):
    study = lab.study(THREE + "baseline = 'hll'")
    errors = {label: study.errors("input", label, "density_l1") for label in study.schemes("input")}
    latex = (study.folder / "errors.tex").read_text().split(r"\end{table}")[0]
    for row in read_csv(study.folder / "comparison.csv"):
        own = errors[row["scheme"]]
        ratio = own.error[-1] / errors["hll"].error[-1]
        assert float(row["error_ratio"]) == pytest.approx(ratio) and row["n"] == "40"
        assert float(row["cost_ratio"]) == pytest.approx(own.wall_seconds[-1] / errors["hll"].wall_seconds[-1])
        shown = [f"{own.error[-1]:.4e}", f"{own.order[-1]:.2f}", f"{ratio:.2f}"]
        assert first_row(lab.last.stdout, row["scheme"])[1:4] == shown
        assert first_row(latex, row["scheme"])[4:7:2] == [f"${text}$" for text in shown[1:]]
    assert " ".join(lab.last.stdout.split()).count("Lipschitz solutions only") == 1


@pytest.mark.parametrize(
    "setting, complaint",
    [
        ("study.baseline=hl", "did you mean 'hll'"),
        ("study.zoom=[0.5, 1.5]", "inside the mesh"),
        ("study.zoom=0.5", "two different points"),
        ("study.cut=[0, 0, 1, 1]", "not for a study in 1D"),
        ("study.step_power=0.5", "step_power"),
        ("study.reference.scheme.flux=hll", 'needs kind = "mesh"'),
        ("study.reference={ kind = 'mesh', cells = 80, scheme.initial = 'lax' }", "initial"),
    ],
)
def test_faulty_keys(lab, setting, complaint):
    assert complaint in lab.fails(THREE, setting, verb="study")


def test_a_short_run_is_timed_more_than_once(lab):
    meshes = [mesh for scheme in lab.study(THREE).document["studies"][0]["schemes"] for mesh in scheme["meshes"]]
    assert max(mesh["timings"] for mesh in meshes) >= 3


def test_fall_backs_are_in_every_table(lab):
    case = "initial = 'le_blanc'\nflux = 'hllc'\n"
    counts = [sum(lab.run(case, *WENO, f"mesh.cells={n}").summary["fall_backs"].values()) for n in (45, 90)]
    study = lab.study(
        case + "[study]\ncells = [45, 90]\nerrors = 'density'\n[[study.scheme]]\n"
        "[[study.scheme]]\nlabel = 'weno'\nreconstruction = 'weno5'\nintegrator = 'ssprk3'"
    )
    assert min(counts) > 0 and [int(row["fall_backs"]) for row in read_csv(study.folder / "errors.csv")] == [
        0,
        0,
        *counts,
    ]
    assert first_row(lab.last.stdout, "weno")[-1] == str(sum(counts)) and f" {counts[0]}\n" in lab.last.stdout
    assert all(f"${count}$ \\\\" in (study.folder / "errors.tex").read_text() for count in (*counts, sum(counts)))


def test_a_step_that_shrinks_faster_shows_the_fifth_order(lab):
    assert only_errors(lab.study(WAVE, *WENO, "study.cells=[80, 160]"), "density_l1").order[-1] < 3.5
    study = lab.study(WAVE, *WENO, "study.cells=[80, 160]", "study.step_power=5/3")
    assert only_errors(study, "density_l1").order[-1] == pytest.approx(5, abs=0.15)
    assert error_columns(lab.study(study.document["studies"][0]["input"])) == error_columns(study)


def test_each_scheme_may_have_its_own_power_of_a_fixed_step(lab):
    schemes = "[{ label = 'a', step_power = 2 }, { label = 'b' }]"
    study = lab.study(WAVE + "time = { end = 0.1, step = 0.01 }", "study.step_power=1", f"study.scheme={schemes}")
    steps = [[mesh["steps"] for mesh in scheme["meshes"]] for scheme in study.document["studies"][0]["schemes"]]
    assert steps == [[10, 40, 160], [10, 20, 40]]


def test_one_scheme_can_make_the_reference_for_all(lab):
    sharp = "{ flux = 'hllc', reconstruction = 'muscl', integrator = 'ssprk2' }"
    study = lab.study(THREE, "time.cfl=0.8", f"study.reference={{ kind = 'mesh', cells = 80, scheme = {sharp} }}")
    assert lab.last.stderr.count("computing") == 1
    fine = lab.run("initial = 'sod'\nmesh.cells = 80\n" + sharp[2:-2].replace(", ", "\n")).final().density
    coarse = lab.run("initial = 'sod'\nmesh.cells = 40\nflux = 'rusanov'\ntime.cfl = 0.8").final().density
    assert only_errors(study, "density_l1", 2).error[-1] == pytest.approx(abs(np.repeat(coarse, 2) - fine).mean())


@pytest.fixture(scope="module")
def card(tmp_path_factory):
    lab = Lab(tmp_path_factory.mktemp("compare"))
    output = lab("compare", "godunov", "HLLE", "{ name = 'roe', entropy_fix = false }", "--out", "card")
    folder = lab.folder / "card"
    rows = read_csv(folder / "scorecard.csv")
    assert list(rows[0]) == ["scheme", "test", "measure", "value"] and "warning" not in output.stderr
    return {(row["scheme"], row["test"], row["measure"]): row["value"] for row in rows}, output.stdout, folder


def test_the_scorecard_shows_the_known_vices(card):
    values, text, _ = card
    outcome = {key[:2]: value for key, value in values.items() if key[2] == "outcome"}
    assert len({test for _, test in outcome}) >= 12
    assert outcome[ROE, "toro2"] == outcome[ROE, "near_vacuum"] == "breaks" and f"{ROE} breaks on" in text
    assert "breaks" not in [value for (flux, _), value in outcome.items() if flux != ROE]
    assert float(values["godunov", "standing_contact", "density_l1"]) < 1e-12
    assert [outcome[flux, "standing_contact"] for flux in ("godunov", "hlle", ROE)] == ["wins", "loses", "wins"]
    assert float(values["hlle", "carbuncle", "cross_flow"]) < 1e-3 < float(values["godunov", "carbuncle", "cross_flow"])
    assert float(values["hlle", "smooth_order", "order"]) == pytest.approx(1, abs=0.1)
    assert [values[flux, "audits", "positivity"] for flux in ("hlle", ROE)] == ["holds", "fails"]


def test_the_scorecard_is_one_page_that_can_be_drawn_again(card, lab):
    folder = shutil.copytree(card[2], lab.folder / "copy")
    page = (folder / "report.html").read_text()
    assert page.count("<img") == len(list((EXAMPLES / "battery").glob("*.toml"))) and "no_sonic_glitch" in page
    assert len(re.findall(r'breaks">breaks<', page)) == list(card[0].values()).count("breaks")
    (folder / "report.html").unlink()
    lab("report", folder)
    assert (folder / "report.html").read_text() == page


def test_a_battery_of_ones_own_with_another_order_and_parameters(lab):
    file = lab.write("mine/wave.toml", (EXAMPLES / "battery/smooth_order.toml").read_text())
    settings = ["--set", "reconstruction=muscl", "--set", "integrator=ssprk2"]
    fluxes = ["sound", "{ name = 'vfv', epsilon = 0.5 }", "--plugin-path", TEST_PLUGINS / "broken_fluxes"]
    lab("compare", *fluxes, "--battery", "mine", "--out", "out", "--no-report", *settings)
    rows = read_csv(lab.folder / "out/scorecard.csv")
    orders = {row["scheme"]: float(row["value"]) for row in rows if row["measure"] == "order"}
    alone = lab.study(file, *settings[1::2], "flux={ name = 'vfv', epsilon = 0.5 }")
    assert orders["sound"] > 1.7 and orders["vfv epsilon=0.5"] == only_errors(alone, "density_l1").order[-1]
    assert {row["scheme"] for row in rows if row["test"] == "audits"} == set(orders)


@pytest.mark.parametrize(
    "words, complaint",
    [
        (["hlcc"], "did you mean 'hllc'"),
        (["hll", "HLL"], "named twice"),
        (["wenno5"], "did you mean 'weno5'"),
        (["hll", "weno5"], "take different tests"),
        (["{ epsilon = 1 }"], "needs a name"),
        (["hll", "--set", "flux=roe"], "cannot name the flux"),
        (["hll", "--battery", "."], "holds no study file"),
    ],
)
def test_what_compare_refuses(lab, words, complaint):
    assert lab("compare", *words, status=2).stderr.count(complaint) == 1 and not list(lab.folder.iterdir())


def test_methods_are_schemes_with_their_own_labels_and_defaults(lab):
    schemes = "[{ method = 'finite_difference' }, { method = 'muscl_hancock', flux = 'hll' }, { flux = 'hll' }]"
    study = lab.study(WAVE, f"study.scheme={schemes}")
    assert study.schemes("input") == ["finite_difference", "muscl_hancock hll", "hll"]
    assert [round(only_errors(study, "density_l1", index).order[-1]) for index in (1, 2)] == [2, 1]
    assert only_errors(study, "density_l1").order[-1] > 4
    assert lab.study(WAVE, "method=quadrature", "study.compare=points").schemes("input") == ["quadrature"]
    assert "caps the order at 1" in lab.last.stderr


def test_point_values_are_set_beside_point_values(lab):
    case = "initial = 'density_wave'\nmethod = 'finite_difference'\ntime.end = 0\n"
    for reference in ("'exact'", "{ kind = 'mesh', cells = 64 }"):
        study = lab.study(
            case + f"study = {{ cells = [8], aspect = [1, 1], compare = 'averages', reference = {reference} }}"
        )
        scheme = study.document["studies"][0]["schemes"][0]
        shown = study.picture(scheme["meshes"][0]["picture"])
        assert study.picture(scheme["reference_picture"]) == pytest.approx(shown, abs=1e-5)  # averages differ by 1e-2
    converted = lab.study(study.document["studies"][0]["input"], "study.reference.scheme.method=quadrature")
    assert only_errors(converted, "density").error[0] < 1e-8  # the reference's averages differ by 1e-4
    lab("exact", lab.write("c.toml", case + "mesh.cells = [8, 8]"), "--out", "exact")
    assert fluxlab.open_run(lab.folder / "exact").final().density == pytest.approx(shown, abs=1e-14)


def test_the_opening_table_has_the_last_order_and_no_column_of_zeros(lab):
    schemes = "study.scheme=[{ label = 'a' }, { label = 'b', flux = 'hll' }]"
    study = lab.study(WAVE, schemes, "study.cells=[4, 8, 16, 32]")
    errors, row = only_errors(study, "density_l1"), read_csv(study.folder / "comparison.csv")[0]
    last, fit = np.log2(errors.error[-2] / errors.error[-1]), -np.polyfit(np.log(errors.n), np.log(errors.error), 1)[0]
    assert first_row(lab.last.stdout, "a")[2] == f"{last:.2f}" != f"{fit:.2f}" and "fall-backs" not in lab.last.stdout
    assert (float(row["order"]), float(row["fitted_order"])) == pytest.approx((last, fit))
    labels = re.findall(r"\\label\{tab:input-(.*)\}", (study.folder / "errors.tex").read_text())
    assert labels == ["comparison", "convergence", "errors-density_l1"]


@pytest.mark.parametrize(
    "settings, shown",
    [([], True), (["flux=hll"], False), (["flux=hll", "study.theory=true"], True), (["study.theory=false"], False)],
)
def test_the_theory_is_given_for_its_own_scheme_or_on_request(lab, settings, shown):
    lab.study(WAVE, *settings)
    assert ("theorem" in lab.last.stdout) == ("hypotheses" in lab.last.stdout) == shown


@pytest.mark.parametrize(
    "setting, warned",
    [("study.step_power=1.5", True), ("study.step_power=5/3", False), ("initial=sod", False)],
)
def test_the_integrators_order_gets_a_warning_only_where_it_shows(lab, setting, warned):
    lab.study(WAVE + "time.end = 0.01", "method=finite_difference", "integrator=ssprk3", setting)
    assert ("which the errors will show" in lab.last.stderr) == warned


def test_reconstructions_and_methods_have_a_battery_and_a_dispersion_relation(lab):
    lab.write("few/order.toml", (EXAMPLES / "battery/high_order/smooth_order.toml").read_text())
    assert "Woodward-Colella" in lab("compare", "weno5", "--dry-run").stdout
    assert lab("compare", "hll", "--battery", "high_order", "--dry-run").stdout.count("[study]") == 11
    lab("compare", "constant", "teno5", "muscl_hancock", "--battery", "few", "--out", "o")
    assert "warning" not in lab.last.stderr
    rows = read_csv(lab.folder / "o/scorecard.csv")
    orders = {row["scheme"]: round(float(row["value"])) for row in rows if row["test"] == row["measure"] == "order"}
    assert orders == {"constant": 1, "teno5": 5, "muscl_hancock": 2}
    assert {row["scheme"] for row in rows if row["test"] == "audits"} == set(orders)
    assert (lab.folder / "o/figures/dispersion.pdf").exists()
    # On long waves TENO is the linear upwind scheme of fifth order.
    wave, real, imaginary = (part[:30] for part in fluxlab.open_study(lab.folder / "o").dispersion("order", "teno5"))
    face = sum(weight * np.exp(1j * cell * wave) for cell, weight in enumerate([2, -13, 47, 27, -3], -2)) / 60
    assert real + 1j * imaginary == pytest.approx(-1j * face * (1 - np.exp(-1j * wave)), abs=1e-5)
