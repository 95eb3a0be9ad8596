"""One run of valve_dp: its two stages, and the best schedule that either has found."""

import math

import numpy as np

from dedray.dispatch.audit import audit
from dedray.dispatch.problem import Array, Problem
from dedray.search.valve_dp.annealing import Annealing
from dedray.search.valve_dp.commitment import CommitmentSearch
from dedray.search.valve_dp.stage import Relaxation, Stage
from dedray.search.valve_dp.system import system_of
from dedray.search.valve_dp.unit_states import run_everything


class Run:
    """First the best schedule for smooth costs, then annealing on the true ones."""

    def __init__(self, problem: Problem, rng: np.random.Generator, effort: float) -> None:
        self._problem, self._effort = problem, effort
        system = system_of(problem)
        start = np.zeros((problem.intervals, len(system.generators)))
        run_everything(system, start)
        self.schedule, self.cost = start.copy(), math.inf
        self._violation = math.inf
        self._audited: Array | None = None
        self._earlier_moves = 0
        self._stage: Stage = (
            CommitmentSearch(system, start, rng, effort)
            if system.generators["may_stop"].any()
            else Relaxation(system, start, rng)
        )

    @property
    def moves(self) -> int:
        return self._earlier_moves + self._stage.moves

    def advance(self) -> bool:
        stage = self._stage
        stage.run_slice()
        if stage.best is not self._audited:
            self._keep_if_better(stage.best)
        if stage.done and not isinstance(stage, Annealing):
            self._earlier_moves = stage.moves
            self._stage = Annealing(stage.system, stage.best, stage.rng, self._effort)
        return not self._stage.done

    def _keep_if_better(self, schedule: Array) -> None:
        self._audited = schedule
        verdict = audit(self._problem, schedule)
        # Rounded, so that between equally infeasible schedules the later and cheaper one wins.
        violation = round(sum(each.amount for each in verdict.violations), 6)
        cost = verdict.cost if verdict.feasible else math.inf
        if (violation, cost) <= (self._violation, self.cost):
            self.schedule, self.cost, self._violation = schedule, cost, violation
