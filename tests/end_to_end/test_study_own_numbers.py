"""Methods with numbers of their own in studies, and in `fluxlab compare`."""
import numpy as np
import pytest
from harness import EXAMPLES, error_columns, needs_mpi, only_errors, read_csv

WAVE = """
initial = { name = "expression", exact = true, u = "sin(2 * pi * (x - t))" }
equations = "advection"
boundary = "periodic"
time.end = 0.25
[study]
cells = [8, 16]
errors = ["u_l2"]
"""
DEGREES = "{ method = { name = 'galerkin', degree = 2 } }, { method = { name = 'galerkin', degree = 3 } }"
BESIDE_MUSCL = f"study.scheme=[{DEGREES}, {{ method = 'muscl_hancock' }}]"
CUBIC = "method={ name = 'galerkin', degree = 3 }"
BLAST = "initial = 'toro3'\n[study]\ncells = [10, 20]\nerrors = ['density_l1']\n"


def schemes_of(study):
    return study.document["studies"][0]["schemes"]


def test_every_table_gives_the_unknowns(lab):
    study = lab.study(WAVE, BESIDE_MUSCL, "table=[{ kind = 'cost' }, { kind = 'errors' }]", flags=())
    assert study.schemes("input") == ["galerkin degree=2", "galerkin degree=3", "muscl_hancock"]
    expected = [24, 48, 32, 64, 8, 16]
    assert [mesh["unknowns"] for scheme in schemes_of(study) for mesh in scheme["meshes"]] == expected
    assert [int(row["unknowns"]) for row in read_csv(study.folder / "errors.csv")] == expected
    assert [int(row["unknowns"]) for row in read_csv(study.folder / "comparison.csv")] == expected[1::2]
    assert ["galerkin", "degree=3", "64"] in [line.split()[:3] for line in lab.last.stdout.splitlines()]
    tables = list((study.folder / "tables").iterdir())
    assert len(tables) == 2 and all("unknowns" in file.read_text() and "48" in file.read_text() for file in tables)
    page = (study.folder / "report.html").read_text()
    assert ">unknowns<" in page and ">48<" in page
    lab("report", study.folder)
    assert (study.folder / "report.html").read_text() == page
    assert "for muscl_hancock: comparing at points caps" in study.document["studies"][0]["warnings"][0]


def test_a_study_of_finite_volumes_gains_no_column(lab):
    study = lab.study(BLAST, "study.fluxes=['hll', 'hllc']")
    texts = [(study.folder / name).read_text() for name in ("errors.csv", "comparison.csv", "errors.tex", "study.json")]
    assert not any(word in text for word in ("unknowns", "marked") for text in [*texts, lab.last.stdout])


def test_sweeps_have_telling_labels(lab):
    by_degree = lab.study(WAVE, "study.cells=[4]", CUBIC, "study.sweep={ key = 'method.limiter', values = ['none'] }")
    assert by_degree.schemes("input") == ["galerkin limiter=none"]
    methods = "study.sweep={ key = 'method', values = [{ name = 'galerkin', degree = 1 }, 'quadrature'] }"
    assert lab.study(WAVE, "study.cells=[4]", methods).schemes("input") == ["galerkin degree=1", "quadrature"]


def test_an_error_that_is_added_later_measures_the_kept_polynomials(lab):
    both = "study.errors=['u_l2', 'u_l1']"
    lab.study(WAVE, CUBIC, out="kept")
    later = lab.study(WAVE, CUBIC, both, out="kept")
    assert lab.last.stderr.count("finished before") == 2
    assert error_columns(later) == error_columns(lab.study(WAVE, CUBIC, both))
    assert only_errors(later, "u_l1").order[-1] > 3.5


def test_a_reference_is_measured_as_its_polynomials(lab):
    exact = only_errors(lab.study(WAVE, CUBIC), "u_l2").error
    # On four times the cells, order 4 leaves the reference 1/256 of the error. Its averages would be off by 0.02.
    for cells in (64, 70):
        study = lab.study(WAVE, CUBIC, f"study.reference={{ kind = 'mesh', cells = {cells} }}")
        assert only_errors(study, "u_l2").error == pytest.approx(exact, rel=0.05)
    common = "study.reference={ kind = 'mesh', cells = 32, scheme.method = { name = 'galerkin', degree = 4 } }"
    for compare in ("study.compare=points", "study.compare=averages"):
        against = [lab.study(WAVE, "method=muscl_hancock", compare, *more) for more in ([], [common])]
        assert only_errors(against[1], "u_l2").error == pytest.approx(only_errors(against[0], "u_l2").error, rel=0.01)


@pytest.mark.parametrize("aspect", [[1], [1, 1]])
def test_pictures_show_the_polynomials(lab, aspect):
    reference = "study.reference={ kind = 'mesh', cells = 12 }"
    study = lab.study(WAVE, CUBIC, f"study.aspect={aspect}", "study.cells=[8]", reference)
    scheme = schemes_of(study)[0]
    own, finer = study.picture(scheme["meshes"][0]["picture"]), study.picture(scheme["reference_picture"])
    assert own.shape[1] >= 32 and (len(aspect) == 1 or finer.shape == own.shape)
    for picture in (own, finer):
        x = (np.arange(picture.shape[1]) + 0.5) / picture.shape[1]
        assert abs(picture - np.sin(2 * np.pi * (x - 0.25))).max() < 0.01  # the averages are off by 0.2 or more


def test_marked_cells_are_counted_and_pictured(lab):
    study = lab.study(BLAST, "study.scheme=[{ method = 'galerkin' }, {}]", "study.theory=true")
    marking, plain = schemes_of(study)
    counts = [mesh["marked_cells"] for mesh in marking["meshes"]]
    run = lab.run("initial = 'toro3'\nmethod = 'galerkin'\nmesh.cells = 20")
    assert counts[1] == run.summary["fall_backs"]["marks"] > 0 and "marked_cells" not in plain["meshes"][0]
    assert [row["marked_cells"] for row in read_csv(study.folder / "comparison.csv")] == [str(sum(counts)), ""]
    marks = study.variables(marking["meshes"][1]["picture"])["mark"].reshape(20, -1)
    assert marks.any() and (marks.T == [float(row["mark"]) for row in read_csv(run.folder / "final.csv")]).all()
    assert "theory is left out" in marking["theory"]["statement"]


def test_the_cache_tells_second_fluxes_apart(lab):
    sweep = "study.sweep={ key = 'method.volume_flux', values = ['ranocha', 'central'] }"
    study = lab.study(BLAST, "initial=density_wave", "time.end=0.05", CUBIC, sweep)
    assert "finished before" not in lab.last.stderr
    assert only_errors(study, "density_l1", 0).error[0] != only_errors(study, "density_l1", 1).error[0]


def test_the_dispersion_relation_is_left_out(lab):
    study = lab.study(WAVE, f"study.scheme=[{DEGREES}, {{}}]", "figure=[{ kind = 'dispersion' }]")
    assert ["dispersion" in scheme for scheme in schemes_of(study)] == [False, False, True]
    assert "dispersion relation is left out" in lab.last.stderr and (study.folder / "dispersion.csv").exists()


def test_samples_keep_their_polynomials_and_must_have_as_many_numbers(lab):
    case = WAVE.replace('u = "sin', 'constants = { a = 1 }, u = "a * sin')
    case += "[ensemble]\nsamples = 5\n[ensemble.vary]\n"
    one = only_errors(lab.study(WAVE, CUBIC), "u_l2").error
    study = lab.study(case + "'initial.constants.a' = 'index'", CUBIC)
    assert only_errors(study, "u_l2").error == pytest.approx(2 * one, rel=1e-6)
    varied = case + "'method.degree' = { values = [1, 2, 3, 4] }"
    assert "differ in the numbers" in lab.fails(varied, "method=galerkin", verb="study")


@needs_mpi
def test_ranks_read_the_same_polynomials_from_the_store(lab):
    settings = [CUBIC, "study.aspect=[1, 1]", "time.end=0.02", "study.reference='successive'"]
    lab.study(WAVE, *settings, out="kept", ranks=2)
    later = lab.study(WAVE, *settings, "study.errors=['u_l1']", out="kept", ranks=2)
    assert "finished before" in lab.last.stderr
    assert error_columns(later) == error_columns(lab.study(WAVE, *settings, "study.errors=['u_l1']"))


def test_compare_shows_the_unknowns(lab):
    lab.write("few/lax.toml", (EXAMPLES / "battery/high_order/lax.toml").read_text())
    schemes = ["{ name = 'galerkin', degree = 2 }", "muscl"]
    text = lab("compare", *schemes, "--battery", "few", "--out", "card", "--no-report", "--threads", 1).stdout
    card = {(row["scheme"], row["measure"]): row["value"] for row in read_csv(lab.folder / "card/scorecard.csv")}
    assert [card[label, "unknowns"] for label in ("galerkin degree=2", "muscl")] == ["600", "200"]
    assert ["600", "200"] in [line.split()[-2:] for line in text.splitlines()]
    assert int(card["galerkin degree=2", "marked_cells"]) > 0 and "marked cells" in text
