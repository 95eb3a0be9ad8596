"""Deciding when each unit runs, on costs without their ripple.

Units propose starts and stops by responding to prices (see `response`). A full dispatch then
tells what a proposal really costs, and whether it can meet the load.
"""

import hashlib
import math
from typing import Any, NamedTuple

import numpy as np

from dedray.dispatch.cost import TOLERANCE_MW
from dedray.dispatch.problem import Array
from dedray.search.valve_dp.limits import Limits, limits_of
from dedray.search.valve_dp.market import Market, open_market
from dedray.search.valve_dp.response import respond
from dedray.search.valve_dp.smooth_dispatch import smooth_dispatch
from dedray.search.valve_dp.stage import SECOND, Stage, log_uniform
from dedray.search.valve_dp.system import System, assess

# For each sweep over all units: the intervals' worth of ramp that the others are taken to offer.
_SWEEP_REACHES = (8.0, 1.0, 2.0, 1.0, 1.0)
_UNIT_HOURS_PER_MISS = 10
_LONGEST_CHANGE = 32
# Intervals on each side of a change that are dispatched afresh with it.
_MARGIN = 24
_TRIAL_OVERHEAD = SECOND * 1e-4
Q = dict(temp=0.02, budget=4.0, force=0.9, lo=1, hi=100.0, fol=30, plo=0.03, phi=10, reach=4)


class _Commitment(NamedTuple):
    """A dispatched schedule, standing for its starts and stops."""

    # Whether it misses the load, and then its cost: lower is better.
    score: tuple[bool, float]
    schedule: Array
    prices: Array


class CommitmentSearch(Stage):
    """A few sweeps over all units, then simulated annealing on changes to a few at a time."""

    def __init__(
        self, system: System, schedule: Array, rng: np.random.Generator, effort: float
    ) -> None:
        super().__init__(system, schedule, rng)
        self._champion = _Commitment((True, math.inf), schedule, self.prices)
        self._scores: dict[bytes, tuple[bool, float]] = {}
        stoppable = np.flatnonzero(system.generators["may_stop"])
        units = system.generators[stoppable]
        full = units["p_max"]
        mean_costs = units["fixed"] / full + units["linear"] + units["quadratic"] * full
        self._cheapest_first = stoppable[np.argsort(mean_costs, kind="stable")]
        # A typical price in $/MWh, and a typical unit's cost in $/h.
        self._price = max(float(np.abs(mean_costs).mean()), 1e-3)
        self._unit_cost = self._price * float(full.mean())
        size = len(schedule) * len(units) / 200
        self._budget = effort * SECOND * Q["budget"] * min(size, size**0.3, 4)
        self._then_dispatch(limits_of(system, schedule))
        self._then(self._sweep, 0)

    def _sweep(self, number: int) -> None:
        """Let every unit respond: the dearest first, or the cheapest if load is not met."""
        fingerprint = _fingerprint(limits_of(self.system, self.schedule))
        self._judge(fingerprint, self.schedule.copy(), self.prices.copy())
        if number == len(_SWEEP_REACHES):
            self._present, self._trials_from = self._champion, self.work
            self._then(self._trial)
            return
        everywhere, spread = (0, len(self.schedule)), (self._price / 500, self._price * 100)
        reach = _SWEEP_REACHES[number]
        market = open_market(self.system, self.schedule, self.prices, everywhere, spread, reach)
        order = self._cheapest_first[:: 1 if market.surplus.min() < -TOLERANCE_MW else -1]
        for units in np.array_split(order, math.ceil(self.schedule.size / 20_000)):
            self._then(self._respond, self.schedule, market, units, np.zeros(len(self.schedule)))
        self._then(self._end_sweep, number)

    def _respond(self, schedule: Array, market: Market, units: Any, bias: Array) -> None:
        self.work += respond(self.system, schedule, market, units.copy(), bias)
        self.moves += len(units)

    def _end_sweep(self, number: int) -> None:
        self._then_dispatch(limits_of(self.system, self.schedule))
        self._then(self._sweep, number + 1)

    def _judge(self, fingerprint: bytes, schedule: Array, prices: Array) -> _Commitment:
        assessment = assess(self.system, schedule)
        # However small a miss is, mending it must be worth starting a unit.
        missed = len(assessment.missed)
        cost = assessment.smooth.sum() + missed * _UNIT_HOURS_PER_MISS * self._unit_cost
        commitment = _Commitment((missed > 0, cost), schedule, prices)
        self._scores[fingerprint] = commitment.score
        if commitment.score < self._champion.score:
            self._champion, self.best = commitment, schedule
        return commitment

    def _trial(self) -> None:
        """A step of simulated annealing on commitments."""
        left = 1 - (self.work - self._trials_from) / self._budget
        if left <= 0:
            return
        self._then(self._trial)
        temperature = left * Q["temp"] * self._unit_cost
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
        """Push one unit on or off for a while, and let some others respond."""
        rng, schedule = self.rng, self._present.schedule.copy()
        intervals = len(schedule)
        missed = assess(self.system, schedule).missed
        focus = int(rng.choice(missed) if len(missed) else rng.integers(intervals))
        start = max(focus - int(rng.integers(_LONGEST_CHANGE)), 0)
        stop = min(focus + 1 + int(rng.integers(_LONGEST_CHANGE)), intervals)
        spread = self._price / 500, self._price * log_uniform(rng, Q["lo"], Q["hi"])
        reach = log_uniform(rng, 1, Q["reach"])
        market = open_market(
            self.system, schedule, self._present.prices, (start, stop), spread, reach
        )
        units = rng.permutation(self._cheapest_first)[: 1 + int(log_uniform(rng, 1, Q["fol"]))]
        bias = np.zeros(intervals)
        if rng.random() < Q["force"]:
            before, after = (int(log_uniform(rng, 1, _LONGEST_CHANGE)) for _ in range(2))
            push = self._unit_cost * log_uniform(rng, Q["plo"], Q["phi"])
            running = schedule[focus, units[0]] > 0
            bias[max(focus + 1 - before, 0) : focus + after] = push if running else -push
        self._respond(schedule, market, units[:1], bias)
        self._respond(schedule, market, np.roll(units, -1), np.zeros(intervals))
        return schedule, start, stop


def _fingerprint(limits: Limits) -> bytes:
    digest = hashlib.sha1(usedforsecurity=False)
    for array in limits:
        digest.update(array.data)
    return digest.digest()
