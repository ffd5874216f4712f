"""What the host does for a method with numbers of its own: sides, sources and diagnoses at its points."""
import numpy as np
import pytest

from harness import TEST_PLUGINS, riemann

METHODS = ["galerkin", "modal_galerkin", "active_flux"]
PLUGINS = [word for name in METHODS[1:] for word in ("--plugin-path", TEST_PLUGINS / name)]


def table(run):
    return np.genfromtxt(run.folder / "final.csv", delimiter=",", names=True)


# Not active flux: its values on faces and in the middle drift apart, so even this flow varies across a cell.
@pytest.mark.parametrize("method", METHODS[:2])
def test_a_wave_runs_along_open_sides_as_along_periodic_ones(lab, method):
    case = """
        initial = { name = "expression", density = "1 + 0.2 * sin(2 * pi * x)", velocity = [1, 0], pressure = 1 }
        boundary = { x_lower = "periodic", x_upper = "periodic", y_lower = "%s", y_upper = "%s" }
        mesh.cells = [8, 3]
        time = { end = 0.1, step = 0.002 }
    """
    free, joined = [table(lab.run(case % (side, side), f"method={method}", flags=PLUGINS))
                    for side in ("outflow", "periodic")]
    np.testing.assert_allclose(free["density"], joined["density"], rtol=0, atol=1e-12)


@pytest.mark.parametrize("method", METHODS)
def test_a_wall_is_the_mirror_image_of_the_flow(lab, method):
    case = """
        time = { end = 0.3, step = 0.002 }
        [initial]
        name = "expression"
        density = "1 + 0.1 * cos(pi * x)"
        velocity = ["0.1 * sin(pi * x)"]
        pressure = "1 + 0.1 * cos(2 * pi * x)"
    """
    half = table(lab.run(case, f"method={method}", "mesh.cells=[10]", "boundary=wall", flags=PLUGINS))
    whole = table(lab.run(case, f"method={method}", "mesh={ cells = [20], lower = [-1], upper = [1] }",
                          "boundary=periodic", flags=PLUGINS))
    for name in ("density", "velocity_x", "pressure"):
        np.testing.assert_allclose(half[name], whole[name][10:], rtol=0, atol=1e-12)


@pytest.mark.parametrize("method", METHODS)
def test_sound_leaves_through_open_sides_and_nothing_grows_there(lab, method):
    case = """
        initial = { name = "expression", density = 1, velocity = [0.3], pressure = "1 + 1e-3*exp(-100*(x - 0.5)^2)" }
        boundary = "outflow"
        mesh.cells = [20]
        time.end = 10
    """
    assert abs(table(lab.run(case, f"method={method}", flags=PLUGINS))["pressure"] - 1).max() < 1e-4


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("side", ["wall", "hydrostatic"])
def test_a_balanced_atmosphere_rests(lab, method, side):
    case = """
        initial = { name = "expression", density = "exp(-x)", pressure = "exp(-x)" }
        source = [{ name = "gravity", acceleration = [-1], well_balanced = true }]
        mesh.cells = [8]
        time.end = 1
    """
    assert abs(table(lab.run(case, f"method={method}", f"boundary={side}", flags=PLUGINS))["velocity_x"]).max() < 1e-13


def test_a_breakdown_between_the_averages_names_its_cell(lab):
    case = riemann((1, [0], 1000), (1, [0], 0.01)) + "mesh.cells = [20]\ntime = { end = 0.01, step = 1e-5 }\n"
    message = lab.fails(case, 'method={ name = "galerkin", limiter = "none" }', status=1)
    assert "at one of its points" in message and ("cell (10)" in message or "cell (9)" in message)
