"""The commitment rules as a state machine: what a unit may do next, given what it has done."""

import math
from typing import Any

from dedray.dispatch.cost import TOLERANCE_MW
from dedray.dispatch.problem import Array
from dedray.search.valve_dp.kernels import entry_kernel, inlined_kernel, inner_kernel
from dedray.search.valve_dp.system import ROUNDING_MW, System

# A state is a mode and a wait: the intervals that a unit must still stay on, or off.
ON, OFF, STARTING, STOPPING, UNKNOWN = range(5)

# A starting or stopping unit keeps this far from 0 and p_min, so that its mode is beyond doubt.
CLEARANCE_MW = 4 * TOLERANCE_MW


@inlined_kernel
def mode_after(unit: Any, mode: int, output: float) -> int:
    if not unit.may_stop or output >= unit.p_min - TOLERANCE_MW:
        return ON
    if output <= TOLERANCE_MW:
        return OFF
    return STOPPING if mode == ON or mode == STOPPING else STARTING  # noqa: SIM109


@inlined_kernel
def _minimum_time(unit: Any, mode: int) -> int:
    if not unit.may_stop or mode > OFF:
        return 0
    return unit.min_up if mode == ON else unit.min_down


@inlined_kernel
def initial_state(unit: Any) -> tuple[int, int]:
    if math.isnan(unit.initial_output):
        return UNKNOWN, 0
    mode = mode_after(unit, UNKNOWN, unit.initial_output)
    return mode, int(max(_minimum_time(unit, mode) - unit.initial_duration, 0.0))


@inlined_kernel
def state_after(unit: Any, mode: int, wait: int, output: float) -> tuple[int, int]:
    following = mode_after(unit, mode, output)
    return following, max((wait if following == mode else _minimum_time(unit, following)) - 1, 0)


@inner_kernel
def state_before(unit: Any, schedule: Array, interval: int, index: int) -> tuple[int, int]:
    """A unit's state on entering an interval, from as little of its history as decides that."""
    start = max(interval - max(_minimum_time(unit, ON), _minimum_time(unit, OFF)), 0)
    while start > 0 and mode_after(unit, UNKNOWN, schedule[start - 1, index]) == STARTING:
        start -= 1
    mode, wait = initial_state(unit)
    if start > 0:
        mode, wait = mode_after(unit, UNKNOWN, schedule[start - 1, index]), 0
    for earlier in range(start, interval):
        mode, wait = state_after(unit, mode, wait, schedule[earlier, index])
    return mode, wait


@inlined_kernel
def allowed_range(unit: Any, mode: int, wait: int, previous: float) -> tuple[float, float]:
    """The least and most of the next output. From UNKNOWN, a unit that may stop may also be 0."""
    if mode == UNKNOWN:
        return unit.p_min, unit.p_max
    if mode == ON:
        floor = 0.0 if unit.may_stop and wait == 0 else unit.p_min
        low = min(max(previous - unit.ramp_down, floor), unit.p_max)
        return low, max(min(previous + unit.ramp_up, unit.p_max), floor)
    if mode == OFF:
        return 0.0, (0.0 if wait else min(unit.transition_max, unit.p_min))
    if mode == STARTING:
        cap = min(unit.p_max, max(unit.p_min, previous + unit.ramp_up))
        return min(previous + unit.transition_min, cap), min(previous + unit.transition_max, cap)
    return max(previous - unit.transition_max, 0.0), max(previous - unit.transition_min, 0.0)


@inner_kernel
def can_go_on(
    system: System, schedule: Array, start: int, index: int, state: tuple[int, int, float]
) -> bool:
    """Whether a valid schedule stays so from `start`, after another mode, wait and output."""
    unit = system.generators[index]
    mode, wait, previous = state
    for interval in range(start, len(schedule)):
        low, high = allowed_range(unit, mode, wait, previous)
        previous = schedule[interval, index]
        if not low - 2 * ROUNDING_MW <= previous <= high + 2 * ROUNDING_MW:
            return False
        mode, wait = state_after(unit, mode, wait, previous)
        if mode <= OFF and wait == 0:  # the past no longer matters
            break
    return True


@entry_kernel
def run_everything(system: System, schedule: Array) -> None:
    """Fill a schedule that keeps every unit's rules, with each on as soon as it can be."""
    for index in range(schedule.shape[1]):
        unit = system.generators[index]
        mode, wait = initial_state(unit)
        output = unit.initial_output
        for interval in range(len(schedule)):
            low, high = allowed_range(unit, mode, wait, output)
            output = min(max((unit.p_min + unit.p_max) / 2, low), high)
            mode, wait = state_after(unit, mode, wait, output)
            schedule[interval, index] = output
