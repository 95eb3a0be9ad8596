"""The cheapest schedule that can be pieced together, interval by interval, from several."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from dedray.dispatch.problem import Array
from dedray.search.valve_dp.kernels import entry_kernel, inlined_kernel
from dedray.search.valve_dp.system import ROUNDING_MW, System, assess
from dedray.search.valve_dp.unit_states import allowed_range, initial_state, state_after


def splice(system: System, schedules: Sequence[Array]) -> Array:
    """If each schedule keeps every unit's rules, so does the result."""
    pool = np.stack(schedules)
    totals = np.stack([assess(system, schedule).cost for schedule in schedules])
    parents = np.zeros(totals.shape, dtype=np.int64)
    states = np.zeros((len(pool), len(system.generators), 2), dtype=np.int64)
    _accumulate(system, pool, totals, parents, states)
    spliced, source = np.empty_like(schedules[0]), totals[:, -1].argmin()
    for interval in reversed(range(len(spliced))):
        spliced[interval], source = pool[source, interval], parents[source, interval]
    return spliced


@entry_kernel
def _accumulate(system: System, pool: Array, totals: Array, parents: Any, states: Any) -> None:
    """Turn each interval's cost in `totals` into that of the cheapest way to get there."""
    for interval in range(1, pool.shape[1]):
        for source in range(len(pool)):
            for index in range(pool.shape[2]):
                unit, state = system.generators[index], states[source, index]
                mode, wait = initial_state(unit) if interval == 1 else (state[0], state[1])
                state[0], state[1] = state_after(
                    unit, mode, wait, pool[source, interval - 1, index]
                )
        for target in range(len(pool)):
            best = target
            for source in range(len(pool)):
                cheaper = totals[source, interval - 1] < totals[best, interval - 1]
                if cheaper and _can_cross(system, pool, states, interval, source, target):
                    best = source
            parents[target, interval] = best
            totals[target, interval] += totals[best, interval - 1]


@inlined_kernel
def _can_cross(
    system: System, pool: Array, states: Any, interval: int, source: int, target: int
) -> bool:
    for index in range(pool.shape[2]):
        mode, wait = states[target, index, 0], states[target, index, 1]
        if states[source, index, 0] != mode or states[source, index, 1] > wait:
            return False
        previous = pool[source, interval - 1, index]
        low, high = allowed_range(system.generators[index], mode, wait, previous)
        if not low - 2 * ROUNDING_MW <= pool[target, interval, index] <= high + 2 * ROUNDING_MW:
            return False
    return True
