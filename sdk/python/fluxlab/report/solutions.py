"""The solutions of a run or a study, as fields under the names that the result gives them."""
from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np

from ..documents import Document, ResultError, read_variables, read_vertices
from ..field_files import read_arrays
from ..fields import by_component
from ..run import Run
from ..study import Study, finished_meshes
from .cells import Cells, cells_under, resampled
from .charts import MARK, Name
from .profiles import line_variables, middle_plane, with_surface
from .style import REFERENCE, Style, scheme_style

if TYPE_CHECKING:
    from ..documents import Array


@dataclass(frozen=True)
class Solution:
    name: Name
    style: Style
    domain: Document  # `lower`, `upper` and `gamma`
    load: Callable[[], Mapping[str, Array]]  # each as [x], or as [y, x] in the middle plane

    vertices: Array | None = None  # of a mapped mesh
    has_subcells: bool = False

    @cached_property
    def stored(self) -> Mapping[str, Array]:
        return self.load()

    @cached_property
    def cells(self) -> Cells:
        fields = [values for name, values in self.stored.items() if name != "bed"] or list(self.stored.values())
        return cells_under(fields, self.domain, self.vertices, self.has_subcells)

    def field(self, name: str) -> Array:
        """A stored one, or one that `drawable_fields` of the program promises."""
        return np.where(self.cells.solid, np.nan, self._derived(name))

    def _derived(self, name: str) -> Array:
        stored = with_surface(self.stored)
        if name in stored:
            return stored[name]
        if name == MARK.plain:  # beside a scheme that marks cells
            return np.zeros(self.cells.solid.shape)
        velocity = [stored[f"velocity_{axis}"] for axis in "xyz" if f"velocity_{axis}" in stored]
        vector = "velocity" if name == "speed" else name
        if parts := [stored[f"{vector}_{axis}"] for axis in "xyz" if f"{vector}_{axis}" in stored]:
            return parts[0] if name == "velocity" else np.asarray(np.linalg.norm(parts, axis=0))
        if len(velocity) > 1 and name == "vorticity":
            u, v = map(self.cells.slopes, velocity[:2])
            return np.asarray(v[0] - u[1])
        if "density" in stored:
            stored = {key.plain: values for key, values in line_variables(stored, self.domain.get("gamma")).items()}
        if name not in stored:
            raise ResultError(f"{self.name.plain} has no field {name!r}; there are {list(self.stored)}")
        return stored[name]


def run_name(run: Run, time: float) -> Name:
    return Name(f"t = {time!r}", f"$t$ = {time:.4g}", sum(run.summary.get("fall_backs", {}).values()) > 0)


def run_solution(run: Run, snapshot: int | None, request: Document) -> Solution:
    """The polynomial, if the method has one. With the bed, if the program has named a file of it."""
    contents = read_arrays(run.finest_file(snapshot))
    fields = {**by_component(contents.arrays, len(contents.coordinates)), **contents.marks}
    planes = {name: middle_plane(values) for name, values in fields.items()}
    vertices, factor = contents.placement.vertices, next(iter(planes.values())).shape[-1] // run.summary["cells"][0]
    if run.summary.get("subcell_values") == "constant":  # values that are only repeated would look like steps
        planes = {name: values[(slice(None, None, factor),) * values.ndim] for name, values in planes.items()}
        vertices = None if vertices is None else vertices[(slice(None), *[slice(None, None, factor)] * len(vertices))]
    shape = next(iter(planes.values())).shape
    if request.get("bed"):
        bed = np.load(request["bed"])
        planes["bed"] = resampled(bed if len(shape) == 2 else bed[0], shape)
    name = run_name(run, (run.summary if snapshot is None else run.summary["snapshots"][snapshot])["time"])
    has_subcells = shape[-1] > run.summary["cells"][0]
    return Solution(name, scheme_style(0), request, lambda: planes, vertices, has_subcells)


def run_solutions(run: Run, domain: Document, figure: Document) -> list[Solution]:
    """Its own, and the exact one if that was kept."""
    solutions = [run_solution(run, None, domain)]
    if (exact := run.folder / "exact_profile.variables.npy").exists() and figure.get("reference") is not False:
        vertices = read_vertices(run.folder / "exact_profile.npy")
        solutions.append(Solution(Name("exact", "exact"), REFERENCE, domain, partial(read_variables, exact), vertices))
    return solutions


def shown_n(case: Document) -> int:
    """In 1D, and of an ensemble, only the study's own meshes have pictures."""
    meshes = [mesh["n"] for mesh in case["schemes"][0]["meshes"]]
    has_own = case["dimension"] > 1 and "samples" not in case
    return int(case["picture_cells"] if has_own or case["picture_cells"] in meshes else meshes[-1])


def picture_file(case: Document, scheme: Document, n: int) -> str | None:
    own = [mesh.get("picture") for mesh in scheme["meshes"] if mesh["n"] == n]
    return own[0] if own else scheme.get("picture")


def reference_file(scheme: Document) -> str | None:
    name = scheme.get("reference_picture") or scheme.get("exact")
    return str(name) if name else None


def scheme_name(scheme: Document, names: Document, n: int | None = None) -> Name:
    """It fell back if it did on mesh n, or without one on any."""
    meshes = [mesh for mesh in finished_meshes(scheme) if n in (None, mesh["n"])]
    counts = [mesh["fall_backs"] for mesh in meshes] or [scheme.get("picture_fall_backs", 0)]
    return Name(scheme["label"], names["labels"][scheme["label"]], any(counts))


def with_mesh(name: Name, n: int) -> Name:
    return Name(f"{name.plain}, n = {n}", f"{name.shown}, $n$ = {n}", name.fell_back)


def reference_name(case: Document, scheme: Document, names: Document) -> Name:
    reference = case["reference"]
    if reference["kind"] == "exact" or ("reference_picture" not in scheme and "samples" not in case):
        return Name("exact", "exact")
    if reference["kind"] != "mesh":
        return Name("reference", "reference")
    label = scheme["label"]
    own = Name("reference", "reference") if reference.get("common") else Name(label, names["labels"][label])
    return with_mesh(own, reference["cells"])


def chosen_schemes(case: Document, figure: Document) -> dict[int, Document]:
    """By their places in the study, which give them their styles. A scorecard's test may lack some of its schemes."""
    schemes = {scheme["label"]: scheme for scheme in case["schemes"]}
    labels = list(dict.fromkeys([*case.get("contestants", []), *schemes]))
    return {labels.index(label): schemes[label] for label in figure.get("schemes") or schemes}


def chosen_meshes(
    case: Document, figure: Document, names: Document, usual: int
) -> list[tuple[Document, int, Name, Style]]:
    """Each of the figure's schemes on each of its meshes."""
    meshes = figure.get("cells") or [usual]
    chosen: list[tuple[Document, int, Name, Style]] = []
    for index, scheme in chosen_schemes(case, figure).items():
        for n in meshes:
            name, several = scheme_name(scheme, names, n), len(meshes) > 1
            style = scheme_style(len(chosen) if several else index)
            chosen.append((scheme, n, with_mesh(name, n) if several else name, style))
    return chosen


def has_subcells(scheme: Document) -> bool:
    return bool(scheme.get("own_numbers"))


def statistics_of(
    study: Study, case: Document, scheme: Document, n: int | None, name: Name, style: Style
) -> Solution | None:
    """On mesh n or of the reference, if they were kept."""
    own = (mesh.get("statistics") for mesh in scheme["meshes"] if mesh["n"] == n)
    about = scheme.get("reference_statistics") if n is None else next(own, None)
    if not about or not about["picture"]:
        return None
    load = partial(study.statistics, case["name"], scheme["label"], n)
    return Solution(name, style, scheme, load, study.vertices(about["picture"]))


def _solution(
    study: Study, case: Document, scheme: Document, n: int | None, name: Name, style: Style
) -> Solution | None:
    """On mesh n or of the reference, unless its run failed."""
    if "samples" in case:
        return statistics_of(study, case, scheme, n, name, style)
    if not (file := reference_file(scheme) if n is None else picture_file(case, scheme, n)):
        return None
    return Solution(name, style, scheme, partial(study.variables, file), study.vertices(file), has_subcells(scheme))


def study_solutions(study: Study, case: Document, names: Document, figure: Document) -> list[Solution]:
    """The reference comes last. Of those that each scheme makes for itself, the first stands for all."""
    chosen = chosen_meshes(case, figure, names, shown_n(case))
    solutions = [one for shown in chosen if (one := _solution(study, case, *shown))]
    wanted = figure["kind"] == "profile" if figure.get("reference") is None else figure["reference"]
    references = [
        one
        for scheme in (chosen_schemes(case, figure).values() if wanted and solutions else [])
        if (one := _solution(study, case, scheme, None, reference_name(case, scheme, names), REFERENCE))
    ]
    are_exact = all(one.name.plain == "exact" for one in references)
    kept = distinct([np.array(list(one.stored.values())) for one in references]) if are_exact else [0]
    return solutions + [references[place] for place in kept]


def distinct(references: list[Array]) -> list[int]:
    """Their places. Each scheme has its reference on its own subcells, and only the finest are told apart."""
    finest = max((values.size for values in references), default=0)
    places: list[int] = []
    for place, values in enumerate(references):
        if values.size == finest and not any(np.array_equal(values, references[one], equal_nan=True) for one in places):
            places.append(place)
    return places
