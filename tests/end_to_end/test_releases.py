"""The work that each release stored goes on, and comes out as it did then. tests/releases/add_release.py made it."""
import json
import re
import shutil
import tarfile

import h5py
import numpy as np
import pytest

from harness import DATA, ROOT, fluxlab, read_csv

ARCHIVES = {path.parent.name: path for path in sorted(DATA.glob("releases/*/work.tar.xz"))}

# c318657 knew only the textbook step.
SETTINGS = {"c318657": ["time.control=cfl"]}

# Every stored result that has been corrected since, and why. Each must really differ, but not by much.
CONTACTS = "averages are reconstructed in the frame of a contact, and steep densities are bounded"
DISSIPATION = "flux_differencing diffuses the reconstructed jump, so that its error no longer stalls"
CORRECTED = {
    ("c318657", "checkpoints/reconstruction_weno5"): CONTACTS,
    ("c318657", "runs/implosion_with_weno5"): CONTACTS,
    ("ebdbafc", "checkpoints/reconstruction_mp5"): CONTACTS,
    ("ebdbafc", "checkpoints/reconstruction_teno5"): CONTACTS,
    ("ebdbafc", "checkpoints/reconstruction_weno5"): CONTACTS,
    ("ebdbafc", "checkpoints/reconstruction_weno7"): CONTACTS,
    ("ebdbafc", "runs/implosion_with_weno5"): CONTACTS,
    ("ebdbafc", "runs/quadrature_heated"): CONTACTS,
    ("ebdbafc", "runs/quadrature_in_corners"): CONTACTS + "; corners favour no axis",
    ("ebdbafc", "runs/quadrature_with_gusts"): CONTACTS + "; formulas at a side are averaged",
    ("ebdbafc", "runs/dissipation"): DISSIPATION,
}


def stored(pattern):
    """The release and folder of each piece of work whose folder matches."""
    found = []
    for release, path in ARCHIVES.items():
        with tarfile.open(path) as archive:
            found += [(release, name[2:]) for name in archive.getnames() if re.fullmatch(rf"\./{pattern}", name)]
    assert found
    return pytest.mark.parametrize("release, name", found)


@pytest.fixture(scope="session")
def unpacked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("releases")
    for release, path in ARCHIVES.items():
        shutil.unpack_archive(path, folder / release)
    return folder


@pytest.fixture
def work(lab, unpacked, release, name):
    shutil.copy(unpacked / release / "checkpoints/start.csv", lab.folder)
    return shutil.copytree(unpacked / release / name, lab.folder / "work")


def numbers(path):
    return np.loadtxt(path, delimiter=",", skiprows=1)


def alike(now, then):
    return now == pytest.approx(then, rel=1e-10, abs=1e-12)


def check_end(run, work, release, name):
    steps, state = json.loads((work / "end/summary.json").read_text())["steps"], numbers(work / "end/final.csv")
    now = run.summary["steps"], numbers(run.folder / "final.csv")
    if (release, name) in CORRECTED:
        assert now[0] != steps or not alike(now[1], state), "it is listed as corrected, but has not changed"
        assert abs(now[1] - state).max() < 0.05 * abs(state).max()
    else:
        assert now[0] == steps and alike(now[1], state)


def errors_in(folder):
    return np.array([float(row["error"]) for row in read_csv(folder / "errors.csv")])


def test_every_release_is_stored_and_this_version_is_later(lab, unpacked):
    def version(text):
        return [int(number) for number in re.search(r"(\d+)\.(\d+)\.(\d+)", text).groups()]

    own = version(lab("--version").stdout)
    assert {"c318657", "ebdbafc"} <= set(ARCHIVES) and own == version((ROOT / "sdk/python/pyproject.toml").read_text())
    for release in ARCHIVES:
        assert own > version(json.loads((unpacked / release / "study/out/study.json").read_text())["fluxlab"])
    assert all((unpacked / release / name).exists() for release, name in CORRECTED)


@pytest.mark.parametrize("release", ARCHIVES)
def test_the_checkpoints_name_every_plugin_of_their_release(unpacked, release):
    named = set()
    for path in (unpacked / release).glob("checkpoints/*/out/checkpoints/*.h5"):
        with h5py.File(path) as file:
            header = json.loads(bytes(file["header"][()]).rstrip(b"\0"))
        named |= {(plugin["kind"], plugin["name"]) for plugin in header["versions"]["plugins"]}
    catalogue = json.loads((unpacked / release / "plugins.json").read_text())
    catalogue.pop("statistic", None)  # they work on an ensemble's samples
    assert named == {(kind, name) for kind, names in catalogue.items() for name in names} and len(named) > 80


@stored(r"checkpoints/\w+")
def test_a_checkpoint_goes_on(lab, work, release, name):
    run = lab.run(work / "input.toml", *SETTINGS.get(release, []), out="work/out", flags=["--resume"])
    assert "resuming from the checkpoint" in lab.last.stderr
    assert {change["key"] for change in run.summary["changes"]} <= {"time.end", "time.control"}
    check_end(run, work, release, name)


@stored(r"checkpoints/(flux_roe|reconstruction_weno5|source_gravity)")
def test_a_key_that_came_later_may_have_only_its_default(lab, work, release, name):
    key, default, other = {
        "checkpoints/flux_roe": ("flux.fix_width", "wide", "harten_hyman"),
        "checkpoints/reconstruction_weno5": ("reconstruction.weights", "z", "jiang_shu"),
        "checkpoints/source_gravity": ("source.well_balanced", "false", None),
    }[name]
    resume = {"out": "work/out", "flags": ["--resume"]}
    if other:
        message = lab.fails(work / "input.toml", f"{key}={other}", **resume)
        assert f'{key} was "{default}" and is now "{other}"' in message
    run = lab.run(work / "input.toml", f"{key}={default}", "method=midpoint", **resume)
    assert [change["key"] for change in run.summary["changes"]] == ["time.end"]


@stored(r"runs/\w+")
def test_a_run_takes_the_same_steps_to_the_same_end(lab, work, release, name):
    check_end(lab.run(work / "input.toml", *SETTINGS.get(release, [])), work, release, name)


@stored(r"runs/(implosion_with_weno5|quadrature_heated)")
def test_the_published_reconstruction_still_gives_the_released_result(lab, work, release, name):
    run = lab.run(work / "input.toml", *SETTINGS.get(release, []), "reconstruction.safeguards=false")
    assert alike(numbers(run.folder / "final.csv"), numbers(work / "end/final.csv"))
    assert "without its safeguards" in lab.last.stderr


@stored(r"checkpoints/flux_roe")
def test_a_finished_run_is_repeated_in_its_folder(lab, work, release, name):
    then = numbers(work / "out/final.csv")
    lab.run(work / "input.toml", "time.end=0.1", out="work/out")
    assert alike(numbers(work / "out/final.csv"), then) and not (work / "out/earlier").exists()


@stored(r"(unfinished_run|checkpoints/writer_vtk|ensemble|study)")
def test_force_removes_a_releases_files_and_none_of_the_users(lab, work, release, name):
    mine = {"snapshot_0001_notes.vti", "final.txt", "fields/mine.npy", "samples/notes.txt"}
    for path in mine:
        lab.write(f"work/out/{path}", "mine")
    out = lab.run("initial = 'lax'\nmesh.cells = 8\noutput = 'vtk'", out="work/out", flags=["--force"]).folder
    left = {path.relative_to(out).as_posix() for path in out.rglob("*") if path.is_file() and "cache" not in path.parts}
    assert left == mine | {".manifest", "case.toml", "summary.json", "final.vti", "series.pvd"}


@stored("unfinished_run")
def test_an_unfinished_run_keeps_its_snapshots(lab, work, release, name):
    first = (work / "out/snapshot_0000.vti").read_bytes()
    run = lab.run(work / "input.toml", "time.max_steps=1000", out="work/out", flags=["--resume"])
    assert "at step 6" in lab.last.stderr and (run.folder / "snapshot_0000.vti").read_bytes() == first
    assert run.snapshot_times == lab.run(work / "input.toml", "time.max_steps=1000").snapshot_times


@stored("ensemble")
def test_an_ensemble_is_extended(lab, work, release, name):
    run = lab.run(work / "input.toml", "ensemble.samples=8", out="work/out", flags=["--resume"])
    assert run.summary["ensemble"]["reused"] == 4
    assert (run.folder / "samples.csv").read_text() == (work / "end/samples.csv").read_text()
    assert alike(numbers(run.folder / "statistics.csv"), numbers(work / "end/statistics.csv"))


@stored("study")
def test_a_study_opens_and_is_repeated_with_its_reference(lab, work, release, name):
    then = errors_in(work / "out")
    assert fluxlab.open_study(work / "out").errors("input", "roe", "density").error[0] in then
    case = work / "input.toml", *SETTINGS.get(release, [])
    lab.study(*case, out="work/out")
    assert "taken from the cache" in lab.last.stderr and "another build, of version 1." in lab.last.stderr
    assert alike(errors_in(work / "out"), then)
    lab.study(*case, "flux.fix_width=harten_hyman", flags=["--no-report", "--cache=work/out/cache"])
    assert "computing" in lab.last.stderr
    lab.study(*case, out="work/out", flags=["--no-report", "--force"])
    assert "computing" in lab.last.stderr and alike(errors_in(work / "out"), then)


@stored("interrupted_study")
def test_an_interrupted_study_goes_on_in_its_reference(lab, work, release, name):
    lab.study(work / "input.toml", "checkpoint.every=1", out="work/out")
    assert "resuming at step" in lab.last.stderr and alike(errors_in(work / "out"), errors_in(work / "end"))
    lab.study(work / "input.toml", out="work/out")
    assert "taken from the cache" in lab.last.stderr


def test_the_stored_work_names_no_folder_of_the_machine_that_made_it(unpacked):
    contents = b"".join(path.read_bytes() for path in unpacked.rglob("*") if path.suffix in (".toml", ".json", ".h5"))
    paths = set(re.findall(rb'"(/\w+/[\w/.]+)"', contents))
    assert paths and all(re.search(rb"/release_\w+/work/checkpoints/start.csv$", path) for path in paths)
