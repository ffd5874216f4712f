"""The solver among solid boxes: walls, corners, narrow gaps, periodic sides, and any partition."""
import numpy as np
import pytest

from harness import TEST_PLUGINS, final_bytes, needs_mpi

PLUGINS = ("--plugin-path", TEST_PLUGINS / "outside_methods", "--plugin-path", TEST_PLUGINS / "later_kinds")
METHODS = {
    "first_order": [],
    "weno5": ["reconstruction=weno5", "integrator=ssprk3", "flux=hllc"],
    "muscl_hancock": ["method=muscl_hancock"],
    "quadrature": ["method=quadrature"],
    "finite_difference": ["method=finite_difference"],
    "flux_differencing": ["method=flux_differencing"],
    "farthest_corners": ["method=far"],
    "released_binary": ["method=v1"],
    "galerkin": ['method={ name = "galerkin", degree = 2 }'],
}
READ_CORNERS = ["muscl_hancock", "quadrature"]

# Cells are 1/8 wide, so that every coordinate has the same bits on a part of the mesh as on the whole.
WIDTH = 0.125
# A step, a plate one cell thick, gaps of one and two cells, boxes that overlap, and two that meet at a corner only.
MAZE = [((0, 0), (3, 2)), ((5, 1), (6, 9)), ((7, 4), (10, 6)), ((9, 5), (12, 8)), ((12, 8), (14, 11)),
        ((14, 0), (16, 3))]
MAZE_3D = [((0, 0, 0), (3, 2, 2)), ((4, 1, 1), (5, 5, 4)), ((6, 3, 3), (8, 4, 6)), ((2, 4, 0), (4, 6, 1))]


def case(cells, solids, sides="wall", lower=None, shift="0"):
    dimension = len(cells)
    lower = lower or [0] * dimension
    x, y, z = [f"({name} - {shift})" if axis < dimension else "0" for axis, name in enumerate("xyz")]
    velocity = [f"0.3 * sin(pi * {x} + 2 * pi * {y})", f"0.2 * cos(pi * {x})", f"0.1 + 0.2 * sin(pi * {x})"]
    text = f"""
        boundary = {sides if sides[0] == "{" else repr(sides)}
        time = {{ end = 0.12, step = 0.004 }}
        [initial]
        name = "expression"
        density = "1 + 0.3 * sin(pi * {x}) * cos(2 * pi * {y} + {z})"
        velocity = {velocity[:dimension]}
        pressure = "1 + 0.2 * cos(pi * {x} + 1) * sin(2 * pi * {y} + 0.5)"
        [mesh]
        cells = {list(cells)}
        lower = {[WIDTH * first for first in lower]}
        upper = {[WIDTH * (first + count) for first, count in zip(lower, cells)]}
    """
    return text + "".join(
        f"[[mesh.solid]]\nlower = {[WIDTH * i for i in first]}\nupper = {[WIDTH * i for i in end]}\n"
        for first, end in solids
    )


def solve(lab, text, method, *settings, flags=(), **options):
    return lab.run(text, *METHODS[method], *settings, flags=(*PLUGINS, *flags), **options)


def states(run, cells):
    """By x, y, z and then the primitive variable."""
    table = np.genfromtxt(run.folder / "final.csv", delimiter=",", names=True)
    names = [name for name in table.dtype.names if name not in ("x", "y", "z", "mark")]
    return np.stack([table[name].reshape(cells[::-1]).T for name in names], axis=-1)


def solid_mask(cells, solids):
    mask = np.zeros(cells, dtype=bool)
    for first, end in solids:
        mask[tuple(map(slice, first, end))] = True
    return mask


def conserved(state):
    density, velocity, pressure = state[..., :1], state[..., 1:-1], state[..., -1:]
    energy = pressure / 0.4 + 0.5 * density * (velocity**2).sum(-1, keepdims=True)
    return np.concatenate([density, density * velocity, energy], axis=-1)


def test_first_order_is_the_scheme_with_mirrored_states_at_every_solid_face(lab):
    cells, step = (16, 12), 0.004
    text = case(cells, MAZE, "periodic")
    solid = solid_mask(cells, MAZE)
    cell = conserved(states(solve(lab, text, "first_order", "time.end=0"), cells))
    assert (np.isnan(cell).all(-1) == solid).all()

    def flux_and_speed(u, axis):
        speed = u[..., 1 + axis] / u[..., 0]
        pressure = 0.4 * (u[..., 3] - 0.5 * (u[..., 1] ** 2 + u[..., 2] ** 2) / u[..., 0])
        flux = speed[..., None] * u
        flux[..., 1 + axis] += pressure
        flux[..., 3] += pressure * speed
        return flux, abs(speed) + np.sqrt(1.4 * pressure / u[..., 0])

    for _ in range(30):
        change = 0
        for axis in range(2):
            flip = np.where(np.arange(4) == 1 + axis, -1, 1)
            below = np.roll(cell, 1, axis)
            left = np.where(np.roll(solid, 1, axis)[..., None], flip * cell, below)
            right = np.where(solid[..., None], flip * below, cell)
            (f, a), (g, b) = flux_and_speed(left, axis), flux_and_speed(right, axis)
            flux = 0.5 * (f + g - np.maximum(a, b)[..., None] * (right - left))
            change = change + step / WIDTH * (flux - np.roll(flux, -1, axis))
        cell = cell + change
    result = conserved(states(solve(lab, text, "first_order", "flux=rusanov"), cells))
    np.testing.assert_allclose(result, cell, rtol=0, atol=1e-13)


OPEN = ('{ x_lower = { name = "expression", density = "1 + 0.1 * y", velocity = [0.3, "0.1 + t"], pressure = 1 }, '
        'x_upper = "outflow", y_lower = "outflow", y_upper = %s }')


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("height", [1, 2, 7])
def test_a_box_across_the_mesh_is_a_wall_and_hides_what_lies_behind_it(lab, method, height):
    plate = [((0, height), (12, height + 1))]
    whole = states(solve(lab, case((12, 10), plate, OPEN % '"outflow"'), method), (12, 10))
    part = states(solve(lab, case((12, height), [], OPEN % '"wall"'), method), (12, height))
    np.testing.assert_allclose(whole[:, :height], part, rtol=0, atol=1e-13)


@pytest.mark.parametrize("method", ["weno5", *READ_CORNERS])
@pytest.mark.parametrize("sources", [[], ['source=[{ name = "gravity", acceleration = [0.2, -0.5, 0.3] }]']])
def test_a_closed_room_is_a_small_mesh_between_walls(lab, method, sources):
    cells = (8, 7, 6)
    room = [((0, 0, 0), (2, 7, 6)), ((6, 0, 0), (7, 7, 6)), ((0, 0, 0), (8, 1, 6)), ((0, 3, 0), (8, 4, 6)),
            ((0, 0, 0), (8, 7, 1))]
    sides = '{ x_lower = "outflow", x_upper = "outflow", y_lower = "wall", y_upper = "outflow", z_lower = "outflow", ' \
            'z_upper = "wall" }'
    whole = states(solve(lab, case(cells, room, sides), method, *sources), cells)
    part = states(solve(lab, case((4, 2, 5), [], "wall", lower=(2, 1, 1)), method, *sources), (4, 2, 5))
    np.testing.assert_allclose(whole[2:6, 1:3, 1:], part, rtol=0, atol=1e-13)


MAZES = [((16, 12), MAZE), ((8, 6, 6), MAZE_3D)]


@pytest.mark.parametrize("method, cells, solids", [
    (method, *maze) for method in METHODS for maze in MAZES[:1 if method == "released_binary" else 2]  # it is for 2D
])
@pytest.mark.parametrize("sides", ["wall", "periodic"])
def test_mass_and_energy_are_kept_around_corners(lab, method, cells, solids, sides):
    text = case(cells, solids, sides)
    before, after = [conserved(states(solve(lab, text, method, f"time.end={end}"), cells)) for end in (0, 0.012)]
    assert np.nanmax(abs(after - before)) > 0.01
    for variable in (0, -1):
        assert np.nansum(after[..., variable]) == pytest.approx(np.nansum(before[..., variable]), rel=1e-14)


@pytest.mark.parametrize("method", ["weno5", *READ_CORNERS])
def test_a_periodic_side_may_cut_the_boxes_anywhere(lab, method):
    cells, moved = (16, 16), 7
    pieces = [((a + moved - i, b + moved - j), (c + moved - i, d + moved - j))
              for (a, b), (c, d) in MAZE for i in (0, 16) for j in (0, 16)]
    inside = [(np.maximum(first, 0).tolist(), np.minimum(end, 16).tolist()) for first, end in pieces]
    shifted = [(first, end) for first, end in inside if min(np.subtract(end, first)) > 0]
    plain = states(solve(lab, case(cells, MAZE, "periodic"), method), cells)
    other = states(solve(lab, case(cells, shifted, "periodic", shift=moved * WIDTH), method), cells)
    np.testing.assert_allclose(other, np.roll(plain, (moved, moved), (0, 1)), rtol=0, atol=1e-12)


@pytest.mark.parametrize("method", ["weno5", "galerkin", *READ_CORNERS])
@pytest.mark.parametrize("dimension", [2, 3])
def test_a_symmetric_blast_around_a_box_stays_symmetric(lab, method, dimension):
    cells = (8,) * dimension
    radius = " + ".join(f"{name}^2" for name in "xyz"[:dimension])
    text = case(cells, [((-1,) * dimension, (1,) * dimension)], "outflow", lower=(-4,) * dimension)
    text = text.split("[initial]")[0] + text[text.index("[mesh]"):]
    blast = f'initial={{ name = "expression", density = 1, pressure = "1 + 3 * exp(-12 * ({radius}))" }}'
    density = states(solve(lab, text, method, blast, "time={ end = 0.1, step = 0.01 }"), cells)[..., 0]
    assert np.nanmax(density) - np.nanmin(density) > 0.05
    for axis in range(dimension):
        np.testing.assert_allclose(np.flip(density, axis), density, rtol=0, atol=1e-13)
        np.testing.assert_allclose(np.swapaxes(density, axis, (axis + 1) % dimension), density, rtol=0, atol=1e-13)


@needs_mpi
@pytest.mark.parametrize("method, cells, solids, sides", [
    ("weno5", *MAZES[0], "periodic"),
    ("quadrature", *MAZES[0], OPEN % '"wall"'),
    ("galerkin", *MAZES[0], "periodic"),
    ("muscl_hancock", *MAZES[1], "periodic"),
    ("quadrature", *MAZES[1], "outflow"),
])
def test_any_partition_gives_the_same_bits(lab, method, cells, solids, sides):
    text = case(cells, solids, sides)
    end = "time.end=0.02" if len(cells) == 2 else "time.end=0.004"
    alone = solve(lab, text, method, end, flags=("--threads", 1))
    for threads, ranks in [(5, 1), (1, 3)]:
        other = solve(lab, text, method, end, flags=("--threads", threads), ranks=ranks)
        assert final_bytes(other) == final_bytes(alone)


@pytest.mark.parametrize("equations, initial", [
    ("shallow_water", 'depth = "1 + 0.2 * sin(pi * x)"'),
    ("barotropic", 'density = "1 + 0.2 * sin(pi * x)"'),
    ("two_gases", 'density = "1 + 0.2 * sin(pi * x)", pressure = "1 + y", fraction = 0.5'),
    ("mhd", 'density = "1 + 0.2 * sin(pi * x)", pressure = "1 + y", magnetic = [0, 0, 0.5]'),
])
def test_other_equations_keep_their_mass(lab, equations, initial):
    cells = (16, 12)
    text = case(cells, MAZE)
    text = text.split("[initial]")[0] + text[text.index("[mesh]"):]
    settings = [f"equations={equations}", f'initial={{ name = "expression", {initial} }}']
    before, after = [states(solve(lab, text, "muscl_hancock", *settings, f"time.end={end}"), cells)[..., 0]
                     for end in (0, 0.1)]
    assert np.nanmax(abs(after - before)) > 0.01
    assert np.nansum(after) == pytest.approx(np.nansum(before), rel=1e-14)
