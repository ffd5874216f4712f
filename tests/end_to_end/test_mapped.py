"""The solver on mapped meshes, and the step with any geometry."""
import json

import numpy as np
import pytest

from harness import FLUXES, MUSCL, ROOT, TEST_PLUGINS, WENO, final_bytes, needs_mpi

HANCOCK = ["method=muscl_hancock"]
CHARACTERISTIC = ["reconstruction={name='weno5', characteristic=true}", "integrator=ssprk3"]
SCHEMES = {"first": [], "muscl": MUSCL, "hancock": HANCOCK, "characteristic": CHARACTERISTIC}
ROUNDING = 1e-12  # some hundred steps, each of which rounds a few sums of size 1


def schemes(*names):
    return pytest.mark.parametrize("scheme", [SCHEMES[name] for name in names or SCHEMES], ids=names or list(SCHEMES))


def mesh(cells, x=None, y=None, lower=0, upper=1):
    ends = [end if isinstance(end, list) else [end] * len(cells) for end in (lower, upper)]
    formulas = "".join(f", {name} = '{text}'" for name, text in (("x", x), ("y", y)) if text)
    mapping = f", map = {{ name = 'expression'{formulas} }}" if formulas else ""
    return f"mesh = {{ cells = {cells}, lower = {ends[0]}, upper = {ends[1]}{mapping} }}\n"


def wavy(cells, size=1):
    """The sides are curved too, and opposite ones are translations."""
    wave = f"{0.05 * size}*sin({2 / size}*pi*"
    return mesh(cells, f"xi + {wave}eta)*(1 + cos({2 / size}*pi*xi))", f"eta + {wave}xi)", upper=size)


def annulus(cells):
    ring = mesh(cells, "xi*cos(2*pi*eta)", "xi*sin(2*pi*eta)", [1, 0], [2, 1])
    return ring + "boundary = { x = 'wall', y = 'periodic' }\n"


def stretched(cells, sign=""):
    return mesh([cells], f"{sign}(xi + 0.1*sin(2*pi*xi))")


def initial(**formulas):
    keys = ", ".join(f"{name} = {json.dumps(value)}" for name, value in formulas.items())
    return f"initial = {{ name = 'expression', {keys} }}\n"


def run(lab, case, *settings, threads=1, flags=(), **options):
    return lab.run(case, "output=['csv']", *settings, flags=["--no-report", "--threads", threads, *flags], **options)


def columns(result):
    table = np.genfromtxt(result.folder / "final.csv", delimiter=",", names=True)
    return {name: table[name] for name in table.dtype.names}


def solve(lab, case, *settings):
    return columns(run(lab, case, *settings))


def vector(cells, name="velocity"):
    return cells[name + "_x"] + 1j * cells[name + "_y"]


def totals(cells):
    energy = cells["pressure"] / 0.4 + 0.5 * cells["density"] * abs(vector(cells)) ** 2
    return np.array([np.nansum(cells["volume"] * part) for part in (cells["density"], energy)])


def order_of(error, coarse):
    return np.log2(error(coarse) / error(2 * coarse))


def mean_size(cells, values):
    return np.average(abs(values), weights=cells["volume"])


UNIFORM = initial(density="1.3", velocity=["0.7", "-0.4"], pressure="0.9")
BLOB = "exp(-30*((x - 0.4)^2 + (y - 0.55)^2))"
PULSE = initial(density=f"1 + {BLOB}", velocity=["0.3", "0.2"], pressure=f"1 + 20*{BLOB}")


@schemes()
@pytest.mark.parametrize(
    "sides", ["'periodic'", "{ name = 'inflow', state = { density = 1.3, velocity = [0.7, -0.4], pressure = 0.9 } }"]
)
def test_uniform_flow_stays_so(lab, scheme, sides):
    cells = solve(lab, UNIFORM + wavy([19, 14]) + f"boundary.all = {sides}\ntime.end = 0.3", *scheme)
    for values, expected in ((cells["density"], 1.3), (vector(cells), 0.7 - 0.4j), (cells["pressure"], 0.9)):
        assert abs(values - expected).max() < ROUNDING


@pytest.mark.parametrize("scheme", [[], HANCOCK])
def test_uniform_flow_crosses_the_seam_and_the_middle_of_a_disc(lab, scheme):
    disc = mesh([6, 12], "xi*cos(2*pi*eta)", "xi*sin(2*pi*eta)")
    cells = solve(lab, UNIFORM + disc + "boundary = { x = 'outflow', y = 'periodic' }\ntime.end = 0.2", *scheme)
    assert abs(vector(cells) - (0.7 - 0.4j)).max() < ROUNDING


@schemes("muscl", "hancock")
def test_a_vortex_has_second_order_on_a_wavy_mesh(lab, scheme):
    """The pressure balances the turning of a gas of density 1, and all of it moves with the speed (1, 0.5)."""
    bell = "exp(-(x - 5)^2/2 - (y - 5)^2/2)"
    data = initial(density="1", velocity=[f"1 - (y - 5)*{bell}", f"0.5 + (x - 5)*{bell}"], pressure=f"2 - {bell}^2/2")

    def error(count):
        cells = solve(lab, data + wavy([count, count], 10) + "boundary = 'periodic'\ntime.end = 0.5", *scheme)
        place = cells["x"] - 5.5 + 1j * (cells["y"] - 5.25)
        return mean_size(cells, vector(cells) - (1 + 0.5j + 1j * place * np.exp(-abs(place) ** 2 / 2)))

    assert 1.8 < order_of(error, 48) < 2.5


@schemes("muscl", "hancock")
@pytest.mark.parametrize("sign", ["", "-"])
def test_second_order_on_a_stretched_line(lab, scheme, sign):
    data = initial(density="1 + 0.2*sin(2*pi*x)", velocity=["1"], pressure="1")

    def error(count):
        cells = solve(lab, data + stretched(count, sign) + "boundary = 'periodic'\ntime.end = 0.3", *scheme)
        return mean_size(cells, cells["density"] - 1 - 0.2 * np.sin(2 * np.pi * (cells["x"] - 0.3)))

    assert 1.8 < order_of(error, 200) < 2.5


def turned_pulse(x, y, turn, names=("density", "pressure"), vectors=("velocity",)):
    """Smooth data whose Cartesian place is (x, y), with their vectors turned."""
    blob = f"exp(-9*(({x}) - 0.4)^2 - 14*(({y}) - 0.55)^2)"
    formulas = {name: f"1 + {size}*{blob}" for name, size in zip(names, (1, 4))}
    for name, given in zip(vectors, (0.3 + 0.2j, -0.4 + 0.5j)):
        formulas[name] = [f"{part}*(1 + {blob})" for part in (turn(given).real, turn(given).imag)]
    return initial(**formulas) + "time.end = 0.1\nboundary = { x = 'wall', y_lower = 'diode', y_upper = 'outflow' }\n"


# x and y of xi and eta; xi and eta of x and y; what becomes of a vector
RIGID = {
    "identity": ("xi", "eta", "x", "y", lambda v: v),
    "rotation": ("0.6*xi - 0.8*eta", "0.8*xi + 0.6*eta", "0.6*x + 0.8*y", "0.6*y - 0.8*x", lambda v: (0.6 + 0.8j) * v),
    "mirror": (
        "0.6*xi + 0.8*eta", "0.8*xi - 0.6*eta", "0.6*x + 0.8*y", "0.8*x - 0.6*y", lambda v: (0.6 + 0.8j) * np.conj(v)
    ),
}


def check_rigid_motion(lab, motion, settings, names=("density", "pressure"), vectors=("velocity",)):
    x, y, xi, eta, turn = RIGID[motion]
    plain = run(lab, turned_pulse("x", "y", lambda v: v, names, vectors) + mesh([26, 22]), *settings)
    moved = run(lab, turned_pulse(xi, eta, turn, names, vectors) + mesh([26, 22], x, y), *settings)
    assert moved.summary["steps"] == plain.summary["steps"] > 3
    plain, moved = columns(plain), columns(moved)
    for name in names:
        assert abs(moved[name] - plain[name]).max() < 100 * ROUNDING  # weights of WENO amplify it
    for name in vectors:
        assert abs(vector(moved, name) - turn(vector(plain, name))).max() < 100 * ROUNDING


@schemes()
@pytest.mark.parametrize("motion", RIGID)
def test_a_rigid_motion_gives_the_cartesian_result(lab, scheme, motion):
    check_rigid_motion(lab, motion, scheme)


@pytest.mark.parametrize("flux", [name for name in FLUXES if name != "vfv"])
def test_each_flux_turns(lab, flux):
    check_rigid_motion(lab, "rotation", [f"flux={flux}"])


@schemes("first", "hancock")
def test_a_flux_that_turns_itself_equals_one_that_the_host_turns(lab, scheme):
    case = PULSE + wavy([19, 16]) + "boundary = 'wall'\ntime.end = 0.1\n"
    flags = ["--plugin-path", TEST_PLUGINS / "general_schemes"]
    itself = solve(lab, case, *scheme, "flux=rusanov")
    by_host = columns(run(lab, case, *scheme, "flux=own_rusanov", flags=flags))
    for name, values in itself.items():
        assert values == pytest.approx(by_host[name], rel=ROUNDING, abs=ROUNDING), name


@schemes("first", "hancock")
@pytest.mark.parametrize(
    "equations, names, vectors",
    [
        ("shallow_water", ["depth"], ["velocity"]),
        ("barotropic", ["density"], ["velocity"]),
        ("mhd", ["density", "pressure"], ["velocity", "magnetic"]),
    ],
)
def test_other_equations_turn(lab, scheme, equations, names, vectors):
    check_rigid_motion(lab, "rotation", [f"equations={equations}", *scheme], names, vectors)


@schemes()
def test_a_mirrored_line_serves_equations_that_have_a_direction(lab, scheme):
    case = "equations = 'burgers'\n" + initial(u="0.5 + sin(2*pi*x)") + "boundary = 'periodic'\ntime.end = 0.3\n"
    plain = solve(lab, case + mesh([40]), *scheme)
    mirrored = solve(lab, case + mesh([40], "1 - xi"), *scheme)
    assert abs(mirrored["u"][::-1] - plain["u"]).max() < ROUNDING


@schemes()
@pytest.mark.parametrize(
    "solid", [[], ["mesh.solid=[{lower=[0.5, 0.25], upper=[0.55, 0.75]}, {lower=[0, 0], upper=[0.2, 0.25]}]"]]
)
def test_curved_walls_keep_mass_and_energy(lab, scheme, solid):
    case = PULSE + wavy([20, 16]) + "boundary = 'wall'\n"
    before, after = (solve(lab, case, f"time.end={end}", *scheme, *solid) for end in (0, 0.25))
    assert np.nanmax(abs(after["density"] - before["density"])) > 0.5
    assert totals(after) == pytest.approx(totals(before), rel=ROUNDING, abs=0)


@schemes("first", "hancock")
def test_periodic_seams_keep_momentum_too(lab, scheme):
    case = PULSE + wavy([20, 16]) + "boundary = 'periodic'\n"
    before, after = (solve(lab, case, f"time.end={end}", *scheme) for end in (0, 0.25))
    assert totals(after) == pytest.approx(totals(before), rel=ROUNDING, abs=0)
    gained = after["density"] * vector(after) - before["density"] * vector(before)
    assert abs(np.sum(after["volume"] * gained)) < ROUNDING


@schemes("muscl", "hancock")
def test_the_guard_keeps_a_near_vacuum_positive_and_conservative(lab, scheme):
    case = initial(density="1", velocity=["8*x/sqrt(x^2 + y^2)", "8*y/sqrt(x^2 + y^2)"], pressure="0.01")
    case += annulus([24, 20])
    before, after = (run(lab, case, f"time.end={end}", "flux=roe", *scheme) for end in (0, 0.1))
    assert after.summary["fall_backs"]["fluxes"] > 0
    assert totals(columns(after)) == pytest.approx(totals(columns(before)), rel=ROUNDING, abs=0)


@pytest.mark.parametrize("equations, width", [("'burgers'", 0.17), ("{ name = 'scalar', flux = 'u^2/2' }", 0.15)])
def test_the_step_follows_the_waves_in_each_cell(lab, equations, width):
    """Only the wide cells from 0.64 on are fast. Where waves between cells count, one enters the cell before those."""
    case = f"equations = {equations}\nboundary = 'outflow'\n" + initial(u="0.01 + 9.49*(x > 0.64)") + mesh([10], "xi^2")
    step = 0.9 * width / 9.5
    assert [run(lab, case, f"time.end={share * step}").summary["steps"] for share in (0.99, 1.01)] == [1, 2]


def test_the_step_follows_a_fast_inflow_into_oblique_cells(lab):
    """Sheared cells of volume 0.01, with the face vectors (0.1, -0.1) and (0, 0.1). Outside, sound has the speed 1."""
    case = initial(density="1.4", pressure="1") + mesh([10, 10], "xi + eta", "eta")
    case += "boundary = { x_upper = 'outflow', y = 'outflow', "
    case += "x_lower = { name = 'inflow', state = { density = 1.4, velocity = [5, -1], pressure = 1 } } }\n"
    step = 0.9 * 0.01 / ((0.6 + 0.1 * np.sqrt(2)) + (0.1 + 0.1))
    assert [run(lab, case, f"time.end={share * step}").summary["steps"] for share in (0.99, 1.01)] == [1, 2]


@schemes("muscl", "hancock")
def test_sources_and_sides_take_their_places_in_x_and_y(lab, scheme):
    """A manufactured flow at the speed 3 along x, whose density grows as 1 + x y t."""
    density = "2 + sin(x + 2*y)*t"
    rate = "(sin(x + 2*y) + 3*t*cos(x + 2*y))"
    case = initial(density="2", velocity=["3", "0"], pressure="1") + "time.end = 0.2\n"
    case += f"boundary.all = {{ name = 'expression', density = '{density}', velocity = ['3', '0'], pressure = '1' }}\n"
    case += f"source = [{{ name = 'expression', mass = '{rate}', momentum = ['3*{rate}'], energy = '4.5*{rate}' }}]\n"

    def error(count):
        cells = solve(lab, case + wavy([count, count]), *scheme)
        return mean_size(cells, cells["density"] - 2 - 0.2 * np.sin(cells["x"] + 2 * cells["y"]))

    assert order_of(error, 16) > 1.7


@schemes("first", "hancock")
@pytest.mark.parametrize(
    "case",
    [
        initial(density="exp(-y)", pressure="exp(-y)")
        + "source = [{ name = 'gravity', acceleration = [0, -1], well_balanced = true }]\n"
        + "boundary = { x = 'wall', y_lower = 'wall', y_upper = 'hydrostatic' }\n",
        "equations = 'shallow_water'\ninitial = { name = 'lake_at_rest', height = '0.3*sin(3*x)*y' }\n"
        + "source = [{ name = 'bed', height = '0.3*sin(3*x)*y', well_balanced = true }]\n",
    ],
    ids=["atmosphere", "lake"],
)
def test_a_balanced_source_stays_at_rest(lab, scheme, case):
    assert abs(vector(solve(lab, case + wavy([16, 16]), "time.end=0.3", *scheme))).max() < ROUNDING


@pytest.mark.parametrize(
    "side, source",
    [
        ("{ name = 'pressure_outlet', pressure = 0.7 }", lambda g: "[]"),
        ("'hydrostatic'", lambda g: f"[{{ name = 'gravity', acceleration = [{g.real}, {g.imag}] }}]"),
    ],
)
def test_open_sides_turn(lab, side, source):
    x, y, xi, eta, turn = RIGID["mirror"]
    sides = f"boundary={{all={side}}}"
    plain = solve(lab, turned_pulse("x", "y", lambda v: v) + mesh([26, 22]), sides, f"source={source(0.5 - 1j)}")
    moved = solve(lab, turned_pulse(xi, eta, turn) + mesh([26, 22], x, y), sides, f"source={source(turn(0.5 - 1j))}")
    assert abs(vector(moved) - turn(vector(plain))).max() < 100 * ROUNDING


RING = initial(density="1", velocity=["0.3", "0.2"], pressure="1 + 200*exp(-20*((x - 1.5)^2 + y^2))")
RING += annulus([21, 70])


@schemes()
def test_threads_and_a_restart_give_the_same_bits(lab, scheme):
    settings = [*scheme, "time={end=0.03125, step=0.00048828125}", "checkpoint.at_end=true"]
    alone = run(lab, RING, *settings)
    assert final_bytes(run(lab, RING, *settings, threads=3)) == final_bytes(alone)
    run(lab, RING, *settings, "time.end=0.015625", out="halves")
    assert final_bytes(run(lab, RING, *settings, flags=["--resume"], out="halves")) == final_bytes(alone)


@needs_mpi
@schemes("muscl", "hancock")
def test_ranks_give_the_same_bits(lab, scheme):
    settings = [*scheme, "time.end=0.04"]
    alone, shared = run(lab, RING, *settings), run(lab, RING, *settings, ranks=3)
    assert final_bytes(shared) == final_bytes(alone) and shared.summary["fall_backs"] == alone.summary["fall_backs"]


MISFITS = ["--plugin-path", TEST_PLUGINS / "mapped_misfits"]
CASE = PULSE + wavy([8, 8]) + "boundary = 'wall'\ntime.end = 0.01\n"


@pytest.mark.parametrize(
    "setting, name, reason",
    [
        ("flux=vfv", "vfv", "depends on the mesh"),
        ("flux=force", "force", "depends on the cells' width"),
        ("flux=lax_wendroff", "lax_wendroff", "depends on the cells' width"),
        ("method=quadrature", "quadrature", "assumes a Cartesian one"),
        ("method=finite_difference", "finite_difference", "assumes a Cartesian one"),
        ("method=flux_differencing", "flux_differencing", "assumes a Cartesian one"),
    ],
)
def test_what_assumes_a_cartesian_mesh_is_refused_by_name(lab, setting, name, reason):
    message = lab.fails(CASE, setting)
    assert f"'{name}'" in message and "cannot run on a mapped mesh" in message and reason in message


@pytest.mark.parametrize("equations, data", [("burgers", initial(u="x")), ("squares", initial(w=["x", "y"]))])
def test_equations_with_a_direction_are_refused_in_2d(lab, equations, data):
    case = f"equations = '{equations}'\nboundary = 'outflow'\ntime.end = 1\n" + data + wavy([8, 8])
    message = lab.fails(case, flags=MISFITS)
    assert f"'{equations}'" in message and "depends on the direction" in message


def test_a_reconstruction_of_high_order_gets_a_warning(lab):
    run(lab, CASE, *WENO)
    assert "on a mapped mesh the reconstruction 'weno5' has order 2 at most" in lab.last.stderr
    run(lab, CASE, *MUSCL)
    assert "order 2 at most" not in lab.last.stderr


@pytest.mark.parametrize(
    "settings, name, reason",
    [
        (["flux={name='diffusive', by='axis'}"], "diffusive", "depends on the face's axis"),
        (["flux={name='diffusive', by='step'}"], "diffusive", "depends on the time step"),
        (["reconstruction=bounded"], "bounded", "depends on the mesh"),
    ],
)
def test_a_trial_finds_what_a_plugin_does_not_declare(lab, settings, name, reason):
    message = lab.fails(CASE, *settings, flags=MISFITS)
    assert f"'{name}'" in message and reason in message


def test_an_undeclared_flux_of_two_states_runs(lab):
    case = UNIFORM + wavy([8, 8]) + "boundary = 'periodic'\ntime.end = 0.1\nflux = 'diffusive'"
    assert abs(vector(columns(run(lab, case, flags=MISFITS))) - (0.7 - 0.4j)).max() < ROUNDING


def test_a_diagnostic_that_does_not_declare_mapped_meshes_is_refused(lab):
    message = lab.fails(CASE, "diagnostics.quantities=[{ name = 'consistency_density', test_function = 'x' }]")
    assert "'consistency_density'" in message and "cannot run on a mapped mesh" in message


def test_a_report_draws_a_bed_under_a_users_mapping(lab):
    source = lab.write("bump.cpp", (ROOT / "sdk/templates/mapping/my_plugin.cpp").read_text())
    case = """
        plugin_path = "bump.cpp"
        initial = { name = "lake_at_rest", height = "0.2 * x" }
        source = { name = "bed", height = "0.2 * x" }
        boundary = "wall"
        mesh = { cells = [8, 6], map = "my_plugin" }
        time.end = 0.01
        figure = [{ name = "ground", kind = "field", field = "surface" }]
    """
    folder = lab.run(case).folder
    source.unlink()
    lab("report", folder)
    assert list((folder / "figures").glob("*ground.png"))


def test_released_binaries_that_may_read_places_are_refused(lab):
    settings = ["source=v1", "boundary=v1", "output=v1", "integrator=v1"]
    message = lab.fails(CASE, *settings, flags=["--plugin-path", TEST_PLUGINS / "every_kind"])
    kinds = ("source", "boundary", "writer", "integrator")
    refused = [kind for kind in kinds if f"{kind} 'v1'" in message]
    assert refused == ["source", "boundary", "writer"] and "serves_mapped" in message


def test_the_step_resolves_a_source_at_the_points_of_a_method(lab):
    """The source lies on a face, where galerkin has nodes. It vanishes at every midpoint."""
    case = initial(density="1", pressure="1") + mesh([10])
    case += "boundary = 'wall'\ntime.end = 0.001\nmethod = 'galerkin'\n"
    result = run(lab, case + "source = [{ name = 'expression', energy = '2000*(abs(x - 0.5) < 0.001)' }]")
    assert result.summary["steps_limited_by"].get("source", 0) > 0


def test_the_step_ignores_a_source_in_solid_cells(lab):
    case = initial(density="1", pressure="1") + mesh([10, 10]) + "boundary = 'wall'\ntime.end = 0.1\n"
    case += "source = [{ name = 'expression', energy = '2000*(x > 0.5)*(y > 0.5)' }]"
    result = run(lab, case, "mesh.solid=[{lower=[0.5, 0.5], upper=[1, 1]}]")
    assert result.summary["steps_limited_by"].get("source", 0) == 0 < result.summary["steps"]
