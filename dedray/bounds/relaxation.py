"""What every bound starts from: costs and constraints that cover all that the audit accepts.

The audit lets an output pass a limit by its tolerance. Moving such outputs onto the limit gives a
schedule that is within `SLACK_MW` of the ramps and `Balance.slack` of the balance, and costs at
most an allowance more. The bounds cover the moved schedule, and give the allowance back.
"""

import math

import numpy as np

from dedray.bounds.balance import Balance, Income
from dedray.bounds.curves import Curve, FarmCost, GeneratorCost, UnitCost, even_knots
from dedray.dispatch.cost import TOLERANCE_MW
from dedray.dispatch.problem import Array, Problem

SLACK_MW = 4 * TOLERANCE_MW


class InfeasibleError(Exception):
    """A relaxation has no solution, so the problem has none. The message says why."""


class Relaxation:
    """A problem's generators, the outputs that they can reach, and its balance."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.costs: list[GeneratorCost] = [UnitCost(unit, problem) for unit in problem.units]
        self.costs += [FarmCost(farm, problem) for farm in problem.wind_farms]
        self.shape = (problem.intervals, len(self.costs))
        floor = np.array([cost.floor for cost in self.costs])
        ceiling = np.array([cost.ceiling for cost in self.costs])
        self.balance = Balance(problem, floor, ceiling)

        initial, rise, fall = np.array([_movement(cost) for cost in self.costs]).T
        self.rise, self.fall = rise + SLACK_MW, fall + SLACK_MW
        self.ramp_limited = np.minimum(rise, fall) < ceiling - floor
        steps = np.arange(1, problem.intervals + 1)[:, None]
        self.low = np.fmax(floor, initial - steps * self.fall)
        self.high = np.fmin(ceiling, initial + steps * self.rise)
        for stuck in np.flatnonzero(self.low[0] > self.high[0]):
            name = problem.generator_names[stuck]
            raise InfeasibleError(f"{name} cannot reach its limits from its initial output")

    def curves(self, segments: int, most_valve_points: int) -> list[Curve]:
        return [cost.curve(even_knots(cost, segments, most_valve_points)) for cost in self.costs]

    def in_dollars(self, rate_sum: float) -> float:
        """From a bound on the summed $ per hour of moved schedules to one on audited costs."""
        steepness = sum(cost.steepest_saving() for cost in self.costs)
        allowance = 1.01 * TOLERANCE_MW * steepness * self.problem.intervals
        rounding = 1e-10 * abs(rate_sum)
        return float((rate_sum - allowance - rounding) * self.problem.interval_hours)


def best_responses(curves: list[Curve], income: Income) -> tuple[Array, Array]:
    """By interval and generator: the knot where cost less income is least, and that value.

    The values and `income.least` add up to a lower bound, by weak duality.
    """
    knots = np.empty(income.linear.shape, dtype=int)
    values = np.empty(income.linear.shape)
    intervals = np.arange(len(values))
    for index, curve in enumerate(curves):
        priced = curve.priced(income.linear[:, index], income.square[:, index])
        knots[:, index] = best = priced.argmin(axis=1)
        values[:, index] = priced[intervals, best]
    return knots, values


def _movement(cost: GeneratorCost) -> tuple[float, float, float]:
    """The initial output (NaN if free), and the largest rise and fall in any state."""
    if isinstance(cost, FarmCost):
        return math.nan, cost.ceiling, cost.ceiling
    unit = cost.unit
    initial = math.nan if unit.initial_output is None else unit.initial_output
    widest = max(unit.p_max, unit.initial_output or 0)
    rise, fall, transition = (
        widest if limit is None else min(limit, widest)
        for limit in (unit.ramp_up, unit.ramp_down, unit.transition_max)
    )
    transition = min(transition, unit.p_min) if cost.may_stop else 0
    return initial, max(rise, transition), max(fall, transition)
