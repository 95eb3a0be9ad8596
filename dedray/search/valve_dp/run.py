"""One run of valve_dp: which stage follows which, and the best schedule that any has found."""

import math

import numpy as np

from dedray.dispatch.audit import audit
from dedray.dispatch.problem import Array, Problem
from dedray.search.valve_dp.annealing import Annealing
from dedray.search.valve_dp.commitment import CommitmentSearch
from dedray.search.valve_dp.stage import Relaxation, Stage
from dedray.search.valve_dp.system import system_of
from dedray.search.valve_dp.unit_states import run_everything

# The share of a full annealing that each commitment on the shortlist gets to prove itself.
_AUDITION = 0.05


class Run:
    """Relax, or choose commitments; anneal each of those briefly; anneal the best at length."""

    def __init__(self, problem: Problem, rng: np.random.Generator, effort: float) -> None:
        self._problem, self._rng, self._effort = problem, rng, effort
        self._system = system = system_of(problem)
        start = np.zeros((problem.intervals, len(system.generators)))
        run_everything(system, start)
        self.schedule, self.cost = start.copy(), math.inf
        self._violation = math.inf
        self._last_offered: Array | None = None
        self._first = (
            CommitmentSearch(system, start, rng, effort)
            if system.generators["may_stop"].any()
            else Relaxation(system, start, rng)
        )
        self._stage: Stage = self._first
        self._waiting: list[Array] = []
        self._annealings: list[Annealing] = []
        self._final = False

    @property
    def moves(self) -> int:
        return sum(stage.moves for stage in (self._first, *self._annealings))

    def advance(self) -> bool:
        if self._stage.done and not self._next_stage():
            return False
        self._stage.run_slice()
        self._offer(self._stage.best)
        return True

    def _next_stage(self) -> bool:
        if self._final:
            return False
        if self._stage is self._first:
            self._waiting = self._first.results()
        leader = min(self._annealings, key=lambda each: each.cost, default=None)
        if self._waiting:
            annealing = Annealing(self._system, self._waiting.pop(0), self._rng, self._effort)
            if leader is None or annealing.floor < leader.cost:
                annealing.go_on(_AUDITION)
                self._annealings.append(annealing)
                self._stage = annealing
                return True
        assert leader is not None
        leader.go_on(1.0)
        self._stage, self._final = leader, True
        return True

    def _offer(self, schedule: Array | None) -> None:
        """Keep the schedule if the audit ranks it above the best so far."""
        if schedule is None or schedule is self._last_offered:
            return
        self._last_offered = schedule
        verdict = audit(self._problem, schedule)
        violation = sum(each.amount for each in verdict.violations)
        cost = verdict.cost if verdict.feasible else math.inf
        if (violation, cost) <= (self._violation, self.cost):
            self.schedule, self.cost, self._violation = schedule, cost, violation
