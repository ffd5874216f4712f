"""Orders of accuracy, robustness and default steps of the bundled schemes."""
import numpy as np
import pytest

from harness import EXAMPLES, FLUXES, MUSCL, ORDERS, WENO, only_errors, riemann

SEVERE = {
    "le_blanc": 'initial = "le_blanc"\nmesh.cells = 360',
    "blast": 'initial = "woodward_colella"\nmesh.cells = 200',
    "sedov_1d": 'initial = "sedov"\nmesh.cells = 201',
    "sedov_2d": 'initial = "sedov"\nmesh.cells = [40, 40]',
    "vacuum": riemann((1, -4, 0.4), (1, 4, 0.4)) + "mesh.cells = 200\ntime.end = 0.1",
}


def test_orders_on_the_density_wave_with_meshes_that_do_not_double(lab):
    study = lab.study(EXAMPLES / "density_wave.toml")
    for scheme, least in enumerate([0.9, 1.8, 4.7]):
        assert (only_errors(study, "density_l1", scheme).order[1:] >= least).all()


@pytest.mark.parametrize(
    "settings, least",
    [
        (["reconstruction.limiter=minmod", "reconstruction.name=muscl"], 1.8),
        (["reconstruction.limiter=van_leer", "reconstruction.name=muscl"], 1.8),
        (["reconstruction.characteristic=true", "reconstruction.name=weno5"], 4.7),
    ],
)
def test_orders_of_the_reconstructions_options(lab, settings, least):
    case = (
        "initial = 'density_wave'\nintegrator = 'ssprk3'\ntime = { cfl = 0.03, end = 0.3 }\n"
        "study = { cells = [120, 240], errors = 'density_l1', compare = 'averages' }"
    )
    assert only_errors(lab.study(case, *settings), "density_l1").order[1] >= least


def test_weno5_has_fifth_order_on_a_nonlinear_flow_in_1d(lab):
    case = """initial = { name = "expression", density = "1 + 0.2*sin(2*pi*x)", velocity = "0.3 + 0.2*cos(2*pi*x)", \
        pressure = "1 + 0.2*sin(2*pi*x)" }
        boundary = "periodic"
        time = { end = 0.1, cfl = 0.03 }
        study = { cells = [80, 120], errors = "density_l1", compare = "averages", reference = { kind = "mesh", \
        cells = 720 } }"""
    assert only_errors(lab.study(case, *WENO), "density_l1").order[1] >= 4.7


def test_second_order_on_the_vortex_as_it_crosses_a_corner(lab):
    study = lab.study(EXAMPLES / "vortex.toml", "study.cells=[48, 72, 108]")
    for scheme in range(2):
        assert (only_errors(study, "density_l1", scheme).order[1:] >= 1.9).all()


@pytest.mark.parametrize("settings", [[], MUSCL])
def test_second_order_on_a_manufactured_solution(lab, settings):
    study = lab.study(EXAMPLES / "manufactured.toml", *settings, "study.cells=[36, 54]")
    assert only_errors(study, "density_l1").order[1] >= 1.8


def test_the_order_formula_on_errors_that_fall_like_h_squared(lab):
    # At time 0 the relative energy of a piecewise constant velocity to u = x is h^2 / 24.
    case = """initial = { name = "expression", density = 1, velocity = "x", pressure = 1e6, exact = true }
        time.end = 0
        study = { cells = [40, 60, 90], errors = "relative_energy", reference = { cells = 36000 } }"""
    errors = only_errors(lab.study(case), "relative_energy")
    assert errors.error == pytest.approx(1 / (24 * errors.n**2), rel=1e-4)
    assert errors.order[1:] == pytest.approx(2, abs=1e-4)


@pytest.mark.parametrize("problem", SEVERE)
@pytest.mark.parametrize(
    "scheme",
    [
        ["flux=godunov"],
        ["flux=hlle"],
        ["flux=vfv"],
        ["flux=hllc", *WENO],
        ["flux=hllc", *WENO, "reconstruction.characteristic=true"],
        ["flux=hllc", *MUSCL],
    ],
)
def test_severe_problems_finish(lab, problem, scheme):
    run = lab.run(SEVERE[problem], *scheme, "diagnostics.stride=1000000")
    assert run.final().density.min() > 0 and run.final().pressure.min() > 0
    if problem == "blast":
        assert run.summary["diagnostics"]["total_energy"]["value"] < 1e-13


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("flux", FLUXES)
def test_the_default_step_is_stable(lab, flux, order):
    # Noise of every wavelength on a moving gas: any unstable mode would grow out of it.
    case = """[initial]
        name = "expression"
        density = "1 + 1e-3*sin(1e5*x*(y + 1))"
        velocity = ["0.3 + 1e-3*sin(2e5*x*y)", "1e-3*sin(3e5*x*y)"]
        pressure = "1 + 1e-3*sin(4e5*x*y)"
        [mesh]
        cells = [24, 16]"""
    run = lab.run(case, f"flux={flux}", *ORDERS[order], "boundary=periodic", "time.end=6", "output.times=[0]")
    assert "warning" not in lab.last.stderr
    assert run.final().pressure.std() < run.snapshot(0).pressure.std()
    tube = lab.run("initial = 'sod'\nmesh.cells = 200", f"flux={flux}", *ORDERS[order]).final()
    assert tube.pressure[125] == pytest.approx(0.30313, rel=0.03)


@pytest.mark.parametrize(
    "settings", [["reconstruction=weno5"], ["reconstruction=muscl"], ["flux=chandrashekar", "flux.dissipation=none"]]
)
def test_an_unstable_choice_gets_a_warning(lab, settings):
    lab.run("initial = 'density_wave'\nmesh.cells = 20\ntime.end = 0.01", *settings)
    assert "unstable with the integrator 'euler'" in lab.last.stderr


def test_the_entropy_conservative_flux_makes_no_entropy(lab):
    generator = np.random.default_rng(1)
    rho, p = generator.uniform(0.1, 5, (2, 2, 200))
    u, v = generator.uniform(-2, 2, (2, 2, 200))
    rho[1, :50] = rho[0, :50] * (1 + 10.0 ** generator.uniform(-16, -2, 50))
    table = np.column_stack([values[side] for side in (0, 1) for values in (rho, u, v, p)])
    np.savetxt(lab.folder / "s.csv", table, header="rho_l u_l v_l p_l rho_r u_r v_r p_r")
    flux = lab.flux("chandrashekar", "s.csv", "--set", "dissipation=none")[:, [0, 1, 2, 4]]
    variables = np.array(
        [(1.4 - np.log(p / rho**1.4)) / 0.4 - rho * (u * u + v * v) / (2 * p), rho * u / p, rho * v / p, -rho / p]
    )
    production = ((variables[:, 1] - variables[:, 0]) * flux.T).sum(axis=0) - (rho[1] * u[1] - rho[0] * u[0])
    assert abs(production).max() < 1e-11


def test_gravity_accelerates_a_uniform_gas_without_heating_it(lab):
    case = (
        "initial = { name = 'expression', density = 2, pressure = 1 }\nmesh.cells = [4, 5]\ntime.end = 0.5\n"
        "boundary = 'periodic'\nintegrator = 'ssprk2'\nsource = { name = 'gravity', acceleration = [0.2, -1] }"
    )
    field = lab.run(case).final()
    assert field.velocity[:, 0, 0] == pytest.approx([0.1, -0.5]) and field.pressure == pytest.approx(1, rel=1e-12)


def test_a_fixed_inflow_fills_the_domain(lab):
    case = (
        "initial = { name = 'expression', density = 1, velocity = 3, pressure = 1 }\nmesh.cells = 50\n"
        "time.end = 2\nboundary.x_lower = { name = 'inflow', state = { density = 2, velocity = 3, pressure = 1 } }"
    )
    assert lab.run(case).final().density == pytest.approx(2, rel=1e-12)


def test_an_exact_boundary_keeps_the_order_in_time_and_space(lab):
    case = (
        "initial = 'density_wave'\nboundary = 'exact'\ntime = { cfl = 0.02, end = 0.5 }\n"
        "study = { cells = [30, 45], errors = 'density_l1', compare = 'averages' }"
    )
    assert only_errors(lab.study(case, *WENO), "density_l1").order[1] >= 4.7
