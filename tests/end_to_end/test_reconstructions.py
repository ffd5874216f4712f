"""The bundled reconstructions at contacts, in troughs of density and at critical points, and how often they run."""
import math
import re

import pytest

from harness import TEST_PLUGINS, only_errors

RULES = ["weno5", "teno5", "mp5", "weno7"]
OPTIONS = [f"name = '{name}', characteristic = {waves}" for name in RULES for waves in ("false", "true")] + [
    "name = 'muscl'",
    "name = 'weno5', weights = 'jiang_shu'",
    "name = 'weno5', exponent = 1",
]
ON_AVERAGES = [["method=quadrature"], ["flux=hllc", "integrator=ssprk3"]]


def contact(density, velocity, cells, end, pressure=1):
    inside = " && ".join(f"0.25 < {x} < 0.5" for x in "xyz"[: len(cells)])
    return f"""boundary = "periodic"
        mesh.cells = {cells}
        time.end = {end}
        [initial]
        name = "expression"
        density = "{inside} ? {density} : 1"
        velocity = {velocity}
        pressure = "{pressure}"
        """


@pytest.mark.parametrize("options", OPTIONS)
@pytest.mark.parametrize("method", ON_AVERAGES, ids=["quadrature", "midpoint"])
def test_the_pressure_stays_uniform_at_a_moving_contact(lab, method, options):
    for case in (contact(10, [0.7], [100], 1), contact(0.01, [-0.05], [100], 0.1), contact(10, [20], [100], 0.1)):
        field = lab.run(case, *method, f"reconstruction={{ {options} }}").final()
        assert abs(field.pressure - 1).max() < 1e-9


@pytest.mark.parametrize("name", RULES)
@pytest.mark.parametrize("method", ON_AVERAGES, ids=["quadrature", "midpoint"])
def test_so_it_does_in_2d_and_3d(lab, method, name):
    for case in (contact(10, [0.7, -0.4], [24, 20], 0.5), contact(10, [0.7, -0.4, 0.5], [12, 8, 8], 0.4)):
        assert abs(lab.run(case, *method, f"reconstruction={name}").final().pressure - 1).max() < 1e-9


@pytest.mark.parametrize("name", RULES)
def test_a_moving_contact_does_not_amplify_sound(lab, name):
    # Passing into the heavy gas, a wave's pressure less than doubles.
    case = contact(10, [0.7], [100], 1, pressure="1 + 1e-6*sin(2*pi*x)")
    assert abs(lab.run(case, "method=quadrature", f"reconstruction={name}").final().pressure - 1).max() < 4e-6


@pytest.mark.parametrize("method", ["quadrature", "finite_difference"])
def test_the_order_stays_where_the_density_varies_more_than_the_pressure(lab, method):
    case = """boundary = "periodic"
        initial = { name = "expression", density = "1 + 0.4*sin(2*pi*x)", velocity = ["0.7 + 0.05*cos(2*pi*x)"], \
        pressure = "1 + 0.1*sin(2*pi*x + 1)" }
        time = { end = 0.1, cfl = 0.5 }
        study = { cells = [40, 80], errors = "density_l1", compare = "averages", \
        reference = { kind = "mesh", cells = 320 } }"""
    assert only_errors(lab.study(case, f"method={method}"), "density_l1").order[1] >= 4.7


@pytest.mark.parametrize("method", ["quadrature", "finite_difference"])
@pytest.mark.parametrize("options", OPTIONS[:8])
def test_the_centre_of_a_blast_is_not_drained(lab, method, options):
    case = "initial = 'sedov'\nboundary = 'wall'\nmesh = { cells = [16, 16], lower = [0, 0], upper = [0.6, 0.6] }\n"
    run = lab.run(case + "time.end = 0.2", f"method={method}", f"reconstruction={{ {options} }}")
    # The gas that held the energy expands along its isentrope, and its sound speed sets the step.
    first_pressure = 0.4 / (2 * 0.6 / 16) ** 2
    isentropic_density = (run.final().pressure[0, 0] / first_pressure) ** (1 / 1.4)
    assert run.final().density.min() > 0.15 * isentropic_density


EXTREMUM = "sin(2*pi*(x - t) - sin(2*pi*(x - t))/pi)"
INFLECTION = "sin(2*pi*(x - t))^3"
FLAT_EXTREMUM = "sin(2*pi*(x - t))^4"


def order_at(lab, shape, *settings):
    case = f"""boundary = "periodic"
        initial = {{ name = "expression", exact = true, density = "2 + {shape}", velocity = [1], pressure = 1 }}
        time = {{ end = 0.05, cfl = 0.5 }}
        study = {{ cells = [64, 256], errors = "density_max", compare = "averages" }}"""
    return only_errors(lab.study(case, *settings), "density_max").order[1]


@pytest.mark.parametrize("method", ["quadrature", "finite_difference"])
@pytest.mark.parametrize(
    "name, shape, least, greatest",
    [(name, EXTREMUM, 4.8, 5.2) for name in RULES[:3]]
    + [(name, INFLECTION, 2, 3) for name in RULES[:2]]
    + [(name, FLAT_EXTREMUM, 3, 4) for name in ("weno5", "teno5", "weno7")]
    + [("mp5", INFLECTION, 4.8, 5.2), ("weno7", EXTREMUM, 6, 7.5), ("weno7", INFLECTION, 6, 7.5)],
)
def test_orders_at_critical_points_are_the_catalogues(lab, method, name, shape, least, greatest):
    assert least < order_at(lab, shape, f"method={method}", f"reconstruction={name}") < greatest


def test_orders_of_the_exceptions_are_the_catalogues(lab):
    assert 2.5 < order_at(lab, FLAT_EXTREMUM, "method=finite_difference", "reconstruction=mp5") < 3.5
    assert 4 < order_at(lab, FLAT_EXTREMUM, "method=quadrature", "reconstruction=mp5")
    for option in ("exponent=1", "weights=jiang_shu"):
        assert 3 < order_at(lab, EXTREMUM, "method=quadrature", f"reconstruction.{option}") < 4.5


def test_mp5_keeps_its_order_on_point_values_with_long_steps(lab):
    settings = ["method=finite_difference", "reconstruction=mp5", "time.cfl=2.7", "study.step_power=1.25"]
    assert order_at(lab, INFLECTION, *settings) > 4.8


def test_mp5_on_point_values_hardly_overshoots(lab):
    density = lab.run(contact(10, [0.7], [100], 1), "method=finite_difference", "reconstruction=mp5").final().density
    assert 1 - 0.02 * 9 < density.min() and density.max() < 10 + 0.02 * 9


@pytest.mark.parametrize("cells", [[40], [20, 12], [10, 6, 8]])
def test_the_midpoint_rule_reconstructs_each_cell_once(lab, cells):
    case = contact(2, [0.5] * len(cells), cells, 1e-3) + "[solver]\nskip_uniform = false"
    flags = ["--plugin-path", TEST_PLUGINS / "slips", "--threads", 1]
    run = lab.run(case, "reconstruction=counting", "integrator=ssprk2", flags=flags)
    counts = [(int(a), int(b)) for a, b in re.findall(r"counted (\d+) cells and (\d+) faces", lab.last.stderr)]
    with_ghosts = sum(math.prod(cells) // along * (along + 2) for along in cells)
    assert max(counts) == (2 * run.summary["steps"] * with_ghosts, 0)
