"""Checkpoints and --resume."""
import random
import shutil
import signal
import time

import h5py
import pytest

from harness import DATA, MUSCL, final_bytes, fluxlab, needs_mpi, set_options

CASE = """initial = "four_shocks"
mesh.cells = [45, 31]
output = [{ name = "csv", times = [0.1, 0.1001, 0.3] }, { name = "vtk", every = 0.1 }, "diagnostics"]
diagnostics.stride = 7
checkpoint = { every = 0.1, keep = 10 }
"""
LONG = (
    "initial = 'four_shocks'\nmesh.cells = [201, 151]\noutput = [{ name = 'vtk', every = 0.05 }, 'diagnostics']\n"
    "diagnostics.stride = 50\nflux = 'hllc'\nreconstruction = 'muscl'\nintegrator = 'ssprk2'\n"
)


def checkpoints(folder):
    return sorted((folder / "checkpoints").glob("*.h5"))


def results(folder):
    """All that an unbroken run and a resumed one must share."""
    summary = fluxlab.open_run(folder).summary
    files = {
        path.name: path.read_bytes().rpartition(b"</FieldData>")[2]
        for path in folder.iterdir()
        if path.is_file() and path.name not in ("summary.json", "case.toml")
    }
    return files, [summary[key] for key in ("steps", "time", "snapshots", "fall_backs", "diagnostics")]


def rewind(folder, keep):
    """As if the run had died after that many checkpoints."""
    for path in [*checkpoints(folder)[keep:], *folder.glob("final*"), folder / "summary.json"]:
        path.unlink()


def wait_for(condition, process):
    while not condition() and process.poll() is None:
        time.sleep(0.002)


@pytest.mark.parametrize("settings", [[], ["time.step=0.0013"], MUSCL])
@pytest.mark.parametrize("keep", [1, 2, 3])
def test_a_restart_after_a_step_shortened_for_output(lab, settings, keep):
    folder = lab.run(CASE, *settings, out="out").folder
    unbroken = results(folder)
    rewind(folder, keep)
    lab.run(CASE, *settings, out="out", flags=["--resume", "--threads", 3])
    assert f"time {keep / 10}" in lab.last.stderr and results(folder) == unbroken


def test_checkpoints_do_not_change_the_solution(lab):
    case = "initial = 'sod'\nmesh.cells = 50"
    with_them = lab.run(case, "checkpoint.every=0.013")
    assert final_bytes(with_them) == final_bytes(lab.run(case)) and len(checkpoints(with_them.folder)) == 2


def test_kill_at_seeded_moments_then_resume(lab):
    unbroken = results(lab.run(LONG).folder)
    moments = random.Random(1)
    arguments = ["run", "input.toml", "--out", "out", "--resume", "--set", "checkpoint.wall_seconds=0.01"]
    kills = 0
    for _ in range(6):
        before = checkpoints(lab.folder / "out")
        process = lab.start(*arguments)
        wait_for(lambda: checkpoints(lab.folder / "out") != before, process)
        time.sleep(moments.uniform(0, 0.05))
        process.kill()
        process.communicate()
        kills += process.returncode == -signal.SIGKILL
    lab(*arguments)
    assert kills > 0 and "resuming" in lab.last.stderr and results(lab.folder / "out") == unbroken


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_a_checkpoint(lab, number):
    unbroken = results(lab.run(LONG).folder)
    process = lab.start("run", "input.toml", "--out", "out")
    wait_for((lab.folder / "out/snapshot_0000.vti").exists, process)
    process.send_signal(number)
    assert "--resume" in process.communicate()[1] and process.returncode == 1
    lab.run(LONG, out="out", flags=["--resume"])
    assert "resuming" in lab.last.stderr and results(lab.folder / "out") == unbroken


@pytest.mark.parametrize("damage", ["truncated", "empty", "field", "header"])
def test_a_damaged_checkpoint_is_passed_over(lab, damage):
    folder = lab.run(CASE, out="out").folder
    unbroken = results(folder)
    rewind(folder, 3)
    newest = checkpoints(folder)[-1]
    content = bytearray(newest.read_bytes())
    if damage in ("field", "header"):
        content[len(content) // 2 if damage == "field" else content.index(b'"step": ') + 8] ^= 1
    newest.write_bytes({"truncated": content[:-100], "empty": b""}.get(damage, content))
    lab.run(CASE, out="out", flags=["--resume"])
    assert f"{newest.name} is damaged" in lab.last.stderr and "time 0.2" in lab.last.stderr
    assert results(folder) == unbroken


def test_resume_without_a_checkpoint_starts_afresh(lab):
    assert lab.run(CASE, flags=["--resume"]).summary["time"] == 0.35
    assert "starting from the beginning" in lab.last.stderr


def test_resume_extends_the_end_time_but_refuses_other_physics(lab):
    unbroken = lab.run(CASE)
    lab.run(CASE, "time.end=0.2", out="out")
    for setting in (
        "gas.gamma=1.5",
        "flux.name=hllc",
        "mesh.cells=[45, 32]",
        "boundary.x_lower.name=wall",
    ):
        assert setting.partition("=")[0] + " was " in lab.fails(CASE, setting, out="out", flags=["--resume"])
    extended = lab.run(CASE, out="out", flags=["--resume"])
    assert final_bytes(extended) == final_bytes(unbroken)
    assert extended.summary["snapshots"] == unbroken.summary["snapshots"]
    assert "past time.end" in lab.fails(CASE, "time.end=0.1", out="out", flags=["--resume"])


def test_a_checkpoint_of_format_1_resumes(lab):
    folder = shutil.copytree(DATA / "format_1/run", lab.folder / "out")
    case = lab.write("stored.toml", (folder / "case.toml").read_text())
    resumed = lab.run(case, "time.end=0.2", out="out", flags=["--resume"])
    assert "resuming from the checkpoint at step 10" in lab.last.stderr
    assert resumed.final().density == pytest.approx(lab.run(case, "time.end=0.2").final().density, rel=1e-12)


def test_a_later_format_is_refused_and_kept(lab):
    newest = checkpoints(lab.run(CASE, out="out").folder)[-1]
    with h5py.File(newest, "r+") as file:
        file.attrs.modify("format_version", 3)
    assert "format 3" in lab.fails(CASE, out="out", flags=["--resume"]) and newest.exists()


@needs_mpi
@pytest.mark.parametrize("first, second", [(3, 1), (1, 4), (2, 3)])
def test_resume_on_another_number_of_ranks(lab, first, second):
    unbroken = results(lab.run(CASE, *MUSCL).folder)
    rewind(lab.run(CASE, *MUSCL, out="out", ranks=first).folder, 2)
    lab("run", "input.toml", "--out", "out", "--resume", *set_options(MUSCL), ranks=second)
    assert "resuming" in lab.last.stderr and results(lab.folder / "out") == unbroken
