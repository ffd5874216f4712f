"""Each functional against a value worked out by hand, or from its definition with NumPy."""
import numpy as np
import pytest

from harness import EXAMPLES, only_errors, riemann

LEFT = (1.3, [0.4, -0.2], 2.0)
RIGHT = (0.6, [-0.1, 0.5], 0.7)
JUMP = riemann(LEFT, RIGHT) + "mesh.upper = [1, 3]\n"


def conserved(rho, u, p):
    return np.array([rho, *(rho * np.array(u)), p / 0.4 + rho * np.dot(u, u) / 2])


def theory_variables(rho, u, p):
    return np.array([rho, *(rho * np.array(u)), rho * np.log(p / rho**1.4) / 0.4])


def total_energy(variables):
    rho, *momentum, eta = variables
    return np.dot(momentum, momentum) / (2 * rho) + rho**1.4 * np.exp(0.4 * eta / rho) / 0.4


def gradient(variables):
    return np.array([total_energy(variables + 1e-30j * unit).imag / 1e-30 for unit in np.eye(4)])


def at_start(lab, case, quantities, *settings):
    run = lab.run(case, "time.end=0", f"diagnostics.quantities={quantities}", *settings)
    return {name: entry["last"] for name, entry in run.summary["diagnostics"].items()}


def test_totals_bounds_and_jumps(lab):
    jump = np.linalg.norm(conserved(*RIGHT) - conserved(*LEFT))
    expected = {
        "total_mass": 1.5 * 1.9,
        "total_energy": 1.5 * (conserved(*LEFT)[3] + conserved(*RIGHT)[3]),
        "total_entropy": 1.5 * (theory_variables(*LEFT)[3] + theory_variables(*RIGHT)[3]),
        "least_density": 0.6,
        "greatest_energy": conserved(*LEFT)[3],
        "total_variation": 3 * jump,
        "squared_jumps": 3 * jump**2,
        "jump_h1": 3 * jump**2 / 0.1,
    }
    assert at_start(lab, JUMP, list(expected), "mesh.cells=[10, 4]") == pytest.approx(expected, rel=1e-13)
    periodic = at_start(lab, JUMP, ["total_variation"], "mesh.cells=[10, 4]", "boundary=periodic")
    assert periodic["total_variation"] == pytest.approx(6 * jump)


def test_reductions_over_time(lab):
    # A standing contact keeps its jump of 1 in the density; the source adds a tenth of the energy.
    case = (
        riemann((1, 0, 1), (2, 0, 1))
        + "mesh.cells = 10\ntime.end = 0.5\nsource = { name = 'expression', energy = 0.5 }"
    )
    measured = lab.run(case, "diagnostics.quantities=['squared_jumps', 'total_energy', 'greatest_energy']").summary[
        "diagnostics"
    ]
    assert [entry["value"] for entry in measured.values()] == pytest.approx([0.5, 0.1, 2.75])


def test_errors_of_one_cell_against_both_states(lab):
    mean = (conserved(*LEFT) + conserved(*RIGHT)) / 2
    velocity = mean[1:3] / mean[0]
    cell = theory_variables(mean[0], velocity, 0.4 * (mean[3] - mean[0] * velocity @ velocity / 2))
    sides = [theory_variables(*LEFT), theory_variables(*RIGHT)]
    expected = {}
    for name, part in [("density", slice(0, 1)), ("momentum", slice(1, 3)), ("entropy", slice(3, 4))]:
        sizes = np.array([np.linalg.norm((cell - side)[part]) for side in sides])
        l2 = np.sqrt(1.5 * (sizes**2).sum())
        expected.update({name: l2, f"{name}_l2": l2, f"{name}_l1": 1.5 * sizes.sum(), f"{name}_max": sizes.max()})
    # The paper's definition: what is left of the total energy after its linear Taylor polynomial.
    expected["relative_energy"] = 1.5 * sum(
        total_energy(cell) - total_energy(side) - gradient(side) @ (cell - side) for side in sides
    )
    expected["relative_energy_ratio"] = expected["relative_energy"] / (
        1.5 * sum(((cell - side) ** 2).sum() for side in sides)
    )
    eigenvalues = [
        np.linalg.eigvalsh([(gradient(at + 1e-6 * unit) - gradient(at - 1e-6 * unit)) / 2e-6 for unit in np.eye(4)])
        for at in [cell, *sides, *((cell + side) / 2 for side in sides)]
    ]
    expected.update(hessian_least=np.min(eigenvalues), hessian_greatest=np.max(eigenvalues))

    assert at_start(lab, JUMP, list(expected), "mesh.cells=[1, 1]") == pytest.approx(expected, rel=1e-8)
    assert expected["hessian_least"] / 2 < expected["relative_energy_ratio"] < expected["hessian_greatest"] / 2


@pytest.mark.parametrize("jump", [2.0**-40, 2.0**-20, 0.125])
def test_the_relative_energy_does_not_cancel(lab, jump):
    # At equal pressure 1 it is (C_v + 1) rho / rho~ phi(rho~ / rho); the series is that of both sides' mean.
    value = at_start(lab, riemann((1 - jump, 0, 1), (1 + jump, 0, 1)), ["relative_energy"], "mesh.cells=1")
    series = sum((-x) ** n / n / (1 + x) for x in (-jump, jump) for n in range(2, 40)) * 3.5 / 2
    assert value["relative_energy"] == pytest.approx(series, rel=1e-9, abs=0)


def test_entropy_production_of_an_expansion_shock(lab):
    # Roe's flux without a fix keeps a standing shock that is reversed; it destroys rho u [s] of entropy.
    behind, ahead = (8 / 3, 0.75, 4.5 / 1.4), (1, 2, 1 / 1.4)
    case = riemann(behind, ahead) + "mesh.cells = 10"
    destroyed = 2 * np.log(4.5 / (8 / 3) ** 1.4) / 0.4
    assert at_start(lab, case, ["entropy_production"], "flux=roe", "flux.entropy_fix=false") == pytest.approx(
        {"entropy_production": -destroyed}
    )
    assert at_start(lab, case, ["entropy_production"])["entropy_production"] == 0


def test_consistency_errors_against_the_weak_form(lab):
    # For one short step: the change of the integral of U phi, less the weak form's integral of f(U) phi'.
    case = (
        "initial = { name = 'expression', density = '2 + sin(2*pi*x)', velocity = '0.5*cos(2*pi*x)', "
        "pressure = '2 + cos(4*pi*x)' }\nboundary = 'periodic'\nmesh.cells = 12\nflux = { name = 'chandrashekar', "
        "dissipation = 'none' }\ntime = { end = 1e-8, step = 1e-8 }\noutput.times = [0]\n"
    )
    names = ["consistency_density", "consistency_momentum", "consistency_entropy"]
    listed = ", ".join(f"{{ name = '{name}', test_function = 'sin(2*pi*x + 1)' }}" for name in names)
    run = lab.run(case + f"diagnostics.quantities = [{listed}]")
    faces = np.linspace(0, 2 * np.pi, 13) + 1
    integrals, differences = -np.diff(np.cos(faces)) / (2 * np.pi), np.diff(np.sin(faces))

    def variables(field):
        return np.array(
            [
                field.density,
                field.density * field.velocity[0],
                field.density * np.log(field.pressure / field.density**1.4) / 0.4,
            ]
        )

    start = run.snapshot(0)
    fluxes = variables(start) * start.velocity[0] + np.outer([0, 1, 0], start.pressure)
    # This flux makes no entropy, so the entropy's balance is an equality too.
    expected = abs((variables(run.final()) - variables(start)) @ integrals - 1e-8 * fluxes @ differences)
    assert [run.summary["diagnostics"][name]["value"] for name in names] == pytest.approx(expected, rel=1e-4, abs=0)


def test_consistency_errors_fall_at_the_proved_rate_on_a_rarefaction(lab):
    scheme = lab.study(EXAMPLES / "theory/consistency.toml").document["studies"][0]["schemes"][0]
    for equation in ("density", "momentum", "entropy"):
        assert scheme["diagnostic_rates"][f"consistency_{equation}"] >= 0.95
    assert scheme["theory"]["guaranteed_rates"] == {"relative_energy": 1, "l2": 0.5}


def test_the_theorems_setting_meets_its_guarantee(lab):
    study = lab.study(EXAMPLES / "theory/walls.toml", "study.cells=[32, 64]", "study.reference.cells=128")
    scheme = study.document["studies"][0]["schemes"][0]
    assert "This run" not in scheme["theory"]["statement"]
    assert only_errors(study, "relative_energy").order[1] >= 1 and only_errors(study, "momentum").order[1] >= 0.5
    assert (np.diff(study.diagnostic("walls", "godunov", 64, "total_entropy")[1]) > 0).all()
    assert scheme["meshes"][1]["diagnostics"]["total_energy"]["value"] < 1e-14
