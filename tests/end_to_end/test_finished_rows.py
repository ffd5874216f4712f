"""A method that says which rows are finished has them updated early, which changes no bit."""
import pytest

from harness import TEST_PLUGINS, final_bytes

FLAGS = ["--no-report", "--plugin-path", TEST_PLUGINS / "general_schemes"]
BLAST = """
initial = { name = "expression", density = 1, pressure = "1e-3 + 100*exp(-40*(x - 0.3)^2)*(1 + y + z)" }
boundary = "wall"
time.end = 0.02
output = ["csv"]
"""


def method(finishes):
    return f"method={{name='own_rows', finishes='{finishes}'}}"


@pytest.mark.parametrize(
    "settings",
    [
        ["mesh.cells=[13, 9]"],
        ["mesh.cells=[9, 5, 4]"],
        ["mesh.cells=[12, 8]", "mesh.solid=[{lower=[0.5, 0.25], upper=[0.75, 0.5]}]"],
        ["mesh.cells=[13, 9]", "source=[{name='gravity', acceleration=[0, -1]}]"],
    ],
)
def test_finishing_rows_changes_no_bit(lab, settings):
    case = BLAST if "4]" in settings[0] else BLAST.replace(" + z", "")
    early, late = (lab.run(case, *settings, method(rows), flags=FLAGS) for rows in ("each", "none"))
    assert final_bytes(early) == final_bytes(late)


def test_a_row_outside_the_block_is_named(lab):
    message = lab.fails(BLAST, "mesh.cells=[4, 4, 4]", method("beyond"), flags=FLAGS, status=1)
    assert "own_rows" in message and "finished a row that is not in its block" in message
