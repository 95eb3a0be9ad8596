"""The best lower bound that the methods of this package prove, and how much work each gets."""

import math
import time
from dataclasses import dataclass

import numpy as np

from dedray.bounds.ascent import merit_order_bound
from dedray.bounds.convex import convex_bound
from dedray.bounds.curves import VALVE_POINTS_PER_SEGMENT, even_knots
from dedray.bounds.paths import finer_path_bound, quick_path_bound
from dedray.bounds.relaxation import Dual, InfeasibleError, Relaxation
from dedray.bounds.windows import windowed_bound
from dedray.dispatch.problem import Problem

_LARGEST_LINEAR_PROGRAM = 5000  # outputs
_QUICKLY_CLOSED = 16  # outputs: HiGHS needs no help from finer paths
_KNOTS_IN_ALL = 4_000_000
_FEWEST_SEGMENTS, _MOST_SEGMENTS = 6, 512


@dataclass(frozen=True)
class Bound:
    """No feasible schedule costs less than `value` dollars. If it is None, `method` says why."""

    value: float | None
    method: str


def lower_bound(problem: Problem, seconds: float | None = None) -> Bound:
    """A cost that no schedule accepted by the audit is below, users' own cost terms aside.

    Without `seconds` the work is fixed, so the result repeats. With it, that bound is tightened
    for about so long, or until nothing more can be proved.
    """
    deadline = None if seconds is None else time.monotonic() + seconds
    try:
        with np.errstate(all="ignore"):  # an overflow is reported below, and must not print
            relaxation = Relaxation(problem)
            proofs = _proofs(relaxation, deadline)
    except InfeasibleError as reason:
        return Bound(None, f"the problem is infeasible: {reason}")
    except OverflowError:
        proofs = {}
    finite = {method: value for method, value in proofs.items() if math.isfinite(value)}
    if not finite:
        return Bound(None, "a cost is too large to compute within a generator's limits")
    method = max(finite, key=finite.__getitem__)
    return Bound(relaxation.in_dollars(finite[method]), method)


def _proofs(relaxation: Relaxation, deadline: float | None) -> dict[str, float]:
    """Bounds in summed $ per hour, by method."""
    method, dual = _convex_dual(relaxation)
    paths = quick_path_bound(relaxation, dual)
    proofs = {method: dual.value}
    if deadline is not None:
        if math.prod(relaxation.shape) > _QUICKLY_CLOSED:
            paths = finer_path_bound(relaxation, dual, paths, (time.monotonic() + deadline) / 2)
        proofs["piecewise-linear under-estimates"] = windowed_bound(relaxation, dual, deadline)
    return proofs | {"Lagrangian of unit paths": paths.value}


def _convex_dual(relaxation: Relaxation) -> tuple[str, Dual]:
    outputs = math.prod(relaxation.shape)
    segments = min(max(_KNOTS_IN_ALL // outputs // 4, _FEWEST_SEGMENTS), _MOST_SEGMENTS)
    curves = [
        cost.curve(even_knots(cost, segments, VALVE_POINTS_PER_SEGMENT * segments))
        for cost in relaxation.costs
    ]
    dual = convex_bound(relaxation, curves) if outputs <= _LARGEST_LINEAR_PROGRAM else None
    if dual is None or dual.spread == math.inf:
        fallback = merit_order_bound(relaxation, curves)
        if dual is None or fallback.value > dual.value:
            return "convex relaxation without ramps", fallback
    return "convex relaxation", dual
