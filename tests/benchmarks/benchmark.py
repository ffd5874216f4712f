#!/usr/bin/env python3
"""Prints fluxlab's benchmark tables as Markdown. Run it on a quiet machine, after `./quickstart test`."""
from __future__ import annotations

import argparse
import json
import math
import os
import random
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import ratios
from accuracy import time_to_accuracy
from ensembles import ensembles
from runner import NO_SKIPPING, PEER_ROLES, ROOT, Runner, median_ratio, millions, table

SECOND_ORDER = ("flux=hllc", "reconstruction=muscl", "integrator=ssprk2")
METHODS = ("muscl_hancock", "quadrature", "finite_difference", "flux_differencing")
SHEAR_LAYER = (
    "boundary=periodic",
    "initial={ name = 'expression', density = '1 + (tanh(20*y - 5) - tanh(20*y - 15))/2', pressure = 2.5, "
    "velocity = ['(tanh(20*y - 5) - tanh(20*y - 15) - 1)/2', '0.1*sin(2*pi*x)'] }",
)
TAYLOR_GREEN = (  # at Mach 0.1
    "boundary=periodic",
    "initial={ name = 'expression', density = 1, "
    "velocity = ['sin(2*pi*x)*cos(2*pi*y)*cos(2*pi*z)', '-cos(2*pi*x)*sin(2*pi*y)*cos(2*pi*z)'], "
    "pressure = '100/gamma + (cos(4*pi*x) + cos(4*pi*y))*(cos(4*pi*z) + 2)/16' }",
)


class Benchmark:
    def __init__(self, runner: Runner) -> None:
        self.runner = runner
        self.program = runner.program
        self.scratch = runner.scratch
        self.shrink = runner.shrink
        self.tries = runner.tries

    @cached_property
    def micro(self) -> Any:
        program = self.runner.build / "tests/benchmarks/microbenchmarks"
        return json.loads(subprocess.check_output([program, str(512 // self.shrink), str(4096 // self.shrink)]))

    def shrunk(self, cells: Sequence[int]) -> list[int]:
        return [n // self.shrink for n in cells]

    def run(self, *settings: str, cells: Sequence[int] = (512, 512), **options: Any) -> dict[str, Any]:
        problem = [] if any(setting.startswith("initial=") for setting in settings) else ["initial=four_rarefactions"]
        return self.runner.run(*problem, *settings, cells=self.shrunk(cells), **options)

    def rate(self, *settings: str, **options: Any) -> float:
        return float(self.run(*settings, **options)["cell_updates_per_second"])

    def rates(self) -> None:
        check = self.run("diagnostics.quantities=total_mass", "diagnostics.stride=1000000", tries=1)
        if not math.isclose(check["diagnostics"]["total_mass"]["last"], self.micro["plain_mean_density"], rel_tol=1e-9):
            raise SystemExit("the baseline and fluxlab disagree on the mean density")
        schemes = [
            ("Godunov", ("flux=godunov",), "hllc"),
            ("HLLC", ("flux=hllc",), "hllc"),
            ("VFV", ("flux=vfv",), "rusanov"),
            ("MUSCL-HLLC, two stages", SECOND_ORDER, "second_order"),
            ("muscl_hancock", ("method=muscl_hancock",), "second_order"),
        ]
        rows = [["flow", "scheme", "rate", "the peer's", "its rate", "ratio"]]
        for name, flow, cells in [
            ("shear layer, 512^2", (*SHEAR_LAYER, "time.end=0.04"), (512, 512)),
            ("Taylor-Green, 96^3", (*TAYLOR_GREEN, "time.end=0.008"), (96, 96, 96)),
            ("four rarefactions, 512^2", ("initial=four_rarefactions", "time.end=0.1"), (512, 512)),
        ]:
            roles = {role for _, _, role in schemes} & set(self.runner.peers)
            peers = {role: self.runner.solve_by_peer(role, *flow, cells=self.shrunk(cells)).rate for role in roles}
            for scheme, settings, role in schemes:
                rate = self.rate(*flow, *settings, NO_SKIPPING, cells=cells)
                beside = [role, millions(peers[role]), f"{rate / peers[role]:.1f}"] if role in peers else [""] * 3
                rows.append([name, scheme, millions(rate), *beside])
        table("Whole runs with nothing skipped, one thread", rows)
        rates = [self.micro["plain_rate"], self.rate(NO_SKIPPING), self.rate()]
        names = ["scalar Newton loop", "fluxlab, nothing skipped", "fluxlab"]
        table(
            "Godunov on four rarefactions, to the end",
            [["code", "rate", "ratio"], *([name, millions(r), f"{r / rates[0]:.1f}"] for name, r in zip(names, rates))],
        )

    def methods(self) -> None:
        rows = [["method", "mesh", "rate", "time per update at ten times the cells", "two threads", "bytes per cell"]]
        for dimension, small, large in [(2, 512, 1624), (3, 64, 138)]:
            speed = 3.0 * dimension  # above the sum of the wave speeds
            for method in ("midpoint", *METHODS):
                # In one stage, or in ten at a CFL number near 3: about the same work for each.
                cfl, updates = (0.9, 3e7) if method in ("midpoint", METHODS[0]) else (2.4, 1.5e6)
                with_hllc = ["flux=hllc"] if method == "midpoint" else []

                def run(n: int, threads: int = 1) -> dict[str, Any]:
                    step, steps = cfl * self.shrink / (speed * n), max(2, math.ceil(updates / n**dimension))
                    timing = f"time={{ step = {step}, end = {min(steps, 1000 // self.shrink**2) * step} }}"
                    settings = ("initial=density_wave", f"method={method}", timing, NO_SKIPPING, *with_hllc)
                    return self.run(*settings, cells=[n] * dimension, threads=threads, tries=1)

                runs = self.runner.in_turns(partial(run, small), partial(run, large), partial(run, large, 2))
                rates, at_large, on_two = ([one["cell_updates_per_second"] for one in tries] for tries in runs)
                memory = runs[1][0]["peak_memory_bytes"] - runs[0][0]["peak_memory_bytes"]
                factors = (median_ratio(rates, at_large), median_ratio(on_two, at_large))
                cells = large**dimension - small**dimension
                rows.append([method, f"{small}^{dimension}", millions(max(rates)), *factors, f"{memory / cells:.0f}"])
        table("Each method with its defaults, and midpoint with HLLC, on the density wave", rows)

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
        jumps = ["initial=file", "initial.path=jumps.csv", f"time.step={0.02 / n}", f"time.end={0.06 / n}"]
        flows: list[tuple[str, Sequence[str], dict[str, Any]]] = [
            ("gamma = 5/3", ["gas.gamma=5/3"], {}),
            ("Kelvin-Helmholtz", ["initial=kelvin_helmholtz", "initial.cross_flow=0.1", "time.end=0.1"], {}),
            ("strong random jumps, three steps", jumps, {}),
            ("the same with gamma = 1.3", [*jumps, "gas.gamma=1.3"], {}),
            ("explosion in 3D, 96^3", ["initial=explosion"], {"cells": (96, 96, 96)}),
        ]
        flows += [
            (f"{isa} path, to time 0.1", ["time.end=0.1"], {"isa": isa})
            for isa in ("avx2", "baseline")
            if self.supports(isa)
        ]
        rows = [["flow", "Godunov", "HLLC", "ratio"]]
        for name, settings, options in flows:
            exact, hllc = (self.rate(*settings, f"flux={flux}", NO_SKIPPING, **options) for flux in ("godunov", "hllc"))
            rows.append([name, millions(exact), millions(hllc), f"{exact / hllc:.2f}"])
        table("Other flows and paths, nothing skipped", rows)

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
        ways = [("1 thread", 1, 1), ("2 threads", 2, 1)] + ([("2 ranks", 1, 2)] if self.runner.has_mpi else [])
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

    def busy_machine(self) -> None:
        rows = [["busy processes per core", "time with 2 threads over time with 1"]]
        for load in range(4):
            count = load * len(os.sched_getaffinity(0)) if self.shrink == 1 else load
            others = [subprocess.Popen(["sh", "-c", "while kill -0 $PPID; do :; done"]) for _ in range(count)]
            try:
                rate = partial(self.rate, "initial=four_shocks", cells=(384, 384), tries=1)
                on_one, on_two = self.runner.in_turns(rate, partial(rate, threads=2))
            finally:
                for other in others:
                    other.kill()
                    other.wait()
            rows.append([str(load), median_ratio(on_one, on_two)])
        table("A busy machine: four_shocks at 384^2, the median try", rows)

    def kernels(self) -> None:
        table(
            f"Flux kernels alone: millions of faces a second on rows of 128 in 2D, on {self.micro['processor']}",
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
        help=f"another code, in one of the roles {', '.join(PEER_ROLES)}; docs/performance.md says what it must do",
    )
    parser.add_argument("--earlier", type=Path, metavar="PROGRAM", help="an earlier fluxlab, as a yardstick")
    parser.add_argument("--smoke", action="store_true", help="tiny meshes and one try: it runs, but measures nothing")
    parser.add_argument("--figure", type=Path, default=Path("time_to_accuracy.png"), help="of error against time")
    sections: dict[str, Callable[[Benchmark], None]] = {
        "accuracy": lambda benchmark: time_to_accuracy(benchmark.runner, arguments.figure),
        "rates": Benchmark.rates,
        "methods": Benchmark.methods,
        "scaling": lambda benchmark: ratios.scaling(benchmark.runner),
        "galerkin": lambda benchmark: ratios.galerkin(benchmark.runner),
        "mhd": lambda benchmark: ratios.mhd(benchmark.runner),
        "own_equations": lambda benchmark: ratios.own_equations(benchmark.runner),
        "mapped": lambda benchmark: ratios.mapped(benchmark.runner),
        "earlier": lambda benchmark: ratios.against_earlier(benchmark.runner),
        "flows": Benchmark.other_flows,
        "sizes": Benchmark.sizes,
        "parallel": Benchmark.parallel,
        "busy": Benchmark.busy_machine,
        "ensembles": lambda benchmark: ensembles(benchmark.runner),
        "kernels": Benchmark.kernels,
        "overheads": Benchmark.overheads,
    }
    parser.add_argument("--only", action="append", choices=sections, help="one section; may be repeated")
    arguments = parser.parse_args()
    peers = {role: command for role, _, command in (peer.partition("=") for peer in arguments.peer)}
    if not set(peers) <= set(PEER_ROLES) or not all(peers.values()):
        parser.error(f"--peer takes ROLE=COMMAND with a role from {', '.join(PEER_ROLES)}")
    if "earlier" in (arguments.only or []) and arguments.earlier is None:
        parser.error("--only earlier needs --earlier PROGRAM")
    earlier = arguments.earlier and arguments.earlier.resolve()
    shrink, tries = (16, 1) if arguments.smoke else (1, 2)
    with tempfile.TemporaryDirectory() as scratch:
        runner = Runner(arguments.build.resolve(), Path(scratch), peers, shrink, tries, earlier)
        benchmark = Benchmark(runner)
        print("Rates are millions of cell updates a second.")
        for name in arguments.only or sections:
            sections[name](benchmark)


if __name__ == "__main__":
    main()
