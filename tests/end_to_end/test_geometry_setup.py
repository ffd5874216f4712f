"""From a case file to its solid boxes and vertices, the data on them, and the problems that bring their own."""
import json
import tomllib

import numpy as np
import pytest

from harness import EXAMPLES, final_bytes, set_options

SOD = 'initial = "sod"\n[mesh]\ncells = [20, 10]\n'
BOX = "mesh.solid=[{ lower = [0.6, 0], upper = [0.8, 0.2] }]"
QUICK = ("--threads", "1", "--no-report")


def mapping(x="xi", y="eta"):
    return f'mesh.map={{ name = "expression", x = "{x}", y = "{y}" }}'


WAVY = mapping("xi + 0.04*sin(2*pi*eta)*sin(pi*xi)", "eta + 0.04*sin(2*pi*xi)*sin(pi*eta)")
SHEARED = mapping(y="eta + xi/2")


def formulas(density, pressure="1", cells="[16, 16]"):
    return f'[initial]\nname = "expression"\ndensity = "{density}"\npressure = "{pressure}"\n[mesh]\ncells = {cells}\n'


def resolved(lab, case, *settings):
    text = lab("run", lab.write("input.toml", case), "--dry-run", *set_options(settings)).stdout
    return tomllib.loads(text)


def table(run):
    return np.genfromtxt(run.folder / "final.csv", delimiter=",", names=True)


def start(lab, case, *settings, flags=()):
    return table(lab.run(case, "time.end=0", *settings, flags=(*QUICK, *flags)))


@pytest.mark.parametrize(
    "settings, words",
    [
        (
            [BOX, "mesh.cells=[96,32]"],
            ["0.6 lies between", "of 5 along x and of 5 along y", "[95, 30] and [100, 35]", "[90, 30] and [105, 35]"],
        ),
        (["mesh.solid=[{ lower = [0.333333, 0], upper = [1, 0.2] }]"], ["No mesh", '"1/3"']),
        (["mesh.solid=[{ lower = [0.6, 0], upper = [0.6, 1] }]"], ["upper must exceed", "along x"]),
        (["mesh.solid=[{ lower = [0, 2], upper = [1, 3] }]"], ["holds no cell", "along y spans [0, 1]"]),
        (["mesh.solid=[{ lower = [0], upper = [1, 0.5] }]"], ["mesh.solid.lower needs one number per axis, 2"]),
        (["mesh.solid=[{ lower = [0, 0] }]"], ["mesh.solid.upper is missing"]),
        (["mesh.solid=true"], ["mesh.solid must be a table"]),
        (["mesh.solid=[{ lower = [0, 0], upper = [0.5, 1] }, { lower = [0.5, -1], upper = [2, 2] }]"], ["fill the"]),
        (["mesh.solid=[{ lower = 0, upper = 0.5 }]", "mesh.cells=20"], ["2 or 3 dimensions"]),
        ([BOX, 'initial={ name = "expression", u = "x" }', "equations=burgers"], ["walls", "'burgers' have none"]),
        ([WAVY, "mesh.cells=[4,4,4]"], ["1 or 2 dimensions"]),
        ([mapping("(xi - 0.1)^2")], ["20 of the 200 cells are folded", "xi = 0.025, eta = 0.05"]),
        ([mapping("abs(xi - 0.9)"), "mesh.cells=10"], ["1 of the 10 cells", "xi = 0.95"]),
        ([mapping("xi + eta", "xi + eta")], ["200 of the 200 cells are folded or flat"]),
        ([mapping(y="eta/(xi - 0.5)")], ["not finite at xi = 0.5, eta = 0"]),
        ([mapping("x")], ["mesh.map.x", "xi"]),
        ([mapping("xi + eta"), "mesh.cells=10"], ["uses eta, but the mesh is 1D"]),
        (["mesh.map=bowshock"], ["unknown mapping", "bow_shock"]),
        (['mesh.map={ x = "xi" }'], ["mesh.map needs a plugin's name"]),
        ([WAVY, "mesh.cells=[3000000,3000000]"], ["this mesh needs", "of memory"]),
        (
            [mapping("(1 + xi)*cos(eta)", "(1 + xi)*sin(eta)"), "boundary.y=periodic"],
            ["boundary.y is periodic", "shifted copy"],
        ),
    ],
)
def test_a_wrong_geometry_is_refused_with_its_cause(lab, settings, words):
    message = lab.fails(SOD, *settings)
    assert all(word in message for word in words), message


def test_the_meshes_that_are_named_do_fit(lab):
    for cells in ([95, 30], [100, 35], [90, 30], [105, 35]):
        assert resolved(lab, SOD, BOX, f"mesh.cells={cells}")["mesh"]["cells"] == cells
    third = 'mesh.solid=[{ lower = ["1/3", -5], upper = [7, 0.2] }]'
    assert np.isnan(start(lab, SOD, third, "mesh.cells=[9,5]")["density"]).sum() == 6


def test_a_case_without_a_geometry_is_the_same_if_it_says_so(lab):
    plain = resolved(lab, SOD)
    assert list(plain["mesh"]) == ["cells", "lower", "upper"]
    assert resolved(lab, SOD, "mesh.solid=[]", "mesh.map=none") == plain


def test_a_problem_brings_its_geometry_and_the_case_may_change_it(lab):
    def mesh(name, *settings):
        return resolved(lab, SOD, f"initial={name}", *settings)["mesh"]

    assert mesh("forward_step")["solid"] == [{"lower": [0.6, 0], "upper": [3, 0.2]}]
    assert mesh("forward_step", "mesh.upper=[4,1]")["solid"][0]["upper"] == [4, 0.2]
    assert mesh("forward_step", "mesh.cells=[5,5,2]")["solid"] == [{"lower": [0.6, 0, 0], "upper": [3, 0.2, 1]}]
    assert mesh("forward_step", "mesh.solid.0.upper=[1.2,0.4]")["solid"] == [{"lower": [0.6, 0], "upper": [1.2, 0.4]}]
    assert mesh("forward_step", "mesh.solid=[]")["solid"] == []
    changed = mesh("blunt_body", "initial.mach=3", "gas.gamma=1.3", "mesh.map.angle=75")["map"]
    assert changed == {"name": "bow_shock", "mach": 3, "gamma": 1.3, "depth": 1.5, "angle": 75}
    assert mesh("blunt_body", "initial.mach=3", "mesh.map=bow_shock")["map"]["mach"] == 3
    assert mesh("blunt_body", SHEARED)["map"]["name"] == "expression"
    assert mesh("blunt_body", "mesh.map=none")["map"] == "none"


@pytest.mark.parametrize(
    "settings",
    [["forward_step"], ["forward_step", "mesh.solid=[]"], ["blunt_body"], ["blunt_body", "mesh.map=none"]],
)
def test_the_stored_case_repeats_the_run(lab, settings):
    first = lab.run(SOD, f"initial={settings[0]}", *settings[1:], "time.end=0.02", flags=QUICK)
    assert final_bytes(lab.run(first.folder / "case.toml", flags=QUICK)) == final_bytes(first)


@pytest.mark.parametrize("changed", ["mesh.solid.0.upper=[0.9,0.2]", "mesh.solid=[]", WAVY])
def test_a_checkpoint_is_not_resumed_on_another_geometry(lab, changed):
    case = SOD + "solid = [{ lower = [0.6, 0], upper = [0.8, 0.2] }]\n[checkpoint]\n[time]\nend = 0.02\n"
    lab.run(case, flags=QUICK, out="kept")
    assert changed[:8] in lab.fails(case, changed, "time.end=0.04", flags=["--resume"], out="kept")


def test_the_schema_and_the_catalogue_know_the_keys(lab):
    schema = json.loads(lab("schema").stdout)
    assert {"solid", "map"} <= set(schema["properties"]["mesh"]["properties"])
    assert "bow_shock" in json.dumps(schema["definitions"]["mapping"])
    assert "mapping 'expression'" in lab("plugins", "mapping").stdout


@pytest.mark.parametrize("name", ["sod", "sedov", "explosion", "implosion", "isentropic_vortex"])
def test_the_identity_gives_the_cartesian_data(lab, name):
    settings = [f"initial={name}", "mesh.cells=[13,11]"]
    plain, mapped = start(lab, SOD, *settings), start(lab, SOD, *settings, "mesh.map=expression")
    for column in plain.dtype.names:
        assert mapped[column] == pytest.approx(plain[column], rel=1e-12, abs=1e-13)


def test_a_jump_on_turned_faces_stays_sharp(lab):
    turned = mapping("0.8*xi - 0.6*eta", "0.6*xi + 0.8*eta")
    data = start(lab, formulas("0.8*x + 0.6*y < 0.5 ? 1 : 0.125"), turned)["density"].reshape(16, 16)
    assert (data[:, :8] == 1).all() and (data[:, 8:] == 0.125).all()


def test_smooth_data_are_averaged_with_the_jacobian(lab):
    """The wavy cells tile the unit square, and the rule is exact for a polynomial of degree 4."""
    data = start(lab, formulas("1 + x^2*y^2", cells="[6, 6]"), WAVY)
    assert data["density"] @ data["volume"] == pytest.approx(1 + 1 / 9, rel=1e-14)


@pytest.mark.parametrize("radius", [0.3, 0.01])
def test_a_disc_keeps_its_mass_even_between_the_points(lab, radius):
    """The parts are 1/512 wide. Gauss misplaces an edge by up to 0.22 of that, but to either side."""
    data = start(lab, formulas(f"hypot(x - 0.514, y - 0.777) < {radius} ? 2 : 1"), SHEARED)
    band = 2 * np.pi * radius * 0.22 / 512
    assert data["density"] @ data["volume"] - 1 == pytest.approx(np.pi * radius**2, abs=band / 4)


@pytest.mark.parametrize(
    "settings, share",
    [
        (["mesh.cells=21", mapping("xi + xi^2/3")], 1),
        ([mapping("xi + 0.1*sin(3*eta) + 0.03", "eta + 0.2*xi")], 1),
        (["mesh.lower=[0,0]", "mesh.upper=[1,1]", mapping("xi*cos(pi*eta/6)", "xi*sin(pi*eta/6)")], 1 / 12),
    ],
)
def test_the_blast_of_sedov_has_its_energy_on_any_cells(lab, settings, share):
    data = start(lab, SOD, "initial=sedov", *settings)
    assert (data["pressure"] - 1e-6) @ data["volume"] / 0.4 == pytest.approx(share, rel=1e-3)


AVERAGES_ONLY = """
#include <fluxlab/abi.h>
#include <string.h>
static int problem(const void* self, fluxlab_problem* problem, fluxlab_error* error) {
  for (int k = 0; k < 6; ++k) strcpy(problem->boundary[k / 2][k % 2], "wall");
  problem->upper[0] = problem->upper[1] = 1;
  problem->gamma = 1.4;
  return 0;
}
static int averages(const void* self, const fluxlab_sample* sample, fluxlab_error* error) {
  const fluxlab_mesh* mesh = &sample->mesh;
  const double dx = (mesh->upper[0] - mesh->lower[0]) / mesh->cells[0];
  const double dy = (mesh->upper[1] - mesh->lower[1]) / mesh->cells[1];
  for (int64_t k = 0; k < sample->box.count[0] * sample->box.count[1]; ++k) {
    const double x = mesh->lower[0] + dx * (sample->box.first[0] + k % sample->box.count[0]);
    const double y = mesh->lower[1] + dy * (sample->box.first[1] + k / sample->box.count[0]);
    const int holds_point = x <= 0.513 && 0.513 < x + dx && y <= 0.771 && 0.771 < y + dy;
    sample->values.slot[0][k] = 1 + y + dy / 2;
    sample->values.slot[1][k] = sample->values.slot[2][k] = 0;
    sample->values.slot[4][k] = 1 + (self != 0 && holds_point ? 1 / (dx * dy) : 0);
  }
  return 0;
}
static int with_point(const fluxlab_creation* creation, void** self, fluxlab_error* error) {
  *self = "point";
  return 0;
}
static const fluxlab_initial_functions table = {.size = sizeof table, .problem = problem, .averages = averages};
static const fluxlab_plugin slope = {
    .size = sizeof slope, .kind = FLUXLAB_INITIAL, .name = "slope", .functions = &table};
static const fluxlab_plugin point = {
    .size = sizeof point, .kind = FLUXLAB_INITIAL, .name = "point", .functions = &table, .create = with_point};
static const fluxlab_plugin* const plugins[] = {&slope, &point};
static const fluxlab_library library = {FLUXLAB_ABI_VERSION, sizeof library, 2, plugins};
const fluxlab_library* fluxlab_entry(void) { return &library; }
"""


def test_data_that_have_only_averages_are_sampled_or_refused(lab):
    flags = ["--plugin-path", lab.write("averages.c", AVERAGES_ONLY)]
    data = start(lab, SOD, "initial=slope", SHEARED, flags=flags)
    assert data["density"] == pytest.approx(1 + data["y"], rel=1e-14)
    message = lab.fails(SOD, "initial=point", SHEARED, "time.end=0", flags=flags)
    assert "initial 'point'" in message and "lies in a point" in message


def test_data_need_not_be_defined_in_a_solid(lab):
    """Outside the box they are an atmosphere at rest."""
    data = "abs(x - 0.5) < 0.25 && y < 0.5 ? {} : exp(-y)"
    case = formulas(data.format("sqrt(-1)"), data.format("-1"), "[8, 8]")
    settings = ["mesh.solid=[{ lower = [0.25, 0], upper = [0.75, 0.5] }]", "boundary=wall", "initial.exact=true"]
    settings += ['source={ name = "gravity", acceleration = [0, -1], well_balanced = true }', "time.end=0.2"]
    end = table(lab.run(case, *settings, flags=QUICK))
    assert "warning" not in lab.last.stderr
    assert np.isnan(end["density"]).sum() == 16 and np.nanmax(abs(end["velocity_y"])) < 1e-13
    lab("exact", "input.toml", *set_options(settings), "--out", "exact")
    exact = np.genfromtxt(lab.folder / "exact/final.csv", delimiter=",", names=True)
    assert exact["density"] == pytest.approx(end["density"], rel=1e-12, nan_ok=True)


def test_the_exact_solution_is_taken_at_the_centroids(lab):
    lab.write("input.toml", formulas("2 + x*y - t"))
    lab("exact", "input.toml", "--points", *set_options([WAVY, "initial.exact=true"]), "--out", "exact")
    exact = np.genfromtxt(lab.folder / "exact/final.csv", delimiter=",", names=True)
    assert exact["density"] == pytest.approx(1 + exact["x"] * exact["y"], rel=1e-14)


def test_a_force_across_a_solid_face_gets_the_warning_of_a_wall(lab):
    settings = ["boundary=periodic", "method=quadrature", 'source={ name = "gravity", acceleration = [0, -1] }']
    resolved(lab, formulas("1"), *settings)
    assert "kink" not in lab.last.stderr
    resolved(lab, formulas("1"), *settings, "mesh.solid=[{ lower = [0.25, 0.25], upper = [0.5, 0.5] }]")
    assert "across the wall of a solid box" in lab.last.stderr


def pitot_pressure(mach, gamma=1.4):
    """Rayleigh's formula: a normal shock, and then an isentropic compression to rest."""
    behind = (2 * gamma * mach**2 - (gamma - 1)) / (gamma + 1)
    return behind * ((gamma + 1) * mach**2 / (2 * behind)) ** (gamma / (gamma - 1))


def cylinder(lab, *settings):
    """The pressures, by ray and then towards the cylinder."""
    return table(lab.run(EXAMPLES / "blunt_body.toml", "output=csv", *settings, flags=QUICK))["pressure"]


def test_roe_grows_a_carbuncle_and_hlle_finds_the_pitot_pressure(lab):
    shock = {}
    for flux in ("hlle", "roe"):
        pressure = cylinder(lab, f"flux={flux}").reshape(160, 40)
        shock[flux] = np.argmax(pressure > 0.1 * pitot_pressure(20), axis=1)[60:100]
        if flux == "hlle":
            assert pressure[79:81, -1] == pytest.approx(pitot_pressure(20), rel=0.01)
    # The mesh follows the shock, a third of the way in.
    assert np.ptp(shock["hlle"]) <= 1 and abs(shock["hlle"][20] - 40 / 3) < 2
    assert np.ptp(shock["roe"]) >= 4


def test_without_its_asymmetry_the_flow_past_the_cylinder_is_symmetric(lab):
    pressure = cylinder(lab, "flux=roe", "initial.asymmetry=0", "mesh.cells=[10,40]").reshape(40, 10)
    assert (pressure == pressure[::-1]).all()


@pytest.mark.parametrize("mach, gamma", [(2, 1.4), (6, 5 / 3)])
def test_the_mesh_holds_the_bow_shock_of_other_streams(lab, mach, gamma):
    settings = [f"initial.mach={mach}", f"gas.gamma={gamma}", "mesh.cells=[40,40]", "method=muscl_hancock"]
    pressure = cylinder(lab, *settings).reshape(40, 40)
    assert pressure[:, 0] == pytest.approx(1, rel=1e-9)
    assert pressure[19:21, -1] == pytest.approx(pitot_pressure(mach, gamma), rel=0.01)


def test_the_mesh_holds_the_flanks_of_a_thin_layer(lab):
    pressure = cylinder(lab, "initial.mach=100", "gas.gamma=1.1", "mesh.cells=[30,40]").reshape(40, 30)
    assert pressure[:, 0] == pytest.approx(1, rel=1e-8)


def test_the_step_stops_the_stream_at_the_pitot_pressure(lab):
    end = table(lab.run(EXAMPLES / "forward_step.toml", "output=csv", flags=QUICK))
    pressure = end["pressure"].reshape(80, 240)
    assert np.isnan(pressure[:16, 48:]).all() and np.isnan(pressure).sum() == 16 * 192
    assert pressure[:, 0] == pytest.approx(1, rel=1e-9)
    assert pressure[0, 47] == pytest.approx(pitot_pressure(3), rel=0.02)
    # In Woodward and Colella's pictures the Mach stem stands above the corner.
    assert np.argmax(pressure[-1] > 5) / 80 == pytest.approx(0.6, abs=0.05)


def test_the_diffracting_shock_keeps_its_speed_and_state_along_the_top(lab):
    end = table(lab.run(EXAMPLES / "shock_diffraction.toml", "output=csv", "mesh.cells=[60,60]", flags=QUICK))
    pressure = end["pressure"].reshape(60, 60)
    behind = (7 * 5.09**2 - 1) / 6
    assert np.isnan(pressure[:36, :3]).all() and np.isnan(pressure).sum() == 36 * 3
    assert pressure[-1, :3] == pytest.approx(behind, rel=1e-3)
    assert (pressure[-1] > behind / 2).sum() == pytest.approx(0.85 * 60, abs=1)
    assert pressure[20, 3] > 1.5  # it has turned the corner
