"""Runs the program as a user would, in a folder of the test's own."""
import csv
import ctypes
import io
import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("FLUXLAB_BUILD", ROOT / "build"))
PROGRAM = BUILD / "bin/fluxlab"
DATA = ROOT / "tests/data"
EXAMPLES = ROOT / "examples"
TEST_PLUGINS = BUILD / "tests/plugins"
SANITIZED = os.environ.get("FLUXLAB_SANITIZE") == "ON"

sys.path.insert(0, str(ROOT / "sdk/python"))
import fluxlab  # noqa: E402

FLUXES = ["godunov", "vfv", "lax_friedrichs", "rusanov", "hll", "hlle", "hllc", "roe", "ausm_plus_up", "chandrashekar"]
MUSCL = ["reconstruction=muscl", "integrator=ssprk2"]
WENO = ["reconstruction=weno5", "integrator=ssprk3"]
ORDERS = {"constant": [], "muscl": MUSCL, "weno5": WENO}

needs_mpi = pytest.mark.skipif(os.environ.get("FLUXLAB_WITH_MPI") == "OFF", reason="built without MPI")
unsanitized = pytest.mark.skipif(SANITIZED, reason="the sanitizers' runtime does not allow it")


def read_csv(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def state(density, velocity, pressure):
    return f"{{ density = {density}, velocity = {velocity}, pressure = {pressure} }}"


def riemann(left, right, extra=""):
    return f'initial = {{ name = "riemann", left = {state(*left)}, right = {state(*right)}{extra} }}\n'


def set_options(settings):
    return [word for setting in settings for word in ("--set", setting)]


def shell(*words, cwd=None, env=None):
    result = subprocess.run([str(word) for word in words], cwd=cwd, env=env, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def present_core():
    return ctypes.CDLL(None).sched_getcpu()


def asks_for_threads(words):
    return any(word == "--threads" and str(count) != "1" for word, count in zip(words, words[1:]))


class Lab:
    def __init__(self, folder, program=PROGRAM):
        self.folder = folder
        self.program = program
        self.env = {
            **os.environ,
            "XDG_CACHE_HOME": str(BUILD / "tests/cache"),
            "OMPI_ALLOW_RUN_AS_ROOT": "1",
            "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
            "OMPI_MCA_btl": "self,vader",
            "OMPI_MCA_pml": "ob1",
            "OMPI_MCA_mpi_yield_when_idle": "1",
            "OMPI_MCA_odls_base_sigkill_timeout": "0",
            # The leak checker of g++ 12 can misread a plugin's thread-local storage and crash: google/sanitizers#1322.
            "ASAN_OPTIONS": "intercept_tls_get_addr=0",
        }
        self.env.pop("FLUXLAB_PLUGIN_PATH", None)
        self.count = 0
        self.last = None

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def command(self, *words, ranks=1):
        # Open MPI leaks, and unloads its components before the leak checker could name them.
        launcher = ["mpirun", "--oversubscribe", "-x", "ASAN_OPTIONS=detect_leaks=0", "-n", ranks] if ranks > 1 else []
        # Ranks that outnumber the cores take turns anyway. One that shared its core with another suite would lose a
        # whole time slice at every message, so they all stay on this suite's core, unless threads are tried too.
        if ranks > len(os.sched_getaffinity(0)) and not asks_for_threads(words):
            launcher = ["taskset", "-c", present_core(), *launcher, "--bind-to", "none"]
        return [str(word) for word in (*launcher, self.program, *words)]

    def __call__(self, *words, status=0, ranks=1, **options):
        return self.execute(self.command(*words, ranks=ranks), status, **options)

    def execute(self, words, status=0, **options):
        self.last = subprocess.run(
            [str(word) for word in words],
            cwd=self.folder,
            env=self.env,
            text=True,
            capture_output=True,
            timeout=1500,
            errors="replace",
            **options,
        )
        assert self.last.returncode == status, self.last.stderr + self.last.stdout
        assert "Sanitizer" not in self.last.stderr and "runtime error:" not in self.last.stderr, self.last.stderr
        return self.last

    def start(self, *words, ranks=1):
        return subprocess.Popen(
            self.command(*words, ranks=ranks),
            cwd=self.folder,
            env=self.env,
            text=True,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
        )

    def _compute(self, verb, case, settings, flags, out, **options):
        self.count += 1
        file = case if isinstance(case, Path) else self.write("input.toml", case)
        folder = self.folder / (out or f"out{self.count}")
        self(verb, file, "--out", folder, *set_options(settings), *flags, **options)
        return folder

    def run(self, case, *settings, flags=(), out=None, **options):
        """`case` is a file's text or its path."""
        return fluxlab.open_run(self._compute("run", case, settings, flags, out, **options))

    def study(self, case, *settings, flags=("--no-report",), out=None, **options):
        return fluxlab.open_study(self._compute("study", case, settings, flags, out, **options))

    def fails(self, case, *settings, status=2, verb="run", flags=(), out=None, **options):
        """Returns the message, without the test's folder, whose name could hold the words that are looked for."""
        self._compute(verb, case, settings, flags, out, status=status, **options)
        return self.last.stderr.replace(f"{self.folder}/", "")

    def flux(self, name, states, *flags):
        text = self("flux", name, "--states", states, *flags).stdout
        return np.loadtxt(io.StringIO(text), delimiter=",", skiprows=1, ndmin=2)

    def check(self, name, *flags, status=0):
        report = json.loads(self("check", name, "--json", *flags, status=status).stdout)
        return {audit["name"]: audit for audit in report["audits"]}


def final_bytes(run):
    return (run.folder / "final.csv").read_bytes()


def error_columns(study):
    """errors.csv without the wall times."""
    return [list(row.values())[:6] for row in read_csv(study.folder / "errors.csv")]


def only_errors(study, quantity, scheme=0):
    case = study.cases[0]
    return study.errors(case, study.schemes(case)[scheme], quantity)


def flux_data_error(fluxes):
    """Against godunov_flux.csv, relative to |value| + the greater side's rho s^k."""
    data = np.genfromtxt(DATA / "godunov_flux.csv", delimiter=",", names=True)
    assert len(fluxes) == len(data) == 415
    errors = []
    for column, name, power in [(0, "mass", 1), (1, "momentum_x", 2), (2, "momentum_y", 2), (4, "energy", 3)]:
        sides = [
            data[f"rho_{k}"]
            * (abs(data[f"u_{k}"]) + abs(data[f"v_{k}"]) + np.sqrt(data["gamma"] * data[f"p_{k}"] / data[f"rho_{k}"]))
            ** power
            for k in "lr"
        ]
        errors.append(abs(fluxes[:, column] - data[name]) / (abs(data[name]) + np.maximum(*sides)))
    return np.max(errors)
