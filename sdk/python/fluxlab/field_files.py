"""Readers of the bundled writers' files."""
from __future__ import annotations

import base64
import io
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING
from xml.etree import ElementTree

import numpy as np

from .documents import FORMAT_VERSION, ResultError
from .geometry import Placement, centroids_of
from .origin import lower_corner_beside, variables_beside

if TYPE_CHECKING:
    from .documents import Array

_HOLES = "vtkGhostType"  # for ParaView; the values of solid cells are NaN anyway


@dataclass(frozen=True)
class Contents:
    coordinates: tuple[Array, ...]
    arrays: dict[str, Array]  # the variables or statistics
    placement: Placement
    volumes: dict[str, Array] = field(default_factory=dict)  # under the file's name for them, if it has them
    marks: dict[str, Array] = field(default_factory=dict)  # likewise


def _shaped(cells: Sequence[int], arrays: dict[str, Array]) -> dict[str, Array]:
    """From VTK's layout, in which a vector has three components and they run fastest."""
    shape = tuple(reversed(cells))
    return {
        name: values.reshape(shape) if values.size == np.prod(shape) else np.moveaxis(values.reshape(*shape, 3), -1, 0)
        for name, values in arrays.items()
    }


def _cartesian(
    cells: Sequence[int], lower: Sequence[float], lengths: Sequence[float], arrays: dict[str, Array]
) -> Contents:
    coordinates = tuple(start + length * (np.arange(n) + 0.5) / n for n, start, length in zip(cells, lower, lengths))
    return Contents(coordinates, _shaped(cells, arrays), Placement(lower=tuple(lower)))


def _mapped(cells: Sequence[int], points: Array, arrays: dict[str, Array]) -> Contents:
    vertices = _shaped([n + 1 for n in cells], {"": points})[""][: len(cells)]
    return Contents(tuple(centroids_of(vertices)), _shaped(cells, arrays), Placement(vertices))


def _read_vtk(path: Path) -> Contents:
    # Results of release 1.0 have their arrays as raw bytes after the XML.
    head, is_appended, appended = path.read_bytes().partition(b"<AppendedData")
    grid = ElementTree.parse(io.BytesIO(head + b"</VTKFile>" if is_appended else head)).getroot()[0]

    def numbers(array: ElementTree.Element) -> Array:
        if is_appended:
            content, offset = appended, appended.index(b"_") + 1 + int(array.attrib["offset"])
        else:
            content, offset = base64.b64decode(array.text or ""), 0
        length = int.from_bytes(content[offset : offset + 8], "little")
        return np.frombuffer(content, "<f8", length // 8, offset + 8)

    named = {array.attrib["Name"]: array for array in grid.iterfind("Piece/CellData/DataArray")}
    arrays = {name: numbers(array) for name, array in named.items() if name != _HOLES}
    cells = [int(word) for word in grid.attrib["WholeExtent"].split()[1::2] if word != "0"]
    if (points := grid.find("Piece/Points/DataArray")) is not None:
        return _mapped(cells, numbers(points), arrays)
    lower = [float(word) for word in grid.attrib["Origin"].split()]
    lengths = [n * float(word) for n, word in zip(cells, grid.attrib["Spacing"].split())]
    return _cartesian(cells, lower, lengths, arrays)


def _read_hdf(path: Path) -> Contents:
    import h5py

    with h5py.File(path, "r") as file:
        about = file["fluxlab"].attrs
        if about["format_version"] != FORMAT_VERSION:
            raise ValueError(f"it has format {about['format_version']}, and this package reads format {FORMAT_VERSION}")
        cells = about["cells"][: about["dimension"]]
        if "Points" in file["VTKHDF"]:
            data = file["VTKHDF/CellData"]
            arrays = {name: data[name][()] for name in data if name != _HOLES}
            if "cartesian" in about:  # with solids, for which ParaView needs such a grid
                return _cartesian(cells, about["lower"], about["upper"] - about["lower"], arrays)
            return _mapped(cells, file["VTKHDF/Points"][()], arrays)
        data = file["VTKHDF/PointData"]
        # The hdf5 writer puts axes of one cell first. Both writers hold a single layer of cells twice.
        counts = about["cells"] if "axes_in_place" in about else sorted(about["cells"], key=lambda n: bool(n > 1))
        arrays = {name: data[name][: counts[2], : counts[1]] for name in data if name != _HOLES}
        return _cartesian(cells, about["lower"], about["upper"] - about["lower"], arrays)


@lru_cache(maxsize=2)
def _vertices_in(path: Path, version: tuple[int, int]) -> Array:
    """The table has the indices of each vertex, and then its coordinates."""
    indices, points = np.split(np.loadtxt(path, delimiter=",", skiprows=1, ndmin=2).T, 2)
    return points.reshape(len(points), *(indices[::-1, -1].astype(int) + 1))


def _read_csv(path: Path) -> Contents:
    with open(path, encoding="utf-8-sig") as file:
        names = [name.strip(' "') for name in file.readline().strip().split(",")]
    columns = np.loadtxt(path, delimiter=",", skiprows=1, ndmin=2).T
    dimension = sum(name == axis for name, axis in zip(names, "xyz"))
    volume, table = _extra("volume", names, variables_beside(path)), path.with_name("vertices.csv")
    if volume and table.is_file():
        vertices = _vertices_in(table.absolute(), (table.stat().st_mtime_ns, table.stat().st_size)).copy()
        values = columns.reshape(len(names), *(count - 1 for count in vertices.shape[1:]))
        arrays = dict(zip(names[dimension:], values[dimension:]))
        return Contents(tuple(values[:dimension]), arrays, Placement(vertices))
    coordinates = tuple(np.unique(column) for column in columns[:dimension])
    if volume and not _are_cartesian(coordinates, columns):
        raise ValueError("its mesh is mapped, so it needs the vertices.csv of its run beside it")
    values = columns[dimension:].reshape(len(names) - dimension, *(len(axis) for axis in reversed(coordinates)))
    lower = lower_corner_beside(path) if any(len(axis) == 1 for axis in coordinates) else ()
    return Contents(coordinates, dict(zip(names[dimension:], values)), Placement(lower=lower))


def _are_cartesian(coordinates: tuple[Array, ...], columns: Array) -> bool:
    is_even = all(np.allclose(np.diff(axis), np.diff(axis[:2]), rtol=1e-6, atol=0) for axis in coordinates)
    is_rising = all(column[0] == axis[0] for axis, column in zip(coordinates, columns))
    return is_even and is_rising and columns.shape[1] == np.prod([len(axis) for axis in coordinates])


def _extra(name: str, names: Iterable[str], variables: Iterable[str]) -> str | None:
    """What a writer has called its volumes or marks: it puts cell_ in front of a name that a variable has."""
    found = [one for one in names if re.fullmatch(f"(cell_)*{name}", one) and one not in variables]
    return max(found, key=len) if found else None


# In the order of preference: the first two are compact and need no further package.
READERS: dict[str, Callable[[Path], Contents]] = {
    ".vti": _read_vtk,
    ".vts": _read_vtk,
    ".hdf": _read_hdf,
    ".csv": _read_csv,
}


def read_arrays(path: Path) -> Contents:
    if path.suffix not in READERS:
        raise ResultError(f"{path}: fields are read from {', '.join(READERS)} files")
    try:
        contents = READERS[path.suffix](path)
    except (KeyError, IndexError, ValueError, SyntaxError, OSError) as error:
        raise ResultError(f"{path} cannot be read as a field: {error}") from error
    arrays, dimension, declared = contents.arrays, len(contents.coordinates), variables_beside(path)
    volume = _extra("volume", arrays, declared) if contents.placement.vertices is not None else None
    # Without a summary, only a gas shows that a mark is none of its variables.
    mark = _extra("mark", arrays, declared) if declared or {"density", "pressure"} <= set(arrays) else None
    volumes, marks = ({name: arrays.pop(name)} if name else {} for name in (volume, mark))
    # VTK fills a vector up with zeros. Without a summary, only a component that is not zero shows that it has three.
    vectors = {name: values for name, values in arrays.items() if values.ndim > dimension}
    usual = 3 if any(np.nan_to_num(values[dimension:]).any() for values in vectors.values()) else dimension
    arrays.update({name: values[: declared.get(name, usual)] for name, values in vectors.items()})
    order = list(declared) if set(declared) == set(arrays) else list(arrays)  # HDF5 lists them by the alphabet
    return replace(contents, arrays={name: arrays[name] for name in order}, volumes=volumes, marks=marks)


def is_readable(files: list[str]) -> bool:
    return any(name.endswith(tuple(READERS)) for name in files)
