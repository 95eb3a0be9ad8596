"""Deciding when each unit runs, on costs without their ripple.

Units propose starts and stops by responding to a market (see `response`). A full dispatch then
tells what a proposal really costs, and whether it can meet the load.
"""

import hashlib
import math
from typing import Any, NamedTuple

import numpy as np

from dedray.dispatch.cost import TOLERANCE_MW
from dedray.dispatch.problem import Array
from dedray.search.valve_dp.limits import Limits, limits_of
from dedray.search.valve_dp.market import Market, Terms, open_market
from dedray.search.valve_dp.response import respond
from dedray.search.valve_dp.smooth_dispatch import smooth_dispatch
from dedray.search.valve_dp.stage import SECOND, Stage, log_uniform
from dedray.search.valve_dp.system import System, assess

# For each sweep over all units: the intervals' worth of ramp that the others are taken to offer.
_SWEEP_REACHES = (8.0, 1.0, 2.0, 1.0, 1.0)
_OUTPUTS_PER_STEP = 20_000
# A trial changes up to this many intervals on each side of its focus, and dispatches a few more.
_LONGEST_CHANGE, _MARGIN = 32, 8
_MOST_FOLLOWERS = 50
_TRIAL_OVERHEAD = SECOND * 1e-4
# These two are multiples of a typical unit's cost.
_FIRST_TEMPERATURE, _COST_OF_A_MISS = 0.02, 10.0

# Whether the load is missed, and then the cost: lower is better.
_Score = tuple[bool, float]


class _Commitment(NamedTuple):
    """A dispatched schedule, standing for its starts and stops."""

    score: _Score
    schedule: Array
    prices: Array


class CommitmentSearch(Stage):
    """A few sweeps over all units, then simulated annealing on changes to a few at a time."""

    def __init__(
        self, system: System, schedule: Array, rng: np.random.Generator, effort: float
    ) -> None:
        super().__init__(system, schedule, rng)
        self._champion = self._present = _Commitment((True, math.inf), self.best, self.prices)
        self._scores: dict[bytes, _Score] = {}
        stoppable = np.flatnonzero(system.generators["may_stop"])
        units = system.generators[stoppable]
        full = units["p_max"]
        mean_costs = units["fixed"] / full + units["linear"] + units["quadratic"] * full
        self._cheapest_first = stoppable[np.argsort(mean_costs, kind="stable")]
        # A typical price in $/MWh, and a typical unit's cost in $/h.
        self._price = max(float(np.abs(mean_costs).mean()), 1e-3)
        self._unit_cost = self._price * float(full.mean())
        size = len(schedule) * len(units) / 200
        self._budget = effort * 4 * SECOND * min(size, math.sqrt(size), 5)
        self._then_dispatch(limits_of(system, schedule))
        self._then(self._sweep, 0)

    def _sweep(self, number: int) -> None:
        """Let every unit respond: the dearest first, or the cheapest if power is short."""
        fingerprint = _fingerprint(limits_of(self.system, self.schedule))
        self._judge(fingerprint, self.schedule.copy(), self.prices.copy())
        if number == len(_SWEEP_REACHES):
            self._present = self._champion
            self._then(self._trial, self.work + self._budget)
            return
        terms = self._terms(0, len(self.schedule), _SWEEP_REACHES[number], steepness=100, miss=0)
        market = open_market(self.system, self.schedule, self.prices, terms)
        order = self._cheapest_first[:: 1 if market.surplus.min() < -TOLERANCE_MW else -1]
        for units in np.array_split(order, math.ceil(self.schedule.size / _OUTPUTS_PER_STEP)):
            self._then(self._respond, self.schedule, market, units, np.zeros(len(self.schedule)))
        self._then(self._end_sweep, number)

    def _end_sweep(self, number: int) -> None:
        self._then_dispatch(limits_of(self.system, self.schedule))
        self._then(self._sweep, number + 1)

    def _trial(self, until: float) -> None:
        if self.work >= until:
            return
        self._then(self._trial, until)
        temperature = _FIRST_TEMPERATURE * self._unit_cost * (until - self.work) / self._budget
        infeasible, cost = self._present.score
        acceptable = infeasible, cost + temperature * self.rng.exponential()
        schedule, start, stop = self._propose()
        limits = limits_of(self.system, schedule)
        self.work += _TRIAL_OVERHEAD + 40 * schedule.size
        fingerprint = _fingerprint(limits)
        known = self._scores.get(fingerprint)
        if known is not None and (known > acceptable or abs(known[1] - cost) < 1e-3):
            return
        start, stop = max(start - _MARGIN, 0), min(stop + _MARGIN, len(schedule))
        inside = limits.window(schedule, start, stop)
        found = smooth_dispatch(self.system.window(start, stop), inside)
        prices = self._present.prices.copy()
        schedule[start:stop], prices[start:stop] = found.schedule, found.prices
        self.work += _TRIAL_OVERHEAD + found.work
        commitment = self._judge(fingerprint, schedule, prices)
        if commitment.score <= acceptable:
            self._present = commitment

    def _propose(self) -> tuple[Array, int, int]:
        """Push one unit on or off for a while, then let some others respond, and it again."""
        rng, schedule = self.rng, self._present.schedule.copy()
        infeasible, _ = self._present.score
        intervals, focus = len(schedule), self._focus()
        start = max(focus - int(rng.integers(_LONGEST_CHANGE)), 0)
        stop = min(focus + 1 + int(rng.integers(_LONGEST_CHANGE)), intervals)
        terms = self._terms(
            start,
            stop,
            reach=log_uniform(rng, 1, 3),
            steepness=log_uniform(rng, 1, 100),
            miss=log_uniform(rng, 0.1, 1000) if infeasible and rng.random() < 0.5 else 0,
        )
        market = open_market(self.system, schedule, self._present.prices, terms)
        followers = int(log_uniform(rng, 1, _MOST_FOLLOWERS))
        units = rng.permutation(self._cheapest_first)[: 1 + followers]
        before, after = (int(log_uniform(rng, 1, _LONGEST_CHANGE)) for _ in range(2))
        push = self._unit_cost * log_uniform(rng, 0.02, 10)
        bias = np.zeros(intervals)
        running = schedule[focus, units[0]] > 0
        bias[max(focus + 1 - before, 0) : focus + after] = push if running else -push
        self._respond(schedule, market, units[:1], bias)
        if rng.random() < 0.85:  # not always: a market that misjudges a ramp would undo the push
            self._respond(schedule, market, np.roll(units, -1), np.zeros(intervals))
        return schedule, start, stop

    def _focus(self) -> int:
        """Any interval; but while load is missed, one whose price shows that it is to blame."""
        infeasible, _ = self._present.score
        strained = np.flatnonzero(np.abs(self._present.prices) > self.system.penalty / 10)
        if infeasible and len(strained):
            return int(self.rng.choice(strained))
        return int(self.rng.integers(len(self.schedule)))

    def _terms(self, start: int, stop: int, reach: float, steepness: float, miss: float) -> Terms:
        """`steepness` is in typical prices, and `miss` in typical units' costs."""
        farthest, miss_cost = steepness * self._price, miss * self._unit_cost
        return Terms(start, stop, reach, self._price / 500, farthest, miss_cost)

    def _respond(self, schedule: Array, market: Market, units: Any, bias: Array) -> None:
        self.work += respond(self.system, schedule, market, np.ascontiguousarray(units), bias)
        self.moves += len(units)

    def _judge(self, fingerprint: bytes, schedule: Array, prices: Array) -> _Commitment:
        assessment = assess(self.system, schedule)
        # However small a miss is, mending it must be worth starting a unit.
        missed = len(assessment.missed)
        cost = assessment.smooth.sum() + missed * _COST_OF_A_MISS * self._unit_cost
        commitment = _Commitment((missed > 0, cost), schedule, prices)
        self._scores[fingerprint] = commitment.score
        if commitment.score < self._champion.score:
            self._champion, self.best = commitment, schedule
        return commitment


def _fingerprint(limits: Limits) -> bytes:
    digest = hashlib.sha1(usedforsecurity=False)
    for array in limits:
        digest.update(array.data)
    return digest.digest()
