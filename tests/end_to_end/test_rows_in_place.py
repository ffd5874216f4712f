"""Methods that read their unknowns where the host stores them, as galerkin does."""
import numpy as np
import pytest

from harness import TEST_PLUGINS

WAVE = "initial = 'density_wave'\nmesh.cells = [8]\ntime.end = 0.1\n"


@pytest.mark.parametrize(
    "method, status, words",
    [("rows_unfinished", 1, "does not finish each row once"), ("in_place_with_corners", 2, "no corners")],
)
def test_a_method_that_breaks_the_rules_is_named(lab, method, status, words):
    slips = ["--plugin-path", TEST_PLUGINS / "element_slips"]
    message = lab.fails(WAVE, f"method={method}", flags=slips, status=status)
    assert method in message and words in message


@pytest.mark.parametrize("axis", [0, 1])
def test_a_block_one_element_thick_gives_its_wall_whole_elements(lab, axis):
    """A box at a distance cuts the last layer off. In one step its waves do not reach the rows that are compared."""
    case = """method = { name = 'galerkin', limiter = 'none' }
        integrator = 'ssprk3'
        boundary = 'wall'
        initial = { name = 'expression', density = '2 + sin(3*x + 2*y)', velocity = ['0.3*y', '0.2*x'], pressure = 1 }
        mesh.cells = [8, 8]
        time = { end = 0.001, step = 0.001 }"""
    corner = [[0.875, 0], [0, 0.875]][axis]
    box = f"mesh.solid=[{{ lower = {corner}, upper = {[x + 0.125 for x in corner]} }}]"
    whole, cut = (np.moveaxis(lab.run(case, *more).final().pressure, axis, 0) for more in ([], [box]))
    assert np.array_equal(whole[4:], cut[4:]) and not np.array_equal(whole[1], cut[1])


def test_a_source_that_fails_while_a_row_is_finished_is_not_blamed_on_the_method(lab):
    source = "source={ name = 'expression', mass = 'density*sqrt(0.05 - t)' }"
    message = lab.fails(WAVE, "method=galerkin", source, "time.step=0.01", status=1)
    assert "source" in message and "galerkin" not in message
