"""What a result tells the `file` plugin beside its values. A Field keeps it, as its folder may be overwritten."""
from __future__ import annotations

import json
import re
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

_HEADING = "# Written by fluxlab"


@dataclass(frozen=True)
class Origin:
    case: str  # the resolved case, with the equations, the domain and the boundaries
    values: str | None  # "averages", "points", or in subcells "constant"; if the run left a summary

    def table(self, name: str) -> dict[str, Any]:
        """One of the case's. That of the Euler equations is empty, and all are before Python 3.11."""
        try:
            import tomllib

            return dict(tomllib.loads(self.case).get(name, {}))
        except (ImportError, ValueError):
            return {}

    def files(self) -> dict[str, str]:
        """Those that make a final.csv beside them a result of this run."""
        keys = ["values", "subcell_values"] if "subdivide" in self.case else ["values"]
        return {"case.toml": f"{_HEADING}\n{self.case}", "summary.json": json.dumps(dict.fromkeys(keys, self.values))}


def _is_result(path: Path) -> bool:
    return path.stem in ("final", "final_subcells") or path.stem.startswith("snapshot_")


@lru_cache(maxsize=8)
def _variables_in(summary: Path, version: tuple[int, int]) -> dict[str, int]:
    try:
        return dict(json.loads(summary.read_bytes())["equations"]["primitive"])
    except (KeyError, TypeError, ValueError):
        return {}


def variables_beside(path: Path) -> dict[str, int]:
    """Each primitive variable's count of components, if the file lies in a result that says so."""
    summary = path.absolute().with_name("summary.json")
    if not _is_result(path) or not summary.is_file():
        return {}
    return _variables_in(summary, (summary.stat().st_mtime_ns, summary.stat().st_size))


def lower_corner_beside(path: Path) -> tuple[float, ...]:
    """Of the mesh, if the file lies in a result that says so."""
    case = path.with_name("case.toml")
    text = case.read_text(encoding="utf-8", errors="replace") if case.is_file() else ""
    return tuple(Origin(text, None).table("mesh").get("lower", ())) if text.startswith(_HEADING) else ()


def origin_of(path: Path) -> Origin | None:
    is_result = _is_result(path)
    case, summary = path.with_name("case.toml"), path.with_name("summary.json")
    if path.suffix == ".hdf":
        import h5py

        with h5py.File(path, "r") as file:
            text = file["fluxlab/case"][()].decode(errors="replace")
    else:
        text = case.read_text(encoding="utf-8", errors="replace") if is_result and case.is_file() else ""
        if not text.startswith(_HEADING):
            return None
    # A summary lists every snapshot, so parsing it for each of them would take a time that grows with their square.
    about = summary.read_text(encoding="utf-8", errors="replace") if is_result and summary.is_file() else ""
    ending = "_subcells.vti" if path.stem.endswith("_subcells") else path.suffix
    key = "subcell_values" if re.search(rf'"subdivide": {{[^}}]*"{ending}"', about) else "values"
    stated = re.search(f'"{key}": "(averages|points|constant)"', about)
    return Origin(text, stated[1] if stated else None)
