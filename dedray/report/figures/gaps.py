"""What gaps on a log axis are measured from."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from dedray.dispatch.problem import Array
from dedray.report.comparison import Comparison

# A log axis has no zero, so smaller gaps are drawn here.
SMALLEST_PERCENT = 1e-6


@dataclass(frozen=True)
class Baseline:
    cost: float
    name: str

    def percent_above(self, costs: ArrayLike) -> Array:
        return np.maximum(100 * (np.asarray(costs) - self.cost) / abs(self.cost), SMALLEST_PERCENT)


def baseline(problem: Comparison) -> Baseline | None:
    """The lower bound, else the best cost found. No percentage can be taken of 0."""
    if problem.best_cost is None:
        return None
    if problem.bound.value:
        return Baseline(problem.bound.value, "the lower bound")
    return Baseline(problem.best_cost, "the best cost found") if problem.best_cost else None
