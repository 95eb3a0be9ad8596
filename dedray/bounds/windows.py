"""Tightening by windows: solve each interval alone, then join the neighbours that disagree.

The work of branch and bound multiplies with each interval, while bounds on windows add up. So
short windows prove far more in a given time than one program over the whole horizon.
"""

import math
import time
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from dedray.bounds.mesh import Mesh
from dedray.bounds.piecewise import PiecewiseProgram
from dedray.bounds.relaxation import Dual, Relaxation
from dedray.dispatch.problem import Array

# Relative gaps: a rough pass finds where the windows must join, then a fine one closes the gap.
_PRECISIONS = (1e-4, 1e-6)
# Beyond this many outputs HiGHS gains nothing, and is slow to notice its time limit.
_LARGEST_WINDOW = 1200


@dataclass(frozen=True)
class _Window:
    start: int
    stop: int
    value: float
    outputs: Array


def windowed_bound(relaxation: Relaxation, dual: Dual, deadline: float) -> float:
    """A bound in summed $ per hour, by the time `time.monotonic()` reaches the deadline."""
    if relaxation.shape[1] > _LARGEST_WINDOW:
        return dual.value
    return _Search(relaxation, dual, deadline).run()


class _Search:
    def __init__(self, relaxation: Relaxation, dual: Dual, deadline: float) -> None:
        self._relaxation, self._dual, self._deadline = relaxation, dual, deadline
        self._mesh = Mesh(relaxation, dual)
        self._price = relaxation.typical_price(dual.price)

    def run(self) -> float:
        dual, intervals = self._dual, self._relaxation.problem.intervals
        windows = [
            _Window(start, start + 1, value, dual.outputs[start : start + 1])
            for start, value in enumerate(dual.by_interval)
        ]
        # Costs of both signs can cancel, so the worth of the load is a floor for the scale.
        worth = self._price * np.mean(self._relaxation.problem.load) / 4
        for precision in _PRECISIONS:
            tolerance = precision * max(abs(dual.value) / intervals, worth, 1)  # $/h an interval
            windows = [self._solved(w, tolerance, intervals - w.start) for w in windows]
            while (joint := self._next_joint(windows, tolerance)) is not None:
                left, right = windows[joint : joint + 2]
                outputs = np.vstack([left.outputs, right.outputs])
                joined = _Window(left.start, right.stop, left.value + right.value, outputs)
                windows[joint : joint + 2] = [self._solved(joined, tolerance, intervals / 2)]
        return float(np.sum([window.value for window in windows]))

    def _solved(self, window: _Window, tolerance: float, sharers: float) -> _Window:
        """Solve and refine, in the window's part of the time left for `sharers` intervals."""
        length, now = window.stop - window.start, time.monotonic()
        deadline = now + (self._deadline - now) * min(length / sharers, 1)
        span, refined = slice(window.start, window.stop), True
        while refined and time.monotonic() < deadline:
            program = PiecewiseProgram(self._relaxation, self._mesh, span, self._dual.ramp_price)
            value = program.bound(deadline - time.monotonic(), tolerance * length / 4)
            window = replace(window, value=max(window.value, value))
            if not program.is_solved():
                break
            outputs, squares = program.outputs_and_squares()
            window, refined = replace(window, outputs=outputs), False
            for row in range(length):
                refined |= self._mesh.refine(
                    span.start + row, outputs[row], squares[row], tolerance
                )
        return window

    def _next_joint(self, windows: list[_Window], tolerance: float) -> int | None:
        """The window to join to the next: the shortest pair that disagrees, and the worst such."""
        if time.monotonic() >= self._deadline:
            return None
        candidates = [
            (right.stop - left.start, -disagreement, index)
            for index, (left, right) in enumerate(pairwise(windows))
            if left.outputs.size + right.outputs.size <= _LARGEST_WINDOW
            and (disagreement := self._disagreement(left, right)) > tolerance
        ]
        return min(candidates)[-1] if candidates else None

    def _disagreement(self, left: _Window, right: _Window) -> float:
        """Roughly the $/h that is lost by pricing the ramps between two windows."""
        relaxation, price = self._relaxation, self._dual.ramp_price[left.stop - 1]
        if relaxation.may_stop:  # minimum times reach across any joint
            return math.inf
        step = right.outputs[0] - left.outputs[-1]
        excess = np.maximum(step - relaxation.rise, -step - relaxation.fall).clip(min=0)
        unused = price @ step - relaxation.least_ramp_income(price)
        return float(self._price * excess.sum() + abs(unused))
