"""Turns Python values into the program's input: TOML, and files for plugins and arrays."""
from __future__ import annotations

import hashlib
import inspect
import io
import numbers
import os
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from .fields import Field, by_component
from .flux import NumericalFlux
from .laws import declared_by
from .plugin import Plugin
from .program import InputError

# A relative path in a dict starts from the current folder, and not from the file that is written for it.
_PATH_KEYS = {"path", "plugin_path", "published"}
_VECTORS = ("velocity", "magnetic", "momentum", "discharge")


def short_hash(text: str) -> str:
    return hashlib.sha256(text.encode(errors="surrogateescape")).hexdigest()[:10]


def _quoted(text: str) -> str:
    return '"' + "".join(f"\\u{ord(c):04x}" if c < " " or c in '"\\\x7f' else c for c in text) + '"'


def _key(key: Any) -> str:
    """A key with dots is a path through tables, as in TOML."""
    return ".".join(map(_quoted, str(key).split(".")))


class Inputs:
    """Files are named by their contents and kept, since a result's case.toml refers to them."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder.absolute()
        self._plugins: dict[Any, Plugin] = {}
        self._texts: dict[Plugin, str] = {}

    def store(self, name: str, text: str, beside: Mapping[str, str] | None = None) -> Path:
        """`beside` has the names and texts of further files in its folder."""
        files = {**(beside or {}), name: text}
        folder = self._folder / short_hash("".join(files.values()))
        for own, content in files.items():
            if not (folder / own).exists():
                folder.mkdir(parents=True, exist_ok=True)
                with tempfile.TemporaryDirectory(dir=folder) as scratch:
                    Path(scratch, own).write_text(content, encoding="utf-8")
                    os.replace(Path(scratch, own), folder / own)
        return folder / name

    def plugin(self, value: Any, key: str = "") -> Plugin:
        """What a decorated function or class declares. A plain function is a flux for the Euler equations."""
        declared = value if isinstance(value, Plugin) else declared_by(value)
        if declared is None and (not inspect.isfunction(value) or key.startswith(("reconstruction", "equations"))):
            name = getattr(value, "__name__", value)
            raise InputError(f"{name} needs a decorator: @fluxlab.reconstruction(...) or @fluxlab.equations(...)")
        return self._plugins.setdefault(declared or value, declared or NumericalFlux(value))

    def plugin_sources(self) -> list[Path]:
        """For the plugins that have been met. Each has its own, so that an edit compiles only that."""
        from .translation.plugins import require_distinct_names, translate

        require_distinct_names(self._plugins.values())
        for plugin in self._plugins.values():
            if plugin not in self._texts:
                self._texts[plugin] = translate([plugin])
        return [self.store(plugin.name + ".cpp", self._texts[plugin]) for plugin in self._plugins.values()]

    def toml(self, value: Any, key: str = "") -> str:
        if isinstance(value, (Plugin, type)) or inspect.isfunction(value):
            return _quoted(self.plugin(value, key).name)
        if law := declared_by(value):
            return self.toml({"name": type(value), **law.parameters_of(value)}, key)
        if isinstance(value, os.PathLike) or (isinstance(value, str) and key.split(".")[-1] in _PATH_KEYS):
            return _quoted(os.path.abspath(value))
        if isinstance(value, str):
            return _quoted(value)
        if hasattr(value, "tolist"):
            return self.toml(value.tolist(), key)
        if isinstance(value, bool):
            return str(value).lower()
        if isinstance(value, numbers.Real):
            return repr(int(value) if isinstance(value, numbers.Integral) else float(value))
        if isinstance(value, Mapping):
            entries = [f"{_key(name)} = {self.toml(item, str(name))}" for name, item in value.items()]
            return "{ " + ", ".join(entries) + " }"
        if isinstance(value, Iterable):
            return "[" + ", ".join(self.toml(item, key) for item in value) + "]"
        raise InputError(f"{key} is {value!r}, which a case cannot hold")

    def document(self, case: Mapping[str, Any]) -> str:
        case = self._with_arrays_in_a_file(case)
        return "".join(f"{_key(key)} = {self.toml(value, key)}\n" for key, value in case.items())

    def _with_arrays_in_a_file(self, case: Mapping[str, Any]) -> Mapping[str, Any]:
        initial = case.get("initial")
        given = {key[5:]: value for key, value in case.items() if key.startswith("mesh.")}
        mesh = {**case.get("mesh", {}), **given} if isinstance(case.get("mesh", {}), Mapping) else given
        options = {}
        if isinstance(initial, Field):
            text, cells = _table_of(initial.centroids, _columns_of(initial))
            mesh = {**_geometry_of(initial, mesh), **mesh}
        elif isinstance(initial, Mapping) and "name" not in initial:
            options = {key: value for key, value in initial.items() if key == "values"}
            arrays = {key: value for key, value in initial.items() if key != "values"}
            has_equations = any(key.split(".")[0] == "equations" and value != "euler" for key, value in case.items())
            text, cells = _table_of_arrays(_at_rest(arrays) if has_equations else _as_gas(arrays), mesh)
        else:
            return case
        rest = {key: value for key, value in case.items() if not key.startswith("mesh.")}
        if "study" not in case:
            mesh.setdefault("cells", cells)
        origin = initial.origin if isinstance(initial, Field) else None
        equations = origin.table("equations") if origin else {}
        if equations and not any(key.split(".")[0] == "equations" for key in case):
            rest["equations"] = equations
        path = self.store("final.csv", text, origin.files()) if origin else self.store("initial.csv", text)
        return {**rest, "initial": {"name": "file", "path": path, **options}, "mesh": mesh}


def _geometry_of(field: Field, given: Mapping[str, Any]) -> dict[str, Any]:
    """The solids and the mapping of the run that it comes from, where the case names none."""
    named = {key.split(".")[0] for key in given}
    mesh = field.origin.table("mesh") if field.origin else {}
    return {key: mesh[key] for key in ("solid", "map") if key in mesh and key not in named}


def _columns_of(field: Field) -> dict[str, Any]:
    volumes = {"cell_volume" if "volume" in field else "volume": field.volumes} if field.is_mapped else {}
    if type(field) is Field:  # a script may have put numbers in the place of its arrays
        velocity = {f"velocity_{axis}": part for axis, part in zip("xyz", field.velocity)}
        return {"density": field.density, **velocity, "pressure": field.pressure, **volumes}
    return {**by_component(field.variables, len(field.coordinates)), **volumes}


def _at_rest(arrays: dict[str, Any]) -> dict[str, Any]:
    """A fluid whose velocity is left out. Equations that have none ignore the columns."""
    is_fluid = "density" in arrays or "depth" in arrays
    return {"velocity": [], **arrays} if is_fluid and "velocity_x" not in arrays else arrays


def _as_gas(arrays: Mapping[str, Any]) -> dict[str, Any]:
    if not {"density", "pressure"} <= set(arrays) <= {"density", "velocity", "pressure"}:
        raise InputError(f"initial needs a name, or the arrays density, velocity and pressure; it has {list(arrays)}")
    return {"density": arrays["density"], "velocity": arrays.get("velocity", []), "pressure": arrays["pressure"]}


def _table_of_arrays(arrays: Mapping[str, Any], mesh: dict[str, Any]) -> tuple[str, list[int]]:
    """Fills in the mesh's corners. A vector of any other name than those of _VECTORS is given by its components."""
    import numpy as np

    vectors = {name: value for name, value in arrays.items() if name in _VECTORS}
    try:
        shape = np.broadcast_shapes(*(np.shape(value) for name, value in arrays.items() if name not in vectors))
        for name, value in vectors.items():
            # A bare array is the one component of a line.
            if not isinstance(value, (list, tuple)) and np.ndim(value) <= 1 and len(shape) <= 1:
                vectors[name] = [value]
        shape = np.broadcast_shapes(shape, *(np.shape(part) for parts in vectors.values() for part in parts))
    except ValueError as error:
        raise InputError(f"the arrays of initial do not fit together: {error}") from None
    most = max(map(len, vectors.values()), default=0)
    if not 1 <= len(shape) <= 3 or most > (len(shape) if set(arrays) == {"density", "velocity", "pressure"} else 3):
        raise InputError(
            f"initial needs arrays indexed [x], [y, x] or [z, y, x], and at most one velocity per axis; they have the "
            f"shape {shape} and {most} velocities"
        )
    lower = np.atleast_1d(mesh.setdefault("lower", [0] * len(shape)))
    upper = np.atleast_1d(mesh.setdefault("upper", [1] * len(lower)))
    if min(len(lower), len(upper)) < len(shape):
        raise InputError(f"mesh.lower and mesh.upper need a number for each of the arrays' {len(shape)} axes")
    axes = [float(a) + (float(b) - float(a)) * (np.arange(n) + 0.5) / n for a, b, n in zip(lower, upper, shape[::-1])]
    columns = {}
    for name, value in arrays.items():
        if name in vectors:
            parts = [*vectors[name], *[0] * (len(shape) - len(vectors[name]))]
            columns.update({f"{name}_{axis}": part for axis, part in zip("xyz", parts)})
        else:
            columns[name] = value
    is_mapped = any(key.split(".")[0] == "map" and value != "none" for key, value in mesh.items())
    return _table_of(np.meshgrid(*axes[::-1], indexing="ij")[::-1], columns, ("xi", "eta") if is_mapped else "xyz")


def _table_of(points: Any, variables: Mapping[str, Any], axes: Iterable[str] = "xyz") -> tuple[str, list[int]]:
    """The text of a table for the `file` plugin, and its cells."""
    import numpy as np

    columns = {**dict(zip(axes, points)), **variables}
    text = io.StringIO()
    table = np.column_stack([np.broadcast_to(column, points[0].shape).ravel() for column in columns.values()])
    np.savetxt(text, table, "%.17g", ",", header=",".join(columns), comments="")
    return text.getvalue(), list(points[0].shape[::-1])
