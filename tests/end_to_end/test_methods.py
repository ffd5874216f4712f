"""The bundled methods: their orders, what they conserve, and the problems that they survive."""
import tomllib

import numpy as np
import pytest

from harness import EXAMPLES, TEST_PLUGINS, final_bytes, needs_mpi, only_errors, riemann

ORDERS = {"muscl_hancock": 1.8, "quadrature": 3.8, "finite_difference": 4.7, "flux_differencing": 3.8}
METHODS = list(ORDERS)
SHOCK_METHODS = METHODS[:3]
GENTLE = "initial.name = 'expression'\ntime.end = 0.1"


def gentle(cells):
    def formula(text):
        return text.translate({ord(name): "0" for name in "xyz"[len(cells) :]})

    velocity = ["0.2*sin(5*x + y)", "0.3*cos(3*x + y + z)", "0.1*sin(x + 4*z)"][: len(cells)]
    return [
        f"mesh.cells={cells}",
        f"initial.density={formula('1 + 0.2*sin(7*x + 2*y - 3*z)')}",
        f"initial.velocity={[formula(text) for text in velocity]}",
        f"initial.pressure={formula('1 + 0.1*cos(4*x - 3*y + z)')}",
    ]


def manufactured(dimension):
    """Density, velocity and pressure all vary, so the fluxes are not linear, and the source depends on the state."""
    waves = [1, -1, 1][:dimension]
    phase = "2*pi*(" + " + ".join(f"{k}*{x}" for k, x in zip(waves, "xyz")) + " - t)"
    s, slope = f"sin({phase})", f"(2*pi*cos({phase}))"
    drifts, swings = [0.3, -0.2, 0.1][:dimension], [0.2, 0.1, -0.15][:dimension]
    rho, p, u = f"(1 + 0.2*{s})", f"(1 + 0.3*{s})", [f"({a} + {b}*{s})" for a, b in zip(drifts, swings)]
    # With the normal velocity n = k.u - 1 in the frame of the wave, each source is d/ds of a flux, times the slope.
    normal = f"({np.dot(waves, drifts) - 1} + {np.dot(waves, swings)}*{s})"
    stretch = np.dot(waves, swings)
    mass = f"(0.2*{normal} + rho*{stretch})"
    momentum = [f"{slope}*({mass}*{v} + rho*{normal}*{b} + 0.3*{k})" for v, b, k in zip("uvw", swings, waves)]
    kinetic = "0.5*(" + " + ".join(f"{v}^2" for v in "uvw"[:dimension]) + ")"
    work = " + ".join(f"{v}*{b}" for v, b in zip("uvw", swings))
    energy = f"{slope}*({mass}*{kinetic} + rho*{normal}*({work}) + 3.5*(0.3*{normal} + p*{stretch}) + 0.3)"
    return f"""boundary = "periodic"
        initial = {{ name = "expression", exact = true, density = "{rho}", velocity = {u}, pressure = "{p}" }}
        source = {{ name = "expression", mass = "{slope}*{mass}", momentum = {momentum}, energy = "{energy}" }}
        study = {{ errors = "density_l1", compare = "averages" }}\n"""


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("aspect, cells", [([2, 3], [48, 72]), ([24, 32, 1], [3, 4])])
def test_design_order_on_the_vortex(lab, method, aspect, cells):
    # On [-8, 8] its tail is gone at the sides. In 3D the cells along z are few, as nothing varies there.
    box = {2: "lower = [-8, -8], upper = [8, 8]", 3: "lower = [-8, -8, 0], upper = [8, 8, 16]"}[len(aspect)]
    case = f"initial = 'isentropic_vortex'\nmesh = {{ {box} }}\ntime.end = {0.5 if len(aspect) == 2 else 0.1}\n"
    study = f"study = {{ cells = {cells}, aspect = {aspect}, errors = 'density_l1', compare = 'averages' }}"
    assert only_errors(lab.study(case + study, f"method={method}"), "density_l1").order[1] >= ORDERS[method]
    assert "warning" not in lab.last.stderr


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("aspect, cells, end", [([2, 3], [16, 24], 0.05), ([1, 1, 1], [20, 28], 0.01)])
def test_design_order_with_a_source(lab, method, aspect, cells, end):
    settings = [f"method={method}", f"study.cells={cells}", f"study.aspect={aspect}", f"time.end={end}"]
    assert only_errors(lab.study(manufactured(len(aspect)), *settings), "density_l1").order[1] >= ORDERS[method]


@pytest.mark.parametrize("method", ["muscl_hancock", "quadrature"])
def test_order_with_a_source_and_exact_sides(lab, method):
    settings = ["boundary=exact", "study.cells=[16, 24]", "study.aspect=[2, 3]", "time={ end = 0.02, cfl = 0.5 }"]
    study = lab.study(manufactured(2), f"method={method}", *settings)
    assert only_errors(study, "density_l1").order[1] >= ORDERS[method]


@pytest.mark.parametrize(
    "settings, least",
    [
        (["method=finite_difference", "reconstruction=weno7"], 6.5),
        (["method=finite_difference", "reconstruction.characteristic=true"], 4.7),
        (["method=finite_difference", "reconstruction=teno5"], 4.7),
        (["method=finite_difference", "reconstruction=mp5"], 4.7),
        (["method.name=flux_differencing", "method.order=2"], 1.9),
        (["method.name=flux_differencing", "method.order=6"], 5.7),
        (["method.name=flux_differencing", "method.order=8"], 7.5),
        (["method.name=flux_differencing", "method.dissipation=rusanov"], 3.8),
    ],
)
def test_orders_of_the_options(lab, settings, least):
    study = lab.study(manufactured(1), *settings, "study.cells=[40, 60]", "time={ end = 0.1, cfl = 0.2 }")
    assert only_errors(study, "density_l1").order[1] >= least


@pytest.mark.parametrize("method", ["quadrature", "finite_difference"])
def test_design_order_against_a_mesh_reference(lab, method):
    case = """boundary = "periodic"
        initial = { name = "expression", density = "1 + 0.2*sin(2*pi*(x + y))", \
        velocity = ["0.2*cos(2*pi*y)", "0.1*sin(2*pi*x)"], pressure = "1 + 0.2*sin(2*pi*x)" }
        time = { end = 0.04, cfl = 1 }
        [study]
        aspect = [1, 1]
        cells = [24, 36]
        errors = "density_l1"
        compare = "averages"
        reference = { kind = "mesh", cells = 144 }"""
    assert only_errors(lab.study(case, f"method={method}"), "density_l1").order[1] >= ORDERS[method]


def totals(field):
    energy = field.pressure / 0.4 + 0.5 * field.density * (field.velocity**2).sum(axis=0)
    return [field.density.sum(), energy.sum()]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "cells, sides",
    [
        ([41], "wall"),
        ([23, 9], "wall"),
        ([9, 7, 6], "wall"),
        ([17, 2, 1], "wall"),
        ([2, 3], "periodic"),
        ([5, 1, 12], "{ x = 'wall', y = 'periodic', z = 'periodic' }"),
    ],
)
def test_mass_and_energy_are_conserved(lab, method, cells, sides):
    run = lab.run(GENTLE, f"method={method}", *gentle(cells), f"boundary={sides}", "output.times=[0]")
    assert totals(run.final()) == pytest.approx(totals(run.snapshot(0)), rel=1e-13)
    assert (run.final().density != run.snapshot(0).density).any()


@pytest.mark.parametrize("method", METHODS)
def test_no_mass_passes_a_wall_under_gravity(lab, method):
    gravity = "source={ name = 'gravity', acceleration = [0.5, -1] }"
    run = lab.run(GENTLE, f"method={method}", *gentle([13, 11]), "boundary=wall", gravity, "output.times=[0]")
    assert totals(run.final())[0] == pytest.approx(totals(run.snapshot(0))[0], rel=1e-13)


@pytest.mark.parametrize("method", METHODS)
def test_a_thin_periodic_mesh_is_a_tile_of_a_wide_one(lab, method):
    case = """boundary = { x = "wall", y = "periodic" }
        initial = { name = "expression", density = "1 + 0.1*sin(3*x)*(mod(y, 1) < 0.5)", \
        velocity = ["0.1*(mod(y, 1) < 0.5)", "0.2"], pressure = 1 }
        time.end = 0.2"""
    thin = lab.run(case, f"method={method}", "mesh.cells=[16, 2]").final()
    wide = lab.run(case, f"method={method}", "mesh={ cells = [16, 8], upper = [1, 4] }").final()
    assert wide.density[4:6] == pytest.approx(thin.density, rel=1e-12)


def test_flux_differencing_conserves_entropy_up_to_the_integrator(lab):
    def drift(*settings):
        run = lab.run(GENTLE, "method.name=flux_differencing", *gentle([16, 12]), "boundary=wall", *settings)
        entropy = [(f.density * np.log(f.pressure / f.density**1.4)).mean() for f in (run.snapshot(0), run.final())]
        return entropy[1] - entropy[0]

    long, short = (drift(f"time.step={step}", "output.times=[0]") for step in (0.005, 0.0025))
    assert abs(short) < abs(long) / 2**3.8 and abs(short) < 1e-9
    assert "for smooth flows only" in lab.last.stderr
    assert drift("method.dissipation=rusanov", "time.step=0.0025", "output.times=[0]") > 1e3 * abs(short)


VORTEX_OF_CONSTANT_DENSITY = """initial = { name = "expression", exact = true, density = 1, \
    velocity = ["-y*exp((1 - x^2 - y^2)/2)", "x*exp((1 - x^2 - y^2)/2)"], pressure = "2 - exp(1 - x^2 - y^2)/2" }"""


@pytest.mark.parametrize("initial", ["initial = 'isentropic_vortex'", VORTEX_OF_CONSTANT_DENSITY], ids=["shu", "even"])
def test_the_dissipation_of_flux_differencing_does_not_stall(lab, initial):
    case = """method = { name = "flux_differencing", dissipation = "rusanov" }
        boundary = "periodic"
        mesh = { lower = [-6, -6], upper = [6, 6] }
        time.end = 1.5
        study = { cells = [48, 96], aspect = [1, 1], errors = "density_l1", compare = "averages" }\n"""
    assert only_errors(lab.study(case + initial), "density_l1").order[1] >= 3.7


def test_the_dissipation_of_flux_differencing_outweighs_a_steepening_reconstruction(lab):
    # Here the reconstructed jumps oppose the cells', so diffusing them alone would destroy entropy.
    settings = ["method={ name = 'flux_differencing', dissipation = 'rusanov' }", "reconstruction=steepening"]
    case = "initial = 'density_wave'\nmesh.cells = 40\ntime = { end = 0.1, cfl = 0.2 }\noutput.times = [0]"
    run = lab.run(case, *settings, flags=["--plugin-path", TEST_PLUGINS / "slips"])
    entropy = [(f.density * np.log(f.pressure / f.density**1.4)).mean() for f in (run.snapshot(0), run.final())]
    assert entropy[1] - entropy[0] > -1e-12


def test_flux_differencing_takes_a_shock_with_dissipation(lab):
    field = lab.run(
        "initial = 'sod'\nmesh.cells = 200\nmethod = { name = 'flux_differencing', dissipation = 'rusanov' }"
    ).final()
    assert field.pressure[115:140] == pytest.approx(0.30313, rel=0.02)
    assert field.density.min() > 0.12 and field.density.max() < 1.01


@pytest.mark.parametrize(
    "settings",
    [[f"method={method}"] for method in SHOCK_METHODS]
    + [["method.name=flux_differencing", "method.dissipation=rusanov"], ["method=flux_differencing", "time.end=0.02"]],
)
def test_the_implosion_stays_symmetric_to_the_bit(lab, settings):
    field = lab.run('initial = "implosion"\nmesh.cells = [48, 48]\ntime.end = 0.4', *settings).final()
    assert (field.density == field.density.T).all() and (field.velocity[0] == field.velocity[1].T).all()
    assert np.ptp(field.density) > 0.01


@pytest.mark.parametrize("method", SHOCK_METHODS)
@pytest.mark.parametrize(
    "problem, cells",
    [
        ("le_blanc", 360),
        ("woodward_colella", 200),
        ("sedov", 201),
        ("sedov", [40, 40]),
        ("sedov", [12, 12, 12]),
        ("toro2", 200),
        ("double_mach", [120, 30]),
    ],
)
def test_severe_problems_finish(lab, method, problem, cells):
    run = lab.run(f"initial = '{problem}'\nmesh.cells = {cells}\nmethod = '{method}'")
    assert run.final().density.min() > 0 and run.final().pressure.min() > 0


@pytest.mark.parametrize("method", SHOCK_METHODS)
def test_sod_needs_no_fall_back_and_hardly_rings(lab, method):
    run = lab.run(f"initial = 'sod'\nmesh.cells = 200\nmethod = '{method}'")
    assert run.final().pressure[110:145] == pytest.approx(0.30313, rel=0.01)
    assert not any(run.summary["fall_backs"].values())


@pytest.mark.parametrize("method", METHODS)
def test_the_default_step_is_stable(lab, method):
    case = """boundary = "periodic"
        initial = { name = "expression", density = "1 + 1e-4*sin(1e5*x*(y + 1))", \
        velocity = ["3 + 1e-4*sin(2e5*x*y)", "2 + 1e-4*sin(3e5*x*y)"], pressure = "1 + 1e-4*sin(4e5*x*y)" }
        mesh.cells = [24, 16]
        output.times = [0]"""
    run = lab.run(case, f"method={method}", "time.end=4")
    assert run.final().pressure.std() < 1.5 * run.snapshot(0).pressure.std()


def test_point_values_are_those_of_the_midpoints_unless_the_data_jump(lab):
    case = "method = 'finite_difference'\ntime.end = 0\n"
    wave = lab.run(case + "initial = { name = 'expression', density = '2 + sin(9*x)', pressure = 1 }\nmesh.cells = 20")
    assert wave.final().density == pytest.approx(2 + np.sin(9 * wave.final().coordinates[0]), rel=1e-14)
    assert wave.summary["values"] == "points"
    for position in np.linspace(0.3, 0.4, 12):
        tube = lab.run(case + riemann((1, 0, 1), (3, 0, 1), f", position = {position}") + "mesh.cells = 10")
        assert tube.final().density.mean() == pytest.approx(position + 3 * (1 - position), rel=1e-13)
    blasts = [
        lab.run(case + "initial = 'sedov'\nmesh.cells = [21, 20]", f"method={m}") for m in ("midpoint", METHODS[2])
    ]
    assert totals(blasts[1].final()) == pytest.approx(totals(blasts[0].final()), rel=1e-12)
    assert blasts[0].summary["values"] == "averages"


PARTITIONED = [
    ['initial = "toro2"\nmesh.cells = 531\ntime.end = 0.01'],
    [GENTLE, *gentle([141, 37]), "boundary=periodic", "time.end=0.02"],
    [
        GENTLE,
        *gentle([19, 13, 11]),
        "boundary={ x = 'periodic', y = 'wall', z_lower = 'hydrostatic', z_upper = 'wall' }",
        "source={ name = 'gravity', acceleration = [0, 0.3, -1] }",
        "time.end=0.05",
    ],
]


def outcome(run):
    return final_bytes(run), (run.folder / "diagnostics.csv").read_bytes(), run.summary["fall_backs"]


@needs_mpi
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("case", PARTITIONED, ids=["1d", "2d", "3d"])
def test_the_same_bits_on_any_threads_and_ranks(lab, method, case):
    settings = [f"method.name={method}", "diagnostics.stride=3"]
    settings += ["method.dissipation=rusanov"] if method == "flux_differencing" else []
    one = lab.run(*case, *settings, flags=["--threads", 1])
    assert outcome(lab.run(*case, *settings, flags=["--threads", 7])) == outcome(one)
    assert outcome(lab.run(*case, *settings, flags=["--threads", 2], ranks=4)) == outcome(one)


@pytest.mark.parametrize("method", METHODS)
def test_the_same_bits_across_a_restart(lab, method):
    settings = [f"method={method}", *gentle([20, 18]), "boundary=wall", "output.times=[0.05]", "checkpoint.keep=1"]
    lab.run(GENTLE, *settings, "time.end=0.05", out="parts")
    resumed = lab.run(GENTLE, *settings, flags=["--resume"], out="parts")
    assert "resuming" in lab.last.stderr
    assert final_bytes(resumed) == final_bytes(lab.run(GENTLE, *settings))


@pytest.mark.parametrize("method", ["muscl_hancock", "quadrature", "finite_difference", "flux_differencing"])
def test_plugins_built_for_abi_1_work_with_each_method(lab, method):
    case = """initial = "v1"
        flux = "v1"
        source = { name = "v1", amount = 3 }
        mesh.cells = 20
        output = "v1"
        diagnostics.quantities = "v1\""""
    parts = {"muscl_hancock": ["reconstruction=v1"], "flux_differencing": ["integrator=v1"]}
    settings = parts.get(method, ["reconstruction=v1", "integrator=v1"])
    run = lab.run(case, f"method={method}", *settings, flags=["--plugin-path", TEST_PLUGINS / "every_kind"])
    heated = 1 + (2 - 1) * 3 * 2 * 0.1  # (gamma - 1) times heating, density and time
    assert float((run.folder / "final.v1").read_text().split()[1]) == pytest.approx(heated)
    assert run.summary["diagnostics"]["v1"]["last"] == pytest.approx(2 * (heated - 1))


@pytest.mark.parametrize(
    "settings, words",
    [
        (["method=quadrature", "reconstruction=muscl"], "order 2 instead of 4"),
        (["method=muscl_hancock", "reconstruction=constant"], "order 1 instead of 2"),
        (["method=finite_difference", "integrator=ssprk3"], "has order 5, but the integrator 'ssprk3' only 3"),
        (["method=flux_differencing", "flux=hllc"], "not symmetric"),
        (["method=flux_differencing", "reconstruction=weno5"], "has no effect"),
        (["method=finite_difference", "time.cfl=4"], "time.cfl = 4 is above 3.0"),
    ],
)
def test_a_combination_that_loses_order_gets_a_warning(lab, settings, words):
    lab.run("initial = 'density_wave'\nmesh.cells = 20\ntime.end = 0.01", *settings)
    assert "warning" in lab.last.stderr and words in lab.last.stderr


def test_a_combination_that_cannot_work_is_refused(lab):
    assert "whole step by itself" in lab.fails(EXAMPLES / "sod.toml", "method=muscl_hancock", "integrator=ssprk2")
    assert "2, 4, 6 or 8" in lab.fails(EXAMPLES / "sod.toml", "method={ name = 'flux_differencing', order = 3 }")


def test_another_integrator_keeps_the_length_of_the_euler_steps(lab):
    case = "initial = 'density_wave'\nmesh.cells = 20\ntime.end = 0\nmethod = 'finite_difference'"
    for integrator, cfl in [("ssprk104", 2.7), ("rk4", 0.45), ("ssprk54", 0.45 * 1.508)]:
        resolved = (lab.run(case, f"integrator={integrator}").folder / "case.toml").read_text()
        assert tomllib.loads(resolved)["time"]["cfl"] == pytest.approx(cfl)
