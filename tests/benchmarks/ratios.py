"""Ratios of two runs that take turns on one thread: to peers, to an earlier program, and between fluxlab's paths."""
from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from runner import NO_SKIPPING, ROOT, Runner, median_ratio, millions, table

# Smooth, with waves at every face. The wave speeds are about 2.5 along each axis.
DENSITY = "(1 + 0.2*sin(2*pi*x))"
PRESSURE = {2: "(1 + 0.1*cos(2*pi*(x + y)))", 3: "(1 + 0.1*cos(2*pi*(x + y + z)))"}
VELOCITY = ["(1 + 0.1*sin(2*pi*y))", "(0.5 + 0.1*sin(2*pi*x))", "(1 + 0.1*cos(2*pi*z))"]
WAVY_MESH = "mesh.map={ name = 'expression', x = 'xi + 0.02*sin(2*pi*eta)', y = 'eta + 0.02*sin(2*pi*xi)' }"


def formulas(**variables: str | list[str]) -> tuple[str, str]:
    words = ", ".join(f"{name} = {formula!r}" for name, formula in variables.items())
    return "boundary=periodic", f"initial={{ name = 'expression', {words} }}"


def smooth_gas(dimension: int) -> tuple[str, ...]:
    return formulas(density=DENSITY, velocity=VELOCITY[:dimension], pressure=PRESSURE[dimension])


@dataclass(frozen=True)
class Scheme:
    settings: tuple[str, ...]
    cfl: float  # about, by default
    updates: float  # that take some tenths of a second

    def run(self, runner: Runner, *problem: str, cells: Sequence[int], **options: Any) -> dict[str, Any]:
        """On the unit box, for about that many updates, but for two steps or more."""
        cells = [n // runner.shrink for n in cells]
        steps = max(2.0, self.updates / math.prod(cells) / runner.shrink**4)
        end = steps * self.cfl / (2.5 * sum(cells))
        return runner.run(*problem, *self.settings, f"time.end={end}", NO_SKIPPING, cells=cells, tries=1, **options)

    def rate(self, runner: Runner, *problem: str, **options: Any) -> float:
        return float(self.run(runner, *problem, **options)["cell_updates_per_second"])


SCHEMES = {
    "Godunov": Scheme(("flux=godunov",), 0.9, 2e7),
    "HLLC": Scheme(("flux=hllc",), 0.9, 2e7),
    "Rusanov": Scheme(("flux=rusanov",), 0.9, 2e7),
    "MUSCL-HLLC, two stages": Scheme(("flux=hllc", "reconstruction=muscl", "integrator=ssprk2"), 0.45, 5e6),
    "muscl_hancock": Scheme(("method=muscl_hancock",), 0.9, 1.5e7),
    "quadrature": Scheme(("method=quadrature",), 2.4, 5e5),
    "finite_difference": Scheme(("method=finite_difference",), 2.4, 8e5),
    "flux_differencing": Scheme(("method=flux_differencing",), 2.4, 1e6),
}


def compared(runner: Runner, one: Callable[[], float], other: Callable[[], float]) -> list[str]:
    """The best rate of each, and the median of the first over the second."""
    first, second = runner.in_turns(one, other)
    return [millions(max(first)), millions(max(second)), median_ratio(first, second)]


def beside_peer(runner: Runner, rate: Callable[[], float], role: str, **problem: Any) -> list[tuple[str, float, str]]:
    """Each code's best rate, and its median over the last one's."""
    measures = {"fluxlab": rate}
    if role in runner.peers:
        measures["the peer"] = partial(runner.rate_of_peer, role, problem)
    rates = runner.in_turns(*measures.values())
    return [(name, max(own), median_ratio(own, rates[-1])) for name, own in zip(measures, rates)]


def carpenter_kennedy() -> str:
    """Their integrator of order 4 in five stages, from its form in two registers."""
    kept = [0, 567301805773 / 1357537059087, 2404267990393 / 2016746695238]
    kept += [3550918686646 / 2091501179385, 1275806237668 / 842570457699]
    added = [1432997174477 / 9575080441755, 5161836677717 / 13612068292357, 1720146321549 / 2090206949498]
    added += [3134564353537 / 4481467310338, 2277821191437 / 14882151754819]
    register, total, rows = np.zeros(5), np.zeros(5), []
    for stage in range(5):
        register = np.eye(5)[stage] - kept[stage] * register
        total = total + added[stage] * register
        rows.append(total[: stage + 1].tolist())
    return f"integrator={{ name = 'butcher', a = {rows[:-1]}, b = {rows[-1]} }}"


def galerkin(runner: Runner) -> None:
    """The set-up of Ranocha et al., in trixi-framework/paper-2021-EC_performance, which takes 90 steps."""
    cells, end = ([8] * 3, 2.2) if runner.shrink == 1 else ([2] * 3, 0.1)
    swirl = "10/pi*exp((1 - x^2 - y^2)/2)"
    temperature = f"(1 - ({swirl})^2/70)"
    velocity = [f"1 - y*{swirl}", f"1 + x*{swirl}", "0"]
    vortex = formulas(density=f"{temperature}^2.5", velocity=velocity, pressure=f"10*{temperature}^3.5")
    scheme = ["method={ name = 'galerkin', degree = 3, limiter = 'none' }", "flux=ranocha", carpenter_kennedy()]
    extent = ["mesh.lower=[-5, -5, -5]", "mesh.upper=[5, 5, 5]", f"time={{ end = {end}, cfl = 0.33, control = 'cfl' }}"]

    def rate() -> float:
        return 64 * 5 * float(runner.run(*vortex, *scheme, *extent, cells=cells, tries=1)["cell_updates_per_second"])

    found = beside_peer(runner, rate, "galerkin", cells=cells, end=end)
    rows = [[name, f"{1e9 / best:.1f}", ratio] for name, best, ratio in found]
    table(
        "galerkin of degree 3 with Ranocha's flux, on a vortex in 8^3 elements",
        [["code", "ns per node and stage", "speed-up"], *rows],
    )


def mhd(runner: Runner) -> None:
    cells, end = [256 // runner.shrink] * 2, 0.25

    def rate() -> float:
        settings = ("initial=orszag_tang", "method=muscl_hancock", "flux=hlld", f"time.end={end}")
        return float(runner.run(*settings, cells=cells, tries=1)["cell_updates_per_second"])

    found = beside_peer(runner, rate, "mhd", cells=cells, end=end)
    rows = [[name, millions(best), ratio] for name, best, ratio in found]
    table("Orszag-Tang at 256^2 to time 0.25: muscl_hancock with hlld", [["code", "rate", "speed-up"], *rows])


def own_equations(runner: Runner) -> None:
    # From its source, as a user has it. The build's is for any processor, and so is slower, but it is there at once.
    plugin = "tests/plugins/own_equations"
    path = ROOT / f"{plugin}.cpp" if runner.shrink == 1 else runner.build / plugin
    rows = [["scheme", "mesh", "bundled", "the user's", "ratio"]]
    for cells in ([256] * 2, [48] * 3):
        velocity = VELOCITY[: len(cells)]
        energy = f"{PRESSURE[len(cells)]}/0.4 + {DENSITY}*({' + '.join(f'{u}^2' for u in velocity)})/2"
        own = formulas(mass=DENSITY, momentum=[f"{DENSITY}*{u}" for u in velocity], energy=energy)
        problems = [smooth_gas(len(cells)), (f"plugin_path='{path}'", "equations=plain_gas", *own)]
        for name, scheme in (("first order", SCHEMES["Rusanov"]), ("finite_difference", SCHEMES["finite_difference"])):
            rates = [partial(scheme.rate, runner, *problem, "flux=rusanov", cells=cells) for problem in problems]
            rows.append([name, f"{cells[0]}^{len(cells)}", *compared(runner, *rates)])
    table("The Euler equations as a user's plugin, with rusanov", rows)


def mapped(runner: Runner) -> None:
    rows = [["scheme", "Cartesian", "mapped", "ratio"]]
    for name, scheme in list(SCHEMES.items())[:5]:
        rate = partial(scheme.rate, runner, *smooth_gas(2), cells=[256] * 2)
        rows.append([name, *compared(runner, rate, partial(rate, WAVY_MESH))])
    table("A mapped mesh of 256^2", rows)


def against_earlier(runner: Runner) -> None:
    if runner.earlier is None:
        return
    rows = [["scheme", "mesh", "this program", "the earlier one", "ratio"]]
    for cells in ([256] * 2, [64] * 3):
        for name, scheme in SCHEMES.items():
            rate = partial(scheme.rate, runner, *smooth_gas(len(cells)), cells=cells)
            both = compared(runner, rate, partial(rate, program=runner.earlier))
            rows.append([name, f"{cells[0]}^{len(cells)}", *both])
    table("Against an earlier program, on a smooth flow", rows)


def scaling(runner: Runner) -> None:
    hancock = Scheme(("method=muscl_hancock",), 0.9, 2e7)
    elements = Scheme(("method=galerkin",), 0.45, 4e4)
    water = ("equations=shallow_water", *formulas(depth=f"0.2*{DENSITY}", velocity=VELOCITY[:2]))
    box = "mesh.solid=[{ lower = [0.25, 0.25], upper = [0.5, 0.5] }]"
    plane = ([512, 512], [1280, 2048])
    paths = [
        ("galerkin", elements, smooth_gas(2), [128, 128], [320, 512]),
        ("galerkin", Scheme(elements.settings, 0.45, 1e4), ("initial=density_wave",), [16, 16, 16], [40, 32, 32]),
        ("mhd", hancock, ("initial=orszag_tang",), *plane),
        ("shallow_water", hancock, water, *plane),
        ("burgers", hancock, ("equations=burgers", *formulas(u=f"2*{PRESSURE[2]}")), *plane),
        ("a solid box", hancock, (*smooth_gas(2), box), *plane),
        ("a mapped mesh", hancock, (*smooth_gas(2), WAVY_MESH), *plane),
    ]
    rows = [["path", "mesh", "rate", "time per update at ten times the cells", "bytes per cell"]]
    for name, scheme, problem, small, large in paths:
        runs = runner.in_turns(*(partial(scheme.run, runner, *problem, cells=cells) for cells in (small, large)))
        rates, at_large = ([one["cell_updates_per_second"] for one in tries] for tries in runs)
        memory = runs[1][0]["peak_memory_bytes"] - runs[0][0]["peak_memory_bytes"]
        per_cell = f"{memory / (math.prod(large) - math.prod(small)):.0f}"
        rows.append([name, f"{small[0]}^{len(small)}", millions(max(rates)), median_ratio(rates, at_large), per_cell])
    table("Other equations and meshes with muscl_hancock, and galerkin with its defaults", rows)
