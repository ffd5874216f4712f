"""A solution's variables by their names."""
from __future__ import annotations

import dataclasses
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from .documents import ResultError
from .geometry import OnMesh, Placement
from .origin import Origin, origin_of, variables_beside

if TYPE_CHECKING:
    from .documents import Array

_GAS = ("density", "velocity", "pressure")


def by_component(variables: Mapping[str, Array], dimension: int) -> dict[str, Array]:
    """Each vector gives way to its components, whose names end in _x, _y and _z."""
    scalars = {}
    for name, values in variables.items():
        if values.ndim > dimension:
            scalars.update({f"{name}_{axis}": component for axis, component in zip("xyz", values)})
        else:
            scalars[name] = values
    return scalars


def component_names(variables: Mapping[str, int]) -> list[str]:
    """From each variable's count of components, which is 0 for a scalar."""
    return [one for name, count in variables.items() for one in [f"{name}_{axis}" for axis in "xyz"[:count]] or [name]]


def vectors_among(names: Iterable[str], dimension: int) -> dict[str, list[str]]:
    """The names of each vector's components."""
    known = list(names)
    stems = [name[:-2] for name in known if name.endswith("_x") and name[:-2] not in known]
    vectors = {stem: [f"{stem}_{axis}" for axis in "xyz" if f"{stem}_{axis}" in known] for stem in stems}
    return {stem: parts for stem, parts in vectors.items() if len(parts) >= dimension}


@dataclass(frozen=True)
class Field(OnMesh):
    """Primitive variables, as attributes or as field["velocity_x"]. Arrays are indexed [x], [y, x] or [z, y, x]; a
    vector has the component first. Solid cells hold NaN."""

    coordinates: tuple[Array, ...]  # the cells' midpoints along x, y, z; on a mapped mesh, those of every centroid
    density: Array
    velocity: Array
    pressure: Array
    origin: Origin | None = dataclasses.field(default=None, repr=False, compare=False)  # for a run that starts from it
    placement: Placement = dataclasses.field(default=Placement(), repr=False, compare=False)
    marks: Array | None = dataclasses.field(default=None, repr=False, compare=False)  # if the method marks cells

    def _arrays(self) -> Iterable[Array]:
        return self.variables.values()

    @property
    def variables(self) -> dict[str, Array]:
        return {name: getattr(self, name) for name in _GAS}

    def __getitem__(self, name: str) -> Array:
        known = {**self.variables, **by_component(self.variables, len(self.coordinates))}
        if name not in known:
            raise KeyError(f"no variable is {name!r}; there are {list(known)}")
        return known[name]

    def __contains__(self, name: str) -> bool:
        return name in self.variables or name in by_component(self.variables, len(self.coordinates))


class GeneralField(Field):
    """Of other equations than Euler's. It has their variables in the place of density, velocity and pressure."""

    def __init__(
        self,
        coordinates: tuple[Array, ...],
        variables: Mapping[str, Array],
        origin: Origin | None = None,
        placement: Placement = Placement(),
        marks: Array | None = None,
    ) -> None:
        vars(self).update(
            coordinates=coordinates, _variables=dict(variables), origin=origin, placement=placement, marks=marks
        )

    @property
    def variables(self) -> dict[str, Array]:
        return dict(vars(self).get("_variables", {}))

    def __getattr__(self, name: str) -> Array:
        if name not in self.variables:
            raise AttributeError(f"no variable is {name!r}; there are {list(self.variables)}")
        return self.variables[name]

    def __repr__(self) -> str:
        return f"GeneralField(coordinates={self.coordinates!r}, variables={self.variables!r})"

    __eq__ = object.__eq__
    __hash__ = object.__hash__


def _with_vectors(arrays: dict[str, Array], dimension: int, declared: Mapping[str, int]) -> dict[str, Array]:
    import numpy as np

    vectors = {stem: parts for stem, parts in vectors_among(arrays, dimension).items() if parts[0] not in declared}
    stems = {part: stem for stem, parts in vectors.items() for part in parts}
    return {
        name: np.array([arrays[part] for part in vectors[name]]) if name in vectors else arrays[name]
        for name in dict.fromkeys(stems.get(column, column) for column in arrays)
    }


def open_field(path: str | os.PathLike[str]) -> Field:
    """A file of the csv, vtk or hdf5 writer."""
    from .field_files import read_arrays

    file = Path(path)
    contents = read_arrays(file)
    coordinates, arrays, marks = contents.coordinates, contents.arrays, next(iter(contents.marks.values()), None)
    declared = variables_beside(file)
    variables = _with_vectors(arrays, len(coordinates), declared)
    if set(variables) == set(_GAS) and variables["velocity"].ndim > len(coordinates):
        density, velocity, pressure = (variables[name] for name in _GAS)
        components = declared.get("velocity", len(coordinates))
        return Field(coordinates, density, velocity[:components], pressure, origin_of(file), contents.placement, marks)
    is_statistic = file.stem.startswith("statistics") or any(name.endswith(("_mean", "_variance")) for name in arrays)
    if not coordinates or not variables or (not set(declared) <= set(variables) if declared else is_statistic):
        raise ResultError(
            f"{path} cannot be read as a field: it has {list(arrays)}; for statistics use open_statistics"
        )
    return GeneralField(coordinates, variables, origin_of(file), contents.placement, marks)
