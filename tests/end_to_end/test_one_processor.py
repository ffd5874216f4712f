"""The build of the first ./quickstart, whose plugins are at full speed for one instruction set only."""
import os
import platform
import shutil

import pytest

from harness import BUILD, ROOT, shell, unsanitized

pytestmark = [unsanitized, pytest.mark.skipif(platform.machine() != "x86_64", reason="there are no variants")]
SOD = "initial = 'sod'\nmesh.cells = 20"
PLUGINS = "lib/fluxlab/plugins"
# Stands for the compiler and the linker: what it makes holds the options, and those of the objects that it links.
RECORDER = """#!/bin/sh
for word; do [ "$last" = -o ] && made=$word; last=$word; done
echo "$@" > "$made"
for word; do case $word in "$made") ;; *.o) cat "$word" >> "$made" ;; esac; done
"""


def own_instruction_set(lab):
    lab.env.pop("FLUXLAB_ISA", None)
    return lab.run(SOD).summary["versions"]["instruction_set"]


def optimisation(folder):
    """Of each build of one plugin."""
    levels = {path.name: path.read_text().rpartition(" -O")[2][0] for path in (folder / PLUGINS).glob("euler.*so")}
    return {name.removeprefix("euler.").removesuffix("so").strip(".") or "baseline": levels[name] for name in levels}


def test_it_is_for_this_processor_and_an_installation_completes_it(lab):
    own, build, recorder = own_instruction_set(lab), lab.folder / "build", lab.write("recorder", RECORDER)
    recorder.chmod(0o755)
    options = [f"-DCMAKE_CXX_{tool}_LAUNCHER={recorder}" for tool in ("COMPILER", "LINKER")]
    options += ["-DCMAKE_SKIP_RPATH=ON", f"-DFLUXLAB_WITH_MPI={os.environ.get('FLUXLAB_WITH_MPI', 'ON')}"]
    options += ["-DFLUXLAB_BUILD_TESTS=OFF", "-DFLUXLAB_PORTABLE_SPEED=OFF"]
    shell("cmake", "-S", ROOT, "-B", build, "-G", "Ninja", *options)
    shell("cmake", "--build", build)
    assert optimisation(build) == {"baseline": "1", own: "3"}
    assert (build / PLUGINS / "built_for").read_text() == own + "\n"
    shell("cmake", "--install", build, "--prefix", lab.folder / "prefix")
    for folder in (build, lab.folder / "prefix"):
        assert optimisation(folder) == {"baseline": "3", "avx2": "3", "avx512": "3"}
        assert set(os.listdir(folder / PLUGINS)) == set(os.listdir(BUILD / PLUGINS))


def test_another_processor_runs_it_with_a_warning(lab):
    own = own_instruction_set(lab)
    if own == "baseline":
        pytest.skip("this processor can stand for no other")
    shutil.copytree(BUILD / "lib", lab.folder / "build/lib")
    (lab.folder / "build/share").symlink_to(BUILD / "share")
    lab.env["LD_PRELOAD"] = str(lab.folder / "build/lib/libfluxlab.so.1")  # which finds the plugins beside it
    lab.write(f"build/{PLUGINS}/built_for", own + "\n")
    expected = lab.run(SOD).final().density
    assert "warning" not in lab.last.stderr
    lab.env["FLUXLAB_ISA"] = "baseline"
    assert lab.run(SOD).final().density == pytest.approx(expected, rel=1e-13)
    assert f"full speed for {own} only, so with baseline" in lab.last.stderr
    assert f"cmake -DFLUXLAB_PORTABLE_SPEED=ON '{lab.folder.resolve()}/build'" in lab.last.stderr
