"""What the sides of the mesh, and forces across them, do to a scheme's order, symmetry and stability."""
import pytest

from harness import TEST_PLUGINS, WENO, final_bytes, needs_mpi, only_errors, state

WAVE = "density = '1 + 0.2*sin(2*pi*(x + y - 3*t))', velocity = [3, 0], pressure = 1"
WAVE_1D = WAVE.replace(" + y", "").replace("[3, 0]", "[3]")
ENTERING = ["--no-report", "--plugin-path", TEST_PLUGINS / "entering_wave"]


def entering_errors(lab, wave, side, *settings):
    case = f"""initial = {{ name = "expression", exact = true, {wave} }}
        boundary = {{ all = "periodic", x_lower = {side}, x_upper = "exact" }}
        time = {{ end = 0.03, step = 0.001 }}
        study = {{ cells = [24, 48], errors = "density_max", compare = "averages", step_power = 2 }}"""
    return only_errors(lab.study(case, *settings, flags=ENTERING), "density_max")


@pytest.mark.parametrize(
    "scheme, order",
    [(["method=quadrature"], 3.8), (WENO, 4.7), (["method=finite_difference"], 4.7)]
    + [(["reconstruction=weno7", "integrator=rk4", "study.cells=[48, 96]", "time.step=0.0005"], 6.5)],
)
@pytest.mark.parametrize(
    "side",
    ["'entering_wave'", f"{{ name = 'expression', {WAVE_1D} }}"],
    ids=["plugin", "formulas"],
)
def test_an_inflow_keeps_the_order(lab, scheme, order, side):
    assert entering_errors(lab, WAVE_1D, side, *scheme).order[1] >= order


@pytest.mark.parametrize("averages, says", [("true", "true"), ("true", "false"), ("false", "false")])
def test_other_states_are_used_as_they_are_and_a_doubt_is_told(lab, averages, says):
    side = f"{{ name = 'entering_wave', averages = {averages}, says = {says} }}"
    assert (entering_errors(lab, WAVE_1D, side, "method=quadrature").order[1] >= 3.8) == (averages == "true")
    assert ("let its stated_values() say" in lab.last.stderr) == (says == "false")


def test_a_study_says_that_a_side_which_varies_in_time_can_lower_the_order(lab):
    side = f"{{ name = 'expression', {WAVE_1D} }}"
    entering_errors(lab, WAVE_1D, side, "method=quadrature", "boundary.x_upper=outflow", "study.step_power=1")
    assert "study.step_power shortens the steps" in lab.last.stderr


def test_an_inflow_that_varies_along_its_side_keeps_the_order(lab):
    assert entering_errors(lab, WAVE, "'entering_wave'", "method=quadrature", "study.aspect=[1, 1]").order[1] >= 3.8


def test_an_inflow_that_takes_the_pressure_from_inside_keeps_the_order(lab):
    side = f"{{ name = 'expression', {WAVE_1D.replace('pressure = 1', 'pressure = `p`')} }}".replace("`", "'")
    assert entering_errors(lab, WAVE_1D, side, "method=quadrature").order[1] >= 3.8


JET = """method = "quadrature"
    initial = { name = "expression", density = 1, velocity = [3, 0], pressure = 1 }
    boundary.x_lower = { name = "expression", density = "DENSITY", velocity = [3, 0], pressure = 1 }
    mesh.cells = [8, 40]
    time = { end = 0.1, step = 0.005 }"""


def test_a_jump_on_a_face_enters_as_it_is(lab):
    # Its values at the midpoints are its averages, which is what an exact side has.
    jump = "abs(y - 0.5) < 0.2 ? 5 : 1"
    given = lab.run(JET.replace("DENSITY", jump), f"initial.density='{jump}'").final()
    exact = lab.run(JET, f"initial.density='{jump}'", "initial.exact=true", "boundary.x_lower=exact").final()
    assert given.density == pytest.approx(exact.density, rel=1e-11)


def test_formulas_need_hold_only_in_the_schemes_own_ghost_cells(lab):
    assert lab.run(JET.replace("DENSITY", "1 + 2.5*x")).final().density.min() < 0.99


@needs_mpi
def test_an_inflow_gives_the_same_bits_on_any_ranks(lab):
    case = JET.replace("DENSITY", "2 + sin(9*y + x - t)")
    assert final_bytes(lab.run(case, flags=["--threads", 2], ranks=3)) == final_bytes(lab.run(case))


OUTLET = "{ name = 'pressure_outlet', pressure = 0.5 }"
SIDES = [OUTLET, "'diode'", "'wall'", "'hydrostatic'", f"{{ name = 'inflow', state = {state(2, [0.1, 0.1], 1)} }}"]
CORNER = """
    initial = { name = "expression", density = 1, velocity = ["y/3 - 0.1", "x/3 - 0.1"], pressure = "1 + x*y" }
    source = { name = "gravity", acceleration = [-1, -1] }
    mesh.cells = [12, 12]
    time.end = 0.2\n"""


@pytest.mark.parametrize("method", ["muscl_hancock", "quadrature"])
@pytest.mark.parametrize("lower, upper", [(OUTLET, OUTLET), *zip(SIDES, SIDES[1:] + SIDES[:1])])
def test_corners_favour_no_axis(lab, method, lower, upper):
    sides = f"boundary = {{ x_lower = {lower}, y_lower = {lower}, x_upper = {upper}, y_upper = {upper} }}"
    field = lab.run(CORNER + sides, f"method={method}").final()
    assert (field.density == field.density.T).all() and (field.velocity[0] == field.velocity[1].T).all()


@pytest.mark.parametrize("cells", [[7, 7, 7], [2, 2, 2]])
def test_corners_in_3d_favour_no_axis(lab, cells):
    case = f"""initial = {{ name = "expression", density = 1, pressure = "1 + x*y*z" }}
        boundary = {{ all = {OUTLET}, x_lower = "wall", y_lower = "wall", z_lower = "wall" }}
        time.end = 0.3"""
    density = lab.run(case, "method=quadrature", f"mesh.cells={cells}").final().density
    assert density == pytest.approx(density.transpose(1, 2, 0), rel=1e-12)
    assert density == pytest.approx(density.transpose(0, 2, 1), rel=1e-12)


def atmosphere(density="exp(-x)", pressure="exp(-x)", balanced="true"):
    return f"""initial = {{ name = "expression", density = "{density}", pressure = "{pressure}", exact = true }}
        source = {{ name = "gravity", acceleration = [-1], well_balanced = {balanced} }}
        boundary = "wall"
        mesh = {{ cells = [64], upper = [2] }}
        time.end = 0.01\n"""


@pytest.mark.parametrize(
    "case, settings",
    [
        (atmosphere(), ["method=flux_differencing", "time.end=100"]),
        (atmosphere("3", "10 - 3*x"), ["method={ name = 'flux_differencing', dissipation = 'rusanov' }", "time.end=5"]),
        (atmosphere("3", "10 - 3*x"), ["method=quadrature", "flux=ranocha", "boundary=hydrostatic", "time.end=20"]),
        (atmosphere(), [*WENO, "flux=hllc_lm", "time.end=40"]),
        # It would overturn, if rounding disturbed it.
        (
            atmosphere("3", "10 - 3*y"),
            ["method=muscl_hancock", "source.acceleration=[0, -1]", "mesh={ cells = [12, 12], upper = [2, 2] }"]
            + ["boundary.all=hydrostatic", "boundary.y_lower=wall", "time.end=40"],
        ),
    ],
    ids=["undamped", "dissipation", "ranocha", "hllc_lm", "convective"],
)
def test_an_atmosphere_stays_exactly_at_rest(lab, case, settings):
    assert not lab.run(case, *settings).final().velocity.any() and "warning" not in lab.last.stderr


def test_a_faint_disturbance_of_an_atmosphere_is_kept(lab):
    faint, plain = (
        lab.run(atmosphere(pressure=f"exp(-x) + {size}*exp(-50*(x - 1)^2)"), "method=muscl_hancock", "time.end=0.3")
        for size in (1e-12, 1e-6)
    )
    assert faint.final().velocity * 1e12 == pytest.approx(plain.final().velocity * 1e6, abs=0.02)
    assert abs(plain.final().velocity).max() > 1e-7


DISTURBED = atmosphere(pressure="exp(-x) + 1e-8*exp(-50*(x - 1)^2)")


def test_a_disturbed_atmosphere_stays_calm_with_dissipation(lab):
    case = atmosphere("3", "10 - 3*x + 1e-8*exp(-50*(x - 1)^2)")
    run = lab.run(case, "method={ name = 'flux_differencing', dissipation = 'rusanov' }", "time.end=10")
    assert abs(run.final().velocity).max() < 1e-8 and "unstable" not in lab.last.stderr


@pytest.mark.parametrize(
    "case, settings, words",
    [
        (atmosphere(balanced="false"), ["method=quadrature"], "order 2 instead of 4, and 1 in the maximum norm; grav"),
        (atmosphere(balanced="false"), ["method=finite_difference"], "well_balanced = true"),
        (atmosphere(balanced="false"), WENO, "order 2 instead of 5"),
        (atmosphere(), ["method=quadrature", "source={ name = 'expression', momentum = ['t*x'] }"], "wall x_upper"),
        (atmosphere(balanced="false"), [*WENO, "boundary=exact"], "takes sources at the cells' averages"),
        (DISTURBED, ["method=quadrature"], "a disturbance that reaches it has order 2"),
        (DISTURBED, ["method=flux_differencing"], "does not damp sound"),
        (atmosphere(), ["boundary=outflow"], "does not keep the equilibrium"),
    ],
    ids=range(8),
)
def test_what_a_force_costs_at_a_side_is_said(lab, case, settings, words):
    lab.run(case, *settings)
    assert words in lab.last.stderr


@pytest.mark.parametrize(
    "settings",
    [
        ["method=muscl_hancock"],
        ["method=quadrature", "source={ name = 'expression', momentum = ['sin(pi*x) - rho*u'] }"],
        ["method=quadrature", "mesh={ cells = [8, 8], upper = [2, 2] }", "source.acceleration=[0, -1]"]
        + ["boundary.y=exact"],
    ],
    ids=["second_order", "zero_at_the_walls", "along_the_walls"],
)
def test_a_force_that_costs_no_order_gets_no_warning(lab, settings):
    lab.run(atmosphere(balanced="false"), *settings)
    assert "across the wall" not in lab.last.stderr


@pytest.mark.parametrize(
    "side, least, most",
    [("wall", 1.8, 2.2), ("{ name = 'expression', density = 'exp(-x)', pressure = 'exp(-x)' }", 3.8, 9)]
)
def test_the_orders_that_the_warning_names(lab, side, least, most):
    study = "study={ cells = [32, 64], errors = 'velocity_l1', compare = 'averages' }"
    errors = lab.study(atmosphere(balanced="false"), "method=quadrature", f"boundary.all={side}", "time.end=0.5", study)
    assert least < only_errors(errors, "velocity_l1").order[1] < most


@pytest.mark.parametrize(
    "settings",
    [
        ["flux=hllc_lm", *WENO],
        ["method=flux_differencing", "boundary=outflow"],
        ["flux=force", "integrator=ssprk104"],
        ["flux=lax_wendroff", "integrator=ssprk104"],
    ],
)
def test_too_little_or_too_much_damping_gets_a_warning(lab, settings):
    lab.run("initial = 'density_wave'\nmesh.cells = 20\ntime.end = 0", *settings)
    assert "warning" in lab.last.stderr and "can be unstable" in lab.last.stderr


@pytest.mark.parametrize("part", ["flux=hllc_lm", "flux=ranocha", "flux=lax_wendroff", "reconstruction=weno7"])
def test_a_part_that_is_unstable_in_one_stage_gets_a_warning(lab, part):
    lab.run("initial = 'density_wave'\nmesh.cells = 20\ntime.end = 0\nmethod = 'muscl_hancock'", part)
    assert "warning" in lab.last.stderr and "unstable" in lab.last.stderr


KUTTA = "{ name = 'butcher', a = [[0.5], [-1, 2]], b = ['1/6', '2/3', '1/6'] }"


@pytest.mark.parametrize(
    "settings",
    [["flux=ranocha", "integrator=ssprk104"], ["flux=rusanov", f"integrator={KUTTA}"]],
)
def test_a_scheme_that_a_contact_breaks_says_so_beforehand(lab, settings):
    case = "initial = { name = 'expression', density = '1 + 9*(0.25 < x < 0.5)', velocity = [3], pressure = 1 }"
    assert "may not stay positive" in lab.fails(case, "mesh.cells=100", "boundary=periodic", *settings, status=1)
