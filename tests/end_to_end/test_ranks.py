"""MPI: the same bits on any number of ranks, and no hang when one fails."""
import pytest

from harness import MUSCL, TEST_PLUGINS, WENO, error_columns, fluxlab, needs_mpi, riemann

pytestmark = needs_mpi


def files(run):
    contents = {name: (run.folder / name).read_bytes() for name in run.summary["final"] + run.summary["series"]}
    field = fluxlab.open_field(run.folder / "final.hdf")
    contents["final.hdf"] = [values.tobytes() for values in (field.density, field.velocity, field.pressure)]
    return contents, run.summary["fall_backs"]


@pytest.mark.parametrize(
    "case, settings",
    [
        ("initial = 'shu_osher'\nmesh.cells = 101", []),
        ("initial = 'woodward_colella'\nmesh.cells = 77", WENO),
        ("initial = 'toro2'\nmesh.cells = [101, 7]\nflux = 'hllc'", MUSCL),
        ("initial = 'kelvin_helmholtz'\nmesh.cells = [271, 135]\ntime.end = 0.01", []),
        ("initial = 'noh'\nmesh.cells = [23, 19]\ntime.end = 0.3\nflux = 'hlle'", WENO),
        ("initial = 'explosion'\nmesh.cells = [11, 9, 13]\nboundary = { x = 'periodic', z = 'wall' }", []),
        ("initial = 'explosion'\nmesh.cells = [7, 11, 9]\nboundary = 'periodic'", WENO),
        ("initial = 'sod'\nmesh.cells = 2\nboundary = 'periodic'", []),
        ("initial = 'sod'\nmesh.cells = [3, 1]\nboundary = 'wall'", WENO),
    ],
)
def test_fields_have_the_same_bits(lab, case, settings):
    settings = [
        *settings,
        "output=['csv', 'vtk', 'hdf5', 'png', 'diagnostics']",
        "diagnostics.stride=4",
        "diagnostics.quantities=['total_entropy', 'total_variation', 'entropy_production']",
    ]
    alone = files(lab.run(case, *settings))
    for ranks in (2, 3, 4):
        run = lab.run(case, *settings, ranks=ranks, flags=["--threads", 2 if ranks == 2 else 1])
        assert run.summary["ranks"] == ranks and files(run) == alone
        assert lab.last.stdout.count("results:") == 1


@pytest.mark.parametrize(
    "case",
    [
        "initial = 'sod'\nstudy.cells = [2, 33, 100]",
        "initial = 'four_shocks'\nstudy = { cells = [1, 7, 20], reference = { kind = 'mesh', cells = 45 } }",
        "initial = 'explosion'\nreconstruction = 'weno5'\nintegrator = 'ssprk3'\n[study]\ncells = [5, 7]\n"
        "aspect = [1, 1, 1]\ncompare = 'averages'\nerrors = ['density_max', 'momentum']\n"
        "reference = { kind = 'mesh', cells = 15 }",
    ],
)
def test_errors_have_the_same_bits(lab, case):
    def outcome(study):
        return error_columns(study), {path.name: path.read_bytes() for path in (study.folder / "fields").iterdir()}

    alone = outcome(lab.study(case))
    for ranks in (2, 3, 4):
        assert outcome(lab.study(case, ranks=ranks)) == alone


def test_one_rank_fails_alone(lab):
    dense_at_one_end = riemann((100, 0, 1), (1, 0, 1), ", position = 0.1") + "mesh.cells = [101, 7]\ntime.end = 0.1"
    message = lab.fails(
        dense_at_one_end,
        "flux=throws_in_dense_gas",
        status=1,
        ranks=3,
        flags=["--plugin-path", TEST_PLUGINS / "broken_fluxes"],
    )
    assert message.count("too dense") == 1

    case = "initial = 'toro2'\nmesh.cells = [101, 7]\nflux = { name = 'roe', entropy_fix = false }"
    assert lab.fails(case, status=1) in lab.fails(case, status=1, ranks=3)


def test_bad_input_is_reported_once(lab):
    assert lab.fails("initial = 'sod'\nmesh.cells = 10\ntime.clf = 1", ranks=2).count("did you mean") == 1
    lab.write("file", "")
    assert lab.fails("initial = 'sod'\nmesh.cells = 10", ranks=2, out="file/out").count("cannot write") == 1
