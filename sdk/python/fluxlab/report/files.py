"""The report's files."""
from __future__ import annotations

import os
import re
from pathlib import Path


def write_whole(path: Path, content: bytes) -> None:
    temporary = path.with_name(f".{path.name}.partial")
    try:
        temporary.write_bytes(content)
        os.replace(temporary, path)
    finally:
        temporary.unlink(missing_ok=True)


def safe_stems(names: list[str]) -> list[str]:
    """Distinct parts of file names from users' names, which so can never choose a path."""
    stems: dict[str, str] = {}  # by their lower case, which some file systems cannot tell from them
    for name in names:
        stem = re.sub(r"[^A-Za-z0-9]+", "_", name).strip("_")[:60] or "study"
        while stem.lower() in stems:
            stem += f"_{len(stems)}"
        stems[stem.lower()] = stem
    return list(stems.values())
