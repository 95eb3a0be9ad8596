"""What the linear and the mixed-integer program share: outputs, ramps and balance cuts."""

import numpy as np
from numpy.typing import ArrayLike

from dedray.bounds.program import Indices, Program
from dedray.bounds.relaxation import Relaxation
from dedray.dispatch.problem import Array

UNBALANCEABLE = "no outputs within the units' limits and rules meet the load"


class DispatchProgram(Program):
    """`output` and `square` hold the columns of outputs and scaled squares, by interval."""

    def __init__(
        self, relaxation: Relaxation, span: slice, output_cost: ArrayLike, **options: float | str
    ) -> None:
        super().__init__(**options)
        self.relaxation, self.span = relaxation, span
        self.output = self.add_columns(output_cost, relaxation.low[span], relaxation.high[span])
        self.square = self.add_columns(np.zeros(self.output.shape), -np.inf, np.inf)
        limited = relaxation.ramp_limited
        steps = np.stack([self.output[:-1, limited], self.output[1:, limited]], axis=-1)
        fall, rise = relaxation.fall[limited], relaxation.rise[limited]
        self.ramps = self.add_rows(-fall, rise, steps, [-1, 1])

    def outputs_and_squares(self) -> tuple[Array, Array]:
        values = np.array(self.highs.getSolution().col_value)
        return values[self.output], values[self.square] * self.relaxation.square_unit

    def add_cuts(self, side: int, intervals: Indices, anchors: Array) -> Indices:
        balance, rows = self.relaxation.balance, intervals - self.span.start
        linear, least = balance.cuts(side, anchors, intervals)
        columns = np.hstack([self.output[rows], self.square[rows]])
        square = balance.square[side] * self.relaxation.square_unit
        weights = np.hstack([linear, np.broadcast_to(square, linear.shape)])
        return self.add_rows(least, np.inf, columns, weights)
