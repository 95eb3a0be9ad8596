"""The audit: the one source of every reported cost. It shares no arithmetic with any solver."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from dedray.dispatch.cost import TOLERANCE_MW, CostTerm, cost_components, losses
from dedray.dispatch.problem import Array, Problem
from dedray.dispatch.unit_rules import unit_excesses
from dedray.errors import InputError


@dataclass(frozen=True)
class Violation:
    """A broken constraint. Intervals count from 1, `amount` is in MW; `balance` has no unit."""

    constraint: str
    unit: str | None
    interval: int
    amount: float


@dataclass(frozen=True)
class Audit:
    """A schedule's cost in $, in total and by component, and what it violates."""

    cost: float
    components: dict[str, float]
    feasible: bool
    max_violation_mw: float
    violations: tuple[Violation, ...]


def audit(
    problem: Problem,
    schedule: ArrayLike,
    *,
    tolerance: float = TOLERANCE_MW,
    terms: Mapping[str, CostTerm] | None = None,
) -> Audit:
    """Price a schedule (MW; a row an interval, a column a generator) and check every constraint."""
    outputs = np.array(schedule, dtype=float, order="C")
    expected = (problem.intervals, len(problem.generator_names))
    if outputs.shape != expected:
        raise InputError(
            f"the schedule has shape {outputs.shape}, but {problem.name} has "
            f"{expected[0]} intervals and {expected[1]} generators"
        )
    if not np.isfinite(outputs).all():
        raise InputError("the schedule holds a value that is not a finite number")
    if not tolerance >= 0:
        raise InputError(f"the tolerance must be 0 MW or more, not {tolerance}")

    components = cost_components(problem, outputs, terms)
    misses = sorted(_misses(problem, outputs), key=lambda miss: miss.interval)
    violations = tuple(miss for miss in misses if miss.amount > tolerance)
    return Audit(
        cost=math.fsum(components.values()),
        components=components,
        feasible=not violations,
        max_violation_mw=max((miss.amount for miss in misses), default=0.0),
        violations=violations,
    )


def _misses(problem: Problem, outputs: Array) -> Iterator[Violation]:
    """Every constraint that is missed, by however little."""
    imbalance = outputs.sum(axis=1) - np.array(problem.load) - losses(problem, outputs)
    for index, amount in enumerate(np.abs(imbalance).tolist()):
        yield Violation("balance", None, index + 1, amount)
    columns = outputs.T.tolist()
    for unit, column in zip(problem.units, columns, strict=False):
        for index, constraint, amount in unit_excesses(unit, column, problem.commitment):
            if amount > 0:
                yield Violation(constraint, unit.name, index + 1, amount)
    for farm, column in zip(problem.wind_farms, columns[len(problem.units) :], strict=True):
        for index, output in enumerate(column):
            if not 0 <= output <= farm.capacity:
                amount = max(-output, output - farm.capacity)
                yield Violation("wind_limit", farm.name, index + 1, amount)
