"""The results of `fluxlab run`."""
from __future__ import annotations

import csv
import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import display, ensemble
from .documents import Document, ResultError, file_inside, read_document
from .ensemble import Statistics, open_statistics
from .fields import Field as Field
from .fields import by_component, component_names
from .fields import open_field as open_field

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .documents import Array


@dataclass(frozen=True)
class Run:
    folder: Path
    summary: Document

    @property
    def snapshot_times(self) -> list[float]:
        return list(self.summary["snapshot_times"])

    def final(self) -> Field:
        return open_field(self._file(None, of_ensemble=False))

    def snapshot(self, number: int) -> Field:
        return open_field(self._file(number, of_ensemble=False))

    def statistics(self, snapshot: int | None = None) -> Statistics:
        """An ensemble's fields, at the end or at a snapshot."""
        return open_statistics(self._file(snapshot, of_ensemble=True))

    def fields(self, snapshot: int | None = None) -> dict[str, Array]:
        """All that was written at the end or at a snapshot, by name. A vector's components end in _x, _y and _z."""
        from .field_files import read_arrays

        contents = read_arrays(self._file(snapshot, of_ensemble="ensemble" in self.summary))
        return {**by_component(contents.arrays, len(contents.coordinates)), **contents.volumes, **contents.marks}

    def finest_file(self, snapshot: int | None = None) -> Path:
        """That with the most subcells, and so with the polynomial of a method that has numbers of its own."""
        name = self.summary.get("final_subcells") if snapshot is None else self._listing(snapshot).get("subcells")
        return file_inside(self.folder, name) if name else self._file(snapshot, "ensemble" in self.summary, True)

    def curves(self) -> dict[str, tuple[Array, Array]]:
        """An ensemble's curves at the end, such as structure functions: the points and the values."""
        return ensemble.curves_of(self._ensemble()["curves"])

    def samples(self) -> list[dict[str, Any]]:
        """The rows of an ensemble's samples.csv."""
        self._ensemble()
        return ensemble.read_samples(self.folder / "samples.csv")

    def members(self, indices: Iterable[int] | None = None, snapshot: int | None = None) -> Array:
        """An ensemble's samples, by default all that finished, as [sample, conserved variable, z, y, x]."""
        failed = {failure["index"] for failure in self._ensemble()["failures"]}
        finished = (index for index in range(self._ensemble()["samples"]) if index not in failed)
        times = range(len(self.snapshot_times) + 1)
        field = times[-1] if snapshot is None else times[:-1][snapshot]
        wanted = list(finished if indices is None else indices)
        cells, equations = self.summary["cells"], self.summary.get("equations")
        variables = len(component_names(equations["conserved"])) if equations else len(cells) + 2
        return ensemble.read_members(self.folder / "samples", wanted, [variables, *cells], field, len(times))

    def diagnostics(self) -> dict[str, Array]:
        """The columns of diagnostics.csv."""
        import numpy as np

        if "diagnostics.csv" not in self.summary["series"]:
            raise ResultError(f"{self.folder} has no diagnostics.csv; add an [[output]] named diagnostics")
        with open(self.folder / "diagnostics.csv", encoding="utf-8", newline="") as file:
            next(csv.reader(file))
            columns = np.loadtxt(file, delimiter=",", ndmin=2).T
        # The summary has the labels as they were given; the CSV file guards them against spreadsheets.
        names = ["step", "time", *self.summary["diagnostics"]]
        return dict(zip(names, columns))

    def plot(self, field: str = "") -> Figure:
        """The end state, or its statistics: curves in 1D, else one field in colours, by default the first."""
        if "ensemble" in self.summary:
            statistics = self.statistics()
            usual = ensemble.of_first_variable(self.summary)
            return display.plot_fields(statistics, statistics.fields, usual[:9], self.summary["time"], field)
        end = open_field(self.finest_file())
        fields = by_component(end.variables, len(end.coordinates))
        marks = {} if end.marks is None else {"mark": end.marks}
        return display.plot_fields(end, {**marks, **fields}, list(fields)[:9], self.summary["time"], field)

    def table(self) -> display.Table:
        """What was computed, and the diagnostics' last values."""
        rows = [["folder", str(self.folder)], *([key, str(self.summary[key])] for key in ("steps", "time"))]
        if counts := self.summary.get("ensemble"):
            rows.append(["samples", f"{counts['finished']} of {counts['samples']}"])
        for name, entry in (self.summary.get("diagnostics") or {}).items():
            rows.append([name, display.number_text(entry["last"], ".10g")])
        return display.Table(["run", ""], rows)

    def _repr_html_(self) -> str:
        return self.table().html()

    def _ensemble(self) -> Document:
        if "ensemble" not in self.summary:
            raise ResultError(f"{self.folder} holds a single run, and no ensemble")
        return dict(self.summary["ensemble"])

    def _listing(self, snapshot: int) -> Document:
        return dict(self.summary["snapshots"][snapshot])

    def _file(self, snapshot: int | None, of_ensemble: bool, finest: bool = False) -> Path:
        from .field_files import READERS

        if of_ensemble:
            self._ensemble()
        elif "ensemble" in self.summary:
            raise ResultError(f"{self.folder} holds an ensemble; use statistics() or members()")
        names = self.summary["final"] if snapshot is None else self._listing(snapshot)["files"]
        factors = self.summary["subdivide"] if finest and self.summary.get("subcell_values") == "points" else {}
        for suffix in sorted(READERS, key=lambda ending: -int(factors.get(ending, 1))):
            for name in names:
                if name.endswith(suffix):
                    return file_inside(self.folder, name)
        raise ResultError(f"{self.folder} has this field in no format that can be read back, only: {names}")


def open_run(folder: str | os.PathLike[str]) -> Run:
    return Run(Path(folder), read_document(Path(folder) / "summary.json"))
