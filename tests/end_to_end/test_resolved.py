"""The resolved case, --dry-run and the schema."""
import json
import random

import jsonschema
import pytest

from harness import EXAMPLES, FLUXES, ORDERS, final_bytes, riemann

try:
    import tomllib
except ImportError:
    import tomli as tomllib

SOD = 'initial = "sod"\nmesh.cells = 20\n'


@pytest.mark.parametrize("seed", range(20))
def test_the_resolved_case_repeats_the_run(lab, seed):
    numbers = random.Random(seed)
    dimension = numbers.randint(1, 3)
    sides = [
        (numbers.uniform(0.5, 2), [numbers.uniform(-0.3, 0.3) for _ in range(dimension)], numbers.uniform(0.5, 2))
        for _ in "lr"
    ]
    settings = [
        f"mesh.cells={[numbers.randint(1, 12) for _ in range(dimension)]}",
        f"flux={numbers.choice(FLUXES)}",
        f"gas.gamma={numbers.uniform(1.1, 2)}",
        f"time.end={numbers.uniform(0, 0.3)}",
        f"output.every={numbers.uniform(0.05, 0.2)}",
        f"boundary.x={numbers.choice(['wall', 'periodic', 'exact'])}",
        *numbers.choice(list(ORDERS.values())),
    ]
    first = lab.run(riemann(*sides), *settings)
    second = lab.run(first.folder / "case.toml")
    assert final_bytes(second) == final_bytes(first)
    assert (second.folder / "case.toml").read_text() == (first.folder / "case.toml").read_text()


@pytest.mark.parametrize(
    "case", ["initial = 'contact'\nmesh.cells = 300", "initial = 'four_contacts'\nmesh.cells = [300, 10]"]
)
def test_a_dry_run_prints_the_case_and_estimates(lab, case):
    output = lab("run", lab.write("c.toml", case), "--dry-run").stdout
    assert [path.name for path in lab.folder.iterdir()] == ["c.toml"] and "of memory" in output
    assert int(output.split()[2]) == pytest.approx(lab.run(output).summary["steps"], rel=0.15)


def test_the_schema_accepts_the_examples_and_refuses_mistakes(lab):
    schema = json.loads(lab("schema").stdout)
    jsonschema.Draft7Validator.check_schema(schema)
    validator = jsonschema.Draft7Validator(schema)
    for path in EXAMPLES.rglob("*.toml"):
        text = path.read_text().replace('"mapped_weno"', '"weno5"')  # a plugin from outside is not in this schema
        assert validator.is_valid(tomllib.loads(text)) == (path.parent.name not in ("plugin", "own_unknowns")), path
    validator.validate(
        tomllib.loads(
            (lab.run(riemann((1, 0.5, 1), (2, 0, 1)), "mesh.cells=4", "flux=vfv").folder / "case.toml").read_text()
        )
    )
    for line in ("time.clf = 1", "flux = 'godunow'", "flux = { name = 'hll', epsilon = 1 }", "gas.gamma = 1"):
        assert not validator.is_valid(tomllib.loads(SOD + line))
