"""The best lower bound that the methods of this package prove."""

from dataclasses import dataclass

from dedray.bounds.convex import convex_bound
from dedray.bounds.relaxation import InfeasibleError, Relaxation
from dedray.dispatch.problem import Problem


@dataclass(frozen=True)
class Bound:
    """No feasible schedule costs less than `value` dollars. If it is None, `method` says why."""

    value: float | None
    method: str


def lower_bound(problem: Problem, seconds: float | None = None) -> Bound:
    try:
        relaxation = Relaxation(problem)
        dual = convex_bound(relaxation, relaxation.curves(512, 4000))
    except InfeasibleError as reason:
        return Bound(None, f"none: the problem is infeasible, since {reason}")
    if dual is None:
        return Bound(None, "none: the relaxation could not be solved")
    return Bound(relaxation.in_dollars(dual.value), "convex relaxation")
