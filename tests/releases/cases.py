"""The cases that are stored from each release. Each is the text of a file."""
from __future__ import annotations

import itertools
from collections.abc import Iterator

Catalogue = dict[str, list[str]]  # the names of a release's plugins, by kind

STATE = "{ density = 1, velocity = [0.3], pressure = 1 }"
OTHER_STATE = "{ density = 0.5, velocity = [0.1], pressure = 0.4 }"
FORMULAS = 'density = "1 + 0.2 * sin(6 * x)", velocity = ["0.3"], pressure = "1 + 0.1 * cos(4 * x)"'
START = "x,density,velocity_x,pressure\n0.25,1,0,1\n0.75,2,0,3\n"

# What a plugin cannot do without.
REQUIRED = {
    ("initial", "expression"): FORMULAS,
    ("initial", "file"): 'path = "../start.csv"',
    ("initial", "lax_liu"): "configuration = 3",
    ("initial", "quadrants"): f"ne = {STATE}, nw = {OTHER_STATE}, sw = {STATE}, se = {OTHER_STATE}",
    ("initial", "riemann"): f"left = {STATE}, right = {OTHER_STATE}",
    ("functional", "consistency_density"): 'test_function = "x * (1 - x)"',
    ("functional", "consistency_entropy"): 'test_function = "x * (1 - x)"',
    ("functional", "consistency_momentum"): 'test_function = ["x * (1 - x)", "0"]',
    ("functional", "probe"): "at = [0.4, 0.4]",
    ("integrator", "butcher"): "a = [[1]], b = [0.5, 0.5]",
    ("boundary", "expression"): FORMULAS,
    ("boundary", "inflow"): f"state = {STATE}",
    ("boundary", "pressure_outlet"): "pressure = 0.9",
    ("source", "expression"): 'energy = "0.1 * x"',
    ("source", "gravity"): "acceleration = [-1]",
}

WAVE = "initial = 'density_wave'\nmesh.cells = 16\n"
FLOW = f"initial = {{ name = 'expression', {FORMULAS} }}\nmesh.cells = 16\ntime.end = 0.2\n"
GRAVITY = "source = { name = 'gravity', acceleration = [-1] }\n"
# The rest of a case for a boundary that does not go with any flow.
AROUND_BOUNDARY = {"exact": WAVE, "hydrostatic": FLOW + GRAVITY}


def table(kind: str, name: str) -> str:
    return "{ " + ", ".join(filter(None, [f"name = '{name}'", REQUIRED.get((kind, name))])) + " }"


def checkpointed(plugins: Catalogue) -> Iterator[tuple[str, str]]:
    """Between them they name every plugin. One without mesh.cells takes the lowest dimension that it can."""
    for name in plugins["initial"]:
        end = "time.end = 0.1\n" if ("initial", name) in REQUIRED else ""
        yield f"initial_{name}", f"initial = {table('initial', name)}\n{end}"
    for flux, integrator in itertools.zip_longest(plugins["flux"], plugins["integrator"], fillvalue="ssprk3"):
        yield f"flux_{flux}", f"{FLOW}flux = {table('flux', flux)}\nintegrator = {table('integrator', integrator)}\n"
    for name in plugins["reconstruction"]:
        yield f"reconstruction_{name}", f"{FLOW}reconstruction = {table('reconstruction', name)}\nintegrator = 'ssprk3'"
    for name in plugins.get("method", []):
        yield f"method_{name}", f"{WAVE}method = {table('method', name)}\n"
    for name in plugins["source"]:
        yield f"source_{name}", f"{FLOW}source = {table('source', name)}\n"
    for name in plugins["boundary"]:
        if name not in plugins["initial"] or ("boundary", name) in REQUIRED:  # else that problem has it
            yield f"boundary_{name}", f"{AROUND_BOUNDARY.get(name, FLOW)}boundary.all = {table('boundary', name)}\n"
    functionals = ", ".join(table("functional", name) for name in plugins["functional"])
    plane = "initial = 'density_wave'\nmesh.cells = [6, 6]\ntime.end = 0.2\n"
    yield "functionals", f"{plane}diagnostics.quantities = [{functionals}]\n"
    for name in plugins["writer"]:
        size = ", size = 16" if name == "png" else ""
        second = ", 'csv'" if name != "csv" else ""
        yield f"writer_{name}", f"{plane}output = [{{ name = '{name}', every = 0.08{size} }}{second}]\n"


PLANE = (
    "initial = { name = 'expression', density = '1 + 0.2 * sin(6 * x) * cos(3 * y)', velocity = ['0.3', '0.2'], "
    "pressure = '1' }\nmesh.cells = [8, 8]\ntime.end = 0.2\n"
)
ATMOSPHERE = "initial = { name = 'expression', density = 'exp(-x)', pressure = 'exp(-x)' }\nmesh.cells = 16\n"
BALANCED = "time.end = 0.5\nsource = { name = 'gravity', acceleration = [-1], well_balanced = true }\n"
GUSTS = "{ name = 'expression', density = '1 + 0.1 * sin(20 * t)', velocity = ['2'], pressure = '1' }"
SECOND_ORDER = "reconstruction = 'muscl'\nintegrator = 'ssprk2'\n"


def heating(formula: str) -> str:
    return f"source = {{ name = 'expression', energy = '{formula}' }}\n"


# Runs from the start. The first group is within the reach of every release.
FIRST_RUNS = {
    "gravity_between_walls": FLOW + GRAVITY + "boundary = 'wall'\n",
    "gravity_at_second_order": FLOW + GRAVITY + SECOND_ORDER + "boundary = 'wall'\n",
    "gravity_in_a_plane": PLANE + "source = { name = 'gravity', acceleration = [0, -1] }\nboundary = 'wall'\n",
    "steady_heating": FLOW + heating("1 + x"),
    "smooth_heating": FLOW + SECOND_ORDER + heating("sin(6 * x - 5 * t)"),
    "late_heating": FLOW + heating("(t > 0.1) * 2"),
    "fast_heating": FLOW + heating("1 + sin(2 * pi * 256 * t)"),
    "inflow": FLOW + f"boundary.x_lower = {{ name = 'inflow', state = {OTHER_STATE} }}\n",
    "exact_sides": WAVE + SECOND_ORDER + "boundary = 'exact'\n",
    "moving_shock_on_a_side": "initial = 'double_mach'\nmesh.cells = [16, 4]\n",
    "implosion_with_weno5": "initial = 'implosion'\nmesh.cells = [8, 8]\ntime.end = 0.1\n"
    "reconstruction = 'weno5'\nintegrator = 'ssprk3'\n",
}
METHODS = ["muscl_hancock", "quadrature", "finite_difference", "flux_differencing"]
LATER_RUNS = {
    "gusts": FLOW + f"boundary.x_lower = {GUSTS}\n",
    "outlet": FLOW + "boundary.x_upper = { name = 'pressure_outlet', pressure = 0.9 }\nboundary.x_lower = 'diode'\n",
    "balanced": ATMOSPHERE + BALANCED + SECOND_ORDER + "boundary = 'wall'\n",
    "balanced_with_open_sides": ATMOSPHERE + BALANCED + "method = 'quadrature'\nboundary = 'hydrostatic'\n",
    "dissipation": WAVE + "method = { name = 'flux_differencing', dissipation = 'rusanov' }\n",
    "mp5_on_points": WAVE + "method = 'finite_difference'\nreconstruction = 'mp5'\n",
    "blast_on_points": "initial = 'sedov'\nmesh.cells = [8, 8]\ntime.end = 0.01\nmethod = 'finite_difference'\n",
    **{f"{name}_heated": FLOW + heating("sin(6 * x - 5 * t)") + f"method = '{name}'\n" for name in METHODS},
    **{f"{name}_with_gusts": FLOW + f"boundary.x_lower = {GUSTS}\nmethod = '{name}'\n" for name in METHODS},
    **{f"{name}_with_exact_sides": WAVE + f"boundary = 'exact'\nmethod = '{name}'\n" for name in METHODS},
    **{
        f"{name}_in_corners": PLANE + f"boundary = {{ x = 'wall', y_lower = {{ name = 'inflow', state = {STATE} }} }}\n"
        f"method = '{name}'\n"
        for name in METHODS
    },
}


def runs(plugins: Catalogue) -> dict[str, str]:
    return {**FIRST_RUNS, **(LATER_RUNS if "method" in plugins else {})}


def ensemble(plugins: Catalogue) -> str:
    """Those that compare with a reference are left to a study."""
    statistics = ", ".join(table("statistic", name) for name in plugins["statistic"] if name != "wasserstein")
    return (
        f"{WAVE}flux = 'roe'\n[ensemble]\nsamples = 4\nstatistics = [{statistics}]\n"
        "vary.'initial.amplitude' = { uniform = [0.1, 0.3] }\n"
    )


STUDY = (
    "initial = 'sod'\nflux = 'roe'\n" + GRAVITY + "diagnostics.quantities = ['total_mass']\n"
    "[study]\ncells = [4, 8]\nreference = { kind = 'mesh', cells = 32 }\n"
)
# Its many checkpoints leave time to interrupt it.
SLOW_STUDY = "time.cfl = 0.01\ncheckpoint.every = 0.0002\n" + STUDY
# It runs out of steps, after some snapshots and checkpoints.
UNFINISHED = WAVE + "output = [{ name = 'vtk', every = 0.05 }]\ncheckpoint.every = 0.05\ntime.max_steps = 6\n"
