"""The power balance as cuts that are a sum of one term for each generator."""

from dataclasses import dataclass

import numpy as np

from dedray.bounds.program import Indices
from dedray.dispatch.cost import TOLERANCE_MW
from dedray.dispatch.problem import Array, Problem, loss_coefficients, unit_column

# The balance is two inequalities. Side 0: deliver at least the load. Side 1: at most the load.
SIGNS = np.array([1.0, -1.0])


@dataclass(frozen=True)
class BalancePrices:
    """A multiplier, 0 or more, by side and interval, and the outputs at which its cut is taken."""

    price: Array
    anchor: Array


@dataclass(frozen=True)
class Income:
    """Payments `linear * p + square * p**2`, by interval and generator.

    In every feasible schedule they add up to at least the sum of `least`.
    """

    linear: Array
    square: Array
    least: Array

    def of(self, generator: int) -> tuple[Array, Array]:
        return self.linear[:, generator], self.square[:, generator]


class Balance:
    """Cuts `linear @ p + square[side] @ p**2 >= least` that hold whatever the loss matrix.

    Adding `square[side]` to the diagonal makes the side's quadratic form convex, so that its
    tangent at any anchor lies below it. The cut is exact at the anchor.
    """

    def __init__(self, problem: Problem, floor: Array, ceiling: Array) -> None:
        self._matrix, linear, constant = loss_coefficients(problem)
        self._delivered = 1 - linear
        self._demand = np.array(problem.load) + constant
        self.is_linear = not self._matrix.any()
        self.square = _convexifying_diagonals(self._matrix, ceiling - floor)
        sensitivity = np.abs(self._delivered) + 2 * np.abs(self._matrix) @ (ceiling + 1)
        self.slack = TOLERANCE_MW * (2 + sensitivity.sum()) + 1e-11 * max(problem.load)

    def surplus(self, outputs: Array, intervals: slice = slice(None)) -> Array:
        """MW delivered beyond the load."""
        loss = 0 if self.is_linear else ((outputs @ self._matrix) * outputs).sum(axis=1)
        return outputs @ self._delivered - loss - self._demand[intervals]

    def cuts(self, side: int, anchors: Array, intervals: Indices | slice) -> tuple[Array, Array]:
        """`linear` and `least` of a cut for each of these intervals, at its row of `anchors`."""
        sign = SIGNS[side]
        half_gradient = self.square[side] * anchors
        if not self.is_linear:
            half_gradient += sign * anchors @ self._matrix
        least = sign * self._demand[intervals] - (half_gradient * anchors).sum(axis=1)
        return sign * self._delivered - 2 * half_gradient, least - self.slack

    def income(self, prices: BalancePrices) -> Income:
        """The sum of both sides' cuts, each times its price."""
        linear, least = np.zeros(prices.anchor.shape[1:]), np.zeros(len(self._demand))
        for side, price in enumerate(prices.price):
            if price.any():
                side_linear, side_least = self.cuts(side, prices.anchor[side], slice(None))
                linear += price[:, None] * side_linear
                least += price * side_least
        return Income(linear, prices.price.T @ self.square, least)


def most_needed(problem: Problem) -> Array:
    """An output that each generator cannot pass without delivering more than any load.

    It tames the huge `p_max` of a unit that stands for shed load.
    """
    matrix, linear, constant = loss_coefficients(problem)
    capacities = [farm.capacity for farm in problem.wind_farms]
    highest = np.append(unit_column(problem, "p_max"), capacities) + 1
    most_lost = highest @ np.abs(matrix) @ highest + highest @ (linear - 1).clip(min=0) + constant
    most = (max(problem.load) + max(most_lost, 0) + 1) / np.where(linear < 1, 1 - linear, np.nan)
    return np.nan_to_num(1.01 * most, nan=np.inf)


def _convexifying_diagonals(matrix: Array, width: Array) -> Array:
    """By side, a diagonal that makes the signed matrix positive semidefinite.

    Its price is a chord across each generator's range, so the narrow ranges take most of it.
    """
    diagonals = np.zeros((2, len(matrix)))
    lossy = matrix.any(axis=1)
    if lossy.any():
        scale = np.maximum(width[lossy], max(width.max() / 30, 1e-3))
        eigenvalues = np.linalg.eigvalsh(matrix[np.ix_(lossy, lossy)] * np.outer(scale, scale))
        rounding = 1e-12 * np.abs(eigenvalues).max()
        shifts = np.maximum([rounding - eigenvalues[0], rounding + eigenvalues[-1]], 0)
        diagonals[:, lossy] = shifts[:, None] / scale**2
    return diagonals
