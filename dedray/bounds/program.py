"""A linear or mixed-integer program in HiGHS, built from arrays."""

import highspy
import numpy as np
from numpy.typing import ArrayLike

from dedray.dispatch.problem import Array

Status = highspy.HighsModelStatus


class Program:
    """Methods that add columns or rows return their indices, in the shape of what was given."""

    def __init__(self, **options: float | str | bool) -> None:
        self.highs = highspy.Highs()
        for name, value in {"output_flag": False, **options}.items():
            self.highs.setOptionValue(name, value)

    def add_columns(
        self,
        cost: ArrayLike,
        low: ArrayLike,
        high: ArrayLike,
        rows: ArrayLike = (),
        weights: ArrayLike = (),
    ) -> Array:
        """The last axis of `rows` and `weights` lists a column's entries."""
        cost, low, high = np.broadcast_arrays(cost, low, high)
        first = self.highs.getNumCol()
        entries = _packed(cost.shape, rows, weights)
        self.highs.addCols(cost.size, cost.ravel(), low.ravel(), high.ravel(), *entries)
        return np.arange(first, self.highs.getNumCol()).reshape(cost.shape)

    def add_rows(
        self, low: ArrayLike, high: ArrayLike, columns: ArrayLike, weights: ArrayLike
    ) -> Array:
        """The last axis of `columns` and `weights` lists a row's entries."""
        shape = np.shape(columns)[:-1]
        low, high = np.broadcast_to(low, shape), np.broadcast_to(high, shape)
        first = self.highs.getNumRow()
        self.highs.addRows(low.size, low.ravel(), high.ravel(), *_packed(shape, columns, weights))
        return np.arange(first, self.highs.getNumRow()).reshape(shape)

    def solve(self) -> Status:
        self.highs.run()
        return self.highs.getModelStatus()


def _packed(
    shape: tuple[int, ...], indices: ArrayLike, weights: ArrayLike
) -> tuple[int, Array, Array, Array]:
    """Entries in HiGHS's compressed form, without the zeros."""
    full = (*shape, np.shape(indices)[-1])
    indices, weights = np.broadcast_to(indices, full), np.broadcast_to(weights, full)
    kept = weights != 0
    counts = kept.sum(axis=-1).ravel()
    starts = np.cumsum(counts) - counts
    return int(counts.sum()), starts, indices[kept].astype(np.int32), weights[kept].astype(float)
