"""Ranocha's flux against its formula in 50 digits, on both sides of where the series of its means end."""
from decimal import Decimal, localcontext

import numpy as np
import pytest


def logarithmic_mean(a, b):
    return a if a == b else (b - a) / (b / a).ln()


def mass_and_energy(*numbers):
    """With gamma = 1.4 and one velocity on both sides."""
    with localcontext() as context:
        context.prec = 50
        left, u, left_pressure, right, _, right_pressure = map(Decimal, numbers)
        mass = u * logarithmic_mean(left, right)
        temperature = 1 / logarithmic_mean(left / left_pressure, right / right_pressure)
        energy = mass * (temperature / (Decimal(1.4) - 1) + u * u / 2) + u * (left_pressure + right_pressure) / 2
        return float(mass), float(energy)


# At the last three, a density times a pressure is no double, or the sum of two such is not.
@pytest.mark.parametrize("density, pressure", [(1, 1), (3e5, 1e-200), (1e-170, 1e-170), (1e170, 1e170), (2e154, 7e153)])
def test_all_digits_are_kept_at_any_jump_and_scale(lab, density, pressure):
    ratios = [1, 1 + 1e-15, 1 + 1e-8, 1.01, 1.2, 1.4, 1.4999, 1.5001, 2, 1e6]
    ratios += [1 / ratio for ratio in ratios]
    states = [(density * 0.7, 1, pressure, density * 0.7 * a, 1, pressure * b) for a in ratios for b in ratios]
    rows = "".join(",".join(map(repr, state)) + "\n" for state in states)
    found = lab.flux("ranocha", lab.write("s.csv", "rho_l,u_l,p_l,rho_r,u_r,p_r\n" + rows))
    errors = abs(found[:, [0, 4]] / np.array([mass_and_energy(*state) for state in states]) - 1).max(axis=0)
    # A mean takes up to eight roundings of 1.1e-16, and the energy has two means and some ten roundings more.
    assert errors[0] < 1e-15 and errors[1] < 3e-15
