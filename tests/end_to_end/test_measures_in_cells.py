"""Errors, diagnostics and statistics with solid boxes, on mapped meshes, and of polynomials within the cells."""
import itertools

import numpy as np
import pytest
from numpy.polynomial import Legendre, Polynomial

from harness import MUSCL, TEST_PLUGINS, needs_mpi, only_errors

BOX = "mesh.solid = [{ lower = [0.25, 0.5], upper = [0.75, 0.75] }]\n"
# Its sides are those of a parallelogram of area 2.
WAVY = """mesh.map.name = 'expression'
mesh.map.x = '2*xi + eta + 0.1*sin(pi*xi)*sin(2*pi*eta)'
mesh.map.y = 'eta + xi*(1 - xi)*eta*(1 - eta)'
"""
TURNED = "mesh.map = { name = 'expression', x = '0.6*xi - 0.8*eta', y = '0.8*xi + 0.6*eta' }\n"
STENCILS = ["total_variation", "squared_jumps", "jump_h1", "enstrophy", "entropy_production"]
TOTALS = ["total_mass", "total_entropy", "least_density", "greatest_pressure", "kinetic_energy"]


def gas(density, velocity=("0", "0"), pressure="1", exact=False):
    return (
        f"initial = {{ name = 'expression', density = '{density}', velocity = {list(velocity)}, "
        f"pressure = '{pressure}', exact = {str(exact).lower()} }}\n"
    )


def swirl(x="x", y="y"):
    """Density and the velocity's two components, in any two coordinates."""
    return f"2 + sin(3*{x} + 2*{y})", f"0.3*cos(4*{y})", f"0.2*sin(5*{x}) + 0.1"


def quantities(*names):
    return "diagnostics.quantities = [" + ", ".join(n if n[0] == "{" else f"'{n}'" for n in names) + "]\n"


def probe(at, label="probe", field="density"):
    return f"{{ name = 'probe', at = {list(at)}, field = '{field}', label = '{label}' }}"


def last(run):
    return {name: entry["last"] for name, entry in run.summary["diagnostics"].items()}


def errors(study, *names):
    return np.array([only_errors(study, name).error for name in names])


SWIRL = gas(swirl()[0], swirl()[1:]) + "boundary = 'wall'\ntime = { end = 0.02, step = 0.002 }\n"
HALF = "mesh.upper = [1, 0.5]\n"
HALF_SOLID = "mesh.solid = [{ lower = [0, 0.5], upper = [1, 1] }]\n"


def test_diagnostics_beside_a_solid_are_those_of_a_smaller_domain(lab):
    case = SWIRL + quantities(*STENCILS, *TOTALS, probe((0.33, 0.5)), probe((0.4, 0.49), "near"))
    assert last(lab.run(case + HALF_SOLID, "mesh.cells=[12, 12]")) == pytest.approx(
        last(lab.run(case + HALF, "mesh.cells=[12, 6]")), rel=1e-11
    )
    assert "inside a box of mesh.solid" in lab.fails(SWIRL + BOX + quantities(probe((0.5, 0.51))), "mesh.cells=[8, 8]")


@pytest.mark.parametrize(
    "settings",
    [[], ["study.compare=averages", *MUSCL], ["study.compare=averages", "method=finite_difference"]],
    ids=["points", "cut averages", "point values"],
)
def test_a_study_beside_a_solid_is_that_of_a_smaller_domain(lab, settings):
    names = ["density_l1", "velocity_l2", "pressure_max", "density_mean", "density_wasserstein"]
    study = f"""[study]
cells = [3, 5]
reference = {{ kind = 'mesh', cells = 8 }}
normalize = true
errors = {names[:3]}
statistics = ['mean', 'wasserstein']
"""
    solid = lab.study(SWIRL + HALF_SOLID + study + "aspect = [2, 2]", *settings)
    smaller = lab.study(SWIRL + HALF + study + "aspect = [2, 1]", *settings)
    assert errors(solid, *names) == pytest.approx(errors(smaller, *names), rel=1e-9)


@pytest.mark.parametrize("compare", ["points", "averages"])
@pytest.mark.parametrize("mesh, volume", [(BOX, 0.875), (WAVY, 2)], ids=["solid", "mapped"])
def test_errors_are_integrals_over_the_fluid(lab, mesh, volume, compare):
    """The gas stays at rest, and the claimed solution is another constant. In the solid it is not a number."""
    undefined = "abs(x - 0.5) < 0.25 && abs(y - 0.625) < 0.125 ? sqrt(-1) : 1.5" if mesh == BOX else "1.5"
    case = gas(f"t > 0 ? ({undefined}) : 1", exact=True) + mesh + "boundary = 'wall'\ntime.end = 0.01\n"
    case += f"study = {{ cells = [4, 8], aspect = [1, 1], compare = '{compare}', errors = ['density_l1'] }}"
    assert errors(lab.study(case), "density_l1") == pytest.approx(0.5 * volume, rel=1e-12)
    assert errors(lab.study(case, "study.normalize=true"), "density_l1") == pytest.approx(0.5, rel=1e-12)


ENSEMBLE = """boundary = 'periodic'
time.end = 0.01
mesh.cells = [8, 8]
[ensemble]
samples = 3
statistics = ['mean', 'energy_defect']
vary = { 'initial.pressure' = { uniform = [1, 2] } }
"""
RANDOM_SWIRL = gas(swirl()[0], swirl()[1:])


def test_statistics_leave_out_solid_cells(lab):
    wanted = "ensemble.statistics=['mean', 'energy_defect', { name = 'structure_function', radius = 3 }]"
    run = lab.run(RANDOM_SWIRL + "mesh.solid = [{ lower = [0, 0.5], upper = [0.25, 0.75] }]\n" + ENSEMBLE, wanted)
    density = run.members()[:, 0]
    solid = np.zeros((8, 8), bool)
    solid[4:6, :2] = True
    assert (np.isnan(density) == solid).all() and (np.isnan(run.statistics()["energy_defect"]) == solid).all()
    assert run.summary["ensemble"]["integrals"]["density_mean"] == pytest.approx(np.nansum(density) / 3 / 64, rel=1e-13)
    expected = []
    for r in (1, 2, 3):
        squares = [
            (density[:, (j + b) % 8, (i + a) % 8] - density[:, j, i]) ** 2
            for j, i, b, a in itertools.product(range(8), range(8), range(-r, r + 1), range(-r, r + 1))
            if not np.roll(solid, (-j - min(b, 0), -i - min(a, 0)), (0, 1))[: abs(b) + 1, : abs(a) + 1].any()
        ]
        expected.append(np.mean(squares))
    assert run.curves()["density_structure_function"][1] == pytest.approx(expected, rel=1e-12)


def test_curves_that_know_no_solids_are_refused(lab):
    flags = ["--plugin-path", TEST_PLUGINS / "general_measures"]
    message = lab.fails(RANDOM_SWIRL + BOX + ENSEMBLE, "ensemble.statistics=['first_cell']", flags=flags)
    assert "first_cell" in message and "mesh.solid" in message


def test_statistics_on_a_mapped_mesh(lab):
    run = lab.run(gas("3") + WAVY + ENSEMBLE, "boundary=wall")
    assert run.summary["ensemble"]["integrals"]["density_mean"] == pytest.approx(6, rel=1e-13)
    message = lab.fails(gas("3") + WAVY + ENSEMBLE, "boundary=wall", "ensemble.statistics=['structure_function']")
    assert "structure_function" in message and "mesh.map" in message


def test_probes_and_derivatives_are_exact_for_linear_fields_on_a_mapped_mesh(lab):
    common = WAVY + "boundary = 'wall'\nmesh.cells = [9, 7]\ntime.end = 0\n"
    found = last(lab.run(gas("1 + x + 2*y") + common + quantities(probe((1.3, 0.41)), "total_mass")))
    assert found == pytest.approx({"probe": 1 + 1.3 + 0.82, "total_mass": 2 * (1 + 1.5 + 1)}, rel=1e-12)
    found = last(lab.run(gas("1", ("x - 2*y", "3*x + y")) + common + quantities("enstrophy")))
    assert found["enstrophy"] == pytest.approx(2 * 5**2 / 2, rel=1e-11)
    assert "outside the mapped mesh" in lab.fails(gas("1") + common + quantities(probe((0.2, 0.9))))
    line = "mesh = { cells = 9, map = { name = 'expression', x = '3 - xi - xi^2' } }\ntime.end = 0\n"
    assert last(lab.run(gas("x", ["0"]) + line + quantities(probe([2.1]))))["probe"] == pytest.approx(2.1, rel=1e-12)


def test_diagnostics_do_not_change_when_the_case_is_turned(lab):
    density, u, v = swirl("(0.6*x + 0.8*y)", "(0.6*y - 0.8*x)")
    turned = gas(density, (f"0.6*({u}) - 0.8*({v})", f"0.8*({u}) + 0.6*({v})")) + TURNED + SWIRL.split("\n", 1)[1]
    settings = ["mesh.cells=[10, 12]", "flux=hllc", *MUSCL]
    found = last(lab.run(turned + quantities(*STENCILS, *TOTALS, probe((-0.22, 0.54))), *settings))
    expected = last(lab.run(SWIRL + quantities(*STENCILS, *TOTALS, probe((0.3, 0.5))), *settings))
    assert expected["entropy_production"] < 0 and found == pytest.approx(expected, rel=1e-8)


def test_a_finer_mapped_run_is_averaged_by_volume(lab):
    """The averages of linear data are exact, and in 1D the fine cells fill the coarse ones."""
    case = gas("1 + x", ["0"]) + "mesh.map = { name = 'expression', x = 'xi + xi^2' }\ntime.end = 0\n"
    case += "study = { cells = [2, 4], reference = { kind = 'mesh', cells = 8 }, errors = ['density_l1'] }"
    assert errors(lab.study(case, "study.compare=averages"), "density_l1").max() < 1e-14
    faces = np.linspace(0, 1, 9) + np.linspace(0, 1, 9) ** 2
    middles = [np.repeat((faces[k::k] + faces[:-k:k]) / 2, k) for k in (4, 2, 1)]
    expected = [np.diff(faces) @ abs(coarse - middles[2]) for coarse in middles[:2]]
    assert errors(lab.study(case), "density_l1")[0] == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    "mesh, along, across, named",
    [
        ("mesh.solid = [{ lower = [0, 0.5], upper = [1, 0.75] }]\nboundary = 'exact'\n", (1, 0), (0, 1), "mesh.solid"),
        (TURNED + "boundary = { x = 'exact', y = 'wall' }\n", (0.6, 0.8), (1, 0), "y_lower (wall)"),
    ],
    ids=["solid", "mapped"],
)
def test_an_exact_solution_is_checked_against_the_true_walls(lab, mesh, along, across, named):
    def warnings(u, v, speed=1):
        initial = gas(f"2 + sin({u}*x + {v}*y - {speed}*t)", (str(u), str(v)), exact=True)
        lab.run(initial + mesh + quantities("density_l1"), "mesh.cells=[8, 8]", "time.end=0.02", flags=["--no-report"])
        return lab.last.stderr

    assert "exact solution" not in warnings(*along)
    assert named in warnings(*across)
    assert "does not solve" in warnings(*along, speed=2)


GALERKIN = "method = { name = 'galerkin', degree = 2, limiter = 'none' }\ntime.end = 0\n"
QUARTIC = "equations = 'advection'\ninitial = { name = 'expression', u = 'x^4', exact = true }\nboundary = 'exact'\n"


def parabola(cells, x):
    """Through x^4 at the ends and the middle of the cell that holds x."""
    nodes = (np.floor(x * cells) + np.array([0, 0.5, 1])) / cells
    return Polynomial.fit(nodes, nodes**4, 2).convert()


def test_errors_and_probes_are_those_of_the_polynomial(lab):
    inner = (Legendre.basis(4).deriv().roots() + 1) / 2
    nodes, weights = np.array([0, *inner, 1]), np.array([9, 49, 64, 49, 9]) / 180
    gaps = np.array([parabola(3, (i + 0.5) / 3)((i + nodes) / 3) - ((i + nodes) / 3) ** 4 for i in range(3)])
    expected = {"u_l2": np.sqrt((gaps**2 @ weights).sum() / 3), "u_max": abs(gaps).max(), "greatest_u": 1}
    expected["probe"] = parabola(3, 0.4)(0.4)
    wanted = quantities("u_l2", "u_max", "greatest_u", probe([0.4], field="u"), "total_variation")
    found = last(lab.run(QUARTIC + GALERKIN + wanted, "mesh.cells=3"))
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=1e-6)
    assert "only the cells' averages" in lab.last.stderr and "them: total_variation" in lab.last.stderr


def test_a_finer_run_is_a_polynomial_too(lab):
    def distance(coarse, fine):
        faces = np.union1d(np.arange(coarse + 1) / coarse, np.arange(fine + 1) / fine)
        squares = [
            ((parabola(coarse, (a + b) / 2) - parabola(fine, (a + b) / 2)) ** 2).integ(lbnd=a)(b)
            for a, b in zip(faces, faces[1:])
        ]
        return np.sqrt(sum(squares))

    case = QUARTIC + GALERKIN
    case += "study = { cells = [2, 3], reference = { kind = 'mesh', cells = 4 }, errors = ['u_l2'] }"
    assert errors(lab.study(case, out="kept"), "u_l2")[0] == pytest.approx([distance(2, 4), distance(3, 4)], rel=1e-6)
    again = lab.study(case, "study.reference={ kind = 'successive' }", out="kept")
    assert "taken from the cache" in lab.last.stderr or "finished before" in lab.last.stderr
    assert errors(again, "u_l2")[0][0] == pytest.approx(distance(2, 3), rel=1e-6)


def test_totals_and_slopes_are_taken_at_the_nodes(lab):
    """Simpson's rule is exact for the enstrophy's integrand, (2 x - 2 y)^2 / 2, and not for x^4 + y^4."""
    case = gas("1", ("y^2", "x^2"), "5") + GALERKIN + "boundary = 'wall'\n" + quantities("enstrophy", "kinetic_energy")
    simpson = np.array([1, 4, 2, 4, 1]) / 12 @ np.linspace(0, 1, 5) ** 4
    found = last(lab.run(case, "mesh.cells=[2, 2]"))
    assert found == pytest.approx({"enstrophy": 1 / 3, "kinetic_energy": simpson}, rel=1e-6)


@pytest.mark.parametrize("more, expected", [(BOX, 4 * 0.875), (GALERKIN.split("\n")[0], 4)], ids=["solid", "galerkin"])
def test_the_divergence_of_a_linear_field(lab, more, expected):
    plasma = "name = 'expression', density = 1, velocity = [0, 0, 0], pressure = 50, magnetic = ['x', '3*y', 0]"
    case = f"equations = 'mhd'\ninitial = {{ {plasma} }}\n{more}\n" + quantities("magnetic_divergence")
    found = last(lab.run(case, "mesh.cells=[8, 8]", "time.end=0"))
    assert found["magnetic_divergence"] == pytest.approx(expected, rel=1e-9)


def test_an_ensemble_of_polynomials_has_their_averages(lab):
    run = lab.run(gas("1 + x^2") + GALERKIN.split("\n")[0] + "\n" + BOX + ENSEMBLE, "time.end=0")
    averages = 1 + np.diff(np.linspace(0, 1, 9) ** 3) * 8 / 3
    assert run.statistics()["density_mean"][0] == pytest.approx(averages, rel=1e-6)


@needs_mpi
@pytest.mark.parametrize("more", [BOX, BOX + WAVY, BOX + "method = 'galerkin'\n"], ids=["solid", "mapped", "galerkin"])
def test_measures_have_the_same_bits_on_any_ranks(lab, more):
    at = (1.3, 0.3) if WAVY in more else (0.5, 0.25)
    case = SWIRL + more + quantities(*STENCILS, *TOTALS, probe(at))
    case += "[study]\ncells = [4, 8]\naspect = [1, 1]\nreference = { kind = 'mesh', cells = 12 }\nstatistics = ['mean']"

    def measured(**options):
        study = lab.study(case, flags=["--no-report", "--force"], **options)
        name = study.cases[0]
        series = [study.diagnostic(name, study.schemes(name)[0], 8, one)[1] for one in [*STENCILS, *TOTALS, "probe"]]
        return errors(study, "density", "relative_energy", "density_mean").tolist(), np.array(series).tolist()

    assert measured(ranks=3) == measured()
