"""Runs fluxlab, and other codes on the same data, for the benchmarks."""
from __future__ import annotations

import json
import os
import shlex
import shutil
import statistics
import subprocess
import sys
import tomllib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "sdk/python"))
import fluxlab  # noqa: E402

PEER_ROLES = ("hllc", "rusanov", "second_order", "fourth_order", "galerkin", "mhd")
NO_SKIPPING = "solver.skip_uniform=false"
Result = TypeVar("Result")


def table(title: str, rows: Iterable[Sequence[str]]) -> None:
    lines = [f"| {' | '.join(row)} |" for row in rows]
    print(f"\n### {title}\n", lines[0], "|" + "---|" * (lines[0].count("|") - 1), *lines[1:], sep="\n", flush=True)


def millions(rate: float) -> str:
    return f"{rate / 1e6:.{0 if rate >= 1e8 else 1}f}" if rate >= 1e6 else f"{rate / 1e6:.2g}"


def median_ratio(above: Iterable[float], below: Iterable[float]) -> str:
    return f"{statistics.median(one / other for one, other in zip(above, below, strict=True)):.2f}"


@dataclass
class Outcome:
    seconds: float
    rate: float
    density: NDArray[np.float64]


@dataclass
class Runner:
    build: Path
    scratch: Path
    peers: dict[str, str]
    shrink: int
    tries: int
    earlier: Path | None = None  # a program to compare with

    @property
    def program(self) -> str:
        return str(self.build / "bin/fluxlab")

    @property
    def has_mpi(self) -> bool:
        built_with_it = "FLUXLAB_WITH_MPI:BOOL=ON" in (self.build / "CMakeCache.txt").read_text()
        return built_with_it and shutil.which("mpirun") is not None

    @property
    def peer_folder(self) -> Path:
        (self.scratch / "peer").mkdir(exist_ok=True)
        return self.scratch / "peer"

    def in_turns(self, *measures: Callable[[], Result]) -> list[tuple[Result, ...]]:
        """Each measure's results in several rounds. A ratio within a round sees little of the machine's drift."""
        return list(zip(*([measure() for measure in measures] for _ in range(2 * self.tries - 1))))

    def run(
        self,
        *settings: str,
        cells: Sequence[int],
        threads: int = 1,
        ranks: int = 1,
        isa: str = "",
        tries: int = 0,
        program: Path | None = None,
    ) -> dict[str, Any]:
        """The summary of the fastest try."""
        (self.scratch / "case.toml").write_text("output = []\n")
        command = ["mpirun", "--oversubscribe", "-n", str(ranks)] if ranks > 1 else []
        command += [str(program or self.program), "run", "case.toml", "--out", "out", "--force", "-q"]
        command += ["--threads", str(threads)]
        for setting in (f"mesh.cells={list(cells)}", *settings):
            command += ["--set", setting]
        environment = {**os.environ, "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
        summaries: list[dict[str, Any]] = []
        for _ in range(tries or self.tries):
            subprocess.run(
                command,
                cwd=self.scratch,
                check=True,
                stdout=subprocess.DEVNULL,
                env={**environment, "FLUXLAB_ISA": isa} if isa else environment,
            )
            summaries.append(json.loads((self.scratch / "out/summary.json").read_text()))
        return max(summaries, key=lambda summary: float(summary["cell_updates_per_second"]))

    def solve(self, *settings: str, cells: Sequence[int], tries: int = 0) -> Outcome:
        summary = self.run(*settings, NO_SKIPPING, "output=csv", cells=cells, tries=tries)
        density = fluxlab.open_run(self.scratch / "out").final().density
        return Outcome(summary["solver_seconds"], summary["cell_updates_per_second"], density)

    def call_peer(self, role: str) -> tuple[float, float]:
        """Its seconds and its updates."""
        words = subprocess.check_output(shlex.split(self.peers[role]), cwd=self.peer_folder, text=True).split()
        return float(words[-1]), float(words[-2])

    def rate_of_peer(self, role: str, problem: dict[str, Any]) -> float:
        """For a role that has one problem, whose initial data the peer makes itself."""
        (self.peer_folder / "problem.json").write_text(json.dumps(problem))
        seconds, updates = self.call_peer(role)
        return updates / seconds

    def solve_by_peer(self, role: str, *settings: str, cells: Sequence[int]) -> Outcome:
        """The peer gets fluxlab's own initial averages; docs/performance.md has the protocol."""
        end = self.run(*settings, cells=[8] * len(cells), tries=1)["time"]
        self.run(*settings, "time.end=0", "output=csv", cells=cells, tries=1)
        case = tomllib.loads((self.scratch / "out/case.toml").read_text())
        field, gamma = fluxlab.open_run(self.scratch / "out").final(), case["gas"]["gamma"]
        velocity = np.concatenate([field.velocity, np.zeros((3 - len(cells), *field.density.shape))])
        energy = field.pressure / (gamma - 1) + 0.5 * field.density * (velocity**2).sum(axis=0)
        folder = self.peer_folder
        np.array([field.density, *(field.density * velocity), energy]).tofile(folder / "initial.bin")
        boundary = case["boundary"]["x_lower"]["name"]
        (folder / "problem.json").write_text(
            json.dumps({**case["mesh"], "gamma": gamma, "end": end, "boundary": boundary})
        )
        timings: list[tuple[float, float]] = []
        while len(timings) < self.tries and sum(seconds for seconds, _ in timings) < 5:
            timings.append(self.call_peer(role))
        best, count = min(timings)
        return Outcome(best, count / best, np.fromfile(folder / "density.bin").reshape(field.density.shape))
