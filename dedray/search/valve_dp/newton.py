"""The linear algebra of the interior-point method, in time proportional to the generators.

Steps tie a generator's outputs into a chain, which is a tridiagonal matrix. Only the balance ties
generators together, and eliminating the chains leaves one equation for each interval's price.
"""

import math
from typing import NamedTuple

import numpy as np

from dedray.dispatch.problem import Array
from dedray.search.valve_dp.kernels import inner_kernel


class Newton(NamedTuple):
    """The system `chains @ step - delivery * price_step = force`, `delivery . step = -surplus`."""

    # By interval and generator: the chains' own and coupling terms, and the balance's gradient.
    stiffness: Array
    coupling: Array
    delivery: Array
    # The chains' factors, and the Cholesky factor of the price equations.
    pivot: Array
    carry: Array
    cholesky: Array
    scratch: Array


def empty_newton(intervals: int, generators: int) -> Newton:
    stiffness, coupling, delivery, pivot, carry, scratch = np.zeros((6, intervals, generators))
    return Newton(
        stiffness, coupling, delivery, pivot, carry, np.zeros((intervals, intervals)), scratch
    )


@inner_kernel
def factorize(newton: Newton) -> None:
    _factorize_chains(newton)
    _build_price_equations(newton)
    _cholesky(newton.cholesky)


@inner_kernel
def _factorize_chains(newton: Newton) -> None:
    """As springs in series: with no subtraction, a very stiff coupling loses no digits."""
    intervals, generators = newton.pivot.shape
    for index in range(generators):
        inherited = 0.0
        for interval in range(intervals):
            own = newton.stiffness[interval, index] + inherited
            onward = newton.coupling[interval + 1, index] if interval + 1 < intervals else 0.0
            newton.pivot[interval, index] = 1 / (own + onward)
            newton.carry[interval, index] = onward / (own + onward)
            inherited = own * newton.carry[interval, index]


@inner_kernel
def _build_price_equations(newton: Newton) -> None:
    """The lower triangle of the sum of `delivery * inverse(chain) * delivery`."""
    intervals, generators = newton.pivot.shape
    matrix = newton.cholesky
    for row in range(intervals):
        for column in range(row + 1):
            matrix[row, column] = 0.0
    for index in range(generators):
        diagonal = 0.0
        for row in range(intervals - 1, -1, -1):
            diagonal = newton.pivot[row, index] + newton.carry[row, index] ** 2 * diagonal
            entry = diagonal * newton.delivery[row, index]
            for column in range(row, -1, -1):
                matrix[row, column] += entry * newton.delivery[column, index]
                entry *= newton.carry[column - 1, index]
                if abs(entry) < 1e-16 * diagonal:
                    break


@inner_kernel
def _cholesky(matrix: Array) -> None:
    for row in range(len(matrix)):
        for column in range(row + 1):
            rest = matrix[row, column]
            for earlier in range(column):
                rest -= matrix[row, earlier] * matrix[column, earlier]
            if column < row:
                matrix[row, column] = rest / matrix[column, column]
            elif rest > 1e-14 * matrix[row, row]:
                matrix[row, row] = math.sqrt(rest)
            else:  # lost to rounding: this price stays as it is
                matrix[row, row] = 1e100


@inner_kernel
def _solve_chains(newton: Newton, values: Array) -> None:
    intervals, generators = values.shape
    for interval in range(1, intervals):
        for index in range(generators):
            carried = newton.carry[interval - 1, index] * values[interval - 1, index]
            values[interval, index] += carried
    for interval in range(intervals - 1, -1, -1):
        for index in range(generators):
            values[interval, index] *= newton.pivot[interval, index]
            if interval + 1 < intervals:
                carried = newton.carry[interval, index] * values[interval + 1, index]
                values[interval, index] += carried


@inner_kernel
def solve(newton: Newton, surplus: Array, step: Array, price_step: Array) -> None:
    """`step` holds the force on entry."""
    intervals, generators = step.shape
    factor = newton.cholesky
    _solve_chains(newton, step)
    for row in range(intervals):
        rest = -surplus[row]
        for index in range(generators):
            rest -= newton.delivery[row, index] * step[row, index]
        for column in range(row):
            rest -= factor[row, column] * price_step[column]
        price_step[row] = rest / factor[row, row]
    for row in range(intervals - 1, -1, -1):
        price_step[row] /= factor[row, row]
        for column in range(row):
            price_step[column] -= factor[row, column] * price_step[row]
        for index in range(generators):
            newton.scratch[row, index] = newton.delivery[row, index] * price_step[row]
    _solve_chains(newton, newton.scratch)
    for row in range(intervals):
        for index in range(generators):
            step[row, index] += newton.scratch[row, index]
