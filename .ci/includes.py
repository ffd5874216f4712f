"""Finds sources that use a standard name without including its header. With --fix, adds the headers.

Each release of a standard library includes fewer of its own headers by chance, so such a source breaks on a later
system than the one on which it was written. A header counts if the file, or one of the project's own headers that it
includes, names it. The same goes for fmt.
"""
import functools
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SEARCH_PATH = (ROOT, ROOT / "sdk/include", ROOT / "framework/include")

# Patterns of names in std, by header. Those that many headers declare, such as size_t and begin, are left out.
DECLARED = {
    "algorithm": "adjacent_find (all|any|none)_of binary_search clamp copy(_if|_n|_backward)? count(_if)? equal "
    "fill(_n)? find(_if|_if_not|_first_of)? for_each generate is_sorted (lower|upper)_bound "
    "(min|max|minmax)(_element)? mismatch nth_element (stable_)?(partition|sort) partition_point remove_if "
    "replace(_if)? reverse rotate shuffle transform unique",
    "array": "array to_array",
    "atomic": "atomic memory_order.*",
    "bit": "bit_(cast|ceil|floor|width) count[lr]_zero endian has_single_bit popcount",
    "cctype": "is(alnum|alpha|cntrl|digit|lower|print|space|upper|xdigit) to(lower|upper)",
    "charconv": "(from|to)_chars chars_format",
    "chrono": "chrono",
    "cmath": "a?(cos|sin|tan)h? atan2 cbrt ceil copysign erfc? exp(2|m1)? fabs floor fma fmod frexp hypot ilogb "
    "is(finite|inf|nan|normal) ldexp lerp log(10|1p|2)? l?l?round nan nextafter pow remainder signbit sqrt trunc",
    "complex": "complex",
    "condition_variable": "condition_variable",
    "csignal": "raise signal",
    "cstdint": r"u?int(\d+|max|ptr)_t",
    "cstdio": "FILE f(close|eof|error|flush|open|puts|read|write) (f|sn)?printf",
    "cstdlib": "_Exit abort aligned_alloc free getenv malloc strto[dl]",
    "cstring": "mem(cmp|cpy|move|set) str(cmp|len)",
    "deque": "deque",
    "exception": "(current|rethrow)_exception exception_ptr",
    "filesystem": "filesystem",
    "fstream": "[io]?fstream",
    "functional": "c?ref function (greater|less)(_equal)? invoke multiplies plus",
    "future": "async future launch",
    "iostream": "cerr cin cout",
    "iterator": "back_inserter distance inserter next prev",
    "limits": "numeric_limits",
    "list": "list",
    "map": "(multi)?map",
    "memory": "make_(shared|unique) (shared|unique|weak)_ptr",
    "mutex": "call_once lock_guard mutex once_flag (scoped|unique)_lock",
    "numbers": "numbers",
    "numeric": "accumulate gcd inner_product iota lcm midpoint partial_sum (transform_)?reduce",
    "optional": "nullopt optional",
    "random": "mt19937.* .*_distribution random_device seed_seq",
    "regex": "regex.* smatch sregex_iterator",
    "set": "(multi)?set",
    "span": "span",
    "sstream": "[io]?stringstream",
    "stdexcept": "(domain|length|logic|overflow|range|runtime)_error invalid_argument out_of_range",
    "string": "getline sto(d|i|l|ll|ull) string to_string",
    "string_view": "(u32)?string_view",
    "system_error": "errc error_code generic_category system_error",
    "thread": "this_thread thread",
    "tuple": "apply tie tuple",
    "type_traits": "conditional_t decay_t integral_constant is_.*_v remove_.*_t",
    "unordered_map": "unordered_map",
    "unordered_set": "unordered_set",
    "utility": "exchange (make_)?(index|integer)_sequence",
    "variant": "get_if holds_alternative variant visit",
    "vector": "vector",
}
INCLUDE = re.compile(r'^#include [<"](.+)[>"]', re.MULTILINE)


@functools.cache
def header_of(name: str) -> str:
    return next((header for header, names in DECLARED.items() if re.fullmatch(names.replace(" ", "|"), name)), "")


@functools.cache
def included(file: Path) -> frozenset[str]:
    names = set(INCLUDE.findall(file.read_text()))
    for name in list(names):
        for folder in (file.parent, *SEARCH_PATH):
            if (folder / name).is_file():
                names |= included(folder / name)
                break
    return frozenset(names)


def missing(file: Path) -> list[str]:
    code = re.sub(r"//.*", "", file.read_text())
    needed = {header_of(name) for name in re.findall(r"\bstd::(\w+)", code)}
    if "fmt::" in code and not any(name.startswith("fmt/") for name in included(file)):
        needed.add("fmt/format.h")
    return sorted(needed - included(file) - {""})


def add(file: Path, headers: list[str]) -> None:
    """After the first include, from where clang-format sorts them."""
    lines = file.read_text().splitlines(keepends=True)
    place = 1 + min(
        (n for n, line in enumerate(lines) if INCLUDE.match(line)),
        default=lines.index("#pragma once\n") + 1 if "#pragma once\n" in lines else -1,
    )
    lines[place:place] = [f"#include <{header}>\n" for header in headers]
    file.write_text("".join(lines))
    subprocess.run(["clang-format-19", "-i", file], check=True)


def main() -> int:
    # Headers first, since what they gain reaches the sources.
    names = sorted(
        subprocess.check_output(["git", "ls-files", "*.cpp", "*.hpp"], cwd=ROOT, text=True).splitlines(),
        key=lambda name: (name.endswith(".cpp"), len(included(ROOT / name))),
    )
    status = 0
    for name in names:
        if headers := missing(ROOT / name):
            print(f"{name} lacks", *(f"<{header}>" for header in headers))
            if "--fix" in sys.argv:
                add(ROOT / name, headers)
                included.cache_clear()
            else:
                status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
