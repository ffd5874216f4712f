"""Studies with solid boxes and on mapped meshes, and the tests of `fluxlab compare` that a scheme cannot run."""
import json
import shutil

import numpy as np
import pytest
from harness import EXAMPLES, needs_mpi, only_errors, read_csv

SLIDING = """
boundary = { x = "periodic", y = "wall" }
time.end = 0.1
[initial]
name = "expression"
exact = true
density = "2 + sin(2 * pi * (x - t)) * cos(y)"
velocity = [1, 0]
pressure = 1
[study]
cells = [4, 8]
aspect = [1, 1]
errors = ["density_l1", "density_l2"]
statistics = ["mean"]
normalize = true
"""
WITH_LID = ["mesh.upper=[1, 2]", "study.aspect=[1, 2]", "mesh.solid=[{ lower = [0, 1], upper = [1, 2] }]"]
IDENTITY = "mesh.map={ name = 'expression', x = 'xi', y = 'eta' }"
STEP = "initial = 'forward_step'\ntime.end = 0.1\n[study]\naspect = [3, 1]\ncells = [5, 10]\nreference = 'successive'\n"
REFERENCES = ["'exact'", "'successive'", "{ kind = 'mesh', cells = 12 }"]


def errors_of(study):
    return {(row["n"], row["quantity"]): float(row["error"]) for row in read_csv(study.folder / "errors.csv")}


def first_scheme(study):
    return study.document["studies"][0]["schemes"][0]


@pytest.mark.parametrize("compare", ["points", "averages"])
@pytest.mark.parametrize("reference", REFERENCES)
def test_a_solid_lid_and_the_identity_change_no_normalized_error(lab, reference, compare):
    settings = [f"study.reference={reference}", f"study.compare={compare}", "time.step=0.01"]
    plain = errors_of(lab.study(SLIDING, *settings))
    assert len(plain) > 3 and plain["4", "density_l1"] > 1e-3
    assert errors_of(lab.study(SLIDING, *settings, *WITH_LID)) == pytest.approx(plain, rel=1e-9, abs=1e-13)
    assert errors_of(lab.study(SLIDING, *settings, IDENTITY)) == pytest.approx(plain, rel=1e-6, abs=1e-9)


@pytest.mark.parametrize("geometry", [WITH_LID, ["mesh.map={ name = 'expression', x = 'xi', y = 'xi + 2 * eta' }"]])
def test_a_result_with_geometry_is_a_reference(lab, geometry):
    cells = "mesh.cells=[16, 32]" if geometry is WITH_LID else "mesh.cells=[16, 16]"
    fine = lab.run(SLIDING.split("[study]")[0], cells, *(one for one in geometry if not one.startswith("study")))
    from_file = lab.study(SLIDING, *geometry, f"study.reference={{ kind = 'file', path = '{fine.folder}' }}")
    computed = lab.study(SLIDING, *geometry, "study.reference={ kind = 'mesh', cells = 16 }")
    assert only_errors(from_file, "density_l1").error == pytest.approx(only_errors(computed, "density_l1").error)


def test_normalize_divides_by_the_mapped_area(lab):
    doubled = "mesh.map={ name = 'expression', x = 'xi', y = '2 * eta' }"
    whole, mean = (errors_of(lab.study(SLIDING, doubled, f"study.normalize={on}")) for on in ("false", "true"))
    assert mean == pytest.approx({key: value / 2 ** (0.5 if "l2" in key[1] else 1) for key, value in whole.items()})


def test_all_meshes_are_checked_before_any_runs(lab):
    reference = "study.reference={ kind = 'mesh', cells = 64 }"
    message = lab.fails(STEP, "study.cells=[3, 10, 12]", reference, "study.picture_cells=21", verb="study")
    assert message.count("must be a multiple of 5") == 4 and "fits is n = 5" in message
    for key, n, below in [("cells", 12, 10), ("reference.cells", 64, 60), ("picture_cells", 21, 20)]:
        line = next(line for line in message.splitlines() if f"study.{key}: on n = {n} " in line)
        assert line.endswith(f"are n = {below} and n = {below + 5}")
    assert [file.name for file in lab.folder.iterdir()] == ["input.toml"]


def test_pictures_have_holes_and_solid_cells_are_no_unknowns(lab):
    study = lab.study(STEP)
    mesh = first_scheme(study)["meshes"][-1]
    solid = np.zeros((10, 30), bool)
    solid[:2, 6:] = True
    assert (np.isnan(study.picture(mesh["picture"])) == solid).all() and mesh["unknowns"] == 252
    assert "theory is left out" in lab.last.stdout and first_scheme(study)["theory"]["guaranteed_rates"] is None


def test_pictures_of_a_mapped_mesh_have_their_vertices(lab):
    sheared = "mesh.map={ name = 'expression', x = 'xi + eta', y = '2 * eta' }"
    study = lab.study(SLIDING, sheared, "study.cut=[0.5, 0.1, 1.5, 1.9]")
    scheme = first_scheme(study)
    xi, eta = np.meshgrid(*[np.linspace(0, 1, 9)] * 2)
    finest = scheme["meshes"][-1]
    for picture in (finest["picture"], finest["statistics"]["picture"], scheme["reference_picture"]):
        vertices = np.load((study.folder / picture).with_suffix(".vertices.npy"))
        assert vertices == pytest.approx(np.dstack([xi + eta, 2 * eta]))
    assert "theory is left out" in lab.last.stdout and "caps the order" not in lab.last.stderr


def test_the_cache_tells_geometries_apart(lab):
    shapes = [
        "mesh.solid = [{ lower = [0, 0], upper = [1, 0.25] }]",
        "mesh.solid = [{ lower = [0, 0], upper = [1, 0.5] }]",
        "mesh.map = { name = 'expression', x = 'xi', y = 'eta / 2' }",
        "mesh.map = { name = 'expression', x = 'xi', y = 'eta / 3' }",
    ]
    case = SLIDING + "".join(f"[[study.scheme]]\nlabel = 's{k}'\n{shape}\n" for k, shape in enumerate(shapes))
    study = lab.study(case)
    assert "finished before" not in lab.last.stderr
    assert len({only_errors(study, "density_l1", index).error[-1] for index in range(4)}) == 4
    again = lab.study(study.document["studies"][0]["input"], flags=["--no-report", "--cache", study.folder / "cache"])
    assert lab.last.stderr.count("finished before") == 8 and errors_of(again) == errors_of(study)


@needs_mpi
def test_ranks_measure_the_same_bits_around_a_step(lab):
    assert errors_of(lab.study(STEP, ranks=3)) == errors_of(lab.study(STEP))


@pytest.fixture
def battery(lab):
    for name in ("blunt_body.toml", "toro1.toml"):
        lab.write(f"few/{name}", (EXAMPLES / "battery" / name).read_text())
    return ["--battery", "few", "--out", "card", "--no-report", "--threads", 1]


def scorecard(lab):
    return {tuple(row.values())[:3]: row["value"] for row in read_csv(lab.folder / "card/scorecard.csv")}


def totals(text, name):
    return [int(word) for word in next(line for line in text.splitlines() if f"  {name}  " in line).split()[-3:]]


def test_a_flux_is_not_ranked_on_a_mesh_that_it_cannot_serve(lab, battery):
    text = lab("compare", "vfv", "hlle", "roe", *battery).stdout
    card = scorecard(lab)
    assert [key[2] for key in card if key[:2] == ("vfv", "blunt_body")] == ["outcome", "reason"]
    outcomes = [card[flux, "blunt_body", "outcome"] for flux in ("vfv", "hlle", "roe")]
    assert outcomes == ["not applicable", "wins", "loses"]
    assert "mapped" in card["vfv", "blunt_body", "reason"] and "vfv cannot run 'Blunt body" in text
    assert card["vfv", "audits", "consistency"] == "holds"
    for mark in ("wins", "loses"):
        assert totals(text, mark) == [int(card[flux, "toro1", "outcome"] == mark) for flux in ("vfv", "hlle", "roe")]
    # Rayleigh's formula gives 515.5 at Mach 20.
    hlle = json.loads((lab.folder / "card/study.json").read_text())["studies"][0]["schemes"][0]
    pressure = hlle["meshes"][0]["diagnostics"]["nose_pressure"]["last"]
    error = float(card["hlle", "blunt_body", "nose_pressure_error"])
    assert error == pytest.approx(abs(pressure / 515.5 - 1), abs=1e-4)
    lab("report", "card")
    page = (lab.folder / "card/report.html").read_text()
    assert page.count(">n/a<") == 1 and "vfv cannot run" in page


def test_a_test_that_nobody_can_run_keeps_its_row(lab, battery):
    text = lab("compare", "hll", "hllc", "--set", "method=finite_difference", *battery).stdout
    assert next(line for line in text.splitlines() if "Blunt body" in line).split()[-2:] == ["n/a", "n/a"]
    assert scorecard(lab)["hll", "blunt_body", "outcome"] == "not applicable"
    (lab.folder / "few/toro1.toml").unlink()
    shutil.rmtree(lab.folder / "card")
    assert "vfv cannot run 'Blunt body" in lab("compare", "vfv", *battery, status=2).stderr


@pytest.mark.parametrize(
    "words, complaint",
    [
        (["hll", "{ name = 'vfv', epsilom = 1 }"], "did you mean 'epsilon'"),
        (["muscl_hancock", "weno5", "--set", "integrator=ssprk3"], "makes a whole step"),
        (["hll", "vfv", "--set", "study.zoom=[0.1, 0.2]"], "is not for a study in 2D"),
    ],
)
def test_a_mistake_is_not_taken_for_a_test_that_does_not_apply(lab, battery, words, complaint):
    assert complaint in lab("compare", *words, *battery, status=2).stderr


@pytest.mark.parametrize(
    "setting, complaint",
    [("study.score.measure=cost", "target needs measure"), ("diagnostics.quantities=[]", "and there is none")],
)
def test_a_target_needs_a_diagnostic(lab, setting, complaint):
    assert complaint in lab.fails(EXAMPLES / "battery/blunt_body.toml", setting, verb="study")
