"""Once it is settled when each unit runs, all its rules are limits on outputs and on steps."""

from typing import Any, NamedTuple

import numpy as np

from dedray.dispatch.problem import Array
from dedray.search.valve_dp.kernels import entry_kernel, inner_kernel
from dedray.search.valve_dp.system import ROUNDING_MW, System
from dedray.search.valve_dp.unit_states import (
    CLEARANCE_MW,
    OFF,
    ON,
    STARTING,
    STOPPING,
    initial_state,
    mode_after,
)


class Limits(NamedTuple):
    """By interval and generator. A step is the change from the interval before.

    The first interval has no step: whatever precedes it is part of `low` and `high`.
    """

    low: Array
    high: Array
    step_low: Array
    step_high: Array

    def window(self, schedule: Array, start: int, stop: int) -> "Limits":
        """The limits from `start` to `stop` while the rest of the schedule stays as it is."""
        low, high = self.low[start:stop].copy(), self.high[start:stop].copy()
        if start > 0:
            low[0] = np.maximum(low[0], schedule[start - 1] + self.step_low[start])
            high[0] = np.minimum(high[0], schedule[start - 1] + self.step_high[start])
        if stop < len(schedule):
            low[-1] = np.maximum(low[-1], schedule[stop] - self.step_high[stop])
            high[-1] = np.minimum(high[-1], schedule[stop] - self.step_low[stop])
        inside = Limits(low, high, self.step_low[start:stop], self.step_high[start:stop])
        tighten(inside)
        return inside

    def within(self, least: Array, most: Array) -> "Limits":
        """The limits narrowed to these ranges, as far as they overlap."""
        low, high = np.clip(least, self.low, self.high), np.clip(most, self.low, self.high)
        narrowed = self._replace(low=low, high=high)
        tighten(narrowed)
        return narrowed


def limits_of(system: System, schedule: Array) -> Limits:
    """The limits within which every unit starts and stops as it does in this schedule."""
    limits = Limits(*np.empty((4, *schedule.shape)))
    _fill(system, schedule, limits)
    tighten(limits)
    return limits


def loosest_limits(system: System) -> Limits:
    """Capacities and ramps alone, for a search that checks the commitment rules itself."""
    each = system.generators
    low = np.where(each["may_stop"], 0.0, each["p_min"])
    rows = low, each["p_max"], -each["ramp_down"], each["ramp_up"]
    return Limits(*(np.tile(row, (len(system.load), 1)) for row in rows))


@entry_kernel
def _fill(system: System, schedule: Array, limits: Limits) -> None:
    for index in range(schedule.shape[1]):
        unit = system.generators[index]
        before, previous = initial_state(unit)[0], unit.initial_output
        for interval in range(len(schedule)):
            output = schedule[interval, index]
            mode = mode_after(unit, before, output)
            low, high, step_low, step_high = _limits_of_change(unit, before, mode, previous, output)
            if interval == 0 and not np.isnan(previous):
                reach_low, reach_high = previous + step_low, previous + step_high
                low, high = min(max(reach_low, low), high), max(min(reach_high, high), low)
            limits.low[interval, index], limits.high[interval, index] = low, high
            # Finite, for the interior-point method, but too wide to bind.
            limits.step_low[interval, index] = max(step_low, -2 * unit.p_max - 1)
            limits.step_high[interval, index] = min(step_high, 2 * unit.p_max + 1)
            before, previous = mode, output


@inner_kernel
def _limits_of_change(
    unit: Any, before: int, mode: int, previous: float, output: float
) -> tuple[float, float, float, float]:
    low, high = unit.p_min, unit.p_max
    if mode == OFF:
        low, high = 0.0, 0.0
    elif mode != ON:
        low, high = min(CLEARANCE_MW, output), max(unit.p_min - CLEARANCE_MW, output)
    slowest, fastest = unit.transition_min, unit.transition_max
    if before == OFF:
        return low, min(high, unit.p_min), -np.inf, fastest
    if before == STOPPING:
        return low, high, -fastest, (np.inf if mode == OFF else -slowest)
    if before != STARTING:
        return low, high, -unit.ramp_down, unit.ramp_up
    if mode == STARTING:
        return low, high, slowest, fastest
    # The last step of a start-up has three cases: capped at p_min, capped at p_max, or neither.
    step_low, step_high = min(slowest, unit.ramp_up), min(fastest, unit.ramp_up)
    if output - previous > step_high + ROUNDING_MW:
        return low, low, step_low, fastest
    if output - previous < step_low - ROUNDING_MW:
        return high, high, 0.0, step_high
    return low, high, step_low, step_high


@entry_kernel
def tighten(limits: Limits) -> None:
    """Narrow each range to the outputs that can be reached, and from which one can go on."""
    low, high, step_low, step_high = limits
    for interval in range(1, len(low)):
        for index in range(low.shape[1]):
            least = low[interval - 1, index] + step_low[interval, index]
            most = high[interval - 1, index] + step_high[interval, index]
            _narrow(limits, interval, index, least, most)
    for interval in range(len(low) - 1, 0, -1):
        for index in range(low.shape[1]):
            least = low[interval, index] - step_high[interval, index]
            most = high[interval, index] - step_low[interval, index]
            _narrow(limits, interval - 1, index, least, most)


@inner_kernel
def _narrow(limits: Limits, interval: int, index: int, least: float, most: float) -> None:
    low, high = limits.low[interval, index], limits.high[interval, index]
    limits.low[interval, index] = min(max(least, low), high)
    limits.high[interval, index] = max(min(most, high), low)


@entry_kernel
def clip_to(limits: Limits, schedule: Array) -> None:
    """Move each output, earliest first, to the nearest that tightened limits allow."""
    for interval in range(len(schedule)):
        for index in range(schedule.shape[1]):
            output = schedule[interval, index]
            if interval > 0:
                previous = schedule[interval - 1, index]
                output = max(output, previous + limits.step_low[interval, index])
                output = min(output, previous + limits.step_high[interval, index])
            output = max(output, limits.low[interval, index])
            schedule[interval, index] = min(output, limits.high[interval, index])
