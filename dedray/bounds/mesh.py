"""The knots and balance cuts of the mixed-integer programs, refined where a solution needs it."""

from collections import defaultdict

import numpy as np

from dedray.bounds.curves import GeneratorCost, even_knots
from dedray.bounds.relaxation import Dual, Relaxation
from dedray.dispatch.problem import Array

_MOST_FIRST_VALVE_POINTS = 24
_FIRST_SEGMENTS = 8
_FIRST_SEGMENTS_PER_ARCH = 3
_CLOSEST_MW = 1e-3


class Mesh:
    """Generators of one kind share their knots, or a solution would just move to a twin."""

    def __init__(self, relaxation: Relaxation, dual: Dual) -> None:
        self._relaxation, self._dual = relaxation, dual
        self._price = relaxation.typical_price(dual.price)
        self._knots = {
            kind: [_first_knots(relaxation.costs[kind])] * relaxation.problem.intervals
            for kind in np.unique(relaxation.kind)
        }
        self._anchors: dict[tuple[int, int], list[Array]] = defaultdict(list)
        self._ordered: set[tuple[int, int]] = set()

    def curve(self, interval: int, index: int) -> tuple[Array, Array]:
        """A generator's knots in an interval, and the under-estimate of its cost at them."""
        kind = self._relaxation.kind[index]
        curve = self._relaxation.costs[kind].curve(self._knots[kind][interval])
        return curve.output, curve.cost[interval % len(curve.cost)]

    def anchors(self, interval: int) -> list[Array]:
        """For each side of the balance, the outputs at which it has a cut."""
        first = self._dual.outputs[interval]
        return [np.array([first, *self._anchors[side, interval]]) for side in range(2)]

    def needs_order(self, interval: int, index: int) -> bool:
        """Whether a solution has mixed distant knots here, to overstate the output's square."""
        return (interval, index) in self._ordered

    def refine(self, interval: int, outputs: Array, squares: Array, tolerance: float) -> bool:
        """Make the model exact at these outputs, if it is off by more than `tolerance` $/h."""
        relaxation, balance = self._relaxation, self._relaxation.balance
        errors = np.array([self._error(interval, *pair) for pair in enumerate(outputs)])
        wanted = errors > tolerance / 2 / len(outputs)
        wanted &= errors.sum() > tolerance / 2
        changed = False

        surplus = balance.surplus(outputs[None], slice(interval, interval + 1))[0]
        side, miss = int(surplus > 0), abs(surplus) - balance.slack
        if miss * self._price > tolerance / 2 and not balance.is_linear:
            if np.abs(self.anchors(interval)[side] - outputs).max(axis=1).min() > _CLOSEST_MW:
                self._anchors[side, interval].append(outputs)
                changed = True
            overstated = balance.square[side] * (squares - outputs**2) > miss / 2 / len(outputs)
            for index in np.flatnonzero(overstated).tolist():
                changed |= not self.needs_order(interval, index)
                self._ordered.add((interval, index))
            wanted |= overstated

        for kind, output in zip(relaxation.kind[wanted], outputs[wanted], strict=True):
            knots = self._knots[kind][interval]
            self._knots[kind][interval] = _finer_knots(relaxation.costs[kind], knots, output)
            changed |= len(self._knots[kind][interval]) > len(knots)
        return changed

    def _error(self, interval: int, index: int, output: float) -> float:
        cost = self._relaxation.costs[index]
        if cost.may_stop and output < _CLOSEST_MW:
            return 0.0
        true = cost.at(np.array([output]))
        return true[interval % len(true), 0] - np.interp(output, *self.curve(interval, index))


def _first_knots(cost: GeneratorCost) -> Array:
    arches = len(cost.valve_points(_MOST_FIRST_VALVE_POINTS))
    segments = max(_FIRST_SEGMENTS_PER_ARCH * (arches - 1), _FIRST_SEGMENTS)
    return even_knots(cost, segments, _MOST_FIRST_VALVE_POINTS)


def _finer_knots(cost: GeneratorCost, knots: Array, output: float) -> Array:
    """Add the output, the valve points beside it, and a knot halfway to each neighbour."""
    output = min(max(output, cost.floor), cost.ceiling)
    below, above = knots[knots < output - _CLOSEST_MW], knots[knots > output + _CLOSEST_MW]
    halfway = (np.append(below[-1:], above[:1]) + output) / 2
    # A valve point must be a knot exactly, so other knots keep clear of the ones nearby.
    knots = np.union1d(knots, cost.valve_points_beside(output))
    for knot in [output, *halfway]:
        if np.abs(np.append(knots, cost.valve_points_beside(knot)) - knot).min() > _CLOSEST_MW:
            knots = np.union1d(knots, knot)
    return knots
