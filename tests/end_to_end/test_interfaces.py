"""Schemes from outside, in tests/plugins/outside_methods.cpp, and the integrators, fluxes and reconstructions."""
import itertools

import numpy as np
import pytest

from harness import MUSCL, ORDERS, TEST_PLUGINS, final_bytes, needs_mpi, only_errors, riemann

OUTSIDE = ["--plugin-path", TEST_PLUGINS / "outside_methods"]
STUDY = [*OUTSIDE, "--no-report"]
WAVE = "initial = 'density_wave'\nstudy = { errors = 'density_l1', compare = 'averages' }\n"
ROUGH = """initial = { name = "expression", density = "1 + 0.3*sin(7*x + 9*y - 5*z)", pressure = "1 + (x + y < 0.7)" }
    time.end = 0.05\n"""


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize(
    "case", ["initial = 'le_blanc'\nmesh.cells = 70\ntime.end = 0.3", ROUGH + "mesh.cells = [21, 9, 6]"]
)
def test_the_hosts_own_sweep_is_the_midpoint_rule(lab, order, case):
    settings = [*ORDERS[order], "flux=hllc", "time.step=0.001", f"solver.positivity={str(order != 'constant').lower()}"]
    fused = lab.run(case, *settings, "diagnostics.stride=9")
    plain = lab.run(case, *settings, "diagnostics.stride=9", "method=plain_midpoint", flags=OUTSIDE)
    assert plain.final().density == pytest.approx(fused.final().density, rel=1e-11)
    assert plain.summary["fall_backs"] == fused.summary["fall_backs"]
    for name, diagnostic in fused.summary["diagnostics"].items():
        assert plain.summary["diagnostics"][name]["last"] == pytest.approx(diagnostic["last"], rel=1e-8, abs=1e-11)


def test_a_grp_scheme_has_second_order(lab):
    case = "initial = 'isentropic_vortex'\nmethod = 'acoustic_grp'\ntime.end = 0.5\n"
    study = "study = { cells = [24, 48], aspect = [2, 3], errors = 'density_l1', compare = 'averages' }"
    assert only_errors(lab.study(case + study, flags=STUDY), "density_l1").order[1] >= 1.8


@pytest.mark.parametrize("cure", [["flux=roe", "method=h_correction"], ["flux=hllc_lm", "integrator=ssprk3"]])
def test_the_carbuncle_is_cured(lab, cure):
    # Quirk's problem: a Mach 6 shock runs over a density that differs a little from row to row.
    case = """mesh = { cells = [200, 8], upper = [25, 1] }
        time.end = 3.5
        boundary = { y = "periodic", x_lower = { name = "inflow", state = { density = 7.37561, velocity = [4.86111], \
        pressure = 41.8333 } } }
        initial = { name = "expression", density = "1.4 + 1e-4*sin(8*pi*y)", pressure = 1 }"""
    flux = "flux=roe" if "flux=roe" in cure else "flux=hllc"
    assert np.ptp(lab.run(case, flux).final().density, axis=0).max() > 0.1
    assert np.ptp(lab.run(case, *cure, flags=OUTSIDE).final().density, axis=0).max() < 0.01


def test_an_oblique_shear_wave_decays_by_its_viscosity(lab):
    case = """boundary = "periodic"
        method = { name = "viscous", viscosity = 0.05 }
        initial = { name = "expression", density = 1, pressure = 1, \
        velocity = ["1e-4*sin(2*pi*(x + y))", "-1e-4*sin(2*pi*(x + y))"] }
        mesh.cells = [48, 36]
        time.end = 0.2
        output.times = [0]"""
    run = lab.run(case, flags=OUTSIDE)
    decay = run.final().velocity.std() / run.snapshot(0).velocity.std()
    assert decay == pytest.approx(np.exp(-0.05 * 8 * np.pi**2 * 0.2), rel=0.005)
    assert run.summary["flux_limited_steps"] > 0


@needs_mpi
@pytest.mark.parametrize("cells", [[33, 17, 16], [20, 3, 9]])
def test_the_farthest_corners_reach_every_block(lab, cells):
    settings = [
        "method=far",
        f"mesh.cells={cells}",
        "time.end=0.02",
        "boundary={ x = 'wall', y = 'periodic', z = 'periodic' }",
    ]
    one = lab.run(ROUGH, *settings, "output.times=[0]", flags=[*OUTSIDE, "--threads", 1])
    assert one.final().density.sum() == pytest.approx(one.snapshot(0).density.sum(), rel=1e-13)
    assert final_bytes(lab.run(ROUGH, *settings, flags=[*OUTSIDE, "--threads", 3], ranks=4)) == final_bytes(one)


def test_reading_beyond_the_reach_is_an_error(lab):
    assert "beyond the reach" in lab.fails(ROUGH, "mesh.cells=[5, 4, 3]", "method=too_far", status=1, flags=OUTSIDE)


def test_a_flux_that_the_method_does_not_call_gets_a_warning(lab):
    lab.run(ROUGH, "mesh.cells=[5, 4, 3]", "method=acoustic_grp", "flux=hllc", flags=OUTSIDE)
    assert "the flux 'hllc' has no effect" in lab.last.stderr


def test_a_reconstruction_for_averages_costs_finite_differences_their_order(lab):
    lab.run(ROUGH, "mesh.cells=[5, 4, 3]", "method=finite_difference", "reconstruction=upwind9", flags=OUTSIDE)
    assert "takes point values for cell averages" in lab.last.stderr


@pytest.mark.parametrize(
    "reconstruction, least",
    [
        ("'upwind9'", 8.5),
        ("'weno7'", 6.5),
        ("{ name = 'weno7', characteristic = true }", 6.5),
        ("{ name = 'weno7', weights = 'jiang_shu' }", 5.5),  # these weights lose order at extrema
        ("'teno5'", 4.7),
        ("'mp5'", 4.7),
        ("{ name = 'weno5', weights = 'jiang_shu' }", 4.7),
        ("{ name = 'weno5', exponent = 1 }", 4.7),
    ],
)
def test_orders_of_the_reconstructions(lab, reconstruction, least):
    case = WAVE + f"reconstruction = {reconstruction}\nintegrator = 'ssprk104'\ntime = {{ cfl = 0.2, end = 0.3 }}"
    assert only_errors(lab.study(case, "study.cells=[24, 36]", flags=STUDY), "density_l1").order[1] >= least


# mp5 keeps the wiggles that the central corrections of finite_difference leave, as the manual says.
@pytest.mark.parametrize(
    "method, reconstruction",
    [("midpoint", "mp5"), *itertools.product(["midpoint", "finite_difference"], ["weno5", "weno7", "teno5"])],
)
def test_a_square_wave_stays_within_its_bounds(lab, method, reconstruction):
    case = "initial = { name = 'expression', density = '1 + (0.3 < x < 0.6)', velocity = 1, pressure = 1 }\n"
    settings = [f"method={method}", f"reconstruction={reconstruction}", "integrator=ssprk104", "boundary=periodic"]
    density = lab.run(case, *settings, "mesh.cells=100", "time={ end = 1, cfl = 1.2 }").final().density
    assert 0.99 < density.min() < 1.001 and 1.999 < density.max() < 2.01


def test_jiang_and_shus_weights_are_the_published_ones(lab):
    # One short Euler step of a contact that moves fast: the flux of mass is u times the left state.
    values = np.array([1, 1.2, 1.1, 2, 2.3, 2.2, 1.5, 1.4])
    formula = " + ".join(f"{value}*({k} < 8*x < {k + 1})" for k, value in enumerate(values))
    case = f"initial = {{ name = 'expression', density = '{formula}', velocity = 0.01, pressure = 1e-6 }}\n"
    settings = ["boundary=periodic", "mesh.cells=8", "time={ step = 0.1, end = 0.1 }", "solver.positivity=false"]
    found = lab.run(case, *settings, "reconstruction={ name = 'weno5', weights = 'jiang_shu', epsilon = 1e-40 }")
    a, b, c, d, e = (np.roll(values, shift) for shift in (2, 1, 0, -1, -2))
    smoothness = np.array(
        [
            13 / 12 * (a - 2 * b + c) ** 2 + (a - 4 * b + 3 * c) ** 2 / 4,
            13 / 12 * (b - 2 * c + d) ** 2 + (b - d) ** 2 / 4,
            13 / 12 * (c - 2 * d + e) ** 2 + (3 * c - 4 * d + e) ** 2 / 4,
        ]
    )
    weights = np.array([[0.1], [0.6], [0.3]]) / smoothness**2
    faces = (weights * [2 * a - 7 * b + 11 * c, -b + 5 * c + 2 * d, 2 * c + 5 * d - e]).sum(0) / (6 * weights.sum(0))
    assert found.final().density - values == pytest.approx(-0.1 * 8 * 0.01 * (faces - np.roll(faces, 1)), rel=1e-9)


@pytest.mark.parametrize("scale", [1e-170, 1e155])
@pytest.mark.parametrize(
    "settings",
    [MUSCL, [*MUSCL[1:], "reconstruction={ name = 'muscl', limiter = 'van_leer' }", "flux=roe"]]
    + [[f"method={method}"] for method in ("muscl_hancock", "quadrature", "finite_difference")]
    + [["integrator=ssprk3", f"reconstruction={name}"] for name in ("weno5", "weno7", "teno5", "mp5")],
)
def test_extreme_units_give_the_scaled_solution(lab, scale, settings):
    plain = lab.run("initial = 'sod'\nmesh.cells = 60", *settings).final()
    run = lab.run(
        riemann((scale, 0, scale), (0.125 * scale, 0, 0.1 * scale)), *settings, "mesh.cells=60", "time.end=0.15"
    )
    assert run.final().density / scale == pytest.approx(plain.density, rel=1e-8)
    assert not any(run.summary["fall_backs"].values())


DORMAND_PRINCE = (
    "{ name = 'butcher', a = [['1/5'], ['3/40', '9/40'], ['44/45', '-56/15', '32/9'], "
    "['19372/6561', '-25360/2187', '64448/6561', '-212/729'], "
    "['9017/3168', '-355/33', '46732/5247', '49/176', '-5103/18656']], "
    "b = ['35/384', 0, '500/1113', '125/192', '-2187/6784', '11/84'], order = 5 }"
)
CLASSICAL = "{ name = 'butcher', a = [[0.5], [0, 0.5], [0, 0, 1]], b = ['1/6', '1/3', '1/3', '1/6'] }"


@pytest.mark.parametrize("method", ["midpoint", "finite_difference"])
@pytest.mark.parametrize(
    "integrator, order",
    [
        ("ssprk3", 3),
        ("rk4", 4),
        ("ssprk54", 4),
        ("ssprk104", 4),
        (CLASSICAL, 4),
        (DORMAND_PRINCE, 5),
        ("{ name = 'butcher', a = [], b = [1] }", 1),
        ("{ name = 'butcher', a = [[0], [0, 0.5]], b = [0, 0, 1] }", 2),
    ],
)
def test_an_integrator_has_its_order_on_a_nonlinear_equation(lab, method, integrator, order):
    # rho' = -2 t rho^2 from 1 is 1 / (1 + t^2).
    case = """initial = { name = "expression", density = 1, pressure = 1 }
        source = { name = "expression", mass = "-2*t*rho^2" }
        mesh = { cells = 1, upper = [100] }
        boundary = "periodic"
        output.every = 0.2
        time.end = 1.6"""
    runs = [lab.run(case, f"method={method}", f"integrator={integrator}", f"time.step={step}") for step in (0.04, 0.02)]
    errors = [
        max(abs(run.snapshot(k).density[0] - 1 / (1 + time**2)) for k, time in enumerate(run.snapshot_times))
        for run in runs
    ]
    assert np.log2(errors[0] / errors[1]) >= order - 0.2


@pytest.mark.parametrize("integrator", ["rk4", "ssprk54", "ssprk104", DORMAND_PRINCE])
def test_skipping_changes_no_bit_with_any_integrator(lab, integrator):
    case = "initial = 'four_shocks'\nmesh.cells = [141, 67]\ntime.end = 0.03\nreconstruction = 'muscl'"
    skipping = lab.run(case, f"integrator={integrator}", flags=["--threads", 5])
    assert final_bytes(lab.run(case, f"integrator={integrator}", "solver.skip_uniform=false")) == final_bytes(skipping)


def test_an_integrator_takes_no_more_copies_of_the_field_than_it_needs(lab):
    def megabytes(integrator):
        case = "initial = 'sod'\nmesh.cells = [2048, 512]\ntime.end = 1e-9\noutput = []"
        return lab.run(case, f"integrator={integrator}", flags=["--threads", 1]).summary["peak_memory_bytes"] / 1e6

    one, copy = megabytes("euler"), 2048 * 512 * 4 * 8 / 1e6
    # A step that is longer than an Euler step may be taken again, from one more copy.
    for integrator, copies in {"ssprk3": 2, "ssprk104": 2 + 1, "rk4": 3, "ssprk54": 3 + 1, CLASSICAL: 3}.items():
        assert round((megabytes(integrator) - one) / copy) == copies - 1


@pytest.mark.parametrize(
    "integrator, words",
    [
        ("a = [[0.5]], b = [0.5, 0.5], order = 2", "up to order 1 only"),
        ("a = [[0.5]], b = [0.5, 0.4]", "by 0.9 steps instead of 1"),
        ("a = [[0.5, 0], [0, 1]], b = [0, 0, 1]", "row 1 needs as many numbers, but has 2"),
        ("a = [[0.5]], b = [1]", "one row less than b"),
        ("a = [0.5], b = [0, 1]", "a list of rows"),
        ("a = [['x']], b = [0, 1]", "must be a number"),
    ],
)
def test_a_faulty_tableau_is_refused(lab, integrator, words):
    assert words in lab.fails(ROUGH, "mesh.cells=[5, 4, 3]", f"integrator={{ name = 'butcher', {integrator} }}")


def test_a_declared_order_is_checked(lab):
    lab.run(ROUGH, "mesh.cells=[5, 4, 3]", "integrator=boastful", "reconstruction=weno5", flags=OUTSIDE)
    assert "declares order 3" in lab.last.stderr and "which has order 2" in lab.last.stderr


def euler_flux(conserved):
    rho, m, energy = conserved
    p = 0.4 * (energy - 0.5 * m * m / rho)
    return np.array([m, m * m / rho + p, m / rho * (energy + p)])


def test_the_fluxes_that_see_the_step_are_the_published_ones(lab):
    states = lab.write(
        "s.csv", "rho_l,u_l,p_l,rho_r,u_r,p_r,h,dt\n1,0.75,1,0.125,0,0.1,0.1,0.02\n1,0.75,1,0.125,0,0.1,0.1,0.03\n"
    )
    left, right = np.array([1, 0.75, 2.5 + 0.75**2 / 2]), np.array([0.125, 0, 0.25])
    for row, ratio in enumerate([0.2, 0.3]):
        richtmyer = euler_flux((left + right) / 2 - ratio / 2 * (euler_flux(right) - euler_flux(left)))
        friedrichs = (euler_flux(left) + euler_flux(right)) / 2 - (right - left) / (2 * ratio)
        assert lab.flux("lax_wendroff", states)[row, [0, 1, 4]] == pytest.approx(richtmyer, rel=1e-13)
        assert lab.flux("force", states)[row, [0, 1, 4]] == pytest.approx((richtmyer + friedrichs) / 2, rel=1e-13)
    no_step = lab.write("t.csv", "rho_l,u_l,p_l,rho_r,u_r,p_r\n1,0,1,1,0,1\n")
    assert "column dt" in lab("flux", "force", "--states", no_step, status=1).stderr


def test_lax_wendroff_has_second_order_in_one_stage(lab):
    assert only_errors(lab.study(WAVE, "flux=lax_wendroff", "study.cells=[40, 80]"), "density_l1").order[1] >= 1.9


@pytest.mark.parametrize("flux", ["force", "lax_wendroff"])
@pytest.mark.parametrize("cells", [[24, 7], [12, 5, 9]])
def test_the_centred_fluxes_are_stable_in_2d_and_3d(lab, flux, cells):
    velocity = ["0.5 + 1e-3*sin(2e5*x*y)", "1e-3*sin(3e5*x*y)", "-0.4"][: len(cells)]
    pressure = f"1 + 1e-3*sin(4e5*x*y + 1e4*{'xyz'[len(cells) - 1]})"
    case = f"""initial = {{ name = "expression", density = 1, velocity = {velocity}, pressure = "{pressure}" }}
        boundary = "periodic\""""
    run = lab.run(case, f"flux={flux}", f"mesh.cells={cells}", "time.end=20", "output.times=[0]")
    assert run.final().pressure.std() < 0.1 * run.snapshot(0).pressure.std()


def test_hllc_lm_is_hllc_above_its_mach_number_and_central_at_rest(lab):
    rows = "1,0.3,1,0.5,0.2,0.8\n1,-2,1,2,-0.5,3\n1,3,1,2,4,1\n1,0,1,1,0,1.1\n"
    states = lab.write("s.csv", "rho_l,u_l,p_l,rho_r,u_r,p_r\n" + rows)
    low, plain = lab.flux("hllc_lm", states), lab.flux("hllc", states)
    assert low[:3] == pytest.approx(plain[:3], rel=1e-13)
    assert abs(low[3, 4]) < 0.1 * abs(plain[3, 4])


def test_hllc_lm_blends_by_the_sine_of_the_mach_number(lab):
    """Its flux is linear in the factor and HLLC's at 1, so two limits give the ratio of their factors' shortfalls."""
    mach = np.linspace(0.01, 0.45, 23)
    states = lab.write("s.csv", "rho_l,u_l,p_l,rho_r,u_r,p_r\n" + "".join(f"1.4,{m},1,1,0,1.5\n" for m in mach))
    plain = lab.flux("hllc", states)[:, 4]
    half, whole = (lab.flux("hllc_lm", states, "--set", f"flux.mach_limit={m}")[:, 4] - plain for m in (0.5, 1.0))
    assert half / whole == pytest.approx((1 - np.sin(np.pi * mach)) / (1 - np.sin(np.pi * mach / 2)), abs=1e-13)
