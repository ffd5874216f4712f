"""A seeded sweep. Each draw is refused, or gets a warning that bears on a property, or has that property.

FLUXLAB_SWEEP_SEED and FLUXLAB_SWEEP_DRAWS choose the draws. To extend it, add a case to combination_cases.py and a test
here; a new plugin or option joins by itself, and needs at most its order in the tables below."""
import math
import os
import re
import subprocess
import tomllib

import numpy as np
import pytest

import combination_cases as cases
from combinations import draw, toml
from harness import fluxlab, read_csv

SEED = os.environ.get("FLUXLAB_SWEEP_SEED", "1")
DRAWS = int(os.environ.get("FLUXLAB_SWEEP_DRAWS", 60))
each_draw = pytest.mark.parametrize("number", range(DRAWS), ids="draw{:04}".format)
OTHERS = range(-1, -1 - DRAWS // 2, -1)  # of other equations than Euler's
each_other_draw = pytest.mark.parametrize("number", OTHERS, ids="draw{:04}".format)

# The words of the warnings that bear on each property.
UNSTABLE = "unstable"
LOSES_CONTACT = UNSTABLE + "|pressure at a contact|may not stay positive"
LOSES_ORDER = UNSTABLE + r"|order \d+ instead of|scheme has order 1|which the errors will show"

# As docs/methods.md declares them.
RECONSTRUCTION_ORDERS = {"constant": 1, "muscl": 2, "weno5": 5, "teno5": 5, "mp5": 5, "weno7": 7}
INTEGRATOR_ORDERS = {"euler": 1, "ssprk2": 2, "ssprk3": 3, "butcher": 3, "rk4": 4, "ssprk54": 4, "ssprk104": 4}


def declared_orders(resolved):
    """In space and in time."""
    method = resolved["method"]
    own = RECONSTRUCTION_ORDERS[resolved["reconstruction"]["name"]] if "reconstruction" in resolved else 1
    in_space = {
        "midpoint": own if len(resolved["mesh"]["cells"]) == 1 else min(own, 2),
        "muscl_hancock": 2,
        "quadrature": 4,
        "finite_difference": max(own, 5),
        "flux_differencing": method.get("order"),
        "galerkin": method.get("degree", 0) + 1,
    }[method["name"]]
    return in_space, 2 if method["name"] == "muscl_hancock" else INTEGRATOR_ORDERS[resolved["integrator"]["name"]]


def execute(lab, case, verb="run", *flags):
    lab.count += 1
    folder = lab.folder / f"out{lab.count}"
    words = lab.command(verb, lab.write("input.toml", toml(case)), "--out", folder, "--threads", 1, *flags)
    return subprocess.run(words, env=lab.env, text=True, capture_output=True, timeout=1500), folder


def warns(result, words):
    return any(line.startswith("warning") and re.search(words, line) for line in result.stderr.splitlines())


def set_up(lab, number, known={}):
    """The result and folder of a run of the draw's scheme that takes no step."""
    if number not in known:
        drawn = draw(SEED, number)
        uniform = {"name": "expression", **cases.state_of_other_equations(drawn.equations, 1, [0])}
        initial = "density_wave" if drawn.equations == "euler" else uniform
        plain = {"initial": initial, "mesh": {"cells": [8] * drawn.dimension}, "time": {"end": 0}}
        known[number] = execute(lab, drawn.scheme | plain)
    return known[number]


def accepted(lab, number, excuse):
    """The draw and its resolved scheme. Only here may it be refused, so that a slip in a case cannot pass for that."""
    result, folder = set_up(lab, number)
    if result.returncode == 2:
        pytest.skip("refused")
    assert result.returncode == 0, result.stderr
    if warns(result, excuse):
        pytest.skip("warned of")
    return draw(SEED, number), tomllib.loads((folder / "case.toml").read_text())


def solve(lab, case, excuse, verb="run", *flags):
    """Prints the case, which pytest shows if the test fails."""
    case = case | {"time": case["time"] | {"max_steps": 20000}}  # or an unstable run may crawl for hours
    print(f"# FLUXLAB_SWEEP_SEED={SEED}; to repeat: fluxlab {verb} on this file\n{toml(case)}")
    result, folder = execute(lab, case, verb, *flags)
    if warns(result, excuse):
        pytest.skip("warned of")
    assert result.returncode == 0, result.stderr
    return folder


def final(lab, case, excuse):
    return fluxlab.open_run(solve(lab, case | {"diagnostics": {"stride": 10**6}}, excuse)).final()


@each_draw
def test_small_sound_stays_small(lab, number):
    drawn, _ = accepted(lab, number, UNSTABLE)
    case = cases.sound(drawn, cases.SOUND)
    noisy = final(lab, case, UNSTABLE)
    quiet = 1 if case["source"] is None else final(lab, cases.sound(drawn, 0), UNSTABLE).pressure
    assert abs(noisy.pressure - quiet).max() < 10 * cases.SOUND


@each_draw
def test_a_moving_contact_keeps_its_pressure(lab, number):
    drawn, _ = accepted(lab, number, LOSES_CONTACT)
    if "without a limiter it is for smooth flows only" in set_up(lab, number)[0].stderr:
        pytest.skip("warned of")
    assert abs(final(lab, cases.contact(drawn), LOSES_CONTACT).pressure - 1).max() < 1e-9


@each_draw
def test_symmetric_data_stay_symmetric(lab, number):
    """To the bit in 2D."""
    drawn, _ = accepted(lab, number, UNSTABLE)
    field = final(lab, cases.symmetric(drawn), UNSTABLE)
    gap = np.abs(np.subtract((field.density, field.velocity[0], field.pressure), cases.transposed(field))).max()
    assert gap <= (0 if drawn.dimension == 2 else 1e-10)


@each_other_draw
def test_other_equations_keep_symmetry_and_totals(lab, number):
    drawn, _ = accepted(lab, number, UNSTABLE)
    rows = read_csv(solve(lab, cases.symmetric_of_other_equations(drawn), UNSTABLE) / "final.csv")
    first = np.reshape([float(list(row.values())[2]) for row in rows], (math.isqrt(len(rows)), -1))
    assert abs(first - first.T).max() < 1e-10 and first.mean() == pytest.approx(1.125, abs=1e-13) and first.std() > 0.1


@pytest.mark.parametrize("number", [*range(DRAWS), *OTHERS], ids="draw{:04}".format)
def test_the_declared_order_is_reached(lab, number):
    """A few steps on fine meshes, as a stall shows there. One that falls short is refined once more."""
    drawn, resolved = accepted(lab, number, LOSES_ORDER)
    in_space, in_time = declared_orders(resolved)
    order = in_space if in_time >= 4 else min(in_space, in_time)
    case, axes = cases.smooth(drawn)
    unknowns = (32 if order > 5 else 128) if axes == 1 else (24 if order > 5 else 40)
    first = drawn.cells(unknowns)
    # As the manual asks of a side that varies in time.
    least_power = 2 if order > 2 and drawn.lower in cases.PRESCRIBED else 1
    of_others = ["u_l1"] if "u" in case["initial"] else ["velocity_l1"]
    quantities = ["density_l1", "pressure_l1"] if drawn.equations == "euler" else of_others

    def error(cells):
        # Short enough for the integrator's error to fall at the order in space, or to stay below that one.
        step = 0.1 / unknowns * (first / cells) ** max(least_power, order / in_time)
        aspect = [cells] * axes + [1] * (drawn.dimension - axes)
        if resolved["method"]["name"] == "galerkin":
            # Its nodes have order degree only, until waves have crossed an element. A time that shrinks with the
            # elements makes up for that.
            tables = {"mesh": {"cells": aspect}, "diagnostics": {"quantities": quantities, "stride": 10**6}}
            time = {"end": 0.2 / unknowns * first / cells, "step": step}
            series = fluxlab.open_run(solve(lab, case | tables | {"time": time}, LOSES_ORDER)).diagnostics()
            return sum(series[name][-1] for name in quantities)
        study = {"cells": [1], "aspect": aspect, "errors": quantities, "compare": "averages"}
        time = {"end": 0.2 / unknowns, "step": step}
        folder = solve(lab, case | {"time": time, "study": study}, LOSES_ORDER, "study", "--no-report")
        return sum(float(row["error"]) for row in read_csv(folder / "errors.csv"))

    coarse, orders = error(first), []
    for cells in (2 * first, 4 * first):
        fine = error(cells)
        orders.append(math.inf if fine < 2e-14 else math.log2(coarse / fine))
        if orders[-1] >= order - 0.3:
            return
        coarse = fine
    pytest.fail(f"orders {orders} instead of {order}")


def test_many_draws_are_judged(lab):
    results = [set_up(lab, number)[0] for number in range(max(DRAWS, 40))]
    assert sum(result.returncode == 0 and not warns(result, LOSES_ORDER) for result in results) >= len(results) / 4
