"""Problems that users pose without a compiler: formulas, domains, boundaries and diagnostics."""
import math
import random

import numpy as np
import pytest
from matplotlib.image import imread

from harness import MUSCL, ORDERS, final_bytes, needs_mpi, only_errors, read_csv, riemann, state


def formulas(cells, density=1, pressure=1, velocity=(0,), box=(0, 1)):
    return (
        f"initial = {{ name = 'expression', density = '{density}', pressure = '{pressure}', "
        f"velocity = {list(map(str, velocity))} }}\ntime.end = 0\n"
        f"mesh = {{ cells = {cells}, lower = {[box[0]] * len(cells)}, upper = {[box[1]] * len(cells)} }}\n"
    )


def last_diagnostics(run):
    return {name: entry["last"] for name, entry in run.summary["diagnostics"].items()}


@pytest.mark.parametrize(
    "formula, mass",
    [
        ("0.3 < x < 0.7 ? 2 : 1", 1.4),
        ("0.73 >= x > 0.31 >= 0 ? 2 : 1", 1.42),
        ("1 + ((0.3 < x) < 0.7)", 1.3),
        ("1 + ((x < 0.5) == (x < 0.2))", 1.7),
        ("1 + (0.25 < x != 2 > 4*x)", 1.25),
        ("1 + !(x < 0.25)", 1.75),
        ("1 + sin (x)", 2 - math.cos(1)),
        ("2 + -x**2", 5 / 3),
        ("2^3^2 * 2^-1 + pow(x, 3)", 256.25),
        ("floor(3*x) + ceil(3*x)", 3),
        ("1 + mod(x - 2, 1/3)", 7 / 6),
        ("1 + erf(x)", 1 + math.erf(1) - (1 - math.exp(-1)) / math.pi**0.5),
        ("sum(1, 2, 3) + avg(1, 2) + min(3, 2, 1) + max(1) + rint(2.5) + sign(-2) + ln(_e) + log2(8)", 14.5),
    ],
)
def test_formulas_mean_what_they_mean_on_paper(lab, formula, mass):
    assert lab.run(formulas([10], formula)).final().density.mean() == pytest.approx(mass, rel=1e-8)
    assert "warning" not in lab.last.stderr


def values_of(lab, texts):
    """Each formula in a cell of its own. NaN, which no state may hold, becomes 99."""
    choices = "".join(f"x < {cell + 1} ? (({text}) == ({text}) ? {text} : 99) : " for cell, text in enumerate(texts))
    return list(lab.run(formulas([len(texts)], velocity=[choices + "0"], box=(0, len(texts)))).final().velocity[0])


def test_comparisons_chain_as_in_python(lab):
    signs = ["<", "<=", ">", ">=", "==", "!="]
    texts = [f"{a} {one} 2 {other} {b}" for one in signs for other in signs for a, b in [(3, 2), (1, 1), (2, 3)]]
    assert values_of(lab, texts) == pytest.approx([eval(text) for text in texts])


def test_functions_round_and_pass_on_nan_as_in_numpy(lab):
    numbers = ["0.5", "1.5", "2.5", "-0.5", "-2.5", "-3.5", "0.49999999999999994", "sqrt(-1)"]
    texts = [f"{name}({number})" for name in ("rint", "floor", "ceil", "sign") for number in numbers]
    pairs = ["1, sqrt(-1)", "sqrt(-1), 1", "-4, 2", "3, -2"]
    texts += [f"{name}({pair})" for name in ("min", "max", "mod", "hypot", "pow", "atan2") for pair in pairs]
    texts += ["atan2(mod(-4, 2), -1)", "1 < sqrt(-1)", "1 != sqrt(-1)"]
    names = {**vars(np), "min": np.minimum, "max": np.maximum, "pow": np.float_power, "atan2": np.arctan2}
    with np.errstate(invalid="ignore"):
        expected = np.nan_to_num([float(eval(text, names)) for text in texts], nan=99)
    assert values_of(lab, texts) == pytest.approx(expected)
    assert values_of(lab, ["round(2.5)", "round(-0.5)"]) == pytest.approx([3, -1])


@pytest.mark.parametrize("dimension, cells", [(3, 16), (3, 24), (3, 48), (2, 7), (2, 300), (1, 5)])
@pytest.mark.parametrize("smooth", [False, True])
def test_a_blast_smaller_than_a_cell_keeps_its_energy(lab, dimension, cells, smooth):
    draw = random.Random(cells)
    radius, centre = (0.01, [0] * 3) if cells in (24, 48) else (0.002, [draw.uniform(-0.4, 0.4) for _ in range(3)])
    square = "(" + " + ".join(f"({axis} - {c})^2" for axis, c in zip("xyz"[:dimension], centre)) + f") / {radius}^2"
    volume = (math.pi * radius**2) ** (dimension / 2) / (1 if smooth else math.gamma(dimension / 2 + 1))
    blast = f"exp(-{square})" if smooth else f"({square} < 1)"
    run = lab.run(formulas([cells] * dimension, pressure=f"1e-5 + {blast} / {volume}", box=(-0.5, 0.5)))
    assert run.final().pressure.mean() == pytest.approx(1, rel=5e-3) and "warning" not in lab.last.stderr


def test_data_too_fine_to_integrate_get_a_warning(lab):
    lab.run(formulas([8, 8], pressure="abs(hypot(x, y) - 0.5) < 1e-7 ? 1e7 : 1e-5"))
    assert "does not resolve the data" in lab.last.stderr


@pytest.mark.parametrize("cells", [[37], [18, 18], [7, 7, 10]])
@pytest.mark.parametrize("profile", ["2 + cos(7*R)", "R < 0.11 ? 9 : 1 + R"])
def test_even_formulas_are_mirrored_to_the_bit(lab, cells, profile):
    axes = "xyz"[: len(cells)]
    even = profile.replace("R", "(" + " + ".join(f"{axis}^2" for axis in axes) + ")")
    case = formulas(cells, even, even, [f"{axis} * ({even})" for axis in axes], box=(-0.7, 0.7))
    field = lab.run(case, "time.end=0.02", *MUSCL).final()
    for axis in range(len(cells)):
        assert (field.density == np.flip(field.density, axis)).all()
    assert len(cells) != 2 or (field.density == field.density.T).all()


@pytest.mark.parametrize(
    "initial, lower, upper",
    [
        ("'sod'", [-0.5], [0.5]),
        (f"{{ name = 'riemann', axis = 'y', left = {state(1, 0, 1)}, right = {state(2, 0, 1)} }}", [0, 1], [1, 2]),
        ("{ name = 'lax_liu', configuration = 3 }", [0, -0.5], [1, 0.5]),
        ("'sedov'", [-1, -1, 1], [1, 1, 2]),
        ("{ name = 'explosion', radius = 2 }", [0, 0], [1, 1]),
        ("{ name = 'expression', density = 'x < 0.5 ? 2 : 1', pressure = 1 }", [-0.5], [0.5]),
        *[(f"'{name}'", [2, 2], [3, 3]) for name in ("noh", "gresho", "implosion", "shu_osher", "woodward_colella")],
        *[(f"'{name}'", [2, 2], [3, 3]) for name in ("double_mach", "kelvin_helmholtz", "richtmyer_meshkov")],
    ],
)
def test_a_problem_that_misses_the_mesh_gets_a_warning(lab, initial, lower, upper):
    case = lab.write("case.toml", f"initial = {initial}\nmesh.cells = {[4] * len(lower)}\n")
    warnings = lab("run", case, "--dry-run", "--set", f"mesh.lower={lower}", "--set", f"mesh.upper={upper}").stderr
    assert "warning" in warnings and "case.toml:1" in warnings
    assert "radius" in initial or "warning" not in lab("run", case, "--dry-run").stderr


@pytest.mark.parametrize(
    "cells, lower, energy",
    [([40, 1], [-1.2, -1.2], 1), ([1, 9, 1], [-1.2] * 3, 1), ([8, 8], [-0.01, -1.2], 1), ([8, 8], [0, 0], 0.25)],
)
def test_sedovs_energy_is_all_in_the_mesh(lab, cells, lower, energy):
    run = lab.run(f"initial = 'sedov'\ntime.end = 0\nmesh = {{ cells = {cells}, lower = {lower} }}")
    assert (run.final().pressure.mean() - 1e-6) / 0.4 * np.prod(1.2 - np.array(lower)) == pytest.approx(energy)


def test_a_small_explosion_keeps_its_mass(lab):
    run = lab.run("initial = { name = 'explosion', radius = 0.01 }\nmesh.cells = [6, 7, 8]\ntime.end = 0")
    assert (run.final().density - 0.125).mean() * 8 == pytest.approx(0.875 * 4 / 3 * math.pi * 1e-6, rel=5e-3)


@pytest.mark.parametrize(
    "side, velocity, warns",
    [("y_lower", 2, True), ("z", [2], True), ("y_lower", [2, 0], False), ("y", 0, False), ("x", 2, False)],
)
def test_one_velocity_on_a_side_across_y_or_z_gets_a_warning(lab, side, velocity, warns):
    for boundary in (
        f"{{ name = 'inflow', state = {state(1, velocity, 1)} }}",
        f"{{ name = 'expression', density = 1, velocity = {velocity}, pressure = 1 }}",
    ):
        lab.run(formulas([2, 2, 2]), f"boundary.{side}={boundary}")
        assert ("along x" in lab.last.stderr) == warns


def test_an_expression_boundary_brings_in_a_wave(lab):
    wave = "1 + 0.2*sin(4*(x + y - 5*t))"
    given = f"name = 'expression', density = '{wave}', velocity = [2, 3], pressure = 1"
    study = lab.study(
        f"initial = {{ {given}, exact = true }}\nboundary.all = {{ {given} }}\ntime.end = 0.3\nflux = 'hllc'\n"
        "study = { cells = [16, 32], compare = 'averages', errors = ['density_l1', 'velocity_max', 'pressure_max'] }",
        *MUSCL,
    )
    assert only_errors(study, "density_l1").order[1] > 1.7
    assert only_errors(study, "velocity_max").error[1] < 1e-12 and only_errors(study, "pressure_max").error[1] < 1e-12


def test_an_expression_boundary_sees_the_cell_inside(lab):
    case = "initial = 'four_shocks'\nmesh.cells = [12, 9]\n"
    copy = "boundary.all = { name = 'expression', density = 'rho', velocity = ['u', 'v'], pressure = 'p' }"
    assert final_bytes(lab.run(case + copy)) == final_bytes(lab.run(case))
    message = lab.fails(case + copy, "boundary.all.pressure='0.1 - t'", status=1)
    assert "boundary 'expression'" in message and "pressure -" in message


def tube(axis, side, speed, boundary):
    """Uniform gas with sound speed 1 that moves towards one side of a 3D mesh."""
    cells, velocity = [2, 2, 2], [0, 0, 0]
    cells[axis], velocity[axis] = 100, speed * (2 * side - 1)
    return formulas(cells, 1.4, 1, velocity) + f"boundary.{'xyz'[axis]}_{['lower', 'upper'][side]} = {boundary}\n"


@pytest.mark.parametrize("axis, side", [(0, 1), (1, 0), (2, 1)])
@pytest.mark.parametrize("pressure, speed", [(0.7, 0.4 + 5 * (1 - 0.7 ** (1 / 7))), (1.5, 0.4 - 0.5 / 2.8**0.5)])
def test_a_pressure_outlet_sends_in_one_wave(lab, axis, side, pressure, speed):
    case = tube(axis, side, 0.4, f"{{ name = 'pressure_outlet', pressure = {pressure} }}")
    field = lab.run(case, "time.end=0.8", *MUSCL).final()
    assert field.pressure.flat[-side] == pytest.approx(pressure, rel=1e-3)
    assert abs(field.velocity[axis].flat[-side]) == pytest.approx(speed, abs=1e-3)


def test_a_pressure_outlet_leaves_supersonic_flow_alone(lab):
    field = lab.run(tube(1, 0, 1.2, "{ name = 'pressure_outlet', pressure = 3 }"), "time.end=0.1").final()
    assert field.pressure == pytest.approx(1, rel=1e-14)


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("axis, side", [(0, 0), (1, 1), (2, 0)])
@pytest.mark.parametrize("speed, lost", [(0.5, 0), (-0.5, 1.4 * 0.5 * 0.1)])
def test_a_diode_lets_gas_out_and_none_in(lab, order, axis, side, speed, lost):
    field = lab.run(tube(axis, side, speed, "'diode'"), "time.end=0.1", *ORDERS[order]).final()
    # Gas that recedes from the diode rebounds a little, and some of it then leaves.
    assert -1e-12 < 1.4 - lost - field.density.mean() < (1e-12 if speed > 0 else 3e-3)


def test_kinetic_energy_and_enstrophy(lab):
    quantities = "diagnostics.quantities=['kinetic_energy', 'enstrophy']"
    rotation = last_diagnostics(lab.run(formulas([8, 9, 10], 2, 100, ["2*z - 3*y", "3*x - z", "y - 2*x"]), quantities))
    assert rotation["enstrophy"] == pytest.approx(0.5 * (2**2 + 4**2 + 6**2))
    shear = last_diagnostics(lab.run(formulas([4, 200], 3, 100, ["sin(2*pi*y)"]), quantities, "boundary=periodic"))
    assert shear == pytest.approx({"kinetic_energy": 0.75, "enstrophy": math.pi**2}, rel=1e-3)


@pytest.mark.parametrize("ranks", [1, pytest.param(2, marks=needs_mpi)])
def test_probes_interpolate_between_cells_and_ranks(lab, ranks):
    case = formulas([10, 8], "1 + x + 2*y", "1 + x*y") + (
        "boundary.y = 'periodic'\ndiagnostics.quantities = [{ name = 'probe', at = [0.5, 0.5] },"
        "{ name = 'probe', at = [0.33, 0.71], field = 'pressure', label = 'p' },"
        "{ name = 'probe', at = [0, 1], label = 'corner' }]"
    )
    row = read_csv(lab.run(case, ranks=ranks).folder / "diagnostics.csv")[0]
    assert [float(row[name]) for name in ("probe", "p", "corner")] == pytest.approx([2.5, 1 + 0.33 * 0.71, 2.05])
    assert "outside the mesh" in lab.fails(case, "diagnostics.quantities.0.at=[0.5, 1.1]")


def test_errors_of_velocity_and_pressure(lab):
    # The gas stays as it starts, while the alleged solution moves on.
    case = formulas([4, 4], 2, "1 + 2*t", ["3*t", "4*t"]) + "diagnostics.quantities = ['velocity_l2', 'pressure_l1']"
    errors = last_diagnostics(lab.run(case, "initial.exact=true", "time.end=1"))
    assert errors == pytest.approx({"velocity_l2": 5, "pressure_l1": 2})


@pytest.mark.parametrize("cells", [[20, 10], [20, 10, 3]])
def test_pictures_of_vorticity_and_schlieren(lab, cells):
    case = formulas(cells, "y < 0.2 ? 2 : 1", 100, ["-y", "2*x"]) + (
        "output = [{ name = 'png', field = 'schlieren', size = 20 }]"
    )
    grey = imread(lab.run(case).folder / "final_schlieren.png")[:, 0, 0]
    assert (grey[:14] == 1).all() and (grey[14:18] == 0).all() and (grey[18:] == 1).all()
    picture = lab.run(case, "output.0.field=vorticity", "initial.density=1").folder / "final_vorticity.png"
    words = picture.read_bytes().partition(b"vorticity from ")[2].split()
    assert [float(words[0]), float(words[2])] == pytest.approx([3, 3])


def test_harten_and_hymans_width_of_roes_entropy_fix(lab):
    # A standing expansion shock of Mach 2: the Roe speed is 0, so the fix adds -w / 4 times the jump.
    slow, fast = (1.4 * 8 / 3, 0.75, 4.5), (1.4, 2, 1)
    width = max(math.sqrt(1.4 * slow[2] / slow[0]) - slow[1], 2 - 1)
    case = riemann(slow, fast) + "mesh.cells = 2\ntime = { end = 0.001, step = 0.001 }\n"
    density = lab.run(case + "flux = { name = 'roe', fix_width = 'harten_hyman' }").final().density
    assert density[1] - 1.4 == pytest.approx(0.002 * width / 4 * (slow[0] - fast[0]))
