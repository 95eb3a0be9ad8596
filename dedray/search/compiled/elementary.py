"""Sine and exponential on vectors, as polynomials that are good to about 1e-10."""

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from dedray.search.compiled.lanes import (
    Lanes,
    clip,
    inlined,
    magnitude,
    multiply_add,
    nearest_integer,
    power_of_two,
    repeat,
)


def _highest_power_first(series: Chebyshev) -> tuple[float, ...]:
    return tuple(series.convert(kind=Polynomial).coef[::-1].tolist())


# sin(pi x) / x as a polynomial in x squared, and 2 ** x, both for |x| <= 1/2.
_SINE = _highest_power_first(Chebyshev.interpolate(lambda s: np.pi * np.sinc(s**0.5), 5, (0, 0.25)))
_POWER = _highest_power_first(Chebyshev.interpolate(np.exp2, 7, (-0.5, 0.5)))


@inlined
def _horner(coefficients: tuple[float, ...], x: Lanes) -> Lanes:
    value = repeat(coefficients[0])
    for index in range(1, len(coefficients)):
        value = multiply_add(value, x, coefficients[index])
    return value


@inlined
def rectified_sine(half_turns: Lanes) -> Lanes:
    """|sin(pi x)|."""
    x = magnitude(half_turns - nearest_integer(half_turns))
    return x * _horner(_SINE, x * x)


@inlined
def exp2(exponent: Lanes) -> Lanes:
    """2 ** x, saturating at 2 ** 900 and its inverse."""
    x = clip(exponent, -900.0, 900.0)
    whole = nearest_integer(x)
    return _horner(_POWER, x - whole) * power_of_two(whole)
