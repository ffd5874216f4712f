"""Runs clang-tidy on every C and C++ source that git knows, or on those named.

Most of clang-tidy's time goes into walking the standard library, Eigen, fmt and Catch2, so the sources of a group are
checked as one unit. They are concatenated and not included, since some checks look only at the main file. A source
that the build too joins with others is also parsed alone, which shows that it has its own includes.

The build compiles some sources once per instruction set. Each is checked once, and the solver's kernels in every
variant, which covers all branches of the SDK's vector types.
"""
from __future__ import annotations

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
IN_EVERY_VARIANT = "framework/solver/kernels.cpp"
ENTRY_POINTS = ["fluxlab_entry", "fluxlab_declare_plugins", "LLVMFuzzerTestOneInput"]
# Parsed once for all the sources that are parsed alone. includes.py finds the includes that this hides.
PRECOMPILED = "algorithm chrono filesystem fstream functional map memory optional set span fmt/format.h Eigen/Core"
# The first pattern that matches a C++ source is its group. Any other source goes with those of its folder.
GROUPS = [
    r"framework/parallel/ranks_serial|examples/library/|tests/fuzz/",
    r"plugins/",
    r"sdk/templates/|examples/|tests/plugins/",
]


@dataclass(frozen=True)
class Source:
    path: Path
    options: tuple[str, ...]  # the compiler, then its options; each with its argument
    joined: bool  # whether the build compiles it in one unit with others

    @property
    def name(self) -> str:
        return str(self.path.relative_to(ROOT))

    @property
    def preprocessor_options(self) -> list[str]:
        return [option for option in self.options if re.match("-[DI]|-isystem|-std", option)]

    @property
    def configures_a_header(self) -> bool:
        """With a macro, so it must be the first of a unit to include that."""
        return "#define" in self.path.read_text().partition("#include")[0]

    @property
    def processor(self) -> str:
        return next((option for option in self.options if option.startswith("-march")), "")


def sources_of(command: dict[str, str]) -> list[Source]:
    # clang cannot read the headers that g++ precompiled.
    words = shlex.split(command["command"].rpartition(" -o ")[0])
    options = re.sub(r"\0-include\0[^\0]*cmake_pch\.hxx", "", "\0".join(words)).replace("-isystem\0", "-isystem")
    unit = Path(command["file"])
    paths = re.findall(r'^#include "(.*)"$', unit.read_text(), re.M) if unit.parent.name == "Unity" else [unit]
    return [Source(Path(path).resolve(), tuple(options.split("\0")), len(paths) > 1) for path in paths]


def distinct_sources() -> list[Source]:
    commands = json.loads((ROOT / "build/compile_commands.json").read_text())
    sources = [source for command in commands for source in sources_of(command)]
    chosen: dict[tuple[Path, str], Source] = {}
    for source in sorted(sources, key=lambda source: source.processor):
        chosen.setdefault((source.path, source.processor if source.name == IN_EVERY_VARIANT else ""), source)
    return sorted(chosen.values(), key=lambda source: (not source.configures_a_header, source.path))


def grouped(sources: list[Source]) -> list[list[Source]]:
    """The longest first, so that no core is left alone with one at the end."""
    groups = defaultdict(list)
    for source in sources:
        group = next((pattern for pattern in GROUPS if re.match(pattern, source.name)), str(source.path.parent))
        groups[source.name if source.path.suffix == ".c" else group, source.processor].append(source)
    return sorted(groups.values(), key=lambda group: -sum(source.path.stat().st_size for source in group))


def lines_in_unit(source: Source, number: int) -> list[tuple[str, str]]:
    """Each with the place that it came from."""

    def from_anywhere(include: re.Match[str]) -> str:
        beside = source.path.parent / include[1]
        return f'#include "{beside}"' if beside.is_file() else include[0]

    text = re.sub(r'^#include "(.*)"', from_anywhere, source.path.read_text(), flags=re.M)
    lines = [(line, f"{source.path}:{index}") for index, line in enumerate(text.split("\n"), 1)]
    start, end = lines[0][1], lines[-1][1]
    if re.search(r"^FLUXLAB_(EXPORT_PLUGINS|LIBRARY)\(", text, re.M) and not re.search(r"^namespace \w+ {", text, re.M):
        # Libraries know nothing of each other's names.
        body = 1 + max(index for index, (line, _) in enumerate(lines) if line.startswith("#include"))
        lines = [*lines[:body], (f"namespace library_{number} {{", start), *lines[body:], ("}", end)]
    # Any macro also makes readability-duplicate-include forget the earlier sources.
    before = [(f"#define {entry} {entry}_{number}", start) for entry in ENTRY_POINTS]
    return [*before, *lines, *((f"#undef {entry}", end) for entry in ENTRY_POINTS)]


def complaints(command: list[str]) -> str:
    result = subprocess.run(command, cwd=ROOT / "build", capture_output=True, text=True)
    return "" if result.returncode == 0 else result.stdout or result.stderr or f"{shlex.join(command)} failed\n"


def findings(group: list[Source], folder: Path) -> str:
    lines = [line for number, source in enumerate(group) for line in lines_in_unit(source, number)]
    unit = group[0].path
    if len(group) > 1:
        # It gets the settings of its first source's folder.
        unit = folder / group[0].name
        unit.parent.mkdir(parents=True, exist_ok=True)
        unit.write_text("".join(line + "\n" for line, _ in lines))
    more = [option for source in group for option in source.preprocessor_options]
    options = dict.fromkeys([*group[0].options[1:], *more])
    report = complaints(["clang-tidy-19", "--quiet", str(unit), "--", *options])
    if len(group) == 1:
        return report
    return re.sub(re.escape(str(unit)) + r":(\d+)", lambda place: lines[int(place[1]) - 1][1], report)


def precompile(source: Source, folder: Path) -> str:
    header = folder / "libraries.hpp"
    header.write_text("".join(f"#include <{name}>\n" for name in PRECOMPILED.split()))
    options = [option for option in source.preprocessor_options if not option.startswith("-D")]
    return complaints(["clang++-19", "-w", "-fpch-instantiate-templates", *options, str(header), "-o", f"{header}.pch"])


def errors_alone(source: Source, folder: Path) -> str:
    options = ["-include-pch", f"{folder}/libraries.hpp.pch", *source.preprocessor_options]
    return complaints(["clang++-19", "-w", "-fsyntax-only", *options, str(source.path)])


def main() -> int:
    names = sys.argv[1:] or subprocess.check_output(["git", "ls-files", "*.cpp", "*.c"], cwd=ROOT, text=True).split()
    wanted = {(ROOT / name).resolve() for name in names}
    sources = [source for source in distinct_sources() if source.path in wanted]
    unbuilt = wanted - {source.path for source in sources}
    if unbuilt:
        print("the build does not compile:", *sorted(unbuilt))
    failed = bool(unbuilt)
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        for settings in subprocess.check_output(["git", "ls-files", "*.clang-tidy"], cwd=ROOT, text=True).split():
            Path(folder, settings).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / settings, Path(folder, settings))
        groups = grouped(sources)
        jobs = [pool.submit(findings, group, Path(folder)) for group in groups]
        if joined := [source for group in groups for source in group if source.joined and len(group) > 1]:
            print(precompile(joined[0], Path(folder)), end="")
            jobs += [pool.submit(errors_alone, source, Path(folder)) for source in joined]
        for report in (job.result() for job in jobs):
            print(report, end="", flush=True)
            failed = failed or bool(report)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
