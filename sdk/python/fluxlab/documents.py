"""The JSON files of a result folder."""
from __future__ import annotations

import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    Array = NDArray[np.float64]
    Mask = NDArray[np.bool_]

Document = dict[str, Any]
FORMAT_VERSION = 1


class ResultError(ValueError):
    """A folder or file is not a result that this package can read."""


def read_document(path: Path) -> Document:
    try:
        document: Document = json.loads(path.read_text(encoding="utf-8"))
    except FileNotFoundError:
        raise ResultError(f"{path.parent} holds no {path.name}: it is another kind of folder, or unfinished") from None
    except ValueError as error:
        raise ResultError(f"{path} is damaged: {error}") from None
    version = document.get("format_version") if isinstance(document, dict) else None
    if version != FORMAT_VERSION:
        raise ResultError(f"{path} has format {version}, and this package reads format {FORMAT_VERSION}")
    return document


def file_inside(folder: Path, name: str) -> Path:
    """A file that a document names. A result from elsewhere must not reach outside its folder."""
    if Path(name).is_absolute() or ".." in Path(name).parts:
        raise ResultError(f"{name} is outside {folder}")
    return folder / name


def as_array(values: list[float | None]) -> Array:
    """JSON has null where a number was not finite, or there was none."""
    import numpy as np

    return np.array([np.nan if value is None else value for value in values], dtype=float)


def read_vertices(picture: Path) -> Array | None:
    """Those that lie beside the NumPy file of a picture, if its mesh is mapped, as [axis, y, x] or [axis, x]."""
    import numpy as np

    if not (path := picture.with_suffix(".vertices.npy")).exists():
        return None
    points, columns = np.load(path, allow_pickle=False), np.load(picture, mmap_mode="r").shape[1] + 1
    is_line = points.size == columns
    return np.asarray(points.reshape(1, -1) if is_line else np.moveaxis(points.reshape(-1, columns, 2), -1, 0))


def read_variables(path: Path) -> dict[str, Array]:
    """From a NumPy file whose elements have named parts."""
    import numpy as np

    if not path.exists():
        raise ResultError(f"{path} is missing; it is written for a [[figure]] of the kind profile or field")
    cells = np.load(path, mmap_mode="r", allow_pickle=False)
    return {name: np.asarray(cells[name]) for name in cells.dtype.names}
