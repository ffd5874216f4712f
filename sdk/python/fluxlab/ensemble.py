"""Statistics, and the samples of an ensemble."""
from __future__ import annotations

import csv
import json
import math
import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .documents import Document, ResultError, as_array, read_document
from .fields import component_names
from .geometry import OnMesh, Placement

if TYPE_CHECKING:
    from .documents import Array


@dataclass(frozen=True, eq=False)
class Statistics(Mapping[str, "Array"], OnMesh):
    """Fields by their names, such as density_mean. Arrays are indexed [x], [y, x] or [z, y, x]."""

    coordinates: tuple[Array, ...]  # the cells' midpoints along x, y, z; on a mapped mesh, those of every centroid
    fields: dict[str, Array]
    placement: Placement = field(default=Placement(), repr=False)

    def _arrays(self) -> Iterable[Array]:
        return self.fields.values()

    def __getitem__(self, name: str) -> Array:
        return self.fields[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.fields)

    def __len__(self) -> int:
        return len(self.fields)


def open_statistics(path: str | os.PathLike[str]) -> Statistics:
    """A file of the csv, vtk or hdf5 writer."""
    from .field_files import read_arrays

    contents = read_arrays(Path(path))
    return Statistics(contents.coordinates, contents.arrays, contents.placement)


def curves_of(curves: Document) -> dict[str, tuple[Array, Array]]:
    return {name: (as_array(curve["at"]), as_array(curve["values"])) for name, curve in curves.items()}


def of_first_variable(summary: Document) -> list[str]:
    """An ensemble's fields without those that only repeat, for another variable, one of the first variable."""
    names = list(summary["ensemble"]["integrals"])
    gas = {"mass": 0, "momentum": len(summary["cells"]), "energy": 0}
    first, *others = component_names(summary.get("equations", {}).get("conserved", gas))
    prefixes = (f"{first}_", "density_") if first == "mass" else (f"{first}_",)
    statistics = [name[len(prefix) :] for name in names for prefix in prefixes if name.startswith(prefix)]
    twins = {f"{other}_{statistic}" for other in others for statistic in statistics}
    return [name for name in names if name not in twins]


def _value(text: str) -> Any:
    """What JSON spells as TOML does: numbers, booleans, lists and quoted texts. The rest stays text."""
    try:
        return json.loads(text)
    except ValueError:
        return float(text) if text in ("nan", "-nan", "inf", "-inf") else text


def read_samples(path: Path) -> list[dict[str, Any]]:
    with open(path, encoding="utf-8", newline="") as file:
        return [{name: _value(text) for name, text in row.items()} for row in csv.DictReader(file)]


def _places(folder: Path) -> dict[int, tuple[Path, int]]:
    """A later file's sample replaces a damaged one, and a kill may leave half a line."""
    places = {}
    for journal in sorted((path for path in folder.glob("*.jsonl") if path.stem.isdigit()), key=lambda p: int(p.stem)):
        for line in journal.read_bytes().split(b"\n")[:-1]:
            try:
                entry = json.loads(line)
            except ValueError:
                continue
            if "failure" not in entry:
                places[entry["index"]] = journal.with_suffix(".bin"), entry["slot"]
    return places


def read_members(folder: Path, indices: list[int], counts: list[int], field: int, fields: int) -> Array:
    """One of the fields that each sample has, as [sample, variable, z, y, x]. `counts` are those of the
    variables and of the cells along x, y, z."""
    import numpy as np

    read_document(folder / "about.json")
    places = _places(folder)
    shape = tuple(reversed(counts))
    count = math.prod(shape)
    members = np.empty((len(indices), *shape))
    for member, index in zip(members, indices):
        if index not in places:
            raise ResultError(f"{folder} holds no sample {index}")
        file, slot = places[index]
        values = np.fromfile(file, "<f8", count, offset=8 * count * (slot * fields + field))
        if values.size < count:
            raise ResultError(f"{file} is cut short")
        member[...] = values.reshape(shape)
    return np.moveaxis(members, -1, 1)
