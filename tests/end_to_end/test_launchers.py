"""Ranks that do not belong together, and launchers that cannot connect them."""
import os
import shlex
import shutil

import pytest

from harness import BUILD, fluxlab, needs_mpi

SOD = "initial = 'sod'\nmesh.cells = 40\n"
SRUN = {"SLURM_JOB_ID": "7", "SLURM_STEP_ID": "0", "SLURM_STEP_NUM_TASKS": "2", "SLURM_PROCID": "0"}


def two_ranks(lab, first, second, status=2, variables=()):
    """Each with its own command line. Not with mpirun's colon, on which that of Debian 13 crashes."""
    zero, one = shlex.join(lab.command(*first)), shlex.join(["env", *variables, *lab.command(*second)])
    script = lab.write("by_rank.sh", f'[ "$OMPI_COMM_WORLD_RANK" = 0 ] && exec {zero}\nexec {one}\n')
    return lab.execute([*lab.command(ranks=2)[:-1], "sh", script], status).stderr


@needs_mpi
@pytest.mark.parametrize(
    "other, named",
    [
        (["run", "c.toml", "--out", "out", "--set", "gas.gamma=1.5"], "gas.gamma"),
        (["run", "c.toml", "--out", "out", "--set", "mesh.cells=41"], "mesh.cells"),
        (["run", "c.toml", "--out", "elsewhere"], "the result folder"),
        (["run", "c.toml", "--out", "out", "--resume"], "--resume"),
        (["study", "c.toml", "--out", "out"], "the command"),
    ],
)
def test_ranks_with_different_work_are_refused(lab, other, named):
    lab.write("c.toml", SOD)
    assert two_ranks(lab, ["run", "c.toml", "--out", "out"], other).count(f"rank 1 differs from rank 0 in {named}") == 1
    assert not (lab.folder / "out").exists()


@needs_mpi
def test_ranks_with_different_studies_are_refused(lab):
    lab.write("s.toml", "initial = 'sod'\nstudy.cells = [8, 16]")
    words = ["study", "s.toml", "--out", "out"]
    for setting in ("study.cells=[8]", "flux=hll"):
        assert "rank 1 differs from rank 0" in two_ranks(lab, words, [*words, "--set", setting])


@needs_mpi
def test_copies_of_files_and_libraries_count_by_their_bytes(lab):
    for folder in "ab":
        lab.write(f"{folder}/c.toml", "initial = { name = 'file', path = 'start.csv' }\nmesh.cells = 8")
        lab.write(f"{folder}/start.csv", "x,density,velocity_x,pressure\n0.25,1,0,1\n0.75,2,0,3\n")
    first, second = (["run", f"{folder}/c.toml", "--out", "out"] for folder in "ab")
    two_ranks(lab, first, second, status=0)
    lab.write("b/start.csv", "x,density,velocity_x,pressure\n0.25,1,0,1\n0.75,2,0,4\n")
    assert "in initial.path" in two_ranks(lab, first, second)

    for part in ("bin", "lib"):
        shutil.copytree(BUILD / part, lab.folder / "copy" / part, symlinks=True)
    with open(lab.folder / "copy/lib/fluxlab/plugins/integrators.so", "ab") as library:
        library.write(b"another build")
    other = [f"LD_LIBRARY_PATH={lab.folder}/copy/lib:{os.environ.get('LD_LIBRARY_PATH', '')}"]
    assert "the library of the integrator 'euler'" in two_ranks(lab, first, first, variables=other)


@needs_mpi
def test_ranks_with_different_instruction_sets_get_a_warning(lab):
    if lab.run(SOD).summary["versions"]["instruction_set"] == "baseline":
        pytest.skip("this processor has only one")
    words = ["run", "input.toml", "--out", "out"]
    assert "different instruction sets" in two_ranks(lab, words, words, status=0, variables=["FLUXLAB_ISA=baseline"])


@pytest.mark.parametrize(
    "variables, named",
    [(SRUN, "srun started"), ({"PMI_SIZE": "2", "PMI_RANK": "1"}, "MPICH's mpiexec")],
)
def test_a_launcher_that_cannot_connect_the_ranks_is_named(lab, variables, named):
    lab.env.update(variables)
    message = lab.fails(SOD, out="out")
    assert named in message and "MPI_Init" not in message and not (lab.folder / "out").exists()
    if lab.env.get("FLUXLAB_WITH_MPI") != "OFF":
        assert ("--mpi=pmix" in message) == (variables is SRUN)
    lab.env["FLUXLAB_MPI"] = "off"
    assert lab.run(SOD).summary["ranks"] == 1


def test_other_commands_do_not_start_mpi(lab):
    lab.env.update(SRUN)
    assert lab("--version").stdout.startswith("fluxlab ") and "--resume" in lab("run", "--help").stdout
    assert "does not use several ranks" in lab("plugins", status=2).stderr
    lab.env["SLURM_PROCID"] = "1"
    assert lab("--version").stdout == ""


@needs_mpi
@pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="it needs two cores")
def test_unbound_ranks_share_their_cores(lab):
    lab.write("c.toml", "initial = 'sod'\nmesh.cells = [300, 300]\ntime.end = 0\noutput = []")
    lab.env.pop("OMP_NUM_THREADS", None)

    def threads(cores):
        words = lab.command("run", "c.toml", "--out", "out", ranks=2)
        words[words.index("-n") + 2 : words.index("-n") + 2] = ["taskset", "-c", ",".join(map(str, cores))]
        lab.execute(words)
        return fluxlab.open_run(lab.folder / "out").summary["threads"]

    two_cores = sorted(os.sched_getaffinity(0))[:2]
    assert threads(two_cores) == 1
    lab.env["OMP_NUM_THREADS"] = "3,1"
    assert threads(two_cores) == 3


def test_two_runs_do_not_write_into_one_folder(lab):
    endless = lab.write("c.toml", SOD + "time = { step = 1e-9, end = 0.09 }")
    first = lab.start("run", endless, "--out", "out")
    try:
        while first.poll() is None and not (lab.folder / "out/case.toml").exists():
            pass
        assert "another fluxlab is writing" in lab.fails(SOD, out="out", flags=["--force"])
    finally:
        first.kill()
        first.communicate()
    lab.run(SOD, out="out", flags=["--force"])
