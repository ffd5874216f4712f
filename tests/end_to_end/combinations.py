"""Draws schemes, sides and sources from the program's own declarations, so that new plugins and options join."""
import functools
import json
import random
from dataclasses import dataclass

from harness import PROGRAM, shell

PARTS = ("flux", "reconstruction", "integrator")
OTHER_EQUATIONS = ("advection", "burgers", "barotropic", "shallow_water", "two_gases", "mhd")
# Parameters that have no default. The cases fill in those of boundaries and sources.
REQUIRED = {"butcher": {"a": [["1/2"], [-1, 2]], "b": ["1/6", "2/3", "1/6"]}}


@functools.cache
def declarations(kind, equations="euler"):
    """The JSON schema of each parameter, by plugin."""
    definitions = schema()["definitions"]
    options = definitions[kind]["anyOf"] + definitions.get(f"{equations}.{kind}", {"anyOf": []})["anyOf"]
    tables = [one["properties"] for one in options if "properties" in one]
    tables = [table for table in tables if {"any", equations} & set(table["name"]["x-equations"])]
    return {table["name"]["const"]: {key: table[key] for key in table if key != "name"} for table in tables}


@functools.cache
def schema():
    return json.loads(shell(PROGRAM, "schema"))


def draw_value(chance, declared):
    """Any choice or whole number; a real number within its range and near its default."""
    if "enum" in declared:
        return chance.choice(declared["enum"])
    if declared.get("type") == "boolean":
        return chance.random() < 0.5
    default = declared["default"]
    if declared.get("type") == "integer":
        return chance.randint(int(declared.get("minimum", default - 1)), int(declared.get("maximum", default + 1)))
    bounds = declared.get("anyOf", [{}])[0]
    if bounds.get("type") != "number":
        return default
    value = float(f"{default * (100 if default < 1e-3 else 2) ** chance.uniform(-1, 1):.2g}")
    inside = bounds.get("exclusiveMinimum", -1e300) < value < bounds.get("exclusiveMaximum", 1e300)
    return value if inside and bounds.get("minimum", value) <= value <= bounds.get("maximum", value) else default


def draw_plugin(chance, kind, names=None, equations="euler"):
    name = chance.choice(sorted(names or declarations(kind, equations)))
    options = {key: one for key, one in declarations(kind, equations)[name].items() if "default" in one}
    drawn = {key: draw_value(chance, one) for key, one in options.items() if chance.random() < 0.7}
    return {"name": name, **REQUIRED.get(name, {}), **drawn}


@dataclass
class Draw:
    scheme: dict  # the method, and those of its parts that are not left to it
    lower: str  # the boundaries' names
    upper: str
    source: dict | None
    dimension: int
    mach: float
    equations: str = "euler"

    def cells(self, count):
        """Along an axis, for about so many unknowns."""
        method = self.scheme["method"]
        return max(2, count // (method.get("degree", 3) + 1)) if method["name"] == "galerkin" and count > 2 else count


def draw(seed, number):
    """The methods take turns. Each part is often the method's own, or most draws would end at a warning.

    A negative number draws other equations than Euler's, in a periodic box without a source."""
    chance = random.Random(f"{seed} {number}")
    # They shift in each round, or as many methods as equations would always meet the same ones.
    turn = sum(divmod(number, len(OTHER_EQUATIONS)))
    equations = "euler" if number >= 0 else OTHER_EQUATIONS[turn % len(OTHER_EQUATIONS)]
    methods = sorted(declarations("method", equations))
    scheme = {"method": draw_plugin(chance, "method", [methods[number % len(methods)]], equations)}
    if "volume_flux" in declarations("method", equations)[scheme["method"]["name"]] and chance.random() < 0.4:
        scheme["method"]["volume_flux"] = "central"
    takes_all = scheme["method"]["name"] == "midpoint"  # whose own parts suit only each other
    for part, share in zip(PARTS, (0.6, 0.5, 0.3)):
        if takes_all or chance.random() < share:
            scheme[part] = draw_plugin(chance, part, equations=equations)
    if number < 0:
        return Draw(scheme | {"equations": equations}, "periodic", "periodic", None, 2, 0, equations)
    # A boundary that is named after a problem serves only that, and one with a Mach number brings a flow of its own.
    sides = sorted(set(declarations("boundary")) - (set(declarations("initial")) - {"expression"}))
    sides = [name for name in sides if "mach" not in declarations("boundary")[name]]
    lower = chance.choice(sides + ["periodic"] * 3 + ["wall", "expression"])
    upper = lower if lower == "periodic" or chance.random() < 0.6 else chance.choice(sorted(set(sides) - {"periodic"}))
    source = draw_plugin(chance, "source") if chance.random() < 0.5 else None
    return Draw(scheme, lower, upper, source, chance.choice([1, 1, 2, 2, 3]), chance.choice([0, 0, 0.05, 0.6, 3]))


def toml_value(value):
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {toml_value(one)}" for key, one in value.items()) + " }"
    return "[" + ", ".join(map(toml_value, value)) + "]" if isinstance(value, list) else json.dumps(value)


def toml(case):
    return "".join(f"{key} = {toml_value(value)}\n" for key, value in case.items() if value is not None)
