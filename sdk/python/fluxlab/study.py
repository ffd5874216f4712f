"""The results of `fluxlab study`."""
from __future__ import annotations

import math
import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from . import display
from .documents import Document, ResultError, as_array, file_inside, read_document, read_variables, read_vertices
from .ensemble import curves_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .documents import Array


@dataclass(frozen=True)
class Convergence:
    """One quantity of one scheme, mesh by mesh. A missing number is NaN."""

    n: Array
    error: Array
    order: Array
    wall_seconds: Array
    published: Array
    fall_backs: Array | None = None
    unknowns: Array | None = None  # of each variable


def finished_meshes(scheme: Document) -> list[Document]:
    return [mesh for mesh in scheme["meshes"] if "errors" in mesh]


def unknowns_of(case: Document, scheme: Document) -> Array:
    """On each finished mesh. Where it is not stated, each cell has one."""
    cells_per_n = math.prod(case.get("aspect", [1]))
    meshes = finished_meshes(scheme)
    return as_array([mesh.get("unknowns", cells_per_n * mesh["n"] ** case["dimension"]) for mesh in meshes])


def convergence_of(case: Document, scheme: Document, quantity: str) -> Convergence:
    meshes = finished_meshes(scheme)
    entries = [mesh["errors"][quantity] for mesh in meshes]
    return Convergence(
        n=as_array([mesh["n"] for mesh in meshes]),
        error=as_array([entry["error"] for entry in entries]),
        order=as_array([entry["order"] for entry in entries]),
        wall_seconds=as_array([mesh["wall_seconds"] for mesh in meshes]),
        published=as_array([(entry["published"] or {}).get("error") for entry in entries]),
        fall_backs=as_array([mesh["fall_backs"] for mesh in meshes]),
        unknowns=unknowns_of(case, scheme),
    )


def _named(entries: list[Document], key: str, wanted: str | int) -> Document:
    for entry in entries:
        if entry[key] == wanted:
            return entry
    raise ResultError(f"no {key} is {wanted!r}; there are {[entry[key] for entry in entries]}")


@dataclass(frozen=True)
class Study:
    """All the studies of one command. `document` is study.json."""

    folder: Path
    document: Document

    @property
    def cases(self) -> list[str]:
        return [case["name"] for case in self.document["studies"]]

    def schemes(self, case: str) -> list[str]:
        return [scheme["label"] for scheme in self._case(case)["schemes"]]

    def errors(self, case: str, scheme: str, quantity: str) -> Convergence:
        if quantity not in self._case(case)["quantities"]:
            raise ResultError(f"no quantity is {quantity!r}; there are {self._case(case)['quantities']}")
        return convergence_of(self._case(case), self._scheme(case, scheme), quantity)

    def diagnostic(self, case: str, scheme: str, n: int, quantity: str) -> tuple[Array, Array]:
        """Times and values."""
        measured = _named(finished_meshes(self._scheme(case, scheme)), "n", n)["diagnostics"]
        if quantity not in measured:
            raise ResultError(f"no diagnostic is {quantity!r}; there are {list(measured)}")
        return as_array(measured[quantity]["times"]), as_array(measured[quantity]["values"])

    def statistics(self, case: str, scheme: str, n: int | None = None) -> dict[str, Array]:
        """The pictured statistics of mesh n or of the reference: of the first variable, and of no one variable."""
        own = self._scheme(case, scheme)
        about = own.get("reference_statistics") if n is None else _named(own["meshes"], "n", n).get("statistics")
        if not about or not about["picture"]:
            raise ResultError(f"{scheme!r} in {case!r} has no fields of statistics")
        planes = self.picture(about["picture"])
        if self._case(case)["dimension"] > 1:
            planes = planes.reshape(len(about["shown"]), -1, planes.shape[1])
        return dict(zip(about["shown"], planes))

    def curves(self, case: str, scheme: str, n: int) -> dict[str, tuple[Array, Array]]:
        """The curves of the statistics, such as structure functions: the points and the values."""
        return curves_of(_named(self._scheme(case, scheme)["meshes"], "n", n).get("statistics", {}).get("curves", {}))

    def picture(self, name: str) -> Array:
        """A file that the document names: a row for each primitive variable in 1D, else one field as [y, x]."""
        import numpy as np

        return np.asarray(np.load(file_inside(self.folder, name), allow_pickle=False), dtype=float)

    def vertices(self, name: str) -> Array | None:
        """Of the cells of such a picture, as [axis, y, x] or [axis, x], if its mesh is mapped."""
        return read_vertices(file_inside(self.folder, name))

    def variables(self, name: str) -> dict[str, Array]:
        """All primitive variables of such a picture, by name. They are kept if a [[figure]] shows solutions."""
        return read_variables(file_inside(self.folder, name).with_suffix(".variables.npy"))

    def dispersion(self, case: str, scheme: str) -> tuple[Array, Array, Array]:
        """The wave numbers times the cell width, and the real and imaginary parts of the modified ones."""
        if not (lists := self._scheme(case, scheme).get("dispersion")):
            raise ResultError(f"the dispersion of {scheme!r} in {case!r} was not measured; a [[figure]] asks for it")
        return as_array(lists["wave_number"]), as_array(lists["real"]), as_array(lists["imaginary"])

    def plot(self) -> Figure:
        """Each error against the cells per axis."""
        panels: dict[tuple[str, str], dict[str, tuple[Array, Array]]] = {}
        for case, quantity, scheme, found in self._all_errors():
            panels.setdefault((case, quantity), {})[scheme] = found.n, found.error
        return display.plot_errors(panels)

    def table(self) -> display.Table:
        """The errors and orders."""
        rows = [
            [case, quantity, scheme, f"{n:.0f}", display.number_text(error, ".4e"), display.number_text(order, ".2f")]
            for case, quantity, scheme, found in self._all_errors()
            for n, error, order in zip(found.n, found.error, found.order)
        ]
        return display.Table(["case", "quantity", "scheme", "n", "error", "order"], rows)

    def _repr_html_(self) -> str:
        return self.table().html()

    def _all_errors(self) -> Iterator[tuple[str, str, str, Convergence]]:
        for case in self.cases:
            for quantity in self._case(case)["quantities"]:
                for scheme in self.schemes(case):
                    yield case, quantity, scheme, self.errors(case, scheme, quantity)

    def _case(self, case: str) -> Document:
        return _named(self.document["studies"], "name", case)

    def _scheme(self, case: str, scheme: str) -> Document:
        return _named(self._case(case)["schemes"], "label", scheme)


def open_study(folder: str | os.PathLike[str]) -> Study:
    return Study(Path(folder), read_document(Path(folder) / "study.json"))
