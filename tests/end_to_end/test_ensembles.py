"""An ensemble as a job: its files, its partition, interruptions, failures and bad input."""
import json
import shutil
import signal
import time

import numpy as np
import pytest
from PIL import Image

from harness import DATA, TEST_PLUGINS, fluxlab, needs_mpi, read_csv, riemann, unsanitized

TUBE = riemann((1, 0, 1), (0.125, 0, 0.1)) + "mesh.cells = 60\ntime.end = 0.1\n"
CASE = TUBE + '[ensemble]\nsamples = 12\n[ensemble.vary]\n"initial.position" = { uniform = [0.4, 0.6] }\n'
SHEAR = """initial = { name = "kelvin_helmholtz", amplitude = 0.05 }
    mesh.cells = [24, 20]
    time.end = 0.3
    ensemble.samples = 7
    ensemble.statistics = ["mean", "first_variance", "structure_function"]
    ensemble.vary.initial.seed = "index"
    """


def results(run):
    return [(run.folder / name).read_bytes() for name in ("statistics.csv", "samples.csv")]


def journal_lines(folder):
    return sum(path.read_text().count("\n") for path in folder.glob("samples/*.jsonl"))


def test_the_columns(lab):
    run = lab.run(CASE)
    names = ("density", "momentum_x", "energy")
    columns = [f"{name}_{kind}" for name in names for kind in ("mean", "variance")]
    assert list(read_csv(run.folder / "statistics.csv")[0]) == [
        "x",
        *columns,
        *(f"{n}_mean_standard_error" for n in names),
    ]
    assert list(read_csv(run.folder / "samples.csv")[3].items())[::2] == [("index", "3"), ("status", "ok")]
    assert run.statistics()["density_variance"][0] == 0
    with pytest.raises(fluxlab.ResultError, match="ensemble"):
        run.final()
    with pytest.raises(fluxlab.ResultError, match="open_statistics"):
        fluxlab.open_field(run.folder / "statistics.csv")
    assert results(lab.run(run.folder / "case.toml")) == results(run)


def test_a_variation_that_the_mesh_does_not_see_gets_a_warning(lab):
    def variance(*settings):
        return lab.run(SHEAR, "ensemble.statistics=variance", *settings).statistics()["density_variance"].max()

    assert variance() > 0 and "same solution" not in lab.last.stderr
    # The interfaces lie on faces, and the nearest Gauss points are 0.0056 from them.
    assert variance("initial.amplitude=0.005") == 0
    assert "all 7 samples have the same solution: varying initial.seed has no effect" in lab.last.stderr


def test_a_row_of_the_list_repeats_its_sample_on_any_mesh(lab):
    vary = '"flux.name" = { values = ["vfv", "hllc"] }\n"initial.left.velocity" = { normal = [-0.1, 0.1] }\n'
    run = lab.run(CASE + vary)
    finer = lab.run(CASE + vary, "mesh.cells=90", "ensemble.samples=20")
    assert finer.samples()[:12] == run.samples() != lab.run(CASE + vary, "ensemble.seed=2").samples()
    for row in read_csv(run.folder / "samples.csv")[:4]:
        alone = lab.run(TUBE, *(f"{key}={value}" for key, value in row.items() if key not in ("index", "status")))
        assert (alone.final().density == run.members([int(row["index"])])[0, 0]).all()
    # The fluxes have different CFL numbers by default, which the resolved case must not fix.
    assert results(lab.run(run.folder / "case.toml")) == results(run)


@pytest.mark.parametrize(
    "threads, ranks", [(3, 1), pytest.param(2, 3, marks=needs_mpi), pytest.param(1, 8, marks=needs_mpi)]
)
def test_the_same_bits_on_any_threads_and_ranks(lab, threads, ranks):
    one, many = lab.run(SHEAR, flags=["--threads=1"]), lab.run(SHEAR, flags=[f"--threads={threads}"], ranks=ranks)
    assert results(one) == results(many) and read_csv(one.folder / "curves.csv") == read_csv(many.folder / "curves.csv")
    assert journal_lines(many.folder) == 7


def test_more_samples_and_other_statistics_and_writers_compute_only_what_is_new(lab):
    lab.write("tube.toml", CASE)
    more = ["--set=ensemble.samples=20", "--set=ensemble.statistics=first_variance"]
    lab("run", "tube.toml")
    lab("run", "tube.toml", *more, "--resume")
    extended = fluxlab.open_run(lab.folder / "results/tube")
    assert extended.summary["ensemble"]["reused"] == 12 and journal_lines(extended.folder) == 20
    assert results(extended) == results(lab.run(CASE, *(word[6:] for word in more)))
    assert len(read_csv(extended.folder / "earlier/1/samples.csv")) == 12
    assert lab.run(CASE, "output=vtk", out="results/tube").summary["ensemble"]["reused"] == 12
    assert "time.end" in lab.fails(CASE, "time.end=0.2", out="results/tube", flags=["--resume"])
    assert "ensemble.seed" in lab.fails(CASE, "ensemble.seed=2", out="results/tube")
    assert "other times" in lab.fails(CASE, "output.every=0.05", out="results/tube")
    lab.write("results/tube/samples/notes.txt", "mine")
    assert lab.run(CASE, "ensemble.seed=2", out="results/tube", flags=["--force"]).summary["ensemble"]["reused"] == 0
    assert journal_lines(extended.folder) == 12 and (extended.folder / "samples/notes.txt").exists()


def test_an_ensemble_stored_in_format_1_opens_and_is_extended(lab):
    stored = fluxlab.open_run(shutil.copytree(DATA / "ensemble_format_1", lab.folder / "out"))
    assert len(stored.samples()) == 4 and "density_structure_function" in stored.curves()
    assert stored.statistics()["density_mean"] == pytest.approx(stored.members()[:, 0].mean(axis=0), rel=1e-14)
    lab("report", "out")
    case = lab.write("stored.toml", (stored.folder / "case.toml").read_text())
    extended, anew = lab.run(case, "ensemble.samples=8", out="out", flags=["--resume"]), lab.run(
        case, "ensemble.samples=8"
    )
    assert extended.summary["ensemble"]["reused"] == 4
    assert extended.members() == pytest.approx(anew.members(), rel=1e-12, abs=1e-14)


def test_a_study_is_extended_from_its_cache(lab):
    case = CASE.replace("mesh.cells = 60\n", "") + "[study]\ncells = [20, 40]\n"
    lab.study(case, out="out")
    extended = lab.study(case, "ensemble.samples=16", out="out")
    assert "12 of 16 samples were finished before" in lab.last.stderr
    errors = [
        study.errors("input", "godunov", "energy_variance").error
        for study in (extended, lab.study(case, "ensemble.samples=16"))
    ]
    assert list(errors[0]) == list(errors[1])


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGTERM])
def test_a_killed_ensemble_goes_on_from_its_finished_samples(lab, stop):
    settings = "mesh.cells=[64, 64]", "time.end=1", "ensemble.samples=48"
    process = lab.start("run", lab.write("input.toml", SHEAR), "--out=out", *(f"--set={one}" for one in settings))
    while journal_lines(lab.folder / "out") < 3:
        assert process.poll() is None
        time.sleep(0.002)
    process.send_signal(stop)
    message = process.communicate()[1]
    assert stop == signal.SIGKILL or (process.returncode == 1 and "the same command goes on" in message)
    finished = journal_lines(lab.folder / "out")
    resumed = lab.run(SHEAR, *settings, out="out", flags=["--resume"])
    assert 3 <= resumed.summary["ensemble"]["reused"] == finished < 48
    assert results(resumed) == results(lab.run(SHEAR, *settings))


def test_damaged_samples_are_computed_again(lab):
    run = lab.run(CASE, out="out")
    whole, members = results(run), run.members()
    data, journal = lab.folder / "out/samples/0.bin", lab.folder / "out/samples/0.jsonl"
    content = bytearray(data.read_bytes())
    content[2000] ^= 1
    data.write_bytes(content[:-8])
    lines = journal.read_text().splitlines()
    lines.sort(key=lambda line: json.loads(line)["slot"])
    lines[5] = json.dumps({**json.loads(lines[5]), "index": json.loads(lines[6])["index"]})
    journal.write_text("\n".join(lines) + '\n{"index": 3, "fi')
    again = lab.run(CASE, out="out")
    assert "3 stored samples" in lab.last.stderr and again.summary["ensemble"]["reused"] == 9
    assert results(again) == whole and (again.members() == members).all()


def test_samples_from_a_changed_file_are_not_mixed_in_silently(lab):
    case = 'initial = { name = "file", path = "start.csv" }\nmesh.cells = 2\ntime.end = 0\n'
    case += 'ensemble = { samples = 2, vary."time.cfl" = { uniform = [0.1, 0.2] } }'
    for density in (1, 2):
        lab.write("start.csv", f"x,density,velocity_x,pressure\n0.25,{density},0,1\n0.75,1,0,1\n")
        assert lab.run(case, out="out").statistics()["density_mean"][0] == density
    (lab.folder / "out/summary.json").unlink()
    lab.write("start.csv", "x,density,velocity_x,pressure\n0.25,3,0,1\n0.75,1,0,1\n")
    assert "other libraries or input files" in lab.fails(case, out="out")


@pytest.mark.parametrize("ranks", [1, pytest.param(2, marks=needs_mpi)])
def test_a_sample_that_breaks_down_is_listed(lab, ranks):
    case = CASE + '"time.max_steps" = { values = [1000, 1000, 3] }\n'
    message = lab.fails(case, status=1, out="out", ranks=ranks)
    run = fluxlab.open_run(lab.folder / "out")
    failed = [row["index"] for row in run.samples() if row["status"] == "failed"]
    assert failed and failed == [row["index"] for row in run.samples() if row["time.max_steps"] == 3]
    assert failed == [failure["index"] for failure in run.summary["ensemble"]["failures"]]
    assert f"{len(failed)} of 12 samples broke down" in message and f"sample {failed[0]} (" in message
    assert run.statistics()["density_mean"] == pytest.approx(run.members()[:, 0].mean(axis=0), rel=1e-14)
    study = case.replace("mesh.cells = 60\n", "") + "[study]\ncells = [20, 40]\n"
    assert "samples broke down" in lab.fails(
        study, verb="study", status=1, flags=["--no-report"], out="study", ranks=ranks
    )
    assert (lab.folder / "study/samples.csv").read_text() == (run.folder / "samples.csv").read_text()


def test_with_no_finished_sample_there_are_no_statistics(lab):
    assert "there are no statistics" in lab.fails(CASE, "time.max_steps=2", status=1, out="out")
    assert {row["status"] for row in read_csv(lab.folder / "out/samples.csv")} == {"failed"}
    assert not (lab.folder / "out/statistics.csv").exists()


@pytest.mark.parametrize(
    "line, complaint",
    [
        ('"initial.positon" = { uniform = [0.4, 0.6] }', "did you mean 'position'"),
        ('"intial.position" = "index"', "did you mean 'initial'"),
        ('"initial..position" = "index"', "not a dotted key"),
        ('"mesh.cells" = { values = [10, 20] }', "share one mesh"),
        ('"output.every" = { uniform = [0.1, 0.2] }', "no table that determines"),
        ('"initial.position" = { unifrom = [0.4, 0.6] }', "did you mean 'uniform'"),
        ('"initial.position" = { uniform = [0.6, 0.4] }', "lower below the upper"),
        ('"initial.position" = { uniform = 0.4 }', "lower below the upper"),
        ('"initial.position" = { uniform = [0, inf] }', "finite"),
        ('"initial.position" = { normal = [0.5, 0] }', "positive deviation"),
        ('"initial.position" = { values = [] }', "1 to 1000 values"),
        ('"initial.position" = { uniform = [0, 1], normal = [0, 1] }', "needs one distribution"),
        ('"initial.position" = [0.4, 0.6]', "needs one distribution"),
        ('"initial.position" = "random"', "needs one distribution"),
        ('"initial.position" = "index"\ninitial.position = "index"', "twice"),
        ('"initial.left.density" = { normal = [1, 0.5] }', "(in sample "),
        ('"time.max_steps" = { uniform = [1, 9] }', "must be an integer"),
        ('"flux" = { values = ["hll", "hlllc"] }', "did you mean 'hllc'"),
        ("", "[ensemble.vary] needs"),
    ],
)
def test_bad_keys_and_distributions_are_refused_before_the_first_sample(lab, line, complaint):
    assert complaint in lab.fails(TUBE + f"[ensemble]\nsamples = 500\n[ensemble.vary]\n{line}\n", out="out")
    assert not (lab.folder / "out").exists()


@pytest.mark.parametrize(
    "settings, complaint",
    [
        (["ensemble.samples=0"], "ensemble.samples"),
        (["ensemble.sampling=halton"], "random, sobol"),
        (["ensemble.statistics=[]"], "at least one"),
        (["ensemble.statistics=varaince"], "did you mean 'variance'"),
        (["ensemble.statistics=wasserstein"], "only `fluxlab study`"),
        (["ensemble.statistics=['mean', 'mean']"], "give one statistic a label"),
        (["ensemble.statistics={ name = 'mean', label = 'a/b' }"], "letters, digits and underscores"),
        (["ensemble.statistics=energy_defect", "ensemble.vary.gas.gamma.uniform=[1.3, 1.5]"], "same gamma"),
        (["output={ name = 'png', statistic = 'density_skewness' }"], "density_variance"),
        (["output=v1", f"plugin_path={TEST_PLUGINS / 'every_kind'}"], "no statistics"),
        (["ensemble.vary.time.end.uniform=[0.1, 0.2]", "output.every=0.01"], "same times"),
    ],
)
def test_other_mistakes(lab, settings, complaint):
    assert complaint in lab.fails(CASE, *settings, out="out") and not (lab.folder / "out").exists()


def test_a_dry_run_of_many_samples_checks_the_extreme_ones(lab):
    """One sample in 30000 has a negative density."""
    case = TUBE + "[ensemble]\nsamples = 200000\nvary.initial.left.density.normal = [1, 0.25]\n"
    message = lab.fails(case, flags=["--dry-run"])
    assert int(message.split("(in sample ")[1].split(",")[0]) > 1000
    lab("run", lab.write("c.toml", case.replace("0.25]", "0.1]")), "--dry-run")
    assert "the first 1000 samples" in lab.last.stderr and "200000 samples" in lab.last.stdout


def test_the_need_of_memory_and_disk_is_known_beforehand(lab):
    output = lab("run", lab.write("c.toml", SHEAR), "--dry-run", "--set=mesh.cells=[1024, 1024]").stdout
    assert "of memory" in output and "235 MB of disk" in output
    case = SHEAR.replace("mesh.cells = [24, 20]", "study = { cells = [8], reference.cells = 700000 }")
    case = case.replace('"kelvin_helmholtz", amplitude = 0.05', '"isentropic_vortex"').replace(
        'initial.seed = "index"', "time.cfl.uniform = [0.1, 0.2]"
    )
    assert "is free there" in lab.fails(case, "study.cells=[256]", "ensemble.samples=1000", verb="study")


@unsanitized
def test_memory_does_not_grow_with_the_samples(lab):
    few, many = (
        lab.run(SHEAR, "mesh.cells=[64, 64]", "time.end=0", f"ensemble.samples={count}").summary["peak_memory_bytes"]
        for count in (32, 512)
    )
    assert many - few < 0.05 * (512 - 32) * 64 * 64 * 32


def test_every_writer_has_the_same_fields_at_each_snapshot(lab):
    import vtk

    writers = "output=[{ name = 'csv', every = 0.1 }, { name = 'vtk', every = 0.1 }, 'vtkhdf', 'png', %s]"
    run = lab.run(SHEAR, writers % "{ name = 'png', statistic = 'energy_first_variance' }")
    files = [fluxlab.open_statistics(run.folder / f"statistics.{suffix}") for suffix in ("csv", "vti", "hdf")]
    for other in files[1:]:
        assert set(other) == set(files[0]) and all((other[name] == files[0][name]).all() for name in other)
        assert all(np.allclose(a, b, atol=1e-15) for a, b in zip(other.coordinates, files[0].coordinates))
    assert run.snapshot_times == [0.1, 0.2, 0.3] and (run.folder / "series.pvd").read_text().count(".vti") == 3
    early = lab.run(SHEAR, "time.end=0.1")
    assert (run.statistics(0)["density_mean"] == early.statistics()["density_mean"]).all()
    assert (run.members(snapshot=0) == early.members()).all()
    reader = vtk.vtkXMLImageDataReader()
    reader.SetFileName(str(run.folder / "statistics.vti"))
    reader.Update()
    assert reader.GetOutput().GetCellData().GetArray("energy_mean").GetValue(30) == files[0]["energy_mean"][1, 6]
    title = Image.open(run.folder / "statistics_energy_first_variance.png").text["Title"]
    assert float(title.split()[4]) == files[0]["energy_first_variance"].max()
    lab("report", run.folder)
    assert {path.stem for path in run.folder.glob("figures/*.png")} == {"run-statistics", "run-curves"}
    alone = lab.run(run.folder / "case.toml", "ensemble.only=2")
    assert "left out" in lab.last.stderr and (alone.final().density == run.members([2])[0, 0]).all()


def test_each_samples_diagnostics_are_in_the_list(lab):
    quantity = "diagnostics.quantities={ name = 'probe', at = [0.01], field = 'pressure', label = 'far left' }"
    rows = lab.run(CASE + '"initial.left.pressure" = { uniform = [1, 2] }', quantity).samples()
    assert [row["far left"] for row in rows] == pytest.approx([row["initial.left.pressure"] for row in rows], rel=1e-3)


def test_set_fixes_a_varied_key(lab):
    run = lab.run(CASE, "initial.position=0.45")
    assert "one value in all samples" in lab.last.stderr and not run.statistics()["density_variance"].any()


def test_from_python(lab, monkeypatch):
    monkeypatch.chdir(lab.folder)
    monkeypatch.setenv("FLUXLAB_PROGRAM", str(lab.program))
    vary = {"initial.amplitude": {"uniform": [0.1, 0.2]}}
    run = fluxlab.run_case({"initial": "density_wave", "mesh": {"cells": 16}, "ensemble": {"samples": 4, "vary": vary}})
    assert run.statistics()["density_mean"].mean() == pytest.approx(1, rel=1e-14) and "4 of 4" in run.table().text()
    assert len(run.plot().axes) == 3
