"""Rounds of annealed moves. The best stretches of all rounds are spliced into the result."""

import itertools
import math

import numpy as np

from dedray.dispatch.problem import Array
from dedray.search.valve_dp.limits import limits_of
from dedray.search.valve_dp.smooth_dispatch import smooth_dispatch
from dedray.search.valve_dp.splice import splice
from dedray.search.valve_dp.stage import SECOND, SLICE, Stage, log_uniform
from dedray.search.valve_dp.system import System, assess
from dedray.search.valve_dp.walk import Walk, walk

_POOL = 24
# A round's first temperature, as a multiple of the roughness.
_HEATS = (0.25, 2.0)
# The search ends after this share of its budget without an improvement.
_PATIENCE = 0.4
# The roughness that starts and stops add, as a share of a unit's fixed cost.
_SWITCH_ROUGHNESS = 0.05


class Annealing(Stage):
    """Starts from the best schedule for smooth costs."""

    def __init__(
        self, system: System, schedule: Array, rng: np.random.Generator, effort: float
    ) -> None:
        super().__init__(system, schedule.copy(), rng)
        assessment = assess(system, schedule)
        self._cost, self._smooth_optimum = assessment.cost.sum(), assessment.smooth.sum()
        self._improved_at = 0.0
        self._pool: list[Array] = []

        generators, limits = system.generators, limits_of(system, schedule)
        spans = limits.high - limits.low
        self._outputs = max(int(np.count_nonzero(spans)), 1)
        size = self._outputs / 200
        self._budget = effort * 10 * SECOND * min(4 * size, math.sqrt(size), 6)
        # Splicing mixes intervals but not generators, so many generators need long rounds.
        full_round = 1e4 * max(len(generators), 5) * max(self._outputs, 30)
        self._round_work = min(full_round, self._budget / 3)
        # A round that is cut short has no time to recover from much heat.
        self._mildness = (self._round_work / full_round) ** (1 / 3)

        # How far concave fuel curves bulge above their chords.
        self._bulge = (np.maximum(-generators["quadratic"], 0) * spans**2 / 4).sum()
        fixed_costs = np.abs(generators["fixed"][generators["may_stop"] > 0])
        self._may_switch = len(fixed_costs) > 0
        self._switch_roughness = _SWITCH_ROUGHNESS * fixed_costs.mean() if self._may_switch else 0.0
        self._then_walk(self._round_work / 4, heat=0.0)
        self._then(self._end_round)

    def _round(self) -> None:
        self._then_walk(self._round_work, self._mildness * log_uniform(self.rng, *_HEATS))
        for start, stop in self._windows():
            self._then(self._polish, start, stop)
        self._then_walk(self._round_work / 20, heat=0.0)
        self._then(self._end_round)

    def _roughness(self, switching: bool) -> float:
        """What non-convexity costs a typical output, as far as is known."""
        excess = self._bulge + max(self._cost - self._smooth_optimum, 0.0)
        return float(excess / self._outputs + switching * self._switch_roughness)

    def _then_walk(self, work: float, heat: float) -> None:
        """Cool to zero. Where units may stop, every other stretch lets them do so at new times."""
        stretches = max(math.ceil(work / SLICE), 8 if self._may_switch else 1)
        heats = itertools.pairwise(np.linspace(heat, 0, stretches + 1))
        for number, (first, last) in enumerate(heats):
            switching = self._may_switch and number % 2 == 0
            roughness = self._roughness(switching)
            plan = Walk(work / stretches, first * roughness, last * roughness, roughness, switching)
            self._then(self._walk, plan)

    def _walk(self, plan: Walk) -> None:
        self.moves += walk(self.system, self.schedule, plan, self.rng)
        self.work += plan.work + 20 * self.schedule.size

    def _polish(self, start: int, stop: int) -> None:
        """Move all outputs at once, each between its two valve points.

        There the ripple is concave, so a tangent lies above it and what the tangent saves is real.
        """
        system, outputs = self.system.window(start, stop), self.schedule[start:stop]
        generators = system.generators
        rippled = generators["valve_amplitude"] > 0
        per_mw = np.where(rippled, generators["valves_per_mw"], 1.0)
        phase = (outputs - generators["p_min"]) * per_mw
        arch = np.floor(phase + self.rng.uniform(-1e-8, 1e-8, phase.shape))  # either, at a cusp
        slope = np.pi * per_mw * generators["valve_amplitude"] * np.cos(np.pi * (phase - arch))
        left = np.where(rippled, generators["p_min"] + arch / per_mw, -np.inf)
        right = np.where(rippled, generators["p_min"] + (arch + 1) / per_mw, np.inf)
        limits = limits_of(self.system, self.schedule).window(self.schedule, start, stop)
        found = smooth_dispatch(system, limits.within(left, right), slope)
        before, after = assess(system, outputs), assess(system, found.schedule)
        if after.cost.sum() < before.cost.sum() and len(after.missed) <= len(before.missed):
            outputs[:] = found.schedule
        self.work += found.work

    def _end_round(self) -> None:
        self._pool = [self.schedule.copy(), *self._pool][:_POOL]
        spliced = splice(self.system, [self.best, *self._pool])
        self.work += SECOND * 1e-3 + 20 * spliced.size * len(self._pool)
        cost = assess(self.system, spliced).cost.sum()
        negligible = 1e-9 * abs(cost)
        if cost < self._cost - negligible:
            self._improved_at = self.work
        if cost < self._cost:
            self.best, self._cost = spliced, cost

        affordable = self.work + self._round_work / 2 < self._budget
        promising = self.work - self._improved_at < _PATIENCE * self._budget
        convex = self._roughness(self._may_switch) * self._outputs <= negligible
        if affordable and promising and not convex:
            self._then(self._round)
