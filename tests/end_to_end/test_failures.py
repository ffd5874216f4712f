"""A failure is laid at the door of its true cause, and of no other."""
import json
import resource

import pytest

from harness import TEST_PLUGINS, needs_mpi

OUTSIDE = ["--no-report", "--plugin-path", TEST_PLUGINS / "outside_methods"]


@pytest.mark.parametrize("ranks", [1, pytest.param(2, marks=needs_mpi)])
def test_of_two_uses_of_a_functional_only_the_failing_one_is_dropped(lab, ranks):
    uses = "[{ name = 'moody', label = 'calm' }, { name = 'moody', label = 'cross', fails = true }]"
    case = f"initial = 'sod'\nstudy.cells = [8, 16]\ndiagnostics.quantities = {uses}\n"
    lab.study(case, flags=OUTSIDE, out="out", ranks=ranks)
    message = lab.last.stderr
    assert "'cross' is missing, because it is in a bad mood" in message and "calm" not in message
    mesh = json.loads((lab.folder / "out/study.json").read_text())["studies"][0]["schemes"][0]["meshes"][0]
    assert mesh["diagnostics"]["calm"]["value"] == pytest.approx(1) and "cross" not in mesh["diagnostics"]


@pytest.mark.parametrize(
    "settings", [[], ["study.reference={ kind = 'mesh', cells = 2048 }"], ["study.statistics=['mean']"]]
)
def test_a_full_disk_is_no_failure_of_a_scheme(lab, settings):
    case = "initial = 'sod'\ntime.end = 0.01\nstudy = { cells = [8, 1024], fluxes = ['hll', 'hllc'] }\n"
    message = lab.fails(
        case,
        *settings,
        verb="study",
        flags=["--no-report"],
        out="out",
        status=1,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (8000, 8000)),
    )
    assert message.count("cannot write") == 1 and "failed" not in message + lab.last.stdout
    lab.study(case, *settings, out="out")
