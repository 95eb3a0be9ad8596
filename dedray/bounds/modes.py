"""The commitment rules in the terms that the bounds need: off, starting, on and stopping."""

from typing import NamedTuple

import numpy as np

from dedray.bounds.curves import UnitCost
from dedray.dispatch.cost import TOLERANCE_MW
from dedray.dispatch.problem import Array


class Mode(NamedTuple):
    name: str
    wait: int = 0  # further intervals for which the unit must stay in the mode


def step_limits(cost: UnitCost) -> tuple[float, float, float]:
    """`ramp_up`, `ramp_down` and `transition_max`, with the widest step in place of no limit."""
    unit = cost.unit
    widest = max(cost.ceiling, unit.initial_output or 0)
    up, down, fastest = (
        widest if limit is None else min(limit, widest)
        for limit in (unit.ramp_up, unit.ramp_down, unit.transition_max)
    )
    return up, down, fastest


def entry_modes(cost: UnitCost, intervals: int) -> list[Mode]:
    """The mode of a unit that has just come on and, if it may stop, of one just gone off."""
    if not cost.may_stop:
        return [Mode("on")]
    times = {"on": cost.unit.min_up, "off": cost.unit.min_down}
    return [Mode(name, min(max(time - 1, 0), intervals)) for name, time in times.items()]


def initial_mode(cost: UnitCost, output: float, intervals: int) -> Mode:
    unit = cost.unit
    if not cost.may_stop:
        return Mode("on")
    if TOLERANCE_MW < output < unit.p_min - TOLERANCE_MW:
        return Mode("starting")
    name, time = ("on", unit.min_up) if output > TOLERANCE_MW else ("off", unit.min_down)
    served = time if unit.initial_duration is None else max(unit.initial_duration, 0)
    return Mode(name, min(max(time - served, 0), intervals))


def successors(cost: UnitCost, mode: Mode, intervals: int) -> list[Mode]:
    if mode.wait or not cost.may_stop:
        return [Mode(mode.name, max(mode.wait - 1, 0))]
    on, off = entry_modes(cost, intervals)
    exits = {"on": [Mode("stopping"), off], "off": [Mode("starting"), on]}
    # The audit's tolerance lets a start end at off, or a stop at on, from just beside them.
    return [mode, *exits.get(mode.name, [on, off])]


def reach(cost: UnitCost, mode: Mode, low: Array, high: Array) -> tuple[Array, Array]:
    """The least and the greatest output that can follow one from `low` to `high`."""
    up, down, fastest = step_limits(cost)
    unit, slowest = cost.unit, cost.unit.transition_min
    if mode.name == "on":
        return low - down, high + up
    if mode.name == "off":
        return np.zeros(1), np.array([min(fastest, unit.p_min)])
    if mode.name == "stopping":
        return np.maximum(low - fastest, 0), np.maximum(high - slowest, 0)
    low_cap, high_cap = np.clip([low + up, high + up], unit.p_min, unit.p_max)
    return np.minimum(low + slowest, low_cap), np.minimum(high + fastest, high_cap)
