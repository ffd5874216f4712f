"""The method galerkin: its orders, the errors of another code, what it conserves, and the problems that it survives."""
import json
import tomllib

import numpy as np
import pytest
from numpy.polynomial import legendre

from harness import final_bytes, needs_mpi, riemann
from test_methods import GENTLE, gentle, outcome

ONE_THREAD = ["--threads", 1]


def method(degree=3, **options):
    words = "".join(f", {key} = '{value}'" for key, value in options.items())
    return f"method={{ name = 'galerkin', degree = {degree}{words} }}"


def solve(lab, case, *settings):
    return lab.run(case, "diagnostics.stride=1000000", *settings, flags=ONE_THREAD)


def lobatto(count):
    """Nodes and weights on [0, 1]."""
    highest = legendre.Legendre.basis(count - 1)
    nodes = np.r_[-1, highest.deriv().roots(), 1]
    return (nodes + 1) / 2, 1 / (count * (count - 1) * highest(nodes) ** 2)


def polynomial_at(points, values, degree):
    """At these points of each element, from output with subdivide = degree + 1."""
    parts = degree + 1
    known, wanted = (legendre.legvander(2 * x - 1, degree) for x in ((np.arange(parts) + 0.5) / parts, points))
    for axis in range(values.ndim):
        values = np.moveaxis(values, axis, -1)
        values = values.reshape(*values.shape[:-1], -1, parts) @ (wanted @ np.linalg.inv(known)).T
        values = np.moveaxis(values.reshape(*values.shape[:-2], -1), -1, axis)
    return values


def subdivided(degree):
    return f"output={{ name = 'csv', subdivide = {degree + 1} }}"


def errors_of(run, degree, exact):
    """The root mean square, greatest and mean error of the first variable, on 2 degree + 1 nodes per axis."""
    mesh = tomllib.loads((run.folder / "case.toml").read_text())["mesh"]
    nodes, weights = lobatto(2 * degree + 1)
    axes = zip(mesh["cells"], mesh["lower"], mesh["upper"])
    places = [low + (high - low) * np.add.outer(np.arange(n), nodes).ravel() / n for n, low, high in axes]
    shares = np.prod(np.meshgrid(*[np.tile(weights, n) / n for n in mesh["cells"][::-1]], indexing="ij"), axis=0)
    field = run.final()
    found = polynomial_at(nodes, field["u" if "u" in field else "density"], degree)
    gap = abs(found - exact(*np.meshgrid(*places[::-1], indexing="ij")[::-1]))
    return np.sqrt((shares * gap**2).sum()), gap.max(), (shares * gap).sum()


def marks(run):
    return run.summary["fall_backs"].get("marks", 0)


def scalar(formula, equations="advection"):
    return f"equations = '{equations}'\nboundary = 'periodic'\ninitial = {{ name = 'expression', u = '{formula}' }}\n"


# ---- Orders, with the limiter on ----


@pytest.mark.parametrize("degree, cells", [(1, 64), (2, 16), (3, 16), (4, 16)])
def test_design_order_on_a_wave_that_changes_sign(lab, degree, cells):
    errors = []
    for count in (cells, 2 * cells):
        settings = [method(degree), f"mesh.cells=[{count}]", "time.end=1", subdivided(degree)]
        run = solve(lab, scalar("sin(2*pi*x + 1)"), *settings)
        assert marks(run) == 0 and "warning" not in lab.last.stderr
        errors.append(errors_of(run, degree, lambda x: np.sin(2 * np.pi * x + 1))[0])
    assert np.log2(errors[0] / errors[1]) >= degree + 0.9


@pytest.mark.parametrize("degree, cells", [(1, 24), (2, 12), (3, 6)])
def test_the_limiter_leaves_a_coarse_wave_alone(lab, degree, cells):
    assert marks(solve(lab, scalar("sin(2*pi*x + 1)"), method(degree), f"mesh.cells=[{cells}]", "time.end=1")) == 0


@pytest.mark.parametrize("degree, limit", enumerate([3, 1.24, 0.74, 0.51, 0.38, 0.3, 0.24], 1))
def test_no_step_passes_the_linear_limit(lab, degree, limit):
    settings = [method(degree, limiter="none"), "mesh.cells=[16]", f"time={{ end = {limit * 99.5 / 16}, cfl = 4 }}"]
    run = solve(lab, scalar("x < 0.5"), *settings)
    assert run.summary["steps"] == 100 and abs(run.final()["u"] - 0.5).max() < 0.8


@pytest.mark.parametrize("degree", [5, 6, 7])
def test_high_degrees_need_the_step_to_shrink_faster(lab, degree):
    case = scalar("sin(2*pi*(x - t) + 1)") + "time.end = 0.25\nstudy = { cells = [6, 12], errors = 'u_l2' }"
    lab.study(case, method(degree), "initial.exact=true", "study.compare=averages", "study.aspect=[1]")
    assert f'study.step_power = "{degree + 1}/4"' in lab.last.stderr
    errors = []
    for cells, cfl in [(5, 0.02), (10, 0.04 / 2 ** ((degree + 1) / 4))]:
        settings = [method(degree), f"mesh.cells=[{cells}]", f"time={{ end = 0.25, cfl = {cfl} }}", subdivided(degree)]
        run = solve(lab, scalar("cos(2*pi*x)"), *settings)
        errors.append(errors_of(run, degree, lambda x: np.sin(2 * np.pi * x))[0])
    assert np.log2(errors[0] / errors[1]) >= degree + 0.7


def order_of(lab, case, degree, meshes, exact):
    """Of the density's mean error."""
    errors = []
    for cells in meshes:
        run = solve(lab, case, method(degree), f"mesh.cells={cells}", subdivided(degree), "diagnostics.quantities=[]")
        assert "warning" not in lab.last.stderr
        errors.append(errors_of(run, degree, exact)[2])
    return np.log(errors[0] / errors[1]) / np.log(meshes[1][0] / meshes[0][0])


@pytest.mark.parametrize("degree, cells", [(1, [84, 112]), (2, [42, 56]), (3, [48, 64]), (4, [56, 70])])
def test_order_on_the_vortex(lab, degree, cells):
    def exact(x, y):
        return (1 - 0.4 * 25 / (8 * 1.4 * np.pi**2) * np.exp(1 - (x - 0.25) ** 2 - (y - 0.25) ** 2)) ** 2.5

    # On [-7, 7] its tail is gone at the sides.
    case = "initial = 'isentropic_vortex'\nmesh = { lower = [-7, -7], upper = [7, 7] }\ntime.end = 0.25\n"
    assert order_of(lab, case, degree, [[n, n] for n in cells], exact) >= degree + 0.5


@pytest.mark.parametrize("degree, dimension, cells", [(1, 1, 32), (4, 1, 4), (3, 1, 6), (2, 2, 5), (3, 2, 4)])
def test_order_with_a_source_and_exact_sides(lab, degree, dimension, cells):
    end = [0.5, 0.25][dimension - 1]
    case, exact = forced_gas(dimension, mean=8)  # with 2 the flow is nearly sonic, and the order shows late
    case = f"time.end = {end}\n" + case.replace("periodic", "exact")
    meshes = [[cells] * dimension, [2 * cells] * dimension]
    assert order_of(lab, case, degree, meshes, lambda *x: exact(*x, -end)) >= degree + 0.5


def last_error(lab, case, name, *settings):
    return solve(lab, case, f"diagnostics.quantities=['{name}']", *settings).diagnostics()[name][-1]


def test_order_on_an_alfven_wave(lab):
    case = "initial = 'alfven_wave'\ntime.end = 0.1"
    coarse, fine = (last_error(lab, case, "magnetic_l2", method(), f"mesh.cells=[{n}, {n}]") for n in (6, 12))
    assert np.log2(coarse / fine) >= 3.5


# ---- The errors that Trixi.jl expects, in test/test_tree_*.jl for examples/tree_*_dgsem, at commit 37ff4ac56 ----


def carpenter_kennedy():
    """Their integrator's tableau, from its form in two registers."""
    kept = [0, 567301805773 / 1357537059087, 2404267990393 / 2016746695238, 3550918686646 / 2091501179385,
            1275806237668 / 842570457699]
    added = [1432997174477 / 9575080441755, 5161836677717 / 13612068292357, 1720146321549 / 2090206949498,
             3134564353537 / 4481467310338, 2277821191437 / 14882151754819]
    register, total, rows = np.zeros(5), np.zeros(5), []
    for stage in range(5):
        register = np.eye(5)[stage] - kept[stage] * register
        total = total + added[stage] * register
        rows.append(total[: stage + 1].tolist())
    return f"integrator={{ name = 'butcher', a = {rows[:-1]}, b = {rows[-1]} }}"


def advected(velocity):
    formula = f"1 + 0.5*sin(pi*({' + '.join('xyz'[: len(velocity)])}))"
    case = scalar(formula).replace("'advection'", f"{{ name = 'advection', velocity = {velocity} }}")
    return case, lambda *x: 1 + 0.5 * np.sin(np.pi * (sum(x) - sum(velocity)))


def forced_gas(dimension, mean=2):
    """Density and momentum are r = mean + sin(pi (x + y - t)) / 10, and the energy is r^2. Its period is 2."""
    phase = f"pi*({' + '.join('xyz'[:dimension])} - t)"
    r, slope = f"({mean} + 0.1*sin({phase}))", f"0.1*pi*cos({phase})"
    push = f"0.4*(2*{r} - {dimension / 2})"
    case = f"""boundary = 'periodic'
        [initial]
        name = 'expression'
        exact = true
        density = '{r}'
        velocity = {[1] * dimension}
        pressure = '0.4*{r}*({r} - {dimension / 2})'
        [source]
        name = 'expression'
        mass = '{dimension - 1}*{slope}'
        momentum = {[f'{slope}*({dimension - 1} + {push})'] * dimension}
        energy = '{slope}*({2 * (dimension - 1)}*{r} + {dimension}*{push})'"""
    return case, lambda *x: mean + 0.1 * np.sin(np.pi * sum(x))


def dense_wave():
    formulas = "density = '1 + 0.98*sin(2*pi*x)', velocity = [0.1], pressure = 20"
    case = f"boundary = 'periodic'\ninitial = {{ name = 'expression', {formulas} }}"
    return case, lambda x: 1 + 0.98 * np.sin(2 * np.pi * (x - 0.2))


def forced_burgers():
    source = "source = { name = 'expression', u = '2*pi*cos(2*pi*(x - t))*(1 + sin(2*pi*(x - t)))' }"
    return scalar("2 + sin(2*pi*x)", "burgers") + source, lambda x: 2 + np.sin(2 * np.pi * x)


# The problem, degree, flux, cells, box, end, their CFL number; and the first variable's L2 and greatest errors.
PUBLISHED = {
    "advection_1d": (advected([1]), 3, "rusanov", [16], (-1, 1), 1, 1.6, 6.03883e-6, 3.21789e-5),
    "advection_2d": (advected([0.2, -0.7]), 3, "rusanov", [16] * 2, (-1, 1), 1, 1.6, 8.31195e-6, 6.62700e-5),
    "advection_3d": (advected([0.2, -0.7, 0.5]), 3, "rusanov", [8] * 3, (-1, 1), 1, 1.2, 1.62640e-4, 1.45372e-3),
    "burgers_1d": (forced_burgers(), 3, "rusanov", [16], (0, 1), 2, 0.8, 2.96747e-5, 1.61525e-4),
    "euler_source_terms_1d": (forced_gas(1), 4, "rusanov", [16], (0, 2), 2, 0.8, 2.25280e-8, 1.62054e-7),
    "euler_source_terms_2d": (forced_gas(2), 3, "rusanov", [16] * 2, (0, 2), 2, 1.0, 9.32118e-7, 9.57725e-6),
    "euler_density_wave_1d": (dense_wave(), 5, "central", [4], (-1, 1), 2, 0.8, 1.14826e-3, 4.09098e-3),
}


@pytest.mark.parametrize("name", PUBLISHED)
def test_the_errors_of_trixi(lab, name):
    (case, exact), degree, flux, cells, (lower, upper), end, cfl, *published = PUBLISHED[name]
    mesh = f"mesh={{ cells = {cells}, lower = {[lower] * len(cells)}, upper = {[upper] * len(cells)} }}"
    scheme = [method(degree, volume_flux="central", limiter="none"), f"flux={flux}", carpenter_kennedy()]
    time = f"time={{ end = {end}, cfl = {cfl / (degree + 1)}, control = 'cfl' }}"
    run = solve(lab, case, *scheme, mesh, time, subdivided(degree))
    assert errors_of(run, degree, exact)[:2] == pytest.approx(published, rel=0.01)


# ---- What it conserves ----

TOTALS = "diagnostics.quantities=['total_mass', 'total_energy', 'total_entropy']"


@pytest.mark.parametrize("cells", [[12], [5, 4], [2, 2, 2]])
def test_entropy_changes_only_by_the_integrators_error(lab, cells):
    def change(volume_flux, cfl):
        scheme = [method(volume_flux=volume_flux, limiter="none"), "flux=ranocha", f"time.cfl={cfl}"]
        run = solve(lab, GENTLE, *gentle(cells), *scheme, "boundary=periodic", "time.control=cfl", TOTALS)
        return abs(np.ptp(run.diagnostics()["total_entropy"]))

    # Order 4 gives a factor of 256, once the terms of higher order are small.
    assert change("ranocha", 0.01) < change("ranocha", 0.04) / 100 < change("central", 0.01) / 100


@pytest.mark.parametrize("boundary", ["periodic", "wall"])
@pytest.mark.parametrize("degree, cells", [(1, [30]), (7, [9]), (3, [9, 7]), (2, [5, 4, 3])])
def test_mass_and_energy_are_kept_while_the_limiter_acts(lab, degree, cells, boundary):
    blast = f"initial.pressure=0.01 + 10*({' + '.join(f'({x} - 0.4)^2' for x in 'xyz'[: len(cells)])} < 0.05)"
    run = solve(lab, GENTLE, *gentle(cells), blast, method(degree), f"boundary={boundary}", TOTALS)
    assert marks(run) > 0
    for total in ("total_mass", "total_energy"):
        assert np.ptp(run.diagnostics()[total]) < 1e-13


def test_a_lake_stays_at_rest(lab):
    bed = "height = '0.8*exp(-50*((x - 0.5)^2 + (y - 0.4)^2))'"
    case = f"initial = {{ name = 'lake_at_rest', {bed} }}\nsource = {{ name = 'bed', {bed}, well_balanced = true }}"
    assert abs(solve(lab, case, method(), "mesh.cells=[9, 8]", "time.end=0.1").final()["velocity"]).max() < 1e-13


# ---- Initial data ----


@pytest.mark.parametrize("degree", [1, 2, 3, 6])
def test_smooth_data_are_taken_at_the_nodes(lab, degree):
    run = solve(lab, scalar("sin(2*pi*x + 1)"), method(degree), "mesh.cells=[10]", "time.end=0", subdivided(degree))
    nodes = lobatto(degree + 1)[0]
    expected = np.sin(2 * np.pi * np.add.outer(np.arange(10), nodes).ravel() / 10 + 1)
    assert polynomial_at(nodes, run.final()["u"], degree) == pytest.approx(expected, abs=1e-11)


@pytest.mark.parametrize("degree", [1, 2, 3, 4])
def test_a_jump_at_a_face_starts_sharp(lab, degree):
    run = solve(lab, "initial = 'sod'", method(degree), "mesh.cells=[10]", "time.end=0", subdivided(3))
    assert run.final().density == pytest.approx([1] * 20 + [0.125] * 20, abs=1e-14)


@pytest.mark.parametrize("limiter", ["subcell", "none"])
@pytest.mark.parametrize("degree", [1, 2, 3, 4, 7])
def test_a_jump_inside_an_element_keeps_the_totals(lab, degree, limiter):
    # Among them are places where the nodes alone are nearly right: 1/12, 1/6 and 1/2 of the element.
    for place in (0.501, 0.5084, 0.5167, 0.5501, 0.58):
        case = riemann((1, [0], 1000), (0.01, [0], 0.01), f", position = {place}")
        run = solve(lab, case, method(degree, limiter=limiter), "mesh.cells=[10]", "time.end=0", TOTALS)
        assert run.diagnostics()["total_mass"][0] == pytest.approx(place + 0.01 * (1 - place), rel=1e-13)
        assert run.diagnostics()["total_energy"][0] == pytest.approx(2500 * place + 0.025 * (1 - place), rel=1e-13)


# ---- Shocks ----


@pytest.mark.parametrize("degree", range(1, 8))
def test_sods_tube_is_sharper_than_at_first_order_and_hardly_rings(lab, degree):
    first_order = last_error(lab, "initial = 'sod'", "density_l1", "mesh.cells=[336]")
    cells = f"mesh.cells=[{336 // (degree + 1) // 2 * 2}]"
    share = 1 if degree == 1 else 0.75
    assert last_error(lab, "initial = 'sod'", "density_l1", method(degree), cells) < share * first_order
    run = solve(lab, "initial = 'sod'", method(degree), "mesh.cells=[50]", subdivided(3))
    field = np.genfromtxt(run.folder / "final.csv", delimiter=",", names=True)
    assert 0.125 - 0.02 < field["density"].min() and field["density"].max() < 1.02
    # The shock is at x = 0.76, and the gas ahead of it and of the rarefaction is at rest.
    assert 0 < field["mark"][144:160].max() <= 1 and not field["mark"][:30].any() and not field["mark"][180:].any()


HARD = [("le_blanc", [90], degree) for degree in (1, 2, 3, 5)]
HARD += [("woodward_colella", [60], degree) for degree in (1, 2, 3, 7)]
HARD += [("sedov", [61], 3), ("sedov", [16, 16], 3), ("sedov", [15, 15], 4), ("sedov", [8, 8, 8], 2)]
HARD += [("double_mach", [48, 12], 3), ("double_mach", [96, 24], 1), ("forward_step", [30, 10], 3)]
HARD += [("double_rarefaction", [40], 3), ("noh", [40], 3), ("brio_wu", [60], 3), ("orszag_tang", [12, 12], 3)]
HARD += [("shock_bubble", [24, 8], 3)]


@pytest.mark.parametrize("problem, cells, degree", HARD)
def test_hard_problems_finish_positive(lab, problem, cells, degree):
    least = "diagnostics.quantities=['least_density', 'least_pressure']"
    run = solve(lab, f"initial = '{problem}'", method(degree), f"mesh.cells={cells}", least, "diagnostics.stride=5")
    assert all(run.diagnostics()[name].min() > 0 for name in ("least_density", "least_pressure")) and marks(run) > 0


@pytest.mark.parametrize("degree", [1, 2, 3, 5])
def test_water_runs_onto_dry_ground(lab, degree):
    case = "initial = 'dry_dam_break'"
    coarse, fine = (last_error(lab, case, "depth_l1", method(degree), f"mesh.cells=[{n}]") for n in (40, 80))
    assert np.log2(coarse / fine) > 0.6 and fine < last_error(lab, case, "depth_l1", "mesh.cells=[80]")
    run = solve(lab, case, method(degree), "mesh.cells=[40]", "boundary=periodic", "diagnostics.stride=1",
                "diagnostics.quantities=['total_depth', 'least_depth', 'greatest_velocity']")
    series = run.diagnostics()
    assert np.ptp(series["total_depth"]) < 1e-15 * run.summary["steps"] and series["least_depth"].min() >= 0
    assert series["greatest_velocity"].max() < 2 * 2 * np.sqrt(9.81)  # twice the speed of the front


# ---- The same bits ----

BLAST = "initial.pressure=0.001 + 10*(0.3 < x < 0.52)"


@needs_mpi
@pytest.mark.parametrize("degree, cells, end", [(3, [301], 0.004), (2, [37, 21], 0.01), (2, [11, 7, 9], 0.01)])
def test_the_same_bits_on_any_threads_and_ranks(lab, degree, cells, end):
    settings = [*gentle(cells), BLAST, method(degree), "boundary={ all = 'wall', x = 'periodic' }", f"time.end={end}"]
    settings += ["output=[{ name = 'csv', subdivide = 2 }, 'diagnostics']", TOTALS, "diagnostics.stride=3"]
    one = lab.run(GENTLE, *settings, flags=ONE_THREAD)
    assert marks(one) > 0
    assert outcome(lab.run(GENTLE, *settings, flags=["--threads", 7])) == outcome(one)
    assert outcome(lab.run(GENTLE, *settings, flags=ONE_THREAD, ranks=3)) == outcome(one)


def test_the_same_bits_across_a_restart(lab):
    settings = [*gentle([9, 7]), BLAST, method(), "boundary=wall"]
    settings += ["output={ name = 'csv', subdivide = 2, times = [0.02] }", "checkpoint.keep=1", "time.end=0.04"]
    lab.run(GENTLE, *settings, "time.end=0.02", out="parts")
    resumed = lab.run(GENTLE, *settings, flags=["--resume"], out="parts")
    assert "resuming" in lab.last.stderr
    assert final_bytes(resumed) == final_bytes(lab.run(GENTLE, *settings))


# ---- The volume flux, and other parts ----

WAVE = "initial = 'density_wave'\nmesh.cells = [8]\ntime.end = 0.1\nmethod = 'galerkin'\n"


@pytest.mark.parametrize(
    "problem, flux", [("sod", "ranocha"), ("dam_break", "entropy_conservative"), ("brio_wu", "central")]
)
def test_the_default_volume_flux_is_the_equations_own(lab, problem, flux):
    run = solve(lab, WAVE, f"initial={problem}", "time.end=0.01")
    assert tomllib.loads((run.folder / "case.toml").read_text())["method"]["volume_flux"] == {"name": flux}
    assert final_bytes(lab.run(run.folder / "case.toml")) == final_bytes(run)


def test_a_python_flux_with_a_parameter_serves_as_the_volume_flux(lab):
    source = """import fluxlab
@fluxlab.numerical_flux
def mean(left, right, face, share=0.25):
    return share * face.gas.flux(left) + 0.5 * face.gas.flux(right)
"""
    own = [f"plugin_path='{lab.write('mean.py', source)}'", "method.volume_flux=mean"]
    assert "method.volume_flux must be symmetric" in lab.fails(WAVE, *own)
    expected = solve(lab, WAVE, "method.volume_flux=central").final().density
    assert solve(lab, WAVE, *own, "method.volume_flux.share=0.5").final().density == pytest.approx(expected, abs=1e-13)


@pytest.mark.parametrize("setting, words", [
    ("method.volume_flux=hllc", "method.volume_flux must be symmetric"),
    ("method.volume_flux=ranoha", "ranocha"),
    ("method.volume_flux=3", "method.volume_flux must be a flux's name"),
    ("method.volume_flux.speed=3", "unknown key 'speed' in method.volume_flux"),
    ("method.degree=8", "method.degree must be"),
    ("mesh.map={ name = 'expression', x = 'xi + 0.1*xi^2' }", "mapped mesh"),
    ("flux=force", "depends on the time step"),
])
def test_what_cannot_work_is_refused(lab, setting, words):
    assert words in lab.fails(WAVE, setting)


@pytest.mark.parametrize("setting, words", [
    ("flux=central", "this one has none"),
    ("integrator=ssprk2", "choose an integrator of order 3"),
    ("time.cfl=0.6", "is above the 0.45"),
    ("reconstruction=weno5", "has no effect"),
])
def test_what_is_risky_is_warned_of(lab, setting, words):
    solve(lab, WAVE, setting)
    assert words in lab.last.stderr


def test_the_schema_takes_any_flux_as_the_volume_flux(lab):
    methods = json.loads(lab("schema").stdout)["definitions"]["method"]["anyOf"]
    (keys,) = [one["properties"] for one in methods if "volume_flux" in one.get("properties", {})]
    assert keys["volume_flux"]["$ref"] == "#/definitions/any-flux"
