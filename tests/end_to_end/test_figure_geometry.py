"""Readers and figures with solid cells, mapped meshes, and methods that have numbers of their own."""
import numpy as np
import pytest
from PIL import Image

from harness import PROGRAM, fluxlab
from test_figures import drawn, words_of

# The averages of linear data are their values at the centroids, and differences give their gradient exactly.
RAMP = "initial = { name = 'expression', density = '9 + x + 2 * y', pressure = '1' }\n"
SPIN = "initial = { name = 'expression', density = '1', velocity = ['-3 * y', '2 * x'], pressure = '90' }\n"
START = "time.end = 0\ndiagnostics.quantities = []\n"
# Both have the solid cells [4:8, 2:5].
BOX = "[mesh]\ncells = [8, 12]\nlower = [0, 0]\nupper = [2, 3]\nsolid = [{ lower = [0.5, 1], upper = [1.25, 2] }]\n"
FAN = """[mesh]
cells = [8, 12]
lower = [1, 0]
upper = [3, 3]
solid = [{ lower = [1.5, 1], upper = [2.25, 2] }]
map = { name = 'expression', x = '-xi * cos(eta)', y = 'xi * sin(eta)' }
"""
LINE = "mesh = { cells = [10], lower = [1], upper = [2], map = { name = 'expression', x = '-xi^2' } }\n"
WRITERS = ["csv", "vtk", "vtkhdf", "hdf5"]
SOLID = np.pad(np.ones((4, 3), bool), ((4, 4), (2, 3)))


def fan_vertices():
    radius, angle = np.meshgrid(np.linspace(1, 3, 9), np.linspace(0, 3, 13))
    return np.array([-radius * np.cos(angle), radius * np.sin(angle)])


def grey_in(folder, stem):
    return (np.array(Image.open(folder / f"figures/{stem}.png")) == 180).all(axis=2)


def without_study_mesh(mesh):
    return mesh.replace("cells = [8, 12]\n", "")


@pytest.mark.parametrize("writer", WRITERS)
def test_readers_give_the_geometry(lab, writer):
    output = f"output = [{{ name = '{writer}' }}]\n"
    fan, box = (lab.run(RAMP + START + output + mesh).final() for mesh in (FAN, BOX))
    assert fan.is_mapped and not box.is_mapped
    assert fan.vertices == pytest.approx(fan_vertices(), abs=1e-14)
    assert fan.volumes == pytest.approx(np.tile(0.5 * np.sin(0.25) * np.diff(np.linspace(1, 3, 9) ** 2), (12, 1)))
    assert box.volumes == pytest.approx(np.full((12, 8), 1 / 16)) and box.vertices[:, 4, 2] == pytest.approx([0.5, 1])
    for field in (fan, box):
        x, y = field.centroids
        assert type(field) is fluxlab.Field and field.velocity.shape == (2, 12, 8)
        assert (field.is_solid == SOLID).all()
        assert field.density == pytest.approx(np.where(SOLID, np.nan, 9 + x + 2 * y), nan_ok=True, rel=1e-12)
    line = lab.run(RAMP.replace(" + 2 * y", "") + START + output + LINE).final()
    faces = -np.linspace(1, 2, 11) ** 2
    assert line.vertices[0] == pytest.approx(faces) and line.volumes == pytest.approx(-np.diff(faces))
    assert line.density == pytest.approx(9 + line.coordinates[0])


def test_a_mapped_table_is_not_read_without_its_vertices(lab):
    run = lab.run(RAMP + START + "output = [{ name = 'csv' }]\n" + FAN)
    with pytest.raises(fluxlab.ResultError, match="vertices.csv"):
        fluxlab.open_field(lab.write("alone/final.csv", (run.folder / "final.csv").read_bytes()))


@pytest.mark.parametrize("mesh", [BOX, FAN], ids=["box", "fan"])
def test_a_solid_is_a_grey_body_in_its_place_and_leaves_no_trace(lab, mesh):
    styles = ["contours", "colour", "schlieren"]
    figures = "".join(f"[[figure]]\nkind = 'field'\nname = '{style}'\nstyle = '{style}'\n" for style in styles)
    run = lab.run(RAMP + START + mesh + figures)
    field = run.final()
    lower, upper = field.vertices.min(axis=(1, 2)), field.vertices.max(axis=(1, 2))
    is_dark = np.array(Image.open(run.folder / "figures/run-contours.png").convert("L")) < 100
    columns, rows = (np.flatnonzero(is_dark.mean(axis) > 0.8 * is_dark.mean(axis).max()) for axis in (0, 1))
    pixel = (upper[0] - lower[0]) / np.ptp(columns)
    down, across = np.nonzero(grey_in(run.folder, "run-contours"))
    centre = lower + pixel * np.array([across.mean() - columns[0], rows[-1] - down.mean()])
    assert centre == pytest.approx(np.average(field.centroids[:, SOLID], 1, field.volumes[SOLID]), abs=4 * pixel)
    # Its outline, at most 4 pixels wide, covers the rim of a body that is over 100 pixels across.
    assert len(down) * pixel**2 == pytest.approx(field.volumes[SOLID].sum(), rel=0.06)
    assert grey_in(run.folder, "run-colour").sum() > 0.4 * len(down)  # the colour bar makes the frame smaller
    assert grey_in(run.folder, "run-schlieren").sum() > 0.9 * len(down)
    ((x, y, shade),) = drawn(run.folder, "run-schlieren").values()
    assert np.array([x, y]) == pytest.approx(field.centroids.reshape(2, -1))
    assert shade == pytest.approx(np.where(SOLID, np.nan, np.exp(-8)).ravel(), nan_ok=True)


def test_vorticity_and_zoom_follow_a_mapping(lab):
    figure = "[[figure]]\nkind = 'field'\nfield = 'vorticity'\nstyle = 'colour'\nzoom = [[-2, 0], [0.5, 2.5]]\n"
    run = lab.run(SPIN + START + FAN + figure)
    x, y = run.final().centroids
    shown = (-2 < x) & (x < 0) & (0.5 < y) & (y < 2.5)
    (values,) = drawn(run.folder, "run-field").values()
    assert values == pytest.approx(np.array([x, y, np.where(SOLID, np.nan, 5)])[:, shown], nan_ok=True)
    beyond = figure.replace("[-2, 0]", "[3.5, 4]")
    assert "but the data lie in [-3, 2.9699" in lab.fails(SPIN + START + FAN + beyond)
    assert "[-3, 2.9699" in lab("report", run.folder, "--figures", lab.write("beyond.toml", beyond), status=2).stderr


def test_a_cut_meets_the_true_cells(lab):
    cuts = {"hole": [-2.9, 0.3, 2.9, 0.3], "body": [0.1, 0.1, 0.1, 2.9], "side": [-1, 0, -3, 0]}
    figures = "".join(f"[[figure]]\nkind = 'profile'\nname = '{name}'\ncut = {cut}\n" for name, cut in cuts.items())
    run = lab.run(RAMP + START + FAN + figures)
    density = run.final().density
    (hole,), (body,), (side,) = (drawn(run.folder, f"run-{name}").values() for name in cuts)
    assert side[0] == pytest.approx(np.arange(-2.875, -1, 0.25)) and (side[1] == density[0, ::-1]).all()
    assert body[1] == pytest.approx(density[6], nan_ok=True)  # the angles of that row are from 1.5 to 1.75
    assert grey_in(run.folder, "run-body").mean() > 0.05 > grey_in(run.folder, "run-hole").mean()
    (gap,) = hole[0][np.isnan(hole[1])]
    assert abs(gap) < 0.1 and np.sort(abs(hole[0]))[1] > 0.9
    # No point of a cell is further than 0.4 from its centroid, and the gradient is below 2.24.
    assert np.nanmax(abs(hole[1] - (9.6 + hole[0]))) < 0.9


def test_a_cut_along_a_wall_shows_the_fluid(lab):
    run = lab.run(RAMP + START + BOX + "[[figure]]\nkind = 'profile'\ncut = [0, 1, 2, 1]\n")
    ((x, values),) = drawn(run.folder, "run-profile").values()
    assert values == pytest.approx(9 + x + 2 * np.where((0.5 < x) & (x < 1.25), 0.875, 1.125))


def test_a_stretched_line_is_drawn_at_its_centroids(lab):
    case = "initial = { name = 'expression', density = '9 + x', pressure = '1', exact = true }\n" + START + LINE
    run = lab.run(case + "[[figure]]\nkind = 'profile'\n")
    curves, faces = drawn(run.folder, "run-profile"), -np.linspace(2, 1, 11) ** 2
    assert curves["density", "t = 0.0"][0] == pytest.approx((faces[1:] + faces[:-1]) / 2)
    assert len(curves) == 2 and all(values == pytest.approx(9 + x) for x, values in curves.values())


def test_usual_figures_of_an_ensemble_and_of_a_slice(lab):
    vary = "[ensemble]\nsamples = 2\nvary.'gas.gamma' = { uniform = [1.3, 1.5] }\n"
    run = lab.run(RAMP + START + FAN + vary)
    lab("report", run.folder)
    x, y, mean = drawn(run.folder, "run-statistics")["density_mean", "density_mean"]
    assert mean == pytest.approx(np.where(SOLID.ravel(), np.nan, 9 + x + 2 * y), nan_ok=True)
    assert run.statistics().vertices == pytest.approx(fan_vertices()) and (run.statistics().is_solid == SOLID).all()
    assert run.members()[1, 0].ravel() == pytest.approx(mean, nan_ok=True)
    block = "mesh = { cells = [4, 4, 4], solid = [{ lower = [0, 0, 0.5], upper = [0.5, 0.25, 0.75] }] }\n"
    run = lab.run(RAMP + block + "time.end = 0.02\noutput = [{ name = 'vtk', every = 0.01 }]\n")
    lab("report", run.folder)
    for x, y, values in drawn(run.folder, "run-fields").values():
        assert (np.isnan(values) == ((x < 0.5) & (y < 0.25))).all()
    frame = np.array(Image.open(run.folder / "figures/run-animation.gif").convert("RGB"), dtype=int)
    assert (abs(frame - 180) < 8).all(axis=2).mean() > 0.03  # an eighth of the frame, which fills half of the picture


def test_a_study_on_a_mapped_mesh_draws_in_x_and_y(lab):
    study = "[study]\ncells = [4, 8]\naspect = [2, 3]\nerrors = ['density_l1']\nfluxes = ['hll', 'roe']\n"
    exact = RAMP.replace("'1'", "'1', exact = true")
    folder = lab.study(exact + "time.end = 1e-9\n" + without_study_mesh(FAN) + study, flags=[]).folder
    for x, y, values in drawn(folder, "input-density").values():
        solid = np.isnan(values)
        assert x.min() < -2.9 and solid.mean() == 1 / 8 and values[~solid] == pytest.approx((9 + x + 2 * y)[~solid])
    assert all(np.nanmax(abs(values)) < 1e-6 for _, _, values in drawn(folder, "input-difference").values())
    assert all(grey_in(folder, f"input-{stem}").mean() > 0.01 for stem in ("density", "schlieren", "difference"))
    assert len(drawn(folder, "input-cut")) == 3


CUBIC = "initial = { name = 'expression', density = '2 + x^3', pressure = '1', exact = true }\n"
GALERKIN = "{ name = 'galerkin', degree = 3, limiter = 'none' }"


@pytest.mark.parametrize("output", ["{ name = 'csv' }", "{ name = 'vtk' }, { name = 'csv', subdivide = 5 }"])
def test_a_run_shows_the_polynomial(lab, output):
    case = CUBIC + START + f"mesh.cells = [3]\nmethod = {GALERKIN}\noutput = [{output}]\n"
    run = lab.run(case + "[[figure]]\nkind = 'profile'\nreference = false\n")
    ((x, values),) = drawn(run.folder, "run-profile").values()
    assert len(run.final().density) == 3 and len(x) >= 12 and values == pytest.approx(2 + x**3, rel=1e-13)
    assert run.plot().axes[0].lines[0].get_ydata() == pytest.approx(values)


def test_the_bed_lies_under_the_subcells(lab):
    case = "equations = 'shallow_water'\ninitial = { name = 'expression', depth = '2 - x^3' }\n" + START
    case += f"mesh.cells = [3]\nmethod = {GALERKIN}\nsource = [{{ name = 'bed', height = 'x^3' }}]\n"
    run = lab.run(case + "[[figure]]\nkind = 'profile'\nfield = 'surface'\n")
    x, surface = drawn(run.folder, "run-profile")["surface", "t = 0.0"]
    assert len(x) >= 12 and surface == pytest.approx(2, rel=1e-13)


def test_repeated_values_are_drawn_as_cells(lab):
    run = lab.run(RAMP + START + "output = [{ name = 'csv', subdivide = 3 }]\n" + BOX + "[[figure]]\nkind = 'field'\n")
    ((x, y, values),) = drawn(run.folder, "run-field").values()
    assert values == pytest.approx(np.where(SOLID.ravel(), np.nan, 9 + x + 2 * y), nan_ok=True)


def test_marks_are_drawn_at_the_jumps(lab):
    figure = "[[figure]]\nkind = 'profile'\nfield = 'mark'\n"
    case = "initial = 'sod'\nmesh.cells = [40]\ntime.end = 0.2\n"
    run = lab.run(case + "method = 'galerkin'\n" + figure)
    ((x, marks),) = drawn(run.folder, "run-profile").values()
    assert marks[abs(x - 0.8504) < 0.03].any() and not marks[x < 0.2].any()  # the shock's speed is 1.7522 (Toro)
    assert (marks.reshape(40, -1).T == run.final().marks).all()
    assert "cannot be 'mark'" in lab.fails(case + figure)


def test_a_study_sets_polynomials_beside_finite_volumes(lab):
    case = CUBIC + "time.end = 1e-9\n" + without_study_mesh(BOX) + f"""[study]
cells = [4, 8]
aspect = [2, 3]
errors = ['density_l1']
[[study.scheme]]
label = 'cells'
[[study.scheme]]
label = 'elements'
method = {GALERKIN}
"""
    study = lab.study(case, flags=[])
    x, _, values = drawn(study.folder, "input-density")["density", "elements"]
    assert len(x) >= 4 * 16 * 24 and values[~np.isnan(values)] == pytest.approx(2 + x[~np.isnan(values)] ** 3)
    fluid = np.array([84, 336])
    unknowns = drawn(study.folder, "input-unknowns")
    assert (unknowns["density_l1", "cells"][0] == fluid).all()
    assert (unknowns["density_l1", "elements"][0] == 16 * fluid).all()
    assert (study.errors("input", "elements", "density_l1").unknowns == 16 * fluid).all()
    assert "unknowns of each variable" in words_of(study.folder, "input-unknowns")


def test_errors_and_cost_may_stand_against_the_unknowns(lab):
    case = "initial = 'sod'\n[study]\ncells = [10, 20]\nerrors = ['density_l1']\n[[figure]]\nagainst = 'unknowns'\n"
    study = lab.study(case + "kind = 'errors'\n[[figure]]\nkind = 'cost'\nagainst = 'unknowns'\n", flags=[])
    errors = study.errors("input", study.schemes("input")[0], "density_l1").error
    for kind in ("errors", "cost"):
        assert next(iter(drawn(study.folder, f"input-{kind}").values())) == pytest.approx(np.array([[10, 20], errors]))
    assert "against has no meaning for the kind 'profile'" in lab.fails(case + "kind = 'profile'\n", verb="study")


@pytest.fixture
def in_lab(lab, monkeypatch):
    monkeypatch.chdir(lab.folder)
    monkeypatch.setenv("FLUXLAB_PROGRAM", str(PROGRAM))
    monkeypatch.setenv("XDG_CACHE_HOME", lab.env["XDG_CACHE_HOME"])


@pytest.mark.parametrize("mapping", [{}, {"map": {"name": "expression", "x": "xi * (1 + eta)", "y": "eta"}}])
def test_python_starts_from_fields_and_arrays_with_a_geometry(in_lab, mapping):
    solid = [{"lower": [0.25, 0.5], "upper": [0.5, 1]}]
    mesh = {"cells": [4, 2], "lower": [0, 0], "upper": [1, 1], "solid": solid, **mapping}
    density = 1.0 + np.arange(8).reshape(2, 4)
    first = fluxlab.run_case({"initial": {"density": density, "pressure": 1}, "mesh": mesh, "time.end": 0}).final()
    density[1, 1] = np.nan
    second = fluxlab.run_case({"initial": first, "time.end": 0})
    for field in (first, second.final()):
        assert field.density == pytest.approx(density, nan_ok=True)
        assert field.volumes.sum() == pytest.approx(1.5 if mapping else 1)
    assert second.plot().axes[0].get_xlim() == pytest.approx((0, 2 if mapping else 1))


def test_a_python_flux_serves_as_the_volume_flux(in_lab):
    def my_mean(left, right, face):
        return 0.5 * (face.gas.flux(left) + face.gas.flux(right))

    def final(volume_flux):
        method = {"name": "galerkin", "limiter": "none", "volume_flux": volume_flux}
        return fluxlab.run_case({"initial": "density_wave", "mesh.cells": [4], "method": method}).final()

    assert final(my_mean).density == pytest.approx(final("central").density, rel=1e-12)
