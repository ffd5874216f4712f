"""What an ensemble of 256 samples costs beside its samples' steps, and how well it uses two cores."""
from __future__ import annotations

import time
from functools import partial

from runner import Runner, median_ratio, table

FLOWS = {
    "Kelvin-Helmholtz to 0.5, Godunov": [
        "initial=kelvin_helmholtz",
        "time.end=0.5",
        "ensemble.vary.initial.seed=index",
    ],
    "four shocks, Godunov": ["initial=four_shocks", "ensemble.vary.gas.gamma.uniform=[1.3, 1.5]"],
}


def ensembles(runner: Runner) -> None:
    def seconds(settings: list[str], n: int, threads: int, ranks: int) -> tuple[float, float]:
        """Of the whole command, and of its samples' steps."""
        settings = [*settings, f"ensemble.samples={256 // runner.shrink}", "output=csv"]
        start = time.perf_counter()
        summary = runner.run(*settings, cells=[n // runner.shrink] * 2, threads=threads, ranks=ranks, tries=1)
        return time.perf_counter() - start, summary["solver_seconds"]

    rows = [["flow", "mesh", "seconds on one thread", "over its samples' steps", "two threads", "two ranks"]]
    ways = [(1, 1), (2, 1), (1, 2)] if runner.has_mpi else [(1, 1), (2, 1)]
    for flow, settings in FLOWS.items():
        for n in (64, 128):
            alone, *shared = runner.in_turns(*(partial(seconds, settings, n, *way) for way in ways))
            whole, steps = zip(*alone)
            speed_ups = [median_ratio(whole, (total for total, _ in tries)) for tries in shared]
            rows.append([flow, f"{n}^2", f"{min(whole):.1f}", median_ratio(whole, steps), *speed_ups])
    table("Ensembles", rows)
