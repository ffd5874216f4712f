"""What sets the step, what is said about it, and taking a step again."""
import json
import re

import numpy as np
import pytest

from harness import TEST_PLUGINS, final_bytes, needs_mpi

OUTSIDE = ["--plugin-path", TEST_PLUGINS / "outside_methods"]
WAVE = """flux = "hllc"
boundary = "periodic"
time = { end = 0.5, cfl = 0.9 }
mesh.upper = [2]
initial = { name = "expression", exact = true, density = 1, velocity = [1], pressure = "1 + 0.1*sin(pi*(x - t))" }
source = [{ name = "expression", momentum = ["0.1*pi*cos(pi*(x - t))"], energy = "0.1*pi*cos(pi*(x - t))" }]
"""
STILL = "initial = { name = 'expression', density = 1, pressure = 1 }\nboundary = 'periodic'\n"


def textbook_steps(cells):
    return np.ceil(0.5 * (1 + np.sqrt(1.4 * 1.1)) / (0.9 * 2 / cells))


@pytest.mark.parametrize("cells", [25, 50])
def test_the_textbook_step_on_request_and_else_a_word_on_the_limit(lab, cells):
    plain = lab.run(WAVE, f"mesh.cells={cells}", "time.control=cfl").summary
    assert plain["steps_limited_by"] == {"cfl": textbook_steps(cells)}
    assert "limited" not in lab.last.stdout and "warning" not in lab.last.stderr

    summary = lab.run(WAVE, f"mesh.cells={cells}").summary
    counts = summary["steps_limited_by"]
    assert sum(counts.values()) == summary["steps"] > plain["steps"] and counts["source"] > 0.9 * summary["steps"]
    assert f"a source limited {counts['source']} of" in lab.last.stdout and "time.control" in lab.last.stdout

    for setting, steps in [("time.control=resolve", summary["steps"]), ("time.control=cfl", plain["steps"])]:
        lab("run", "input.toml", "--dry-run", "--set", f"mesh.cells={cells}", "--set", setting)
        assert int(re.search(r"about (\d+) steps", lab.last.stdout)[1]) == pytest.approx(steps, abs=1)


def test_a_study_names_the_meshes_whose_steps_were_shorter(lab):
    study = lab.study(WAVE, "study.cells=[25, 50, 200]")
    assert "On n = 25, 50, a source limited" in lab.last.stdout
    meshes = json.loads((study.folder / "study.json").read_text())["studies"][0]["schemes"][0]["meshes"]
    assert meshes[2]["steps_limited_by"] == {"cfl": pytest.approx(textbook_steps(200), abs=1)}
    lab.study(WAVE, "study.cells=[25, 50, 200]", "time.control=cfl")
    assert "limited" not in lab.last.stdout


def test_an_ensemble_counts_the_steps_of_all_samples(lab):
    case = WAVE + "[ensemble]\nsamples = 3\nvary = { 'time.cfl' = { uniform = [0.8, 0.9] } }\n"
    summary = lab.run(case, "mesh.cells=25").summary
    assert sum(summary["steps_limited_by"].values()) == summary["steps"] and "a source limited" in lab.last.stderr
    lab.study(case, "study.cells=[10, 20]")
    assert "a source limited" in lab.last.stdout


@pytest.mark.parametrize(
    "setting, limit",
    [
        ("time.step=0.002", "step"),
        ("time.max_step=0.002", "max_step"),
        ("flux={ name = 'vfv', alpha = 1 }", "flux"),
        ("boundary.x_upper=cautious", "boundary"),
    ],
)
def test_each_limit_has_its_name(lab, setting, limit):
    summary = lab.run("initial = 'sod'\nmesh.cells = 100", setting, flags=OUTSIDE).summary
    assert summary["steps_limited_by"] == {limit: summary["steps"]}


def test_the_textbook_step_says_what_it_does_not_resolve(lab):
    case = "initial = { name = 'expression', density = 1, pressure = 1 }\nmesh.cells = 10\ntime.control = 'cfl'\n"
    lab.run(case, "source={ name = 'expression', energy = 'sin(200*t)^2' }")
    assert "does not resolve the source" in lab.last.stderr
    inflow = "boundary.x_lower={ name = 'inflow', state = { density = 1, velocity = [0.5], pressure = 1 } }"
    lab.run(case, inflow, "time.end=0.1")
    assert "at a boundary" in lab.last.stderr
    assert "leave out time.control" in lab.fails(case, "source={ name = 'expression', energy = -30 }", status=1)
    assert "time.step fixes the step" in lab.fails(case + "time.step = 0.01")


def test_the_look_at_a_smooth_source_costs_less_than_the_run(lab):
    run = lab.run(STILL, "source=counted", "mesh.cells=200", "time.end=1", flags=OUTSIDE)
    evaluations = sum(map(int, re.findall(r"evaluations: (\d+)", lab.last.stderr)))
    assert 1 < evaluations / (200 * run.summary["steps"]) < 2
    assert run.final().pressure == pytest.approx(1 + 0.04 * (3 - np.cos(1)), rel=2e-4)


@pytest.mark.parametrize("pulse", ["0.7 < t < 0.701", "exp(-((t - 0.7)/0.001)^2) / sqrt(pi)", "sin(pi*t)^636620"])
def test_a_smooth_source_hides_no_pulse(lab, pulse):
    source = f"source={{ name = 'expression', energy = '0.01*sin(2*pi*t) + 100*({pulse})*(x < 0.1)' }}"
    field = lab.run(STILL, source, "mesh.cells=10", "time.end=1", "integrator=ssprk2").final()
    heat = (field.pressure / 0.4 + 0.5 * field.density * field.velocity[0] ** 2).mean() - 2.5
    assert heat == pytest.approx(0.01, rel=0.03)


@pytest.mark.parametrize("signal", ["sin(2*pi*1024*t)^2", "abs(sin(2*pi*1024*t))^2", "sin(2*pi*2048*t + 1) > 0"])
def test_a_signal_that_keeps_time_with_the_look_is_followed(lab, signal):
    source = f"source={{ name = 'expression', energy = '{signal}' }}"
    run = lab.run(STILL, source, "mesh.cells=1", "time.end=1", "integrator=ssprk3")
    assert run.final().pressure == pytest.approx(1.2, abs=1e-3)


def test_a_boundary_that_keeps_time_with_the_look_is_followed(lab):
    case = "initial = { name = 'expression', density = 1, velocity = 3, pressure = 0.1 }"
    side = "{ name = 'expression', density = '1 + abs(sin(2*pi*1024*t))', velocity = 3, pressure = 0.1 }"
    settings = [f"boundary.x_lower={side}", "time.end=1", "integrator=ssprk3"]
    run = lab.run(case + "\nmesh = { cells = 4, upper = [40] }", *settings)
    assert 40 * (run.final().density.mean() - 1) == pytest.approx(3 * 2 / np.pi, rel=0.02)


@pytest.mark.parametrize("energy", ["0.1*cos(pi*(x - t))", "0.01*abs(sin(2*pi*1024*t/0.5))*(t < 0.002)"])
def test_a_resumed_run_looks_as_the_whole_one_does(lab, energy):
    settings = [f"source={{ name = 'expression', energy = '{energy}' }}", "mesh.cells=60", "time.end=0.5"]
    settings += ["checkpoint={ every = 0.013, keep = 100 }", "integrator=ssprk2"]
    whole = lab.run(STILL, *settings, out="out")
    expected = final_bytes(whole), whole.summary["steps_limited_by"]
    for file in sorted((whole.folder / "checkpoints").iterdir())[1:]:
        file.unlink()
    resumed = lab.run(STILL, *settings, out="out", flags=["--resume"])
    assert "resuming" in lab.last.stderr and (final_bytes(resumed), resumed.summary["steps_limited_by"]) == expected


NAN_FLUX = '''import math
import fluxlab

@fluxlab.numerical_flux
def sometimes_nan(left, right, face):
    """Rusanov's flux, but NaN where the gas parts faster than 3."""
    gas = face.gas
    speed = max(abs(side.velocity[0]) + gas.sound_speed(side) for side in (left, right))
    speed += 1e-30 * math.sqrt(3 - (right.velocity[0] - left.velocity[0]))
    return 0.5 * (gas.flux(left) + gas.flux(right) - speed * (gas.conserved(right) - gas.conserved(left)))
'''


@pytest.mark.parametrize("control", ["resolve", "cfl"])
@pytest.mark.parametrize("method", ["muscl_hancock", "quadrature", "finite_difference"])
def test_a_flux_that_is_not_a_number_falls_back_at_its_faces(lab, method, control):
    lab.write("nan_flux.py", NAN_FLUX)
    case = f"initial = 'double_rarefaction'\nmethod = '{method}'\nmesh.cells = 100\ntime.control = '{control}'"
    run, sound = lab.run(case, "flux=sometimes_nan", "plugin_path=nan_flux.py"), lab.run(case, "flux=rusanov")
    assert run.summary["fall_backs"]["fluxes"] > 0
    assert abs(run.final().density - sound.final().density).mean() < 2e-3


LATE_COLLISION = """gas.gamma = 8
initial = { name = "expression", density = 1, pressure = 1e-6, velocity = "x < 0.5 ? 1 : -1" }
output.times = [1e-9]
mesh.cells = 100
time.end = 0.1
"""


@pytest.mark.parametrize("ranks", [1, pytest.param(3, marks=needs_mpi)])
def test_the_midpoint_rule_repeats_any_step_that_a_collision_breaks(lab, ranks):
    run = lab.run(LATE_COLLISION, ranks=ranks)
    assert run.summary["steps_limited_by"]["repeat"] > 0
    assert np.median(run.final().pressure[55:80]) == pytest.approx(4.5, rel=0.02)
    assert "shock outruns the step" in lab.fails(LATE_COLLISION, "time.control=cfl", status=1, ranks=ranks)
