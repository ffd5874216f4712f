"""Where the cells of a field lie. Points are arrays with the component first, as vectors are."""
from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from .documents import ResultError

if TYPE_CHECKING:
    from .documents import Array, Mask


def corners_of(vertices: Array) -> tuple[Array, Array, Array, Array]:
    """Around each cell of a plane, first along xi."""
    return vertices[..., :-1, :-1], vertices[..., :-1, 1:], vertices[..., 1:, 1:], vertices[..., 1:, :-1]


def cross(first: Array, second: Array) -> Array:
    product: Array = first[0] * second[1] - first[1] * second[0]
    return product


def centroids_of(vertices: Array) -> Array:
    """Of a mapped mesh, whose cells have straight edges."""
    if len(vertices) == 1:
        return 0.5 * (vertices[:, :-1] + vertices[:, 1:])
    a, b, c, d = corners_of(vertices)
    first, second = cross(b - a, c - a), cross(c - a, d - a)  # of the triangles beside the diagonal from a to c
    centroids: Array = (a + c + (first * b + second * d) / (first + second)) / 3.0
    return centroids


def volumes_of(vertices: Array) -> Array:
    """Of a mapped mesh."""
    import numpy as np

    if len(vertices) == 1:
        return np.asarray(abs(np.diff(vertices[0])))
    a, b, c, d = corners_of(vertices)
    return 0.5 * np.abs(cross(c - a, d - b))


def solid_in(fields: Iterable[Array], dimension: int) -> Mask:
    """A solid cell has NaN in all of them."""
    import numpy as np

    return np.asarray(np.all([np.isnan(one).reshape(-1, *one.shape[-dimension:]).all(axis=0) for one in fields], 0))


@dataclass(frozen=True, eq=False)
class Placement:
    """What a file tells of its cells beside their coordinates."""

    vertices: Array | None = None  # of a mapped mesh
    lower: tuple[float, ...] = ()  # of a Cartesian one; the midpoint of a single cell does not give its width


class OnMesh:
    """The geometry of a Field or of Statistics."""

    coordinates: tuple[Array, ...]
    placement: Placement

    def _arrays(self) -> Iterable[Array]:
        raise NotImplementedError

    @property
    def is_mapped(self) -> bool:
        return self.placement.vertices is not None

    @property
    def is_solid(self) -> Mask:
        return solid_in(self._arrays(), len(self.coordinates))

    @property
    def centroids(self) -> Array:
        import numpy as np

        return np.array(self.coordinates) if self.is_mapped else _product(self.coordinates)

    @property
    def vertices(self) -> Array:
        """There is one more than cells along each axis."""
        return _product(self._faces()) if self.placement.vertices is None else self.placement.vertices

    @property
    def volumes(self) -> Array:
        import numpy as np

        if self.placement.vertices is not None:
            return volumes_of(self.placement.vertices)
        faces = self._faces()
        volume = np.prod([(axis[-1] - axis[0]) / (len(axis) - 1) for axis in faces])
        return np.full([len(axis) - 1 for axis in reversed(faces)], volume)

    def _faces(self) -> list[Array]:
        import numpy as np

        faces = []
        for axis, middles in enumerate(self.coordinates):
            if len(middles) > 1:
                half = 0.5 * (middles[-1] - middles[0]) / (len(middles) - 1)
            elif self.placement.lower:
                half = middles[0] - self.placement.lower[axis]
            else:
                raise ResultError(f"the file does not tell the width of its single cell along {'xyz'[axis]}")
            faces.append(np.linspace(middles[0] - half, middles[-1] + half, len(middles) + 1))
        return faces


def _product(axes: Iterable[Array]) -> Array:
    import numpy as np

    return np.array(np.meshgrid(*list(axes)[::-1], indexing="ij")[::-1])
