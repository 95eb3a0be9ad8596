"""Piecewise-linear under-estimates of each generator's cost, in $ per hour."""

import math
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from dedray.bounds.program import Indices
from dedray.dispatch.cost import TOLERANCE_MW
from dedray.dispatch.problem import Array, Problem, Unit, WindFarm
from dedray.dispatch.wind import WindOutput

# Valve points denser than this are no knots, and their term is under-estimated by 0.
VALVE_POINTS_PER_SEGMENT = 8
# Costs are capped here, in $ per hour, because HiGHS takes far larger ones for infinite.
_DEAREST = 1e14

_Outputs = TypeVar("_Outputs", float, Array)


@dataclass(frozen=True)
class Curve:
    """Knots in rising order, and a row of costs at them for each interval or one for all.

    The line through the knots is nowhere above the true cost. A unit that can be off starts with
    two knots at 0 MW: off, then running.
    """

    output: Array
    cost: Array

    def priced(self, linear: Array, square: Array) -> Array:
        """Cost less `linear * p + square * p**2` at every knot, a row an interval.

        While `square` is not negative, the least value on a segment is at one of its ends.
        """
        return self.cost - np.column_stack([linear, square]) @ [self.output, self.output**2]

    def cheapest(self, linear: Array, square: Array) -> tuple[Indices, Array]:
        """By interval: the knot whose priced cost is least, and that cost."""
        priced = self.priced(linear, square)
        knots = priced.argmin(axis=1)
        return knots, priced[np.arange(len(knots)), knots]


class UnitCost:
    """A thermal unit's cost: a smooth part, and a concave arch between each two valve points."""

    def __init__(self, unit: Unit, problem: Problem, most_needed: float = math.inf) -> None:
        self.unit = unit
        # The audit charges nothing at 0 MW, which a tiny p_min is within tolerance of.
        tiny = unit.p_min <= 2 * TOLERANCE_MW
        self.may_stop = problem.commitment and not tiny
        self.floor = 0.0 if self.may_stop or tiny else unit.p_min
        self.ceiling = min(unit.p_max, max(most_needed, unit.p_min))
        self.free_at_zero = self.floor < unit.p_min
        price = problem.emission_price
        self._fixed = unit.cost_fixed + price * unit.emission_fixed
        self._linear = unit.cost_linear + price * unit.emission_linear
        self._quadratic = unit.cost_quadratic + price * unit.emission_quadratic
        self._scale = price * unit.emission_exp_scale
        self._rate = unit.emission_exp_rate if self._scale else 0.0
        self._has_valves = unit.valve_amplitude * unit.valve_frequency != 0
        self._arch = math.pi / abs(unit.valve_frequency) if self._has_valves else math.inf

    def at(self, output: Array) -> Array:
        """The cost of running at these outputs, as one row."""
        return (self._smooth(output) + self._valve(output))[None]

    def valve_points(self, most: int) -> Array:
        """All those within range, or none if there are more than `most`."""
        first, last = self._phase(self.floor), self._phase(self.ceiling)
        if last - first >= most:
            return np.empty(0)
        return self._numbered_valve_points(math.ceil(first), math.floor(last))

    def valve_points_beside(self, output: float) -> Array:
        """The nearest one on each side, if within range."""
        below = math.floor(self._phase(output))
        return self._numbered_valve_points(below, below + 1)

    def curve(self, knots: Array) -> Curve:
        knots = _at_least_two(knots)
        left, right = knots[:-1], knots[1:]
        middle, valve = (left + right) / 2, self._valve(knots)
        # The chord is under the arch only if no valve point lies between the ends.
        phase = self._phase(knots)
        one_arch = np.floor(phase[:-1] + 1e-10) + 1 >= phase[1:] - 1e-10
        bulge = np.where(one_arch, self._valve(middle) - (valve[:-1] + valve[1:]) / 2, 0)
        # At a share s <= 1/2 from either end, the smooth part is at most 4 dip s (1 - s) below
        # its chord, and the arch at least 2 bulge s above its own.
        bend = self._scale * self._rate**2 * np.exp(self._rate * knots)
        bend = 2 * self._quadratic + np.maximum(bend[:-1], bend[1:])
        dip = bend.clip(min=0) * (right - left) ** 2 / 8
        sag = (dip - bulge.clip(0, 2 * dip) / 2) ** 2 / np.where(dip > 0, dip, 1)
        valve[:-1][~one_arch] = valve[1:][~one_arch] = 0
        cost = np.minimum(self._smooth(knots) + valve - _worse_neighbour(sag), _DEAREST)
        if self.free_at_zero:
            knots, cost = np.append(0.0, knots), np.append(0.0, cost)
        return Curve(knots, cost[None])

    def steepest_saving(self) -> float:
        """The most that is saved per MW by an output just below p_min or just above p_max."""
        unit, ends = self.unit, np.array([self.unit.p_min, self.ceiling])
        slope = self._scale * self._rate * np.exp(self._rate * ends)
        polynomial = abs(self._linear) + 2 * abs(self._quadratic) * self.ceiling
        valve = abs(unit.valve_amplitude * unit.valve_frequency)
        return polynomial + valve + max(slope[0], -slope[1], 0)

    def _phase(self, output: _Outputs) -> _Outputs:
        """The number of arches from p_min."""
        return (output - self.unit.p_min) / self._arch

    def _numbered_valve_points(self, first: int, last: int) -> Array:
        if not self._has_valves:
            return np.empty(0)
        points = self.unit.p_min + self._arch * np.arange(first, last + 1, dtype=float)
        return points[(self.floor <= points) & (points <= self.ceiling)]

    def _smooth(self, output: Array) -> Array:
        polynomial = self._fixed + output * (self._linear + output * self._quadratic)
        return polynomial + self._scale * np.exp(self._rate * output)

    def _valve(self, output: Array) -> Array:
        unit = self.unit
        return np.abs(unit.valve_amplitude * np.sin(unit.valve_frequency * (output - unit.p_min)))


class FarmCost:
    """A wind farm's expected cost, which is convex."""

    may_stop = False

    def __init__(self, farm: WindFarm, problem: Problem) -> None:
        self.floor, self.ceiling = 0.0, farm.capacity
        self._wind = WindOutput(farm, problem.wind_model)

    def at(self, output: Array) -> Array:
        """The cost at these outputs, a row an interval."""
        return self._wind.cost_rate(output[:, None]).T

    def valve_points(self, most: int) -> Array:
        return np.empty(0)

    def valve_points_beside(self, output: float) -> Array:
        return np.empty(0)

    def curve(self, knots: Array) -> Curve:
        knots = _at_least_two(knots)
        cost, middle = self.at(knots), self.at((knots[:-1] + knots[1:]) / 2)
        # A convex function is never further below a chord than twice what it is at the middle.
        sag = np.maximum(cost[:, :-1] + cost[:, 1:] - 2 * middle, 0)
        return Curve(knots, cost - _worse_neighbour(sag))

    def steepest_saving(self) -> float:
        """The most that is saved per MW by an output just below 0 or just above capacity."""
        cost = self.at(np.array([-1, 0, self.ceiling, self.ceiling + 1]))  # linear outside
        return float(np.abs(cost[:, ::2] - cost[:, 1::2]).max())


GeneratorCost = UnitCost | FarmCost


def even_knots(cost: GeneratorCost, segments: int, most_valve_points: int) -> Array:
    """Limits and valve points, with the spans between them cut to about `segments` in all."""
    corners = [cost.floor, cost.ceiling]
    if isinstance(cost, UnitCost):
        corners += [cost.unit.p_min, *cost.valve_points(most_valve_points)]
    fixed = np.unique(np.clip(corners, cost.floor, cost.ceiling))
    if len(fixed) == 1:
        return fixed
    parts = np.ceil(np.diff(fixed) * segments / (cost.ceiling - cost.floor) - 1e-9).clip(min=1)
    position = np.append(0, np.cumsum(parts))
    return np.interp(np.arange(position[-1] + 1), position, fixed)


def cheapest_knots(curves: list[Curve], linear: Array, square: Array) -> tuple[Indices, Array]:
    """`Curve.cheapest` for every generator, each with its column of the prices."""
    knots, values = np.empty(linear.shape, dtype=np.intp), np.empty(linear.shape)
    for index, curve in enumerate(curves):
        knots[:, index], values[:, index] = curve.cheapest(linear[:, index], square[:, index])
    return knots, values


def _at_least_two(knots: Array) -> Array:
    """A generator with a fixed output still has a segment."""
    return knots if len(knots) > 1 else np.repeat(knots, 2)


def _worse_neighbour(sag: Array) -> Array:
    """For each knot, the larger sag of the segments that meet there."""
    before = np.concatenate([sag[..., :1], sag], axis=-1)
    return np.maximum(before, np.concatenate([sag, sag[..., -1:]], axis=-1))
