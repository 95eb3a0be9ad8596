"""The cheapest schedule for smooth costs, by Mehrotra's predictor-corrector interior-point method.

Two extra generators, one that only adds power and one that only removes it, cost the penalty on
imbalance. So there is always a solution, and it is the least unbalanced one. Where costs are
concave or losses indefinite, the optimum is a local one.
"""

from typing import NamedTuple

import numpy as np

from dedray.dispatch.problem import Array
from dedray.search.valve_dp.kernels import entry_kernel, inlined_kernel, inner_kernel
from dedray.search.valve_dp.limits import Limits, clip_to
from dedray.search.valve_dp.newton import Newton, empty_newton, factorize, solve
from dedray.search.valve_dp.system import (
    BALANCED_MW,
    PENALTY_PER_PRICE,
    System,
    delivery,
    smooth_cost,
)

_MAX_ITERATIONS = 120
# The margins to `low`, `high`, `step_low` and `step_high` grow with these multiples of a change.
_SIGNS = (1.0, -1.0, 1.0, -1.0)


class Dispatched(NamedTuple):
    schedule: Array
    # The marginal cost of load, by interval.
    prices: Array
    work: int


class _Iterate(NamedTuple):
    # By interval and generator.
    outputs: Array
    step: Array
    slope: Array
    curvature: Array
    # By interval, generator and limit.
    limit: Array
    margin: Array
    margin_step: Array
    dual: Array
    dual_step: Array
    # By interval.
    prices: Array
    price_step: Array
    surplus: Array


def smooth_dispatch(system: System, limits: Limits, extra_slope: Array | None = None) -> Dispatched:
    """Minimise the cost without ripple, plus `extra_slope` times each output."""
    intervals, generators = limits.low.shape
    size = max(float(system.generators["p_max"].mean()), 1e-3)
    price = system.penalty / PENALTY_PER_PRICE
    reach = 4 * (size * generators + np.abs(system.load).max())
    limit = np.empty((intervals, generators + 2, 4))
    limit[:, :generators] = np.stack(limits, axis=-1)
    limit[:, generators:] = (0, reach, -2 * reach, 2 * reach), (-reach, 0, -2 * reach, 2 * reach)
    limit[0, :, 2:] = -size, size
    linear = np.zeros((intervals, generators + 2))
    linear[:, :generators] = 0 if extra_slope is None else extra_slope
    linear[:, generators:] = system.penalty, -system.penalty

    outputs, step, slope, curvature = np.zeros((4, *linear.shape))
    margin, margin_step, dual, dual_step = np.zeros((4, *limit.shape))
    prices, price_step, surplus = np.zeros((3, intervals))
    outputs[:, :generators] = (limits.low + limits.high) / 2
    margin[:] = np.maximum((limit[..., 1::2] - limit[..., ::2]) / 2, size / 10).repeat(2, axis=-1)
    margin[:, -2, 0] = margin[:, -1, 1] = size
    dual[:] = price * size / margin
    dual[:, -2, 0] = dual[:, -1, 1] = system.penalty
    point = _Iterate(
        *(outputs, step, slope, curvature),
        *(limit, margin, margin_step, dual, dual_step),
        *(prices, price_step, surplus),
    )
    # Each row's half-sum stands in for the loss matrix, which would tie the chains together.
    matrix = np.abs(system.loss_matrix)
    loss_bend = matrix.sum(axis=1) + matrix.diagonal() if matrix.size else np.zeros(generators)
    newton = empty_newton(*linear.shape)
    iterations = _iterate(
        system, point, newton, linear, loss_bend, 1e-8 * price / size, 1e-13 * price * size
    )
    schedule = np.ascontiguousarray(np.nan_to_num(outputs[:, :generators]))
    clip_to(limits, schedule)
    work_per_interval = (generators + 2) * 100 + matrix.size + intervals**2 // 8
    return Dispatched(schedule, np.nan_to_num(prices), iterations * intervals * work_per_interval)


@entry_kernel
def _iterate(
    system: System,
    point: _Iterate,
    newton: Newton,
    linear: Array,
    loss_bend: Array,
    least_curvature: float,
    final_gap: float,
) -> int:
    unsettled, remaining = 0.0, 1.0
    for iteration in range(_MAX_ITERATIONS):
        gap = _mean_gap(point, 0.0)
        imbalance = _linearize(system, point, newton, linear, loss_bend, least_curvature)
        if max(gap, unsettled) < final_gap and remaining < 1e-10 and imbalance < BALANCED_MW / 2:
            break
        factorize(newton)
        predicted = _mean_gap(point, _direction(point, newton, 0.0, 0.0))
        # While outputs still move, they need room: the barrier may not vanish before they settle.
        target = max(gap * (predicted / gap) ** 3, min(gap, unsettled) / 10, final_gap / 10)
        length = _direction(point, newton, target, 1.0 if iteration < 40 else 0.0)
        unsettled = _advance(point, length)
        remaining *= 1 - length
    return iteration + 1


@inner_kernel
def _linearize(
    system: System,
    point: _Iterate,
    newton: Newton,
    linear: Array,
    loss_bend: Array,
    least_curvature: float,
) -> float:
    """Set up Newton's equations at the present outputs. Returns their worst imbalance."""
    imbalance = 0.0
    for interval in range(len(linear)):
        point.surplus[interval] = -system.load[interval]
        for index in range(linear.shape[1]):
            output = point.outputs[interval, index]
            slope, curvature, share, at_zero = linear[interval, index], 0.0, 1.0, 1.0
            if index < len(loss_bend):
                _, own_slope, curvature = smooth_cost(system, interval, index, output)
                slope += own_slope
                moved = point.step[interval, index]
                if abs(moved) > 1e-6:  # Newton's method alone can cycle on a farm's S-shaped slope
                    curvature = max(curvature, (slope - point.slope[interval, index]) / moved)
                curvature = max(curvature, 0.0) + abs(point.prices[interval]) * loss_bend[index]
                share = delivery(system, point.outputs, interval, index)
                at_zero -= system.generators[index].loss_linear
            point.surplus[interval] += output * (share + at_zero) / 2
            point.slope[interval, index] = slope
            point.curvature[interval, index] = curvature
            newton.delivery[interval, index] = share
            dual, margin = point.dual[interval, index], point.margin[interval, index]
            barrier = dual[0] / margin[0] + dual[1] / margin[1]
            newton.stiffness[interval, index] = curvature + least_curvature + barrier
            newton.coupling[interval, index] = dual[2] / margin[2] + dual[3] / margin[3]
        imbalance = max(imbalance, abs(point.surplus[interval]))
    return imbalance


@inlined_kernel
def _limited(values: Array, interval: int, index: int, kind: int) -> float:
    """What a limit applies to: a value, or its change from the interval before."""
    if kind < 2:
        return values[interval, index]
    return values[interval, index] - values[max(interval - 1, 0), index]


@inner_kernel
def _direction(point: _Iterate, newton: Newton, target: float, correction: float) -> float:
    """Newton's step toward `margin * dual = target`. Returns how much of it can be taken."""
    intervals, generators = point.outputs.shape
    for interval in range(intervals):
        for index in range(generators):
            earned = point.prices[interval] * newton.delivery[interval, index]
            point.step[interval, index] = earned - point.slope[interval, index]
            for kind in range(4):
                at = interval, index, kind
                value = _limited(point.outputs, interval, index, kind)
                missing = _SIGNS[kind] * (value - point.limit[at]) - point.margin[at]
                aim = target - correction * point.margin_step[at] * point.dual_step[at]
                point.margin_step[at], point.dual_step[at] = missing, aim
                push = _SIGNS[kind] * (aim - point.dual[at] * missing) / point.margin[at]
                if kind < 2:
                    point.step[interval, index] += push
                elif interval > 0:
                    point.step[interval, index] += push
                    point.step[interval - 1, index] -= push
    solve(newton, point.surplus, point.step, point.price_step)
    overshoot = 1.0
    for interval in range(intervals):
        for index in range(generators):
            for kind in range(4):
                at = interval, index, kind
                point.margin_step[at] += _SIGNS[kind] * _limited(point.step, interval, index, kind)
                growth = point.margin_step[at] / point.margin[at]
                aim = point.dual_step[at] / point.margin[at]
                point.dual_step[at] = aim - point.dual[at] * (1 + growth)
                shrinkage = max(-growth, -point.dual_step[at] / point.dual[at])
                overshoot = max(overshoot, shrinkage / 0.995)
    return 1 / overshoot


@inner_kernel
def _mean_gap(point: _Iterate, length: float) -> float:
    """The mean of `margin * dual` after this much of the step."""
    total = 0.0
    for interval in range(len(point.outputs)):
        for index in range(point.outputs.shape[1]):
            for kind in range(4):
                at = interval, index, kind
                margin = point.margin[at] + length * point.margin_step[at]
                total += margin * (point.dual[at] + length * point.dual_step[at])
    return total / point.margin.size


@inner_kernel
def _advance(point: _Iterate, length: float) -> float:
    """Take the step. Returns, in $ a limit, how far the costs' linearisation was out."""
    error = 0.0
    for interval in range(len(point.outputs)):
        point.prices[interval] += length * point.price_step[interval]
        for index in range(point.outputs.shape[1]):
            error += point.curvature[interval, index] * point.step[interval, index] ** 2
            point.step[interval, index] *= length
            point.outputs[interval, index] += point.step[interval, index]
            for kind in range(4):
                at = interval, index, kind
                point.margin[at] += length * point.margin_step[at]
                point.dual[at] += length * point.dual_step[at]
    return error / point.margin.size
