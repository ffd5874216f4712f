#!/usr/bin/env python3
"""Prints fluxlab's benchmark tables as Markdown. Run it on a quiet machine, after `./quickstart test`."""
from __future__ import annotations

import argparse
import json
import math
import os
import random
import re
import shlex
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
PEER_ROLES = ("hllc", "rusanov", "second_order")
SECOND_ORDER = ("flux=hllc", "reconstruction=muscl", "integrator=ssprk2")
NO_SKIPPING = "solver.skip_uniform=false"


def table(title: str, rows: Iterable[Sequence[str]]) -> None:
    lines = [f"| {' | '.join(row)} |" for row in rows]
    print(f"\n### {title}\n", lines[0], "|" + "---|" * (lines[0].count("|") - 1), *lines[1:], sep="\n", flush=True)


def millions(rate: float) -> str:
    return f"{rate / 1e6:.{0 if rate >= 1e8 else 1}f}"


class Benchmark:
    def __init__(self, build: Path, scratch: Path, shrink: int, tries: int) -> None:
        self.program = str(build / "bin/fluxlab")
        self.scratch = scratch
        self.shrink = shrink
        self.tries = tries
        (scratch / "case.toml").write_text('initial = "four_rarefactions"\noutput = []\n')
        command = [str(build / "tests/benchmarks/microbenchmarks"), str(512 // shrink), str(4096 // shrink)]
        self.micro: dict[str, Any] = json.loads(subprocess.check_output(command))

    def run(
        self,
        *settings: str,
        cells: Sequence[int] = (512, 512),
        threads: int = 1,
        ranks: int = 1,
        isa: str = "",
        tries: int = 0,
    ) -> dict[str, Any]:
        """The summary of the fastest try."""
        command = ["mpirun", "--oversubscribe", "-n", str(ranks)] if ranks > 1 else []
        command += [self.program, "run", "case.toml", "--out", "out", "--force", "--threads", str(threads)]
        for setting in (f"mesh.cells={[n // self.shrink for n in cells]}", *settings):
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

    def rate(self, *settings: str, **options: Any) -> float:
        return float(self.run(*settings, **options)["cell_updates_per_second"])

    def peer_rate(self, command: str) -> float:
        rates = []
        for _ in range(min(2, self.tries)):
            last_line = subprocess.check_output(shlex.split(command), text=True).strip().splitlines()[-1]
            rates.append(float(re.findall(r"\d[\d.]*(?:[eE][-+]?\d+)?", last_line)[-1]))
        return max(rates)

    def headline(self, peers: dict[str, str]) -> None:
        check = self.run("diagnostics.quantities=total_mass", "diagnostics.stride=1000000", tries=1)
        if not math.isclose(check["diagnostics"]["total_mass"]["last"], self.micro["plain_mean_density"], rel_tol=1e-9):
            raise SystemExit("the baseline and fluxlab disagree on the mean density")
        others = {f"peer's {role}": self.peer_rate(command) for role, command in peers.items()}
        others["scalar Newton loop"] = self.micro["plain_rate"]
        rows = [["scheme", "rate", "nothing skipped", "against", "its rate", "ratio", "nothing skipped"]]
        for name, settings, rivals in [
            ("Godunov", ("flux=godunov",), ["peer's hllc", "scalar Newton loop"]),
            ("HLLC", ("flux=hllc",), ["peer's hllc"]),
            ("VFV", ("flux=vfv",), ["peer's rusanov"]),
            ("MUSCL-HLLC, two stages", SECOND_ORDER, ["peer's second_order"]),
        ]:
            rates = [self.rate(*settings), self.rate(*settings, NO_SKIPPING)]
            beside = [
                [rival, millions(others[rival]), *(f"{rate / others[rival]:.1f}" for rate in rates)]
                for rival in rivals
                if rival in others
            ]
            rows += [[name, *map(millions, rates), *cells] for cells in beside or [["", "", "", ""]]]
        table("Whole runs: four_rarefactions, one thread", rows)

    def other_flows(self) -> None:
        n = 512 // self.shrink
        numbers = random.Random(1)
        with open(self.scratch / "jumps.csv", "w") as file:
            print("x,y,density,velocity_x,velocity_y,pressure", file=file)
            for cell in range(n * n):
                state = [
                    10 ** numbers.uniform(-1, 1),
                    numbers.uniform(-1, 1),
                    numbers.uniform(-1, 1),
                    10 ** numbers.uniform(-1, 1),
                ]
                print((cell % n + 0.5) / n, (cell // n + 0.5) / n, *state, sep=",", file=file)
        flows: list[tuple[str, Sequence[str], dict[str, Any]]] = [
            ("gamma = 5/3", ["gas.gamma=5/3"], {}),
            (
                "Kelvin-Helmholtz, no uniform region",
                ["initial=kelvin_helmholtz", "initial.cross_flow=0.1", "time.end=0.1"],
                {},
            ),
            (
                "strong random jumps, three steps",
                ["initial=file", "initial.path=jumps.csv", f"time.step={0.02 / n}", f"time.end={0.06 / n}"],
                {},
            ),
            ("explosion in 3D, 96^3", ["initial=explosion"], {"cells": (96, 96, 96)}),
        ]
        flows += [
            (f"{isa} path, to time 0.1", ["time.end=0.1"], {"isa": isa})
            for isa in ("avx2", "baseline")
            if self.supports(isa)
        ]
        table(
            "Other flows and paths, nothing skipped",
            [
                ["flow", "Godunov", "HLLC"],
                *(
                    [
                        name,
                        *(
                            millions(self.rate(*settings, f"flux={flux}", NO_SKIPPING, **options))
                            for flux in ("godunov", "hllc")
                        ),
                    ]
                    for name, settings, options in flows
                ),
            ],
        )

    def supports(self, isa: str) -> bool:
        environment = {**os.environ, "FLUXLAB_ISA": isa}
        return subprocess.run([self.program, "plugins"], env=environment, capture_output=True).returncode == 0

    def sizes(self) -> None:
        def steps_on(n: int, dimension: int, steps: int, *settings: str) -> dict[str, Any]:
            step = 0.04 * self.shrink / n
            return self.run(
                "flux=vfv",
                f"time.step={step}",
                f"time.end={steps * step}",
                *settings,
                cells=[n] * dimension,
                tries=min(2, self.tries),
            )

        speed = "cell_updates_per_second"
        large = steps_on(4096, 2, 40, NO_SKIPPING)
        limit = self.micro["in_place_pass"]
        cubes = [steps_on(n, 3, steps, NO_SKIPPING)[speed] for n, steps in ((64, 400), (256, 15))]
        table(
            "Large meshes: VFV, one thread, nothing skipped",
            [
                ["measure", "value"],
                ["one in-place pass over 4096^2 x 4 doubles", millions(limit)],
                ["rate at 4096^2", f"{millions(large[speed])}, {100 * large[speed] / limit:.0f}% of that pass"],
                [
                    "time per update, 4096^2 over 512^2",
                    f"{steps_on(512, 2, 800, NO_SKIPPING)[speed] / large[speed]:.2f}",
                ],
                ["time per update, 256^3 over 64^3", f"{cubes[0] / cubes[1]:.2f}"],
                ["memory at 4096^2", f"{large['peak_memory_bytes'] / 1e6:.0f} MB"],
            ],
        )

    def parallel(self) -> None:
        ways = [("1 thread", 1, 1), ("2 threads", 2, 1)] + ([("2 ranks", 1, 2)] if self.has_mpi() else [])
        runs = [
            self.run("time.end=0.012", NO_SKIPPING, cells=(2048, 2048), threads=threads, ranks=ranks)
            for _, threads, ranks in ways
        ]
        rates = [run["cell_updates_per_second"] for run in runs]
        table(
            "Threads and ranks: Godunov at 2048^2, nothing skipped",
            [
                ["", "rate", "speed-up", "MB per rank"],
                *(
                    [way[0], millions(rate), f"{rate / rates[0]:.2f}", f"{run['peak_memory_bytes'] / 1e6:.0f}"]
                    for way, rate, run in zip(ways, rates, runs)
                ),
            ],
        )

    def has_mpi(self) -> bool:
        return (
            shutil.which("mpirun") is not None
            and "FLUXLAB_WITH_MPI:BOOL=ON" in (Path(self.program).parents[1] / "CMakeCache.txt").read_text()
        )

    def kernels(self) -> None:
        table(
            "Flux kernels alone: millions of faces a second on rows of 128 in 2D",
            [
                ["flux", "jumps of 1e-6", "jumps of 1e-3", "unrelated states"],
                *([name, *map(millions, rates)] for name, rates in self.micro["kernels"].items()),
            ],
        )

    def overheads(self) -> None:
        def seconds(*arguments: str | Path) -> float:
            times = []
            for _ in range(self.tries):
                start = time.perf_counter()
                subprocess.run(
                    [self.program, *arguments, "--out", self.scratch / "timed", "--force"],
                    check=True,
                    stdout=subprocess.DEVNULL,
                )
                times.append(time.perf_counter() - start)
            return min(times)

        studies = [
            ROOT / f"examples/paper/{name}.toml"
            for name in ("contact", "rarefaction", "shock", "double_rarefaction", "sod")
        ]
        table(
            "Overheads",
            [
                ["measure", "value"],
                [
                    "a row's time with Rusanov's flux as a plugin, over that with it inlined",
                    f"{self.micro['boundary_cost']:.3f}",
                ],
                ["a whole run of examples/sod.toml", f"{1e3 * seconds('run', ROOT / 'examples/sod.toml'):.0f} ms"],
                ["the five 1D studies, without the report", f"{seconds('study', *studies, '--no-report'):.2f} s"],
            ],
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=ROOT / "build", help="the build folder")
    parser.add_argument(
        "--peer",
        action="append",
        default=[],
        metavar="ROLE=COMMAND",
        help=f"another code, in one of the roles {', '.join(PEER_ROLES)}. The command must run "
        "four_rarefactions at 512^2 on one thread, and print its cell updates a second last",
    )
    parser.add_argument("--smoke", action="store_true", help="tiny meshes and one try: it runs, but measures nothing")
    arguments = parser.parse_args()
    peers = {role: command for role, _, command in (peer.partition("=") for peer in arguments.peer)}
    if not set(peers) <= set(PEER_ROLES) or not all(peers.values()):
        parser.error(f"--peer takes ROLE=COMMAND with a role from {', '.join(PEER_ROLES)}")
    with tempfile.TemporaryDirectory() as scratch:
        benchmark = Benchmark(arguments.build.resolve(), Path(scratch), *((16, 1) if arguments.smoke else (1, 3)))
        print(f"{benchmark.micro['processor']}. Rates are millions of cell updates a second.")
        benchmark.headline(peers)
        for section in (
            benchmark.other_flows,
            benchmark.sizes,
            benchmark.parallel,
            benchmark.kernels,
            benchmark.overheads,
        ):
            section()


if __name__ == "__main__":
    main()
