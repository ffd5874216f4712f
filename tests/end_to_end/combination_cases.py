"""The cases that the sweep gives a draw, as tables. Each takes the draw's sides and source where they suit its flow."""
import numpy as np

from combinations import declarations

SOUND = 1e-6
GRAVITY = 0.5
CLOSED = {"wall", "diode"}
PRESCRIBED = {"exact", "expression"}


def flow(density, velocity, pressure):
    return {"density": density, "velocity": velocity, "pressure": pressure}


def side(name, formulas, constant=None):
    """The boundary, with the parameters that it declares taken from the flow outside."""
    if name == "exact" and constant is formulas:
        name = "inflow"  # the same for a uniform flow, and no time goes into looking ahead
    known = formulas if name == "expression" else {"state": constant, **(constant or {})}
    return {"name": name, **{key: known[key] for key in declarations("boundary")[name] if key in known}}


def sides(draw, formulas, constant=None):
    ends = {"lower": draw.lower, "upper": draw.upper}
    return {f"{x}_{end}": side(ends[end], formulas, constant) for x in "xyz"[: draw.dimension] for end in ends}


def source(draw, heating):
    """Gravity pulls along every axis alike."""
    if draw.source is None:
        return None
    given = {"gravity": {"acceleration": [-GRAVITY] * draw.dimension}, "expression": {"energy": heating}}
    table = draw.source | given[draw.source["name"]]
    return table | {"well_balanced": False} if "well_balanced" in table and draw.lower == "periodic" else table


def case(draw, initial, **tables):
    return {**draw.scheme, "initial": {"name": "expression", "exact": True, **initial}, **tables}


def has_gravity(draw):
    return draw.source is not None and draw.source["name"] == "gravity"


def atmosphere(dimension):
    return f"exp(-{GRAVITY}*({' + '.join('xyz'[:dimension])}))"


def sound(draw, amplitude):
    """Noise, which holds every wave of the mesh, on a uniform flow or an atmosphere. Sound crosses 250 cells in 1D."""
    ends, axes = {draw.lower, draw.upper}, "xyz"[: draw.dimension]
    stands = has_gravity(draw) and ends <= {"wall", "hydrostatic"}
    mach = 0 if stands or ends & CLOSED else draw.mach
    constant = flow(1.4, [mach, -0.5 * mach, 0.25 * mach][: draw.dimension], 1)
    profile = atmosphere(draw.dimension) if stands else "1"

    def noisy(value, k):
        place = " + ".join(f"{n + 1}.3*{x}" for n, x in enumerate(axes))
        return f"{value} + {amplitude}*(t == 0)*sin({k}e5*({place})^2)"

    density, pressure = (profile, profile) if stands else (1.4, 1)
    initial = flow(noisy(density, 1), [noisy(u, 3 + k) for k, u in enumerate(constant["velocity"])], noisy(pressure, 2))
    return case(
        draw,
        initial,
        boundary=sides(draw, constant, constant),
        source=source(draw, "0.01*rho") if stands or ends <= {"periodic", "wall"} else None,
        mesh={"cells": list(map(draw.cells, [[32], [12, 10], [6, 5, 6]][draw.dimension - 1]))},
        time={"end": [8, 4, 3][draw.dimension - 1] / (1 + mach)},
    )


def contact(draw):
    """A dense slab that moves along x at constant pressure, and in 2D and 3D a dense box."""
    speed = draw.mach or 0.7
    constant = flow(1, [speed, 0, 0][: draw.dimension], 1)
    boundary = sides(draw, constant, constant)
    if {draw.lower, draw.upper} & CLOSED:
        boundary |= {"x_lower": "periodic", "x_upper": "periodic"}
    inside = "*".join(f"(0.25 < {x} < 0.5)" for x in "xy"[: draw.dimension])
    return case(
        draw,
        constant | {"density": f"1 + 9*(t == 0)*{inside}"},
        boundary=boundary,
        mesh={"cells": list(map(draw.cells, [[100], [32, 8], [24, 4, 2]][draw.dimension - 1]))},
        time={"end": [1, 0.5, 0.3][draw.dimension - 1] / max(speed, 1)},
    )


def symmetric(draw):
    """The same after x and y are swapped, or in 1D after a reflection. Waves start in the corners too."""
    if draw.dimension == 1:
        formulas = flow("1 + 0.3*x*x + (abs(x) < 0.25)", ["0.2*x"], "1 + 0.5*x*x + (abs(x) < 0.25)")
        boundary = {"all": side(draw.lower, formulas, flow(1, [0], 0.8))}
        forcing = None if has_gravity(draw) else source(draw, "x*x*rho")
    else:
        extra = "0.1*z" if draw.dimension == 3 else "(x*x + y*y < 0.2)"
        formulas = flow("1.5 + 0.3*(x*y)", ["0.2*y", "0.2*x"], "1.2 + 0.2*(x + y) + " + extra)
        boundary = sides(draw, formulas, flow(1, [0.1, 0.1], 0.8))
        forcing = source(draw, "(x*y)^2*rho")
        forcing = forcing and {key: forcing[key] for key in forcing if key != "well_balanced"}
    cells = list(map(draw.cells, [[32], [16, 16], [8, 8, 4]][draw.dimension - 1]))
    mesh = {"cells": cells, "lower": [-1] * draw.dimension}
    return case(draw, formulas, boundary=boundary, source=forcing, mesh=mesh, time={"end": 0.1, "step": 0.01})


def carried_wave(axes, gravity):
    """Density and shear, carried by a flow that may fall freely."""
    drift = [0.7, -0.4][:axes]
    places = [f"({x} - {u}*t + {gravity / 2}*t^2)" for x, u in zip("xy", drift)]
    wave = f"sin(2*pi*({' + '.join(places)}) + 1)"
    shear = [0] if axes == 1 else [0.2, -0.2]
    return flow(f"1 + 0.2*{wave}", [f"{u} - {gravity}*t + {a}*{wave}" for u, a in zip(drift, shear)], 1)


def vortex():
    """Steady, and of constant density."""
    swirl = "exp(0.5 - 4.5*((x - 0.45)^2 + (y - 0.52)^2))"
    return flow(1, [f"-1.5*(y - 0.52)*{swirl}", f"1.5*(x - 0.45)*{swirl}"], f"1 - 0.125*{swirl}^2")


def forced_wave(axes, standing):
    """A flow in which all variables vary, and the source that makes it a solution: the divergence of its fluxes.

    The travelling wave depends on x + y - t. The standing one is steady, and a wall mirrors it smoothly."""
    phase = "2*pi*x" if standing else f"2*pi*({' + '.join('xy'[:axes])} - t) + 1"
    even, odd = f"cos({phase})", f"sin({phase})"
    drift, swing = ([0], [0.2]) if standing else ([0.3, -0.2][:axes], [0.2, 0.1][:axes])
    velocity = [f"{u} + {a}*{odd}" for u, a in zip(drift, swing)]
    frame = 0 if standing else 1
    # Derivatives by the phase. `normal` is the velocity through the wave's fronts.
    normal, stretch = f"({sum(drift) - frame} + {sum(swing)}*{odd})", f"{sum(swing)}*{even}"
    mass = f"(rho*{stretch} - 0.2*{odd}*{normal})"
    momentum = [f"2*pi*({mass}*{v} + rho*{normal}*{a}*{even} - 0.3*{odd})" for v, a in zip("uv", swing)]
    kinetic = " + ".join(f"{v}^2/2" for v in "uv"[: len(swing)])
    work = " + ".join(f"{a}*{v}" for v, a in zip("uv", swing))
    enthalpy = f"3.5*(p*{stretch} - 0.3*{odd}*{normal}) - {0.3 * frame}*{odd}"
    energy = f"2*pi*({mass}*({kinetic}) + rho*{normal}*({work})*{even} + {enthalpy})"
    forcing = {"name": "expression", "mass": f"2*pi*{mass}", "momentum": momentum, "energy": energy}
    return flow(f"1 + 0.2*{even}", velocity, f"1 + 0.3*{even}"), forcing


def state_of_other_equations(equations, scalar, velocity):
    return {
        "barotropic": {"density": scalar, "velocity": velocity},
        "shallow_water": {"depth": scalar, "velocity": velocity},
        "two_gases": flow(scalar, velocity, 1) | {"fraction": 0.4},
        "mhd": flow(scalar, velocity, 1) | {"magnetic": [0, 0, 0.5]},
    }.get(equations, {"u": scalar})


def smooth_of_other_equations(draw):
    """A scalar wave before it breaks, or a shear that the flow carries along."""
    shear = state_of_other_equations(draw.equations, 1, carried_wave(2, 0)["velocity"])
    if "u" in shear:
        return draw.scheme | {"initial": {"name": "characteristics", "u": "1 + 0.2*sin(2*pi*(x + y) + 1)"}}
    return case(draw, shear, boundary="periodic")


def symmetric_of_other_equations(draw):
    """The same after x and y are swapped. The first variable is conserved, and its mean is 1.125."""
    square = "1 + 0.5*(0.25 < x < 0.75 && 0.25 < y < 0.75)"
    formulas = state_of_other_equations(draw.equations, square, ["0.2*sin(2*pi*y)", "0.2*sin(2*pi*x)"])
    mesh = {"cells": [4 * max(1, draw.cells(16) // 4)] * 2}  # the square's edges are faces
    return case(draw, formulas, boundary="periodic", mesh=mesh, time={"end": 0.03, "step": 0.003})


def smooth(draw):
    """An exact solution, and how many axes it varies along. Sides that copy the nearest cell have order 1, so periodic
    ones stand in for them."""
    if draw.equations != "euler":
        return smooth_of_other_equations(draw), 2
    axes = min(draw.dimension, 2)
    name = draw.lower if draw.lower in PRESCRIBED | {"wall"} else "periodic"
    forcing = None
    if has_gravity(draw):
        forcing = source(draw, None) | {"acceleration": ([-GRAVITY] * axes + [0])[: draw.dimension]}
        if name == "wall":
            formulas = flow(atmosphere(axes), [0], atmosphere(axes))
        else:
            formulas, forcing = carried_wave(axes, GRAVITY), forcing | {"well_balanced": False}
    elif draw.source is not None or name == "wall":
        formulas, forcing = forced_wave(axes, standing=name == "wall")
        axes = 1 if name == "wall" else axes
    else:
        formulas = vortex() if axes == 2 and name in PRESCRIBED else carried_wave(axes, 0)
    boundary = {x: side(name, formulas) if k < axes else "periodic" for k, x in enumerate("xyz"[: draw.dimension])}
    return case(draw, formulas, boundary=boundary, source=forcing), axes


def transposed(field):
    """Density, first velocity and pressure of the mirror image that `symmetric` should equal."""
    if field.density.ndim == 1:
        return field.density[::-1], -field.velocity[0][::-1], field.pressure[::-1]
    return tuple(np.swapaxes(values, -1, -2) for values in (field.density, field.velocity[1], field.pressure))
