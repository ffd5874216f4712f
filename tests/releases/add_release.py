#!/usr/bin/env python3
"""Stores the work of a release in tests/data/releases/COMMIT, where test_releases.py finds it."""
from __future__ import annotations

import argparse
import json
import re
import shutil
import signal
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path

import cases

ROOT = Path(__file__).resolve().parents[2]


def output_of(*words: object, cwd: Path = ROOT, status: int = 0) -> str:
    result = subprocess.run([str(word) for word in words], cwd=cwd, capture_output=True, text=True)
    if result.returncode != status:
        sys.exit(f"in {cwd}, {' '.join(result.args)} ended with {result.returncode}:\n{result.stderr}{result.stdout}")
    return result.stdout


def build(commit: str, folder: Path) -> Path:
    """The packages that the commit's own quickstart names must be installed."""
    output_of("git", "archive", "--prefix=source/", "-o", folder / "source.tar", commit)
    output_of("tar", "xf", "source.tar", cwd=folder)
    output_of("cmake", "-S", "source", "-B", "source/build", "-G", "Ninja", "-DFLUXLAB_BUILD_TESTS=OFF", cwd=folder)
    output_of("cmake", "--build", "source/build", "-j2", cwd=folder)
    return folder / "source/build/bin/fluxlab"


class Release:
    """Each piece of work gets a folder with input.toml, the work itself in out/, and in end/ where it leads."""

    def __init__(self, program: Path, work: Path) -> None:
        self.program, self.work = program, work
        sections = re.split(r"^## Kind: ", output_of(program, "plugins", "--markdown"), flags=re.M)[1:]
        self.plugins = {text.split()[0]: re.findall(r"^### (\w+)", text, re.M) for text in sections}

    def begin(self, name: str, text: str) -> Path:
        folder = self.work / name
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "input.toml").write_text(text)
        return folder

    def command(self, verb: str, out: str, *flags: str) -> list[str]:
        return [str(self.program), verb, "input.toml", "--out", out, "--threads=1", *flags]

    def store_end(self, folder: Path, verb: str, kept: list[str], *flags: str) -> None:
        if (folder / "out").exists():
            shutil.copytree(folder / "out", folder / "whole")
        output_of(*self.command(verb, "whole", *flags), cwd=folder)
        (folder / "end").mkdir()
        for name in kept:
            shutil.copy(folder / "whole" / name, folder / "end")
        shutil.rmtree(folder / "whole")

    def store_checkpoint(self, name: str, text: str) -> None:
        """Halfway to the end."""
        for cells in [""] if "mesh.cells" in text else ["mesh.cells = 12\n", "mesh.cells = [6, 6]\n"]:
            folder = self.begin(f"checkpoints/{name}", cells + text)
            trial = subprocess.run(self.command("run", "out", "--dry-run"), cwd=folder, capture_output=True, text=True)
            if end := re.search(r"^end = (.*)", trial.stdout, re.M):
                break
        else:
            sys.exit(f"{name} is refused; give cases.py what it needs:\n{trial.stderr}")
        halfway = ["--set", f"time.end={float(end[1]) / 2}", "--set", "checkpoint.keep=1"]
        output_of(*self.command("run", "out", *halfway), cwd=folder)
        self.store_end(folder, "run", ["final.csv", "summary.json"], "--resume")

    def store_interrupted_study(self) -> None:
        folder = self.begin("interrupted_study", cases.SLOW_STUDY)
        words = self.command("study", "out", "--no-report")
        with subprocess.Popen(words, cwd=folder, stderr=subprocess.DEVNULL) as run:
            while run.poll() is None and not any(folder.glob("out/cache/*/checkpoint_*.h5")):
                time.sleep(0.001)
            run.send_signal(signal.SIGINT)
        if run.returncode != 1:
            sys.exit("the study ended before it could be interrupted; lengthen it in cases.py")
        self.store_end(folder, "study", ["errors.csv"], "--no-report")

    def store_all(self) -> None:
        (self.work / "checkpoints").mkdir(parents=True)
        (self.work / "checkpoints/start.csv").write_text(cases.START)
        (self.work / "plugins.json").write_text(json.dumps(self.plugins))
        for name, text in cases.checkpointed(self.plugins):
            self.store_checkpoint(name, text)
        for name, text in cases.runs(self.plugins).items():
            self.store_end(self.begin(f"runs/{name}", text), "run", ["final.csv", "summary.json"])
        folder = self.begin("unfinished_run", cases.UNFINISHED)
        output_of(*self.command("run", "out"), cwd=folder, status=1)
        output_of(*self.command("study", "out", "--no-report"), cwd=self.begin("study", cases.STUDY))
        self.store_interrupted_study()
        if "statistic" in self.plugins:
            folder = self.begin("ensemble", cases.ensemble(self.plugins))
            output_of(*self.command("run", "out"), cwd=folder)
            self.store_end(folder, "run", ["statistics.csv", "samples.csv"], "--set", "ensemble.samples=8")


def anonymous(member: tarfile.TarInfo) -> tarfile.TarInfo:
    member.uid = member.gid = member.mtime = 0
    member.uname = member.gname = ""
    return member


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit")
    parser.add_argument("--program", type=Path, help="that commit's fluxlab, if it is built already")
    arguments = parser.parse_args()
    commit = output_of("git", "rev-parse", "--short=7", arguments.commit + "^{commit}").strip()
    target = ROOT / "tests/data/releases" / commit / "work.tar.xz"
    if target.exists():
        sys.exit(f"{target} exists, and stored work is never made again")
    with tempfile.TemporaryDirectory(prefix="release_") as scratch:
        program = arguments.program.absolute() if arguments.program else build(commit, Path(scratch))
        Release(program, Path(scratch, "work")).store_all()
        target.parent.mkdir(parents=True, exist_ok=True)
        with tarfile.open(target, "w:xz") as archive:
            archive.add(Path(scratch, "work"), ".", filter=anonymous)
    print(f"{target}: {target.stat().st_size} bytes")


if __name__ == "__main__":
    main()
