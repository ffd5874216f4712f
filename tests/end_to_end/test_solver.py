"""Invariants of the solver, and the states on which codes of this kind are known to go wrong."""
import re

import numpy as np
import pytest

from harness import EXAMPLES, FLUXES, MUSCL, ORDERS, WENO, final_bytes, only_errors, read_csv, riemann

SOD = 'initial = "sod"\nmesh.cells = 100\n'
WAVY = """
[initial]
name = "expression"
density = "1 + 0.5*sin(7*x) + (x < 0.4 ? 1 : 0)"
velocity = ["sin(5*x)"]
pressure = "x > 0.7 ? 3 : 1"
[time]
end = 0.3
"""


def test_the_example_changes_its_flux_from_the_command_line(lab):
    lab("run", EXAMPLES / "sod.toml")
    lab("run", EXAMPLES / "sod.toml", "--set", "flux.name=vfv")
    assert (lab.folder / "results/sod/final.csv").exists()
    results = sorted((lab.folder / "results").glob("*/final.csv"))
    assert len(results) == 2 and results[0].read_bytes() != results[1].read_bytes()
    for result in results:
        between_contact_and_shock = read_csv(result)[280]
        assert float(between_contact_and_shock["pressure"]) == pytest.approx(0.30313, rel=0.01)


@pytest.mark.parametrize("flux, order", [("godunov", "constant"), ("vfv", "constant"), ("hllc", "weno5")])
@pytest.mark.parametrize("dimension, axis", [(2, 0), (2, 1), (3, 0), (3, 1), (3, 2)])
def test_a_1d_problem_along_any_axis(lab, flux, order, dimension, axis):
    common = [f"flux={flux}", *ORDERS[order], "time.step=0.001", "time.end=0.1", "solver.positivity=false"]
    case = riemann((1, 0.75, 1), (0.125, 0, 0.1))
    line = lab.run(case, "mesh.cells=70", *common).final()
    cells = [3, 2, 4][:dimension]
    cells[axis] = 70
    field = lab.run(case, f"mesh.cells={cells}", f"initial.axis={'xyz'[axis]}", *common).final()
    for values, expected in [
        (field.density, line.density),
        (field.velocity[axis], line.velocity[0]),
        (field.pressure, line.pressure),
    ]:
        assert (np.moveaxis(values, dimension - 1 - axis, -1) == expected).all()
    assert not np.delete(field.velocity, axis, 0).any()


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize(
    "case",
    [
        'initial = "toro2"\nmesh.cells = 1031\ntime.end = 0.02',
        'initial = "toro2"\nmesh.cells = [101, 7]\nflux = "hllc"',
        'initial = "four_shocks"\nmesh.cells = [141, 67]\ntime.end = 0.05\nboundary = { x = "wall", y = "periodic" }',
        'initial = "toro2"\nmesh.cells = [41, 70]\nflux = "hllc"\ntime.end = 0.03',
        'initial = "sedov"\nmesh.cells = [19, 13, 11]\ntime.end = 0.02',
    ],
)
def test_the_same_bits_on_any_threads_and_without_skipping(lab, case, order):
    settings = [*ORDERS[order], "diagnostics.stride=5"]
    runs = [lab.run(case, *settings, flags=["--threads", threads]) for threads in (1, 2, 3)]
    runs.append(lab.run(case, *settings, "solver.skip_uniform=false", flags=["--threads", 7]))
    for run in runs[1:]:
        assert final_bytes(run) == final_bytes(runs[0])
        assert (run.folder / "diagnostics.csv").read_bytes() == (runs[0].folder / "diagnostics.csv").read_bytes()
        assert run.summary["fall_backs"] == runs[0].summary["fall_backs"]


@pytest.mark.parametrize("flux", FLUXES)
@pytest.mark.parametrize(
    "order, cells, sides",
    [
        ("constant", [41], "wall"),
        ("muscl", [23, 9], "periodic"),
        ("weno5", [17, 2, 1], "wall"),
        ("weno5", [2, 2], "periodic"),
    ],
)
def test_mass_and_energy_are_conserved(lab, flux, order, cells, sides):
    velocity = ["sin(5*x)", "cos(3*x + y)", "0.3"][: len(cells)]
    settings = [f"flux={flux}", f"mesh.cells={cells}", f"boundary={sides}", f"initial.velocity={velocity}"]
    run = lab.run(WAVY, *settings, *ORDERS[order], "output.times=[0]")

    def totals(field):
        energy = field.pressure / 0.4 + 0.5 * field.density * (field.velocity**2).sum(axis=0)
        return [field.density.sum(), energy.sum()]

    assert totals(run.final()) == pytest.approx(totals(run.snapshot(0)), rel=1e-13)
    assert (run.final().density != run.snapshot(0).density).any()


def test_a_vacuum_opens_without_a_flux_through_it(lab):
    case = riemann((1, -4, 0.4), (1, 4, 0.4)) + "time.end = 0.1\n"
    states = lab.write("s.csv", "rho_l,u_l,p_l,rho_r,u_r,p_r\n1,-4,0.4,1,4,0.4\n1,-3.7,0.4,1,3.7,0.4\n")
    fluxes = lab.flux("godunov", states)
    assert not fluxes[0].any()
    assert fluxes[1][1] == pytest.approx(8.481175e-15, rel=1e-6, abs=0)

    study = lab.study(case + "[study]\ncells = [100, 400]\nerrors = ['density_l1', 'entropy']")
    assert only_errors(study, "density_l1").order[1] > 0.5
    density = study.picture(study.document["studies"][0]["schemes"][0]["exact"])[0]
    speed = ((np.arange(density.size) + 0.5) / density.size - 0.5) / 0.1
    assert ((density == 0) == (abs(speed) < 0.2583426)).all()
    message = lab.fails(case + "[study]\ncells = [100]\nerrors = ['relative_energy']", verb="study", status=1)
    assert "positive density" in message and "vacuum" in message


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("flux", [flux for flux in FLUXES if flux != "vfv"])
def test_scale_free_schemes_give_the_scaled_solution(lab, flux, order):
    settings = [f"flux={flux}", *ORDERS[order], "mesh.cells=100"]
    plain = lab.run('initial = "sod"', *settings).final()
    scaled = lab.run(riemann((1e-24, 0, 1e-12), (0.125e-24, 0, 0.1e-12)), *settings, "time.end=0.15e-6").final()
    assert scaled.density * 1e24 == pytest.approx(plain.density, rel=1e-9)
    assert scaled.pressure * 1e12 == pytest.approx(plain.pressure, rel=1e-9)


@pytest.mark.parametrize("flux", FLUXES)
def test_nothing_passes_a_wall(lab, flux):
    states = lab.write("s.csv", "rho_l,u_l,p_l,rho_r,u_r,p_r,h\n1,3,1,1,-3,1,0.01\n")
    mass, momentum, _, _, energy = lab.flux(flux, states)[0]
    assert mass == 0 and energy == 0 and np.isfinite(momentum)
    field = lab.run(
        riemann((1, 3, 1), (1, 3, 1)), f"flux={flux}", "mesh.cells=200", "time.end=0.2", "boundary.x_upper=wall"
    ).final()
    assert field.density.mean() == pytest.approx(1 + 3 * 0.2, rel=1e-12)
    assert field.pressure[-15] == pytest.approx(12.862198, rel=0.03)


def test_a_cold_collision_compresses_fourfold(lab):
    field = lab.run(riemann((1, 1, 1e-6), (1, -1, 1e-6)), "gas.gamma=5/3", "mesh.cells=400", "time.end=0.6").final()
    distance = abs(field.coordinates[0] - 0.5)
    assert field.density[(distance > 0.05) & (distance < 0.17)] == pytest.approx(4, rel=0.02)


@pytest.mark.parametrize("flux", ["godunov", "hlle", "hllc", "rusanov"])
def test_the_123_problem_stays_positive(lab, flux):
    field = lab.run('initial = "toro2"\nmesh.cells = 200', f"flux={flux}").final()
    assert 0 < field.density.min() < 0.05 and field.pressure.min() > 0


def test_roe_stops_cleanly_or_falls_back_visibly(lab):
    case = 'initial = "toro2"\nmesh.cells = 200\nflux = { name = "roe", entropy_fix = false }'
    assert "'roe' does not keep this flow positive" in lab.fails(case, status=1)

    run = lab.run(case, *MUSCL)
    assert run.summary["fall_backs"]["fluxes"] > 0 and "fell back to first order" in lab.last.stdout
    assert "solver.positivity" in lab.fails(case, *WENO, "solver.positivity=false", status=1)


def test_too_long_a_step_is_explained_and_earlier_output_kept(lab):
    message = lab.fails(SOD, "time.step=0.05", "output.times=[0]", status=1, out="out")
    assert re.search(r"step 1, time 0.05: cell \(49\) at x = 0.495 has density -0.97.*pressure", message)
    assert "CFL number of 5.92" in message
    assert len(read_csv(lab.folder / "out/snapshot_0000.csv")) == 100


def test_pressure_lost_to_rounding_is_named(lab):
    assert "pressure is lost to rounding" in lab.fails(
        riemann((1, 1000, 1e-12), (1, 1000, 1e-12)), "mesh.cells=10", "time.end=0.1"
    )


@pytest.mark.parametrize(
    "settings",
    [
        [],
        ["flux=vfv"],
        ["flux=hllc", *MUSCL],
        ["flux=roe", *WENO, "time.end=1"],
        [*WENO, "reconstruction.characteristic=true", "time.end=0.5"],
    ],
)
def test_the_implosion_stays_symmetric_to_the_bit(lab, settings):
    field = lab.run('initial = "implosion"\nmesh.cells = [64, 64]', *settings).final()
    assert (field.density == field.density.T).all() and (field.velocity[0] == field.velocity[1].T).all()
    assert np.ptp(field.density) > 0.01


@pytest.mark.parametrize(
    "outputs, times",
    [
        ("{ times = [0.3, 0.1, 0.1001, 0.1] }", [0.1, 0.1001, 0.3]),
        ("{ every = 0.1 }", [0.1, 0.2, 0.3]),
        ("[{ every = 0.1, times = [0, 0.2] }, { name = 'vtk', every = '3/20' }]", [0, 0.1, 0.15, 0.2, 0.3]),
    ],
)
def test_each_output_time_is_hit_once(lab, outputs, times):
    run = lab.run(SOD + f"time.end = 0.3\noutput = {outputs}")
    assert run.snapshot_times == times
    assert len({path.stem for path in run.folder.glob("snapshot_*")}) == len(times)
    assert (
        run.snapshot(1).density == lab.run(SOD, f"time.end={times[1]}", f"output.times={times[:1]}").final().density
    ).all()


@pytest.mark.parametrize("step, end, steps", [(0.005, 2, 400), (0.001, 0.3, 300), (1e-5, 3, 300000), (0.003, 0.01, 4)])
def test_a_fixed_step_leaves_no_sliver(lab, step, end, steps):
    summary = lab.run('initial = "sod"\nmesh.cells = 8', f"time.step={step}", f"time.end={end}").summary
    assert (summary["steps"], summary["time"]) == (steps, end)


@pytest.mark.parametrize(
    "left, right, end", [((1, 0, 1000), (1, 0, 0.01), 0.012), ((1, 0, 1e-4), (0.125, 0, 1e-5), 15)]
)
def test_vfv_limits_its_own_step(lab, left, right, end):
    case = riemann(left, right) + f"mesh.cells = 200\ntime = {{ end = {end}, cfl = 0.3 }}\nflux = 'vfv'"
    assert lab.run(case).summary["flux_limited_steps"] > 0
    assert "has density" in lab.fails(case, "flux.limit_step=false", status=1)


def test_a_collapsing_step_ends_with_a_diagnosis(lab):
    heating = "source = { name = 'expression', energy = '100 * p' }\ntime.end = 1"
    assert "time step has collapsed" in lab.fails(SOD + heating, "mesh.cells=8", status=1)
    assert "limit of the flux 'vfv'" in lab.fails(
        riemann((1e-24, 0, 1e-12), (1e-25, 0, 1e-13)), "flux=vfv", "mesh.cells=50", "time.end=1e-7", status=1
    )


def test_initial_data_are_cell_averages(lab):
    field = lab.run(riemann((1, 2, 1), (3, 0, 1), ", position = 0.3"), "mesh.cells=2", "time.end=0").final()
    assert field.density == pytest.approx([1.8, 3])
    assert field.velocity[0] == pytest.approx([1.2 / 1.8, 0])
    assert field.pressure[0] == pytest.approx(0.4 * (2.5 + 0.6 * 2 - 1.2**2 / 3.6))
