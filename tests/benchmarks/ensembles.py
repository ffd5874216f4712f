"""What an ensemble of 256 samples costs beside its samples' steps, and how well it uses two cores."""
from __future__ import annotations

import time

from runner import Runner, table

FLOWS = {
    "Kelvin-Helmholtz to 0.5, Godunov": [
        "initial=kelvin_helmholtz",
        "time.end=0.5",
        "ensemble.vary.initial.seed=index",
    ],
    "four shocks, Godunov": ["initial=four_shocks", "ensemble.vary.gas.gamma.uniform=[1.3, 1.5]"],
}


def ensembles(runner: Runner) -> None:
    def seconds(settings: list[str], n: int, threads: int = 1, ranks: int = 1) -> tuple[float, float]:
        """Of the whole command, and of its samples' steps."""
        settings = [*settings, f"ensemble.samples={256 // runner.shrink}", "output=csv"]
        tries = []
        for _ in range(runner.tries):
            start = time.perf_counter()
            summary = runner.run(*settings, cells=[n // runner.shrink] * 2, threads=threads, ranks=ranks, tries=1)
            tries.append((time.perf_counter() - start, summary["solver_seconds"]))
        return min(tries)

    rows = [["flow", "mesh", "seconds on one thread", "over its samples' steps", "two threads", "two ranks"]]
    for flow, settings in FLOWS.items():
        for n in (64, 128):
            whole, steps = seconds(settings, n)
            threads = f"{whole / seconds(settings, n, threads=2)[0]:.2f}"
            ranks = f"{whole / seconds(settings, n, ranks=2)[0]:.2f}" if runner.has_mpi else ""
            rows.append([flow, f"{n}^2", f"{whole:.1f}", f"{whole / steps:.2f}", threads, ranks])
    table("Ensembles", rows)
