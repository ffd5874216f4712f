"""The methods of examples/own_unknowns, which use the SDK alone; and flux splitting in a FaceMethod."""
import numpy as np
import pytest

from harness import EXAMPLES, TEST_PLUGINS, final_bytes, needs_mpi, only_errors, riemann
from test_methods import GENTLE, gentle, manufactured, totals
from test_restart import results, rewind

ELEMENTS = ["active_flux", "modal_galerkin"]
METHODS = [*ELEMENTS, "mood"]
SOD = riemann((1, 0, 1), (0.125, 0, 0.1)) + "time.end = 0.2\nmesh.cells = 100\n"
# A blast beside a pillar, whose four corners point into the gas.
PILLAR = """initial = { name = "expression", density = 1, pressure = "x < 0.27 && y < 0.41 ? 10 : 1" }
    boundary = "wall"
    mesh = { cells = [20, 16], solid = [{ lower = [0.4, 0.25], upper = [0.6, 0.5] }] }
    time.end = 0.25\n"""


def use(method, **parameters):
    table = "".join(f", {key} = {value}" for key, value in parameters.items())
    return [f"plugin_path={TEST_PLUGINS / method}", f"method={{ name = '{method}'{table} }}"]


def last_order(study, quantity="density_l1"):
    return only_errors(study, quantity).order[-1]


def values_at(lab, case, cells, parts, *settings):
    """The solution at the midpoints of so many parts of each cell along each axis."""
    run = lab.run(case, *settings, f"mesh.cells={cells}", f"output={{ name = 'csv', subdivide = {parts} }}")
    return np.genfromtxt(run.folder / "final.csv", delimiter=",", names=True)


WAVE = """equations = "advection"
    boundary = "periodic"
    initial = { name = "expression", exact = true, u = "sin(2*pi*(x - t))" }
    time.end = 0.5\n"""


@pytest.mark.parametrize(
    "settings, order", [(use("active_flux"), 3), *[(use("modal_galerkin", degree=p), p + 1) for p in (1, 2, 3)]]
)
def test_design_order_of_the_polynomial_on_a_wave_that_changes_sign(lab, settings, order):
    tables = [values_at(lab, WAVE, cells, 4, *settings) for cells in (32, 64)]
    coarse, fine = (np.abs(table["u"] + np.sin(2 * np.pi * table["x"])).mean() for table in tables)
    assert np.log2(coarse / fine) == pytest.approx(order, abs=0.2)


def test_mood_has_order_5_in_1d(lab):
    study = "study = { cells = [32, 64], errors = 'u_l1', compare = 'averages' }"
    settings = [*use("mood"), "integrator=ssprk104", "time.cfl=0.2"]
    assert last_order(lab.study(WAVE + study, *settings), "u_l1") == pytest.approx(5, abs=0.2)


@pytest.mark.parametrize("method, least", [("active_flux", 2.8), ("modal_galerkin", 2.5), ("mood", 1.8)])
@pytest.mark.parametrize("sides", ["periodic", "exact"])
def test_order_in_2d_with_a_source(lab, method, least, sides):
    settings = [f"boundary={sides}", "study.cells=[8, 12]", "study.aspect=[2, 3]"]
    time = "time={ end = 0.05, control = 'cfl' }"
    assert last_order(lab.study(manufactured(2), *use(method), *settings, time)) >= least


def test_active_flux_keeps_its_order_in_a_flow_along_the_mesh(lab):
    case = """equations = { name = "advection", velocity = [1, 0] }
        boundary = "periodic"
        initial = { name = "expression", exact = true, u = "sin(2*pi*(x - t)) * cos(2*pi*y)" }
        time.end = 0.5"""
    tables = [values_at(lab, case, [cells, cells], 2, *use("active_flux")) for cells in (20, 40)]
    coarse, fine = (np.abs(t["u"] + np.sin(2 * np.pi * t["x"]) * np.cos(2 * np.pi * t["y"])).mean() for t in tables)
    assert np.log2(coarse / fine) >= 2.8


@pytest.mark.parametrize("method", ELEMENTS)
def test_order_of_a_standing_wave_between_walls(lab, method):
    case = """boundary = "wall"
        initial = { name = "expression", density = "1 + 0.1*cos(pi*x)", velocity = "0.1*sin(pi*x)", \
        pressure = "1 + 0.1*cos(2*pi*x)" }
        time.end = 0.3"""
    # Point values of fifth order, at the same 160 places.
    reference = lab.run(case, "method=finite_difference", "mesh.cells=160", "time.cfl=1").final().density
    tables = [values_at(lab, case, cells, 160 // cells, *use(method)) for cells in (20, 40)]
    coarse, fine = (np.abs(table["density"] - reference).mean() for table in tables)
    assert np.log2(coarse / fine) >= 2.8


@pytest.mark.parametrize("method", METHODS)
def test_sods_tube_is_resolved_better_than_at_first_order(lab, method):
    study = "study = { cells = [100], errors = 'density_l1', compare = 'averages' }"
    plain, own = (only_errors(lab.study(SOD + study, *how), "density_l1").error[0] for how in ([], use(method)))
    assert own < 0.5 * plain


@pytest.mark.parametrize("method", ["modal_galerkin", "mood"])
def test_the_limiters_mark_the_shock_and_leave_no_overshoot(lab, method):
    run = lab.run(SOD, *use(method))
    table = np.genfromtxt(run.folder / "final.csv", delimiter=",", names=True)
    marked = table["x"][table["mark"] > 0]
    shock = 0.5 + 0.2 * 1.75216  # Toro's table of exact solutions
    assert 0 < marked.size < 20 and np.abs(marked - shock).min() < 0.04
    assert run.summary["fall_backs"]["marks"] > run.summary["steps"]
    assert 0.125 * 0.99 < table["density"].min() and table["density"].max() < 1.01


def test_mood_takes_a_strong_blast_without_the_guard(lab):
    run = lab.run(riemann((1, 0, 1000), (1, 0, 0.01)) + "time.end = 0.012\nmesh.cells = 200", *use("mood"))
    assert run.summary["fall_backs"]["fluxes"] == 0
    assert np.median(run.final().pressure[90:140]) == pytest.approx(460.894, rel=0.01)  # Toro's table


def test_mood_falls_back_twice_within_a_stage(lab):
    case = riemann((1, -20, 0.4), (1, 20, 0.4)) + "time.end = 0.004\nmesh.cells = 100\nflux = 'roe'"
    run = lab.run(case, *use("mood"), "output={ name = 'csv', every = 0.0004 }")
    tables = [np.genfromtxt(path, delimiter=",", names=True) for path in run.folder.glob("snapshot*.csv")]
    # A mark rises by one in a try, so a 2 took a second one, and a third to be accepted.
    assert max(table["mark"].max() for table in tables) == 2 and run.final().pressure.min() > 0


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "case",
    [
        riemann((1, -2, 0.4), (1, 2, 0.4)) + "time.end = 0.15",
        "initial = 'woodward_colella'",
        "equations = 'shallow_water'\ntime.end = 0.05\n"
        "initial = { name = 'riemann', left.depth = 1, right.depth = 1e-3 }",
    ],
    ids=["near_vacuum", "blast_waves", "dam_break"],
)
def test_strong_waves_stay_positive(lab, method, case):
    final = lab.run(case, "mesh.cells=80", *use(method)).final()
    assert all(final.variables[name].min() > 0 for name in {"density", "pressure", "depth"} & set(final.variables))


@pytest.mark.parametrize("method", METHODS)
def test_a_closed_box_with_a_pillar_keeps_its_mass_and_energy(lab, method):
    run = lab.run(PILLAR, *use(method), "output.times=[0]")

    def sums(field):
        energy = field.pressure / 0.4 + 0.5 * field.density * (field.velocity**2).sum(axis=0)
        return [np.nansum(field.density), np.nansum(energy)]

    assert sums(run.final()) == pytest.approx(sums(run.snapshot(0)), rel=1e-13)
    assert np.isnan(run.final().density).sum() == 16 and np.nanmax(run.final().pressure[:, 13:]) > 1.2


@pytest.mark.parametrize("method", ["modal_galerkin", "mood"])
def test_a_cube_keeps_its_mass_and_energy(lab, method):
    run = lab.run(GENTLE, *use(method), *gentle([5, 4, 3]), "boundary=wall", "output.times=[0]")
    assert totals(run.final()) == pytest.approx(totals(run.snapshot(0)), rel=1e-13)
    assert (run.final().density != run.snapshot(0).density).all()


def test_active_flux_refuses_3d(lab):
    assert "1D and 2D" in lab.fails(GENTLE, *use("active_flux"), *gentle([5, 4, 3]))


@pytest.mark.parametrize("method", METHODS)
def test_the_same_bits_after_a_restart_on_other_threads(lab, method):
    settings = [*use(method), "time.end=0.12", "checkpoint={ every = 0.05, keep = 5 }"]
    folder = lab.run(PILLAR, *settings, out="out", flags=["--threads", 1]).folder
    unbroken = results(folder)
    rewind(folder, 1)
    lab.run(PILLAR, *settings, out="out", flags=["--resume", "--threads", 3])
    assert "time 0.05" in lab.last.stderr and results(folder) == unbroken


@needs_mpi
@pytest.mark.parametrize("method", METHODS)
def test_the_same_bits_on_three_ranks(lab, method):
    one, three = (lab.run(PILLAR, *use(method), "time.end=0.05", flags=["--threads", 1], ranks=n) for n in (1, 3))
    assert final_bytes(one) == final_bytes(three) and one.summary["fall_backs"] == three.summary["fall_backs"]


@pytest.mark.parametrize("method", METHODS)
def test_a_step_is_taken_again(lab, method):
    # The shock of Noh's problem outruns the first step, which knows only the cold stream.
    run = lab.run("initial = 'noh'\ngas.gamma = 8\nmesh.cells = 60\ntime.end = 0.1", *use(method))
    assert run.summary["repeated_steps"] > 0
    assert run.final().density.mean() == pytest.approx(1.1, rel=1e-12)
    assert np.median(run.final().pressure[3:18]) == pytest.approx(4.5, rel=0.02)


@pytest.mark.parametrize("method", METHODS)
def test_the_mean_of_an_ensemble_is_that_of_its_members(lab, method):
    vary = "ensemble = { samples = 2, vary = { 'initial.left.velocity' = 'index' } }"
    settings = [*use(method), "mesh.cells=30"]
    members = [lab.run(SOD, *settings, f"initial.left.velocity={speed}").final().density for speed in (0, 1)]
    assert lab.run(SOD + vary, *settings).statistics()["density_mean"] == pytest.approx(np.mean(members, 0), rel=1e-9)


@pytest.mark.parametrize("method", METHODS)
def test_the_case_files_run(lab, method):
    text = (EXAMPLES / f"own_unknowns/{method}.toml").read_text()
    built = text.replace(f'"{method}.cpp"', f'"{TEST_PLUGINS / method}"')  # to compile it only once
    assert built != text
    if "[study]" in text:
        assert last_order(lab.study(built, "study.cells=[24, 36]")) >= 2.5
    else:
        cells = [24, 24] if method == "mood" else [50]
        assert lab.run(built, f"mesh.cells={cells}").summary["fall_backs"]["marks"] > 0


SPLITTING = f"plugin_path={TEST_PLUGINS / 'flux_splitting'}"


@pytest.mark.parametrize("method", ["split_weno", "general_split_weno"])
def test_weno_with_global_flux_splitting_has_order_5_and_takes_a_shock(lab, method):
    settings = [SPLITTING, f"method={method}"]
    study = lab.study(manufactured(2), *settings, "study.cells=[12, 18]", "study.aspect=[2, 3]", "time.end=0.02")
    assert last_order(study) >= 4.7
    density = lab.run(SOD, *settings).final().density
    assert density[76:82].mean() == pytest.approx(0.26557, rel=0.01) and density.max() < 1.002


def test_the_greatest_wave_speeds_turn_with_the_face(lab):
    # The speeds differ by axis, and the general class has its own code for them.
    settings = [SPLITTING, *gentle([12, 10]), "initial.velocity=[0.1, 2]", "boundary=periodic"]
    one, other = (lab.run(GENTLE, *settings, f"method={name}").final() for name in ("split_weno", "general_split_weno"))
    assert one.density == pytest.approx(other.density, rel=1e-12)


def test_a_face_method_knows_the_length_of_its_stage(lab):
    # Each of the ten stages is a forward Euler step of a sixth, so the mass moves at that speed.
    case = """initial = { name = "expression", density = "x < 0.5 ? 2 : 1", pressure = 1 }
        mesh.cells = 40
        time = { end = 0.006, step = 0.006 }
        solver.positivity = false"""
    density = lab.run(case, SPLITTING, "method=stage_length").final().density
    assert density.mean() - 1.5 == pytest.approx(0.006 * 0.001, rel=1e-6)
