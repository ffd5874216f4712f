"""Runs clang-tidy on every C and C++ source that git knows, or on those named.

The build compiles some sources once per instruction set. Each is checked once, and the solver's kernels in every
variant, which covers all branches of the SDK's vector types.
"""
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
IN_EVERY_VARIANT = "framework/solver/kernels.cpp"


def for_each_source(command: dict[str, str]) -> list[dict[str, str]]:
    """The sources of a unity build are checked alone, which also shows that each compiles without its neighbours."""
    unit = Path(command["file"])
    if unit.parent.name != "Unity":
        return [command]
    options = command["command"].rpartition(" -c ")[0]
    sources = re.findall(r'^#include "(.*)"$', unit.read_text(), re.M)
    return [{**command, "file": source, "command": f"{options} -c {shlex.quote(source)}"} for source in sources]


def distinct_commands() -> list[dict[str, str]]:
    units = json.loads((ROOT / "build/compile_commands.json").read_text())
    commands = [command for unit in units for command in for_each_source(unit)]
    chosen = {}
    for command in sorted(commands, key=lambda entry: "-march" in entry["command"], reverse=True):
        # clang cannot read the headers that g++ precompiled.
        command["command"] = re.sub(r' -include ("[^"]*|\S*)cmake_pch\.hxx"?', "", command["command"])
        chosen[command["command"] if command["file"].endswith(IN_EVERY_VARIANT) else command["file"]] = command
    return list(chosen.values())


def is_clean(database: str, source: str) -> bool:
    result = subprocess.run(
        ["clang-tidy-19", "--quiet", "-p", database, source], cwd=ROOT, capture_output=True, text=True
    )
    if result.returncode != 0:
        print(result.stdout or result.stderr, flush=True)
    return result.returncode == 0


def main() -> int:
    sources = sys.argv[1:] or subprocess.check_output(["git", "ls-files", "*.cpp", "*.c"], cwd=ROOT, text=True).split()
    commands = distinct_commands()
    built = {Path(command["file"]).resolve() for command in commands}
    unbuilt = [source for source in sources if ROOT / source not in built]
    if unbuilt:
        print("the build does not compile:", *unbuilt)
    with tempfile.TemporaryDirectory() as database, ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        Path(database, "compile_commands.json").write_text(json.dumps(commands))
        results = list(pool.map(lambda source: is_clean(database, source), sources))
    return 0 if all(results) and not unbuilt else 1


if __name__ == "__main__":
    sys.exit(main())
