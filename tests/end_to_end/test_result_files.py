"""Solids, mapped meshes, subcells and marks in result files and checkpoints, and `file` on such results."""
import json
import shutil

import h5py
import matplotlib.image
import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOHDF import vtkHDFReader
from vtkmodules.vtkIOXML import vtkXMLImageDataReader, vtkXMLStructuredGridReader

from harness import TEST_PLUGINS, final_bytes, fluxlab, needs_mpi, shell

NO_FLUID = [214, 200, 180]
RELEASED = ["--plugin-path", TEST_PLUGINS / "every_kind"]
WALLS = "boundary = { x_lower = 'wall', x_upper = 'wall', y_lower = 'wall', y_upper = 'wall' }\n"
BOX = "mesh.cells = [20, 10]\nmesh.upper = [2, 1]\n"
SOLIDS = "mesh.solid = [{ lower = [0, 0], upper = [0.3, 0.2] }, { lower = [1, 0.4], upper = [1.4, 0.7] }]\n"
CUBE = "mesh.cells = [4, 3, 2]\nmesh.solid = [{ lower = [0.25, 0, 0], upper = [0.5, 1, 0.5] }]\n"
RING = "mesh.cells = [6, 10]\nmesh.lower = [1, 0]\nmesh.upper = [2, 1.5]\n"
POLAR = "mesh.map = { name = 'expression', x = 'xi*cos(eta)', y = 'xi*sin(eta)' }\n"
SHEARED = "mesh.map = { name = 'expression', x = 'xi + eta', y = '2*eta' }\n"
STRETCHED = "mesh.cells = 12\nmesh.map = { name = 'expression', x = 'xi + xi^2' }\n"


def gas(density="1 + 0.1*x + 0.2*y", velocity="0", pressure="1 + 0.3*x"):
    state = f"density = '{density}', velocity = {velocity}, pressure = '{pressure}'"
    return f"initial = {{ name = 'expression', {state} }}\n"


def table(run, name="final.csv"):
    return np.genfromtxt(run.folder / name, delimiter=",", names=True)


def in_solids(x, y):
    return ((x < 0.3) & (y < 0.2)) | ((abs(x - 1.2) < 0.2) & (abs(y - 0.55) < 0.15))


def read_with_vtk(path):
    reader = {".vti": vtkXMLImageDataReader, ".vts": vtkXMLStructuredGridReader, ".hdf": vtkHDFReader}[path.suffix]()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutputDataObject(0)


def picture(path):
    """Bytes as [row from below, column, channel], and the range in the title."""
    words = path.read_bytes().partition(b" from ")[2].split(b" ", 3)
    return np.rint(255 * matplotlib.image.imread(path)[::-1]), (float(words[0]), float(words[2]))


def from_file(path):
    return f"initial = {{ name = 'file', path = '{path}' }}\ntime.end = 0\n"


def test_every_writer_leaves_a_hole_where_cells_are_solid(lab):
    outputs = "output = ['csv', 'vtk', 'vtkhdf', 'v1', { name = 'png', size = 20 }]\n"
    run = lab.run(gas() + BOX + SOLIDS + WALLS + outputs + "time.end = 0.05", flags=RELEASED)
    rows = table(run)
    solid = in_solids(rows["x"], rows["y"])
    assert solid.sum() == 18 and (run.folder / "final.csv").read_text().count(",nan") == 4 * 18
    assert (np.isnan(rows["velocity_y"]) == solid).all()

    image = read_with_vtk(run.folder / "final.vti")
    np.testing.assert_array_equal(vtk_to_numpy(image.GetCellData().GetArray("density")), rows["density"])
    assert [not image.IsCellVisible(cell) for cell in range(200)] == list(solid)
    cells = read_with_vtk(run.folder / "final.hdf").GetCellData()
    np.testing.assert_array_equal(vtk_to_numpy(cells.GetArray("density")), rows["density"])
    assert (vtk_to_numpy(cells.GetArray("vtkGhostType")) == 32 * solid).all()
    pixels, extremes = picture(run.folder / "final_density.png")
    assert ((pixels == NO_FLUID).all(axis=2).ravel() == solid).all()
    assert extremes == (np.nanmin(rows["density"]), np.nanmax(rows["density"]))
    assert (run.folder / "final.v1").read_text().split()[1] == "nan"  # the first cell's pressure

    summary = run.summary
    assert summary["fluid_cells"] == summary["unknowns"] == 182
    assert summary["solids"] == [{"first": [0, 0], "count": [3, 2]}, {"first": [10, 4], "count": [4, 3]}]
    assert summary["cell_updates_per_second"] == pytest.approx(182 * summary["steps"] / summary["solver_seconds"])


@pytest.mark.parametrize("writer", ["vtkhdf", "hdf5"])
def test_hdf5_files_of_a_solid_in_3d_are_read_back(lab, writer):
    run = lab.run(gas() + CUBE + f"time.end = 0\noutput = ['csv', '{writer}']")
    assert ("shows a hole" in lab.last.stderr) == (writer == "hdf5")
    density = table(run)["density"]
    np.testing.assert_array_equal(fluxlab.open_field(run.folder / "final.hdf").density, density.reshape(2, 3, 4))
    np.testing.assert_array_equal(table(lab.run(from_file(run.folder / "final.hdf") + CUBE))["density"], density)


def test_statistics_have_the_hole_too_and_are_repeated_in_subcells(lab):
    case = gas() + BOX + SOLIDS + WALLS + "time.end = 0\noutput = { name = 'csv', subdivide = 2 }\n"
    ensemble = "[ensemble]\nsamples = 2\nvary.'gas.gamma'.uniform = [1.4, 1.6]"
    lab("run", lab.write("many.toml", case + ensemble), "--out", "many")
    rows = np.genfromtxt(lab.folder / "many/statistics.csv", delimiter=",", names=True)
    assert (np.isnan(rows["density_mean"]) == in_solids(rows["x"], rows["y"])).all() and len(rows) == 800
    assert rows["density_mean"][-1] == rows["density_mean"][-42] == pytest.approx(1 + 0.195 + 0.19)
    assert "only repeats them" in lab.last.stderr


@pytest.mark.parametrize("mesh", [BOX + SOLIDS, RING + SHEARED], ids=["solid", "mapped"])
def test_pictures_of_derivatives_are_exact_for_linear_data(lab, mesh):
    outputs = "".join(f"{{ name = 'png', field = '{field}', size = 40 }}, " for field in ("schlieren", "vorticity"))
    outputs = f"output = [{outputs}]\n"
    linear = lab.run(gas("1 + 0.3*x + 0.4*y") + mesh + WALLS + outputs + "time.end = 0")
    assert picture(linear.folder / "final_schlieren.png")[1] == pytest.approx((0.5, 0.5))
    turning = lab.run(gas("1", "['-0.1*y', '0.2*x']") + mesh + WALLS + outputs + "time.end = 0")
    assert picture(turning.folder / "final_vorticity.png")[1] == pytest.approx((0.3, 0.3))


def test_files_of_a_mapped_mesh_have_its_vertices_centroids_and_volumes(lab):
    outputs = "output = ['csv', { name = 'vtk', times = [0.01] }, 'hdf5', { name = 'png', size = 100 }]\n"
    run = lab.run(gas() + RING + POLAR + WALLS + outputs + "time.end = 0.02")
    assert "wrong axes" not in lab.last.stderr
    radius, angle = np.meshgrid(np.linspace(1, 2, 7), np.linspace(0, 1.5, 11))
    vertices = np.column_stack([(radius * np.cos(angle)).ravel(), (radius * np.sin(angle)).ravel(), np.zeros(77)])
    rows, listed = table(run), table(run, "vertices.csv")
    assert rows.dtype.names == ("x", "y", "density", "velocity_x", "velocity_y", "pressure", "volume")
    assert np.column_stack([listed["x"], listed["y"]]) == pytest.approx(vertices[:, :2])
    assert (listed["i"] + 7 * listed["j"] == np.arange(77)).all()
    # A cell is the difference of two isosceles triangles.
    inner, outer = radius[1:, :-1].ravel(), radius[1:, 1:].ravel()
    assert rows["volume"] == pytest.approx(0.5 * np.sin(0.15) * (outer**2 - inner**2))
    middle = 2 / 3 * np.cos(0.075) * (outer**3 - inner**3) / (outer**2 - inner**2)
    assert np.hypot(rows["x"], rows["y"]) == pytest.approx(middle)

    for name in ("final.vts", "final.hdf"):
        grid = read_with_vtk(run.folder / name)
        assert vtk_to_numpy(grid.GetPoints().GetData()) == pytest.approx(vertices)
        assert [grid.GetCell(7).GetPointId(corner) for corner in range(4)] == [8, 9, 16, 15]
        for column in ("density", "volume"):
            assert (vtk_to_numpy(grid.GetCellData().GetArray(column)) == rows[column]).all()
    assert 'file="snapshot_0000.vts"' in (run.folder / "series.pvd").read_text()

    pixels, _ = picture(run.folder / "final_density.png")
    bounds = run.summary["bounds"]
    assert bounds["lower"] + bounds["upper"] == pytest.approx([np.cos(1.5), 0, 2, 2 * np.sin(1.5)])
    x, y = (
        low + (high - low) * (np.arange(n) + 0.5) / n
        for low, high, n in zip(bounds["lower"], bounds["upper"], pixels.shape[1::-1])
    )
    distance, turn = np.hypot(x, y[:, None]), np.arctan2(y[:, None], x)
    is_blank = (pixels == NO_FLUID).all(axis=2)
    assert is_blank[(distance < np.cos(0.075)) | (distance > 2) | (turn > 1.5)].all()
    assert not is_blank[(distance > 1) & (distance < 2 * np.cos(0.075)) & (turn < 1.5)].any()


def test_a_table_in_xi_and_eta_fills_the_cells_of_a_mapped_mesh(lab):
    xi, eta = (one.ravel() for one in np.meshgrid(1 + (np.arange(6) + 0.5) / 6, 0.15 * (np.arange(10) + 0.5)))
    columns = np.column_stack([xi, eta, xi + eta, 0 * xi, 0 * xi, xi])
    np.savetxt(lab.folder / "own.csv", columns[::-1], header="xi eta density u v pressure")
    assert table(lab.run(from_file("own.csv") + RING + POLAR))["density"] == pytest.approx(xi + eta, rel=1e-14)
    assert "6 cells along xi" in lab.fails(from_file("own.csv") + RING + POLAR, "mesh.cells=[10, 6]")


@pytest.mark.parametrize("name", ["final.csv", "final.hdf"])
@pytest.mark.parametrize(
    "mesh",
    [BOX + SOLIDS, RING + POLAR, RING + POLAR + "mesh.solid = [{ lower = [1, 0], upper = [1.5, 0.3] }]\n", STRETCHED],
    ids=["solid", "mapped", "both", "stretched"],
)
def test_file_reads_a_result_back_onto_its_own_mesh(lab, mesh, name):
    first = lab.run(gas("2 + sin(3*x)") + mesh + "time.end = 0.05\noutput = ['csv', 'vtkhdf']")
    rows, again = table(first), table(lab.run(from_file(first.folder / name) + mesh))
    for column in rows.dtype.names:
        np.testing.assert_allclose(again[column], rows[column], rtol=1e-14, atol=1e-15)


@pytest.mark.parametrize("equations", ["euler", "shallow_water"])
def test_file_resamples_around_solids_and_keeps_the_total(lab, equations):
    name = "density" if equations == "euler" else "depth"
    head = f"equations = '{equations}'\n" + BOX + SOLIDS
    wave = "2 + 0.1*sin(x + y)"
    data = gas(wave) if name == "density" else f"initial = {{ name = 'expression', depth = '{wave}' }}\n"
    first = lab.run(head + data + "time.end = 0")
    finer = table(lab.run(head + from_file(first.folder), "mesh.cells=[60, 20]"))
    assert (np.isnan(finer[name]) == in_solids(finer["x"], finer["y"])).all()
    assert np.nanmean(finer[name]) == pytest.approx(np.nanmean(table(first)[name]), rel=1e-14)


def test_file_refuses_what_it_cannot_place(lab):
    solid = lab.run(gas() + BOX + SOLIDS + "time.end = 0").folder
    fewer = "mesh.solid = [{ lower = [0, 0], upper = [0.3, 0.2] }]"
    assert "at x = 1.05, y = 0.45, where this case is not solid" in lab.fails(from_file(solid) + BOX + fewer)
    assert "not read onto a mapped mesh" in lab.fails(from_file(solid) + BOX + SOLIDS + "mesh.map = 'expression'")
    mapped = lab.run(gas() + RING + POLAR + "time.end = 0").folder
    alone = shutil.copy(mapped / "final.csv", lab.folder / "alone.csv")
    for path in (mapped, alone):
        assert "read only onto the same mesh" in lab.fails(from_file(path) + RING)
    assert "it has 60 cells" in lab.fails(from_file(mapped) + RING + POLAR, "mesh.cells=[12, 20]")
    assert "read only onto the same mesh" in lab.fails(from_file(mapped) + RING + POLAR, "mesh.cells=[10, 6]")
    rows = table(lab.run(from_file(alone) + RING + POLAR))
    assert rows["density"] == pytest.approx(1 + 0.1 * rows["x"] + 0.2 * rows["y"], rel=1e-12)


def test_file_samples_a_cartesian_result_on_a_mapped_mesh_that_it_covers(lab):
    square = lab.run(gas() + "mesh.cells = [16, 16]\nmesh.upper = [2, 2]\ntime.end = 0").folder
    rows = table(lab.run(from_file(square) + RING + POLAR))
    assert rows["density"] == pytest.approx(1 + 0.1 * rows["x"] + 0.2 * rows["y"], rel=1e-12)
    assert "covers only" in lab.fails(from_file(square) + RING + POLAR, "mesh.upper=[2.5, 1.5]")


def test_file_passes_on_the_inflow_of_a_problem_with_a_geometry(lab):
    mesh = "mesh.cells = [15, 5]\nmesh.solid = [{ lower = [0.6, 0], upper = [3, 0.2] }]\n"
    first = lab.run("initial = { name = 'forward_step', mach = 2.5 }\ntime.end = 0\n" + mesh)
    assert "mach = 2.5" in (lab.run(from_file(first.folder) + mesh).folder / "case.toml").read_text()


OWN_PLUGINS = r"""
#include <fluxlab/abi_geometry.h>
#include <stdio.h>
#include <string.h>

static int doubled(const void* self, const fluxlab_point_row* row, fluxlab_error* error) {
  for (int64_t i = 0; i < row->count; ++i) row->physical[0][i] = 2.0 * row->logical[0][i];
  return 0;
}
static int traits(const void* self, fluxlab_writer_traits* asked, fluxlab_error* error) {
  strcpy(asked->field_suffix, ".own");
  return 0;
}
static int write_first(void* self, const fluxlab_snapshot* snapshot, fluxlab_error* error) {
  double state[3];
  const fluxlab_box box = {{0, 0, 0}, {1, 1, 1}};
  const fluxlab_arrays values = {{&state[0], &state[1], NULL, NULL, &state[2]}};
  FILE* file = fopen(snapshot->path, "w");
  return snapshot->read(snapshot->reader, &box, &values, error) || fprintf(file, "%.17g", state[0]) < 0 || fclose(file);
}
static const fluxlab_mapping_functions mapping = {sizeof(mapping), doubled};
static const fluxlab_writer_functions writer = {sizeof(writer), traits, write_first};
static const fluxlab_parameter own = {sizeof(own), "subdivide", FLUXLAB_INTEGER, "its own", "1", NULL};
static const fluxlab_parameter* const parameters[] = {&own};
#define PLUGIN(which, table) .size = sizeof(fluxlab_plugin), .kind = which, .name = "own", .functions = &table

const fluxlab_library* fluxlab_entry(void) {
  static const fluxlab_plugin all[] = {
      {PLUGIN(FLUXLAB_MAPPING, mapping)},
      {PLUGIN(FLUXLAB_WRITER, writer), .parameter_count = 1, .parameters = parameters}};
  static const fluxlab_plugin* const plugins[] = {&all[0], &all[1]};
  static const fluxlab_library library = {1, sizeof(library), 2, plugins};
  return &library;
}
"""


def test_a_mapping_of_ones_own_is_kept_with_the_result(lab):
    source = lab.write("own.c", OWN_PLUGINS)
    run = lab.run(gas("1") + "mesh.cells = 4\nmesh.map = 'own'\ntime.end = 0", flags=["--plugin-path", source])
    assert ("mapping", "own") in [(one["kind"], one["name"]) for one in run.summary["versions"]["plugins"]]
    source.unlink()
    assert table(lab.run(run.folder / "case.toml"))["volume"] == pytest.approx(4 * [0.5])


def test_a_writer_keeps_a_parameter_subdivide_of_its_own(lab):
    case = CURVED + GALERKIN + "mesh.cells = 1\ntime.end = 0\noutput = { name = 'own', subdivide = 100 }"
    run = lab.run(case, flags=["--plugin-path", lab.write("own.c", OWN_PLUGINS)])
    assert float((run.folder / "final.own").read_text()) == pytest.approx(4 / 3) and "subdivide" not in run.summary


# The conserved variables are polynomials of degree 2 at most, and the velocity is none.
CURVED = gas("1 + x^2", "['x/(1 + x^2)']", "1 + 0.4*x - 0.2*x^2/(1 + x^2)")
GALERKIN = "method = { name = 'galerkin', degree = 2, limiter = 'none' }\n"


@pytest.mark.parametrize("cells, k", [([5], 3), ([4, 3], 4), ([3, 2, 2], 2), ([4], 1)])
def test_subcells_hold_the_conserved_polynomial_converted(lab, cells, k):
    outputs = ", ".join(f"{{ name = '{name}', subdivide = {k} }}" for name in ("csv", "vtk", "vtkhdf", "v1", "png"))
    run = lab.run(CURVED + GALERKIN + f"mesh.cells = {cells}\ntime.end = 0\noutput = [{outputs}]", flags=RELEASED)
    rows, count = table(run), int(np.prod(cells)) * k ** len(cells)
    x = (np.arange(count) % (k * cells[0]) + 0.5) / (k * cells[0])
    # The nodes on faces are sampled just inside.
    assert rows["x"] == pytest.approx(x) and rows["density"] == pytest.approx(1 + x**2, rel=1e-8)
    assert rows["velocity_x"] == pytest.approx(x / (1 + x**2), abs=1e-8)
    shown = read_with_vtk(run.folder / "final.vti").GetCellData().GetArray("density")
    assert (vtk_to_numpy(shown) == rows["density"]).all()
    with h5py.File(run.folder / "final.hdf") as file:
        assert (file["VTKHDF/PointData/density"][:].ravel()[:count] == rows["density"]).all()
    assert float((run.folder / "final.v1").read_text().split()[1]) == rows["pressure"][0]
    assert picture(run.folder / "final_density.png")[1] == pytest.approx((min(rows["density"]), max(rows["density"])))
    assert run.summary["unknowns"] == np.prod(cells) * 3 ** len(cells) and run.summary["moved_values"] == 0
    assert run.summary["subdivide"][".csv"] == k and ("final_subcells" in run.summary) == (k == 1)


def test_a_plain_run_has_averages_and_a_companion_for_figures(lab):
    run = lab.run(CURVED + GALERKIN + "mesh.cells = 5\ntime.end = 0")
    x = table(run)["x"]
    assert table(run)["density"] == pytest.approx(1 + x**2 + 0.2**2 / 12) and len(x) == 5
    assert run.summary["final"] == ["final.csv"] and run.summary["subdivide"] == {"_subcells.vti": 8}
    shown = read_with_vtk(run.folder / run.summary["final_subcells"]).GetCellData().GetArray("density")
    assert vtk_to_numpy(shown) == pytest.approx(1 + ((np.arange(40) + 0.5) / 40) ** 2)


def test_file_takes_subcells_for_point_values_and_keeps_a_jump_at_a_face_sharp(lab):
    first = lab.run(CURVED + GALERKIN + "mesh.cells = 5\ntime.end = 0\noutput = { name = 'csv', subdivide = 4 }")
    rows = table(lab.run(from_file(first.folder) + "mesh.cells = 5"))
    assert rows["density"] == pytest.approx(1 + rows["x"] ** 2 + 0.2**2 / 12, rel=1e-8)
    jump = lab.run("initial = 'sod'\nmesh.cells = 4\ntime.end = 0").folder
    rows = table(lab.run(from_file(jump) + GALERKIN + "mesh.cells = 4\noutput = { name = 'csv', subdivide = 2 }"))
    assert rows["density"] == pytest.approx(4 * [1] + 4 * [0.125])


def test_a_subcell_that_is_not_admissible_is_moved_towards_the_average(lab):
    # The nodes do not see that the data are cut off, so their parabola is negative at the third subcell's midpoint.
    data = gas("max((x - 0.3125)^2 - 0.001, 0.0001)", pressure="1")
    run = lab.run(data + GALERKIN + "mesh.cells = 1\ntime.end = 0\noutput = { name = 'csv', subdivide = 8 }")
    rows = table(run)
    parabola = (rows["x"] - 0.3125) ** 2 - 0.001
    assert np.delete(rows["density"], 2) == pytest.approx(np.delete(parabola, 2), abs=1e-8)
    assert 0 < rows["density"][2] < parabola.mean() and run.summary["moved_values"] == 1
    assert "moved towards the cell's average" in lab.last.stderr


def test_finite_volumes_repeat_their_cells_in_the_subcells(lab):
    case = gas() + BOX + SOLIDS + "time.end = 0.05\n"
    cells = table(lab.run(case))["pressure"].reshape(10, 20)
    run = lab.run(case + "output = { name = 'csv', subdivide = 3 }")
    np.testing.assert_array_equal(table(run)["pressure"].reshape(30, 60), np.kron(cells, np.ones((3, 3))))
    assert run.summary["subcell_values"] == "constant"


def test_exact_solutions_are_taken_at_the_subcells(lab):
    case = lab.write("sod.toml", "initial = 'sod'\nmesh.cells = 10\noutput = { name = 'csv', subdivide = 3 }")
    lab("exact", case, "--out", "subcells")
    lab("exact", case, "--out", "finer", "--points", "--set", "mesh.cells=30", "--set", "output=csv")
    assert (lab.folder / "subcells/final.csv").read_bytes() == (lab.folder / "finer/final.csv").read_bytes()


BLAST = gas("1", pressure="1 + 9*(x < 0.62)") + BOX + SOLIDS + WALLS + "time.end = 0.04\n"
KEPT = "checkpoint = { every = 0.02, keep = 10 }\noutput = { name = 'csv', times = [0.01] }\n"
LIMITED = "method = { name = 'galerkin', degree = 2 }\n"


def test_marks_are_written_drawn_and_counted(lab):
    outputs = "output = ['csv', 'vtkhdf', { name = 'png', field = 'mark' }]\n"
    run = lab.run("initial = 'sod'\nmesh.cells = 40\n" + LIMITED + outputs + "checkpoint.at_end = true")
    rows = table(run)
    with h5py.File(next((run.folder / "checkpoints").glob("*.h5"))) as file:
        assert (file["marks"][:].ravel() == rows["mark"]).all()
    with h5py.File(run.folder / "final.hdf") as file:
        assert (file["VTKHDF/PointData/mark"][0, 0] == rows["mark"]).all()
    shown = read_with_vtk(run.folder / "final_subcells.vti").GetCellData().GetArray("mark")
    assert (vtk_to_numpy(shown) == np.repeat(rows["mark"], 8)).all()
    assert picture(run.folder / "final_mark.png")[1] == (0, max(rows["mark"])) and max(rows["mark"]) > 0
    assert f"marked {run.summary['fall_backs']['marks']} cells" in lab.last.stdout


@pytest.mark.parametrize("method", ["", LIMITED], ids=["averages", "galerkin"])
@pytest.mark.parametrize("writing, reading", [(1, 1), pytest.param(3, 2, marks=needs_mpi)])
def test_a_checkpoint_goes_on_with_the_same_bits_on_any_ranks(lab, method, writing, reading):
    unbroken = lab.run(BLAST + KEPT + method)
    folder = lab.run(BLAST + KEPT + method, out="broken", ranks=writing).folder
    first, *later = sorted((folder / "checkpoints").glob("*.h5"))
    for path in [*later, *folder.glob("final*"), folder / "summary.json"]:
        path.unlink()
    with h5py.File(first) as file:
        assert file.attrs["format_version"] == (2 if method else 1) and ("own_numbers" in file) == bool(method)
        assert (np.isnan(file["conserved"][0]).ravel() == np.isnan(table(unbroken)["density"])).all()
    resumed = lab.run(BLAST + KEPT + method, out="broken", ranks=reading, flags=["--resume"])
    assert "resuming from" in lab.last.stderr and final_bytes(resumed) == final_bytes(unbroken)
    for key in ("fall_backs", "snapshots"):
        assert resumed.summary[key] == unbroken.summary[key]
    for name in ["final_subcells.vti", "snapshot_0000_subcells.vti"] if method else []:
        assert (folder / name).read_bytes() == (unbroken.folder / name).read_bytes()


def test_own_numbers_are_checked_like_the_averages(lab):
    case = "initial = 'sod'\nmesh.cells = 10\ncheckpoint.at_end = true\n" + LIMITED
    checkpoint = next((lab.run(case, out="out").folder / "checkpoints").glob("*.h5"))
    assert "method.degree was 2 and is now 3" in lab.fails(case, "method.degree=3", out="out", flags=["--resume"])
    with h5py.File(checkpoint, "r+") as file:
        file["own_numbers"][1, 0, 0, 4] += 1e-9
    lab.run(case, out="out", flags=["--resume"])
    assert "checksum of its field is wrong" in lab.last.stderr


MEASURE_IN_PARAVIEW = """
import json, sys
from paraview import servermanager, simple
found = {}
for path in sys.argv[1:]:
    surface = simple.ExtractSurface(Input=simple.OpenDataFile(path))
    data = servermanager.Fetch(simple.IntegrateVariables(Input=surface)).GetCellData()
    found[path] = data.GetArray("Area").GetValue(0)
print(json.dumps(found))
"""


@pytest.mark.skipif(not shutil.which("pvpython"), reason="needs ParaView")
def test_paraview_draws_the_fluid_alone(lab):
    outputs = "output = [{ name = 'vtk', times = [0] }, 'vtkhdf']\ntime.end = 0\n"
    lab.run(gas() + BOX + SOLIDS + outputs, out="solid")
    lab.run(gas() + RING + POLAR + "mesh.solid = [{ lower = [1, 0], upper = [1.5, 0.3] }]\n" + outputs, out="mapped")
    ring = 0.5 * np.sin(0.15) * (10 * (2**2 - 1) - 2 * (1.5**2 - 1))
    lab.run(gas() + CUBE + outputs, out="cube")
    fluid = {"solid": 1.82, "mapped": ring, "cube": 6 + 2 * 0.5 - 2 * 0.25 * 0.5}  # the groove adds its two sides
    areas = {f"{out}/{name}": area for out, area in fluid.items() for name in ("series.pvd", "final.hdf")}
    text = shell("pvpython", lab.write("measure.py", MEASURE_IN_PARAVIEW), *areas, cwd=lab.folder)
    assert json.loads(text.splitlines()[-1]) == pytest.approx(areas)
