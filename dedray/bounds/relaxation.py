"""What every bound starts from: costs and constraints that cover all that the audit accepts.

The audit lets an output pass a limit by its tolerance. Moving such outputs onto the limit gives a
schedule that is within `SLACK_MW` of the ramps and `Balance.slack` of the balance, and costs at
most an allowance more. The bounds cover the moved schedule, and give the allowance back.
"""

import math
from dataclasses import dataclass

import numpy as np

from dedray.bounds.balance import Balance, most_needed
from dedray.bounds.curves import FarmCost, GeneratorCost, UnitCost
from dedray.bounds.modes import step_limits
from dedray.bounds.program import Indices
from dedray.dispatch.cost import TOLERANCE_MW
from dedray.dispatch.problem import Array, Problem

SLACK_MW = 4 * TOLERANCE_MW
STRANDED = "{} cannot get from its initial output to one that its limits and the load allow"


class InfeasibleError(Exception):
    """A relaxation has no solution, so the problem has none. The message says why."""


@dataclass(frozen=True)
class Dual:
    """A bound in summed $ per hour, with the multipliers that prove it and the outputs they suit.

    `price` is that of the load. `ramp_price[t]` belongs to the step from interval t to t + 1: above
    0 it prices the limit on falling, below 0 that on rising. `spread` is known once the convex
    relaxation is solved: the largest deviation, as a share of a range, among outputs that it mixes.
    """

    by_interval: Array
    price: Array
    ramp_price: Array
    outputs: Array
    spread: float = math.inf

    @property
    def value(self) -> float:
        return float(self.by_interval.sum())


class Relaxation:
    """A problem's generators, the outputs that they can reach, and its balance."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.costs: list[GeneratorCost] = [
            UnitCost(unit, problem, most)
            for unit, most in zip(problem.units, most_needed(problem).tolist(), strict=False)
        ]
        self.costs += [FarmCost(farm, problem) for farm in problem.wind_farms]
        self.shape = (problem.intervals, len(self.costs))
        self.may_stop = any(cost.may_stop for cost in self.costs)
        floor, ceiling = np.array([(cost.floor, cost.ceiling) for cost in self.costs]).T
        # Programs hold squares divided by this, which keeps their coefficients of one size.
        self.square_unit = np.maximum(ceiling, 1)
        self.balance = Balance(problem, floor, ceiling)
        # For each generator, the first one that could swap outputs with it.
        self.kind = _kinds(problem) if self.balance.is_linear else np.arange(len(self.costs))

        ends = [cost.at(np.array([cost.floor, cost.ceiling])).mean(axis=0) for cost in self.costs]
        self.mean_slope = np.diff(ends)[:, 0] / np.maximum(ceiling - floor, TOLERANCE_MW)
        steepness = sum(cost.steepest_saving() for cost in self.costs)
        self._allowance = 1.01 * TOLERANCE_MW * steepness * problem.intervals
        if not np.isfinite(self.mean_slope.sum() + self._allowance):
            raise OverflowError

        initial, rise, fall = np.array([_movement(cost) for cost in self.costs]).T
        self.rise, self.fall = rise + SLACK_MW, fall + SLACK_MW
        self.ramp_limited = np.minimum(rise, fall) < ceiling - floor
        steps = np.arange(1, problem.intervals + 1)[:, None]
        self.low = np.fmax(floor, initial - steps * self.fall)
        self.high = np.fmin(ceiling, initial + steps * self.rise)
        self._check_reach()

    def typical_price(self, price: Array) -> float:
        """The size of the prices of load, in $/MWh; above 0 even where they are all 0."""
        return float(max(np.abs(price).mean(), np.median(np.abs(self.mean_slope)) / 4, 1e-3))

    def least_ramp_income(self, ramp_price: Array) -> Array:
        """The least that the price times the change in output can be, summed over generators."""
        return np.minimum(-ramp_price * self.fall, ramp_price * self.rise).sum(axis=-1)

    def in_dollars(self, rate_sum: float) -> float:
        """From a bound on the summed $ per hour of moved schedules to one on audited costs."""
        rounding = 1e-10 * abs(rate_sum)
        return float((rate_sum - self._allowance - rounding) * self.problem.interval_hours)

    def _check_reach(self) -> None:
        for stuck in np.flatnonzero(self.low[0] > self.high[0]):
            name = self.problem.generator_names[stuck]
            raise InfeasibleError(STRANDED.format(name))
        for side, (limit, word) in enumerate([(self.high, "above"), (self.low, "below")]):
            linear, least = self.balance.cuts(side, limit, slice(None))
            terms = [p * (linear + p * self.balance.square[side]) for p in (self.low, self.high)]
            for interval in np.flatnonzero(np.maximum(*terms).sum(axis=1) < least):
                raise InfeasibleError(
                    f"the load of interval {interval + 1} is {word} what the generators can deliver"
                )


def _kinds(problem: Problem) -> Indices:
    generators = [*problem.units, *problem.wind_farms]
    losses = problem.loss_linear or [0.0] * len(generators)
    firsts: dict[tuple[str, float], int] = {}
    return np.array(
        [
            firsts.setdefault((generator.model_dump_json(exclude={"name"}), loss), index)
            for index, (generator, loss) in enumerate(zip(generators, losses, strict=True))
        ]
    )


def _movement(cost: GeneratorCost) -> tuple[float, float, float]:
    """The initial output (NaN if free), and the largest rise and fall in any mode."""
    if isinstance(cost, FarmCost):
        return math.nan, cost.ceiling, cost.ceiling
    unit = cost.unit
    up, down, fastest = step_limits(cost)
    transition = min(fastest, unit.p_min) if cost.may_stop else 0
    initial = math.nan if unit.initial_output is None else unit.initial_output
    return initial, max(up, transition), max(down, transition)
