"""Rounds of annealed moves within fixed limits. The best parts of all rounds are spliced."""

import itertools
import math

import numpy as np

from dedray.dispatch.problem import Array
from dedray.search.valve_dp.limits import Limits, limits_of
from dedray.search.valve_dp.smooth_dispatch import smooth_dispatch
from dedray.search.valve_dp.splice import splice
from dedray.search.valve_dp.stage import SECOND, SLICE, Stage
from dedray.search.valve_dp.system import System, assess
from dedray.search.valve_dp.walk import walk

_POOL = 24
R = dict(round=1.5e5, lo=0.3, hi=2.0, budget=1.0, patience=0.4, fresh=0.0)


class Annealing(Stage):
    """Starts from the best schedule for smooth costs. `best` is the result, and `cost` its cost."""

    def __init__(
        self, system: System, schedule: Array, rng: np.random.Generator, effort: float
    ) -> None:
        super().__init__(system, schedule.copy(), rng)
        self._limits = limits_of(system, schedule)
        assessment = assess(system, schedule)
        self.best, self.cost = schedule, assessment.cost.sum()
        # No schedule within the limits costs less, if the smooth costs are convex.
        self.floor = assessment.smooth.sum()
        movable = self._limits.high > self._limits.low
        self._outputs = max(int(movable.sum()), 1)
        self._budget = effort * R["budget"] * _default_work(self._outputs)
        self._round_work = min(R["round"] * max(self._outputs, 30), self._budget / 3)
        self._improved_at = 0.0
        self._pool: list[tuple[Array, Array]] = []

        # The roughness is what non-convexity costs an output. It sets the temperature.
        spans = self._limits.high - self._limits.low
        concavity = np.maximum(-system.generators["quadratic"], 0) * spans**2 / 4
        self._concavity = concavity.sum() / self._outputs
        self._roughness = self._concavity + assessment.ripple.sum() / self._outputs
        self._then_walk(self._round_work / 4, 0.0)
        self._then(self._end_round)

    def go_on(self, share: float) -> None:
        """Anneal until this share of the budget is spent, or until that has ceased to help."""
        self._then(self._round, share * self._budget)

    def _round(self, until: float) -> None:
        gap = max(self.cost - self.floor, 0.0)
        self._roughness = self._concavity + gap / self._outputs
        stalled = self.work - self._improved_at > R["patience"] * self._budget
        solved = self._concavity == 0 and gap <= 1e-9 * abs(self.cost)
        if self.work + self._round_work / 2 > until or stalled or solved:
            return
        if self.rng.random() < R["fresh"]:
            self.schedule = self.best.copy()
        heat = R["lo"] * (R["hi"] / R["lo"]) ** self.rng.random()
        self._then_walk(self._round_work, heat * self._roughness)
        for start, stop in self._windows():
            self._then(self._polish, start, stop)
        self._then_walk(self._round_work / 20, 0.0)
        self._then(self._end_round)
        self._then(self._round, until)

    def _then_walk(self, work: float, temperature: float) -> None:
        pieces = math.ceil(work / SLICE)
        for temperatures in itertools.pairwise(np.linspace(temperature, 0, pieces + 1)):
            self._then(self._walk, work / pieces, temperatures)

    def _walk(self, work: float, temperatures: tuple[float, float]) -> None:
        self.moves += walk(
            self.system, self._limits, self.schedule, self.rng, work, temperatures, self._roughness
        )
        self.work += work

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
        inside: Limits = self._limits.window(self.schedule, start, stop).within(left, right)
        found = smooth_dispatch(system, inside, slope)
        if assess(system, found.schedule).cost.sum() < assess(system, outputs).cost.sum():
            outputs[:] = found.schedule
        self.work += found.work

    def _end_round(self) -> None:
        latest = self.schedule.copy(), assess(self.system, self.schedule).cost
        self._pool = [latest, *self._pool][:_POOL]
        pieces = [(self.best, assess(self.system, self.best).cost), *self._pool]
        spliced = splice(pieces, self._limits)
        cost = assess(self.system, spliced).cost.sum()
        if cost < self.cost - 1e-9 * abs(cost):
            self._improved_at = self.work
        if cost < self.cost:
            self.best, self.cost = spliced, cost
        self.work += len(spliced) * 5000 + spliced.size * len(pieces) ** 2


def _default_work(outputs: int) -> float:
    """In proportion to the outputs to be chosen up to 200, then to their square root, to a cap."""
    size = max(outputs, 15) / 200
    return 10 * SECOND * min(size, math.sqrt(size), 10)
