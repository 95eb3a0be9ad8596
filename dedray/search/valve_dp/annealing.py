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
R = dict(round=1.5e5, lo=0.3, hi=2.0, budget=1.0, patience=0.4, fresh=0.0, sw=0.5)


class Annealing(Stage):
    """Starts from the best schedule for smooth costs."""

    def __init__(
        self, system: System, schedule: Array, rng: np.random.Generator, effort: float
    ) -> None:
        super().__init__(system, schedule.copy(), rng)
        assessment = assess(system, schedule)
        self.best: Array = schedule
        self._cost, self._smooth_optimum = assessment.cost.sum(), assessment.smooth.sum()
        self._improved_at = 0.0
        self._pool: list[Array] = []

        limits = limits_of(system, schedule)
        spans = limits.high - limits.low
        self._outputs = max(np.count_nonzero(spans), 1)
        self._budget = effort * R["budget"] * _default_work(self._outputs)
        self._round_work = min(R["round"] * max(self._outputs, 30), self._budget / 3)
        # How far concave fuel curves bulge above their chords.
        self._bulge = (np.maximum(-system.generators["quadratic"], 0) * spans**2 / 4).sum()
        self._then_walk(self._round_work / 4, heat=0.0)
        self._then(self._end_round)

    def _round(self) -> None:
        if self.rng.random() < R["fresh"]:
            self.schedule = self.best.copy()
        self._then_walk(self._round_work, heat=log_uniform(self.rng, R["lo"], R["hi"]))
        for start, stop in self._windows():
            self._then(self._polish, start, stop)
        self._then_walk(self._round_work / 20, heat=0.0)
        self._then(self._end_round)

    def _excess(self) -> float:
        """What non-convexity costs, as far as is known. It sets the temperature."""
        return self._bulge + max(self._cost - self._smooth_optimum, 0.0)

    def _then_walk(self, work: float, heat: float) -> None:
        """Cool to zero. Where units may stop, every other stretch lets them do so at new times."""
        roughness = self._excess() / self._outputs
        commitment = bool(self.system.generators["may_stop"].any())
        stretches = max(math.ceil(work / SLICE), 8 if commitment else 1)
        temperatures = np.linspace(heat * roughness, 0, stretches + 1)
        for number, (first, last) in enumerate(itertools.pairwise(temperatures)):
            switching = commitment and number % 2 == 0 and R["sw"] > 0
            self._then(self._walk, Walk(work / stretches, first, last, roughness, switching))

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
        promising = self.work - self._improved_at < R["patience"] * self._budget
        if affordable and promising and self._excess() > negligible:
            self._then(self._round)


def _default_work(outputs: int) -> float:
    """In proportion to the outputs to be chosen up to 200, then to their square root, to a cap."""
    size = max(outputs, 15) / 200
    return 10 * SECOND * min(size, math.sqrt(size), 10)
