"""The bundled initial conditions, the user's own, and every example."""
import numpy as np
import pytest

from harness import DATA, EXAMPLES, MUSCL, final_bytes, only_errors, read_csv


def at_start(lab, initial, cells, *settings):
    return lab.run(f"initial = {initial}\nmesh.cells = {cells}\ntime.end = 0", *settings).final()


def exact_profile(lab, initial, *settings):
    study = lab.study(f"initial = '{initial}'\nstudy = {{ cells = [8], errors = 'density' }}", *settings)
    return study.picture(study.document["studies"][0]["schemes"][0]["exact"])


@pytest.mark.parametrize(
    "example",
    sorted(
        path.relative_to(EXAMPLES).as_posix()
        for path in EXAMPLES.rglob("*.toml")
        if path.parent.name not in ("plugin", "section", "own_unknowns")  # those bring a plugin and their own tests
    ),
)
def test_every_example_runs_on_a_small_mesh(lab, example):
    path = EXAMPLES / example
    if "[study]" in path.read_text() and path.stem == "blunt_body":  # it has no reference, and is judged by a probe
        assert "nose_pressure" in (lab.study(path, "study.cells=[4]").folder / "study.json").read_text()
    elif "[study]" in path.read_text():
        n = {"forward_step": 5, "shock_diffraction": 20}.get(path.stem, 8)  # solid boxes must meet the faces
        meshes = [f"study.cells=[{n}, {2 * n}]", f"study.reference.cells={4 * n}", f"study.picture_cells={2 * n}"]
        study = lab.study(path, *meshes)
        errors = np.array([float(row["error"]) for row in read_csv(study.folder / "errors.csv")])
        is_exact = path.stem == "standing_jump"  # as Godunov's flux keeps it
        assert errors.size >= 2 and (errors == 0 if is_exact else errors > 0).all()
    elif "[ensemble]" in path.read_text():
        run = lab.run(path, "mesh.cells=[16, 48]", "ensemble.samples=3")
        assert run.statistics()["density_variance"].max() > 0
    else:
        resolved = lab("run", path, "--dry-run").stdout
        dimension = resolved.split("cells = ")[1].splitlines()[0].count(",") + 1
        cells = [20, 10] if "solid = " in resolved else [[60], [24, 16], [8, 9, 10]][dimension - 1]
        run = lab.run(path, f"mesh.cells={cells}")
        final = run.final()
        assert run.summary["steps"] > 0 and np.ptp(next(iter(final.variables.values()))[~final.is_solid]) > 0


@pytest.mark.parametrize("configuration", range(1, 20))
def test_lax_and_lius_configurations(lab, configuration):
    rows = {row["quadrant"]: row for row in read_csv(DATA / "lax_liu.csv") if int(row["config"]) == configuration}
    run = lab.run(
        f"initial = {{ name = 'lax_liu', configuration = {configuration} }}\nmesh.cells = [16, 16]", "output.times=[0]"
    )
    field = run.snapshot(0)
    assert run.summary["time"] == float(rows["ne"]["t_end"])
    for quadrant, cell in {"sw": (0, 0), "se": (0, -1), "nw": (-1, 0), "ne": (-1, -1)}.items():
        values = [field.density[cell], field.velocity[0][cell], field.velocity[1][cell], field.pressure[cell]]
        assert values == pytest.approx([float(rows[quadrant][key]) for key in ("rho", "u", "v", "p")])


def test_quadrants_gives_the_papers_case(lab):
    states = {
        "ne": (1.5, [0, 0], 1.5),
        "nw": (0.5323, [1.206, 0], 0.3),
        "sw": (0.138, [1.206, 1.206], 0.029),
        "se": (0.5323, [0, 1.206], 0.3),
    }
    settings = [
        f"initial.{name}={{ density = {rho}, velocity = {u}, pressure = {p} }}" for name, (rho, u, p) in states.items()
    ]
    case = "mesh.cells = [21, 20]\ntime.end = 0.1"
    assert final_bytes(lab.run(case, "initial=quadrants", *settings)) == final_bytes(
        lab.run(case, "initial=four_shocks")
    )


@pytest.mark.parametrize(
    "name, x, velocity, pressure",
    [
        ("toro1", 0.6, 1.360906, 0.466294),
        ("toro2", 0.5, 0, 0.00189387),
        ("toro3", 0.6, 19.5975, 460.894),
        ("toro4", 0.6, 8.68978, 1691.65),
        ("toro5", 0.7, 0, 460.894),
        ("lax", 0.6, 1.52872, 2.46610),
        ("le_blanc", 0.8, 0.621839, 5.15578e-4),
    ],
)
def test_star_states_of_the_shock_tubes(lab, name, x, velocity, pressure):
    profile = exact_profile(lab, name)[:, int(x * 2048)]
    assert profile[1] == pytest.approx(velocity, rel=1e-5, abs=1e-5) and profile[2] == pytest.approx(pressure, rel=1e-5)


@pytest.mark.parametrize(
    "name, dimension, cells, least",
    [
        ("le_blanc", 1, [900, 3600], 0.6),
        ("noh", 1, [100, 400], 0.8),
        ("noh", 2, [32, 96], 0.7),
        ("noh", 3, [12, 24], 0.5),
        ("sedov", 1, [400, 1600], 0.7),
        ("gresho", 2, [32, 64], 1.2),
        ("density_wave", 3, [12, 24], 1.5),
    ],
)
def test_solutions_converge_to_the_exact_ones(lab, name, dimension, cells, least):
    quantity = "momentum_l1" if name == "gresho" else "density_l1"
    # Looking ahead at the exact sides shortens none of these steps, and in 3D takes ten times as long as they do.
    control = ["time.control=cfl"] if (name, dimension) == ("noh", 3) else []
    study = lab.study(
        f"initial = '{name}'\nflux = 'hlle'\ndiagnostics.quantities = []\n[study]\ncells = {cells}\n"
        f"aspect = {[1] * dimension}\nerrors = '{quantity}'\ncompare = 'averages'",
        *MUSCL,
        *control,
    )
    assert only_errors(study, quantity).order[1] >= least


@pytest.mark.parametrize("gamma", [1.2, 1.4, 2, 3])
def test_sedovs_solution_holds_its_energy_and_mass(lab, gamma):
    density, velocity, pressure = exact_profile(lab, "sedov", f"gas.gamma={gamma}", "time.end=0.4")
    assert 2.4 * (pressure / (gamma - 1) + density * velocity**2 / 2).mean() == pytest.approx(1, rel=0.01)
    assert density.mean() == pytest.approx(1, rel=0.01)


@pytest.mark.parametrize(
    "dimension, energy, central_share", [(1, 1.0775, 0.3900), (2, 0.98407, 0.3729), (3, 0.85107, 0.3655)]
)
def test_sedovs_solution_against_its_tabulated_constants(lab, dimension, energy, central_share):
    # For gamma = 1.4 those energies put the shock at radius 1 at time 1, and the pressure at the centre is that
    # share of the shock's. A tiny mesh away from the origin stays at rest, so its errors reveal the exact solution.
    def errors(radius):
        lower = [radius - 1e-9, -1e-9, -1e-9][:dimension]
        upper = [radius + 1e-9, 1e-9, 1e-9][:dimension]
        study = lab.study(
            f"initial = {{ name = 'sedov', energy = {energy}, pressure = 1 }}\ntime.step = 1\n"
            f"mesh = {{ lower = {lower}, upper = {upper} }}\ndiagnostics.quantities = []\n"
            "study = { cells = [1], errors = ['density_max', 'entropy_max'] }"
        )
        return [only_errors(study, name).error[0] for name in ("density_max", "entropy_max")]

    assert errors(1.0002)[0] == 0 and errors(0.9998)[0] == pytest.approx(6 - 1, abs=0.05)
    deficit, entropy = errors(0.1)
    pressure = (1 - deficit) ** 1.4 * np.exp(0.4 * entropy / (1 - deficit))
    assert pressure / (2 / 2.4 * (2 / (dimension + 2)) ** 2) == pytest.approx(central_share, abs=2e-4)


def test_the_vortexs_centre(lab):
    field = at_start(lab, "'isentropic_vortex'", [1, 1], "mesh.lower=[-1e-4, -1e-4]", "mesh.upper=[1e-4, 1e-4]")
    assert field.density[0, 0] == pytest.approx(0.4938073, abs=5e-8)


@pytest.mark.parametrize(
    "initial, cells, mean_density",
    [
        ("implosion", [17, 23], 1 - 0.875 / 8),
        ("double_mach", [31, 11], 1.4 + 6.6 * (1 / 6 + 0.5 / 3**0.5) / 4),
        ("shu_osher", [333], (3.857143 + 9 + 0.04 * (np.cos(20) - np.cos(25))) / 10),
    ],
)
def test_cut_cells_get_their_exact_share(lab, initial, cells, mean_density):
    assert at_start(lab, f"'{initial}'", cells).density.mean() == pytest.approx(mean_density, rel=1e-11)


def test_blasts_start_with_their_energy(lab):
    assert at_start(lab, "'woodward_colella'", 37).pressure.mean() == pytest.approx(110.008)
    for cells in ([10, 10], [11, 7, 8]):
        volume = 2.4 ** len(cells)
        assert (at_start(lab, "'sedov'", cells).pressure.mean() - 1e-6) / 0.4 * volume == pytest.approx(1)
    ball = 4 / 3 * np.pi * 0.4**3 / 8
    assert at_start(lab, "'explosion'", [40] * 3).density.mean() == pytest.approx(0.125 + 0.875 * ball, rel=1e-3)


def test_the_double_mach_shock_meets_its_moving_boundary(lab):
    field = lab.run("initial = 'double_mach'\nmesh.cells = [240, 60]\nflux = 'hlle'", *MUSCL).final()
    shock = field.coordinates[0][np.argmax(field.density[-3] < 4.7)]
    assert shock == pytest.approx(1 / 6 + (field.coordinates[1][-3] + 4) / 3**0.5, abs=0.03)
    assert field.pressure[-1, 0] == pytest.approx(116.5)


@pytest.mark.parametrize("name", ["kelvin_helmholtz", "richtmyer_meshkov"])
def test_perturbations_follow_their_seed(lab, name):
    first, again, other = (
        at_start(lab, f"{{ name = '{name}', seed = {seed} }}", [64, 64]).density for seed in (3, 3, 4)
    )
    assert (first == again).all() and (first != other).any()


def test_gresho_takes_a_mach_number(lab):
    case = "initial = { name = 'gresho', mach = 0.01 }\nmesh.cells = [100, 100]\ngas.gamma = 1.6\ntime.end = 0"
    field = lab.run(case).final()
    mach = np.hypot(*field.velocity) / np.sqrt(1.6 * field.pressure / field.density)
    assert mach.max() == pytest.approx(0.01, rel=0.02)
    assert "either pressure or mach" in lab.fails(case, "initial.pressure=7")
