"""One unit's cheapest path through starts and stops, while the market makes up the difference.

The dynamic programme keeps one path for each mode, wait and band of output.
"""

import math
from typing import Any

import numpy as np

from dedray.dispatch.problem import Array
from dedray.search.valve_dp.kernels import entry_kernel, inlined_kernel
from dedray.search.valve_dp.market import (
    RUNGS,
    Market,
    count_offer,
    shortage_cost,
    supply_below,
    write_offer,
)
from dedray.search.valve_dp.system import ROUNDING_MW, System, delivery, is_off, smooth_cost
from dedray.search.valve_dp.unit_states import (
    CLEARANCE_MW,
    OFF,
    ON,
    UNKNOWN,
    allowed_range,
    initial_state,
    state_after,
)

_MAX_BANDS = 32
_MAX_WAITS = 12
_CELLS = 4 * (_MAX_WAITS + 1) * (_MAX_BANDS + 1)
_PATH = np.dtype(
    [("cost", float), ("output", float)]
    + [(name, np.int32) for name in ("mode", "wait", "parent", "cell")]
)


def respond(system: System, schedule: Array, market: Market, units: Any, bias: Array) -> int:
    """Let each unit in turn change `schedule` and `market`. Returns the work done.

    `bias` is an extra cost of running, by interval, that provokes a change.
    """
    paths = np.empty((len(schedule) + 1, _CELLS + 1), _PATH)
    return _respond(system, schedule, market, units, bias, paths, np.full(_CELLS, -1))


@entry_kernel
def _respond(
    system: System,
    schedule: Array,
    market: Market,
    units: Any,
    bias: Array,
    paths: Any,
    holder: Any,
) -> int:
    """Path 0 of each interval is the present one, so that there always is a path."""
    work = 0
    for index in units:
        unit, origin, count = system.generators[index], paths[0, 0], 1
        origin.mode, origin.wait = initial_state(unit)
        origin.cost, origin.output = 0.0, unit.initial_output
        for interval in range(len(schedule)):
            free = market.terms.start <= interval < market.terms.stop
            work += (100 + 45 * count if free else 8 * count) + len(system.loss_matrix)
            if free:
                count_offer(market, interval, index, -1.0)
            count = _extend(system, schedule, market, index, interval, bias, paths, count, holder)
        _adopt_cheapest(system, schedule, market, index, paths, count)
        for interval in range(market.terms.start, market.terms.stop):
            count_offer(market, interval, index, 1.0)
    return work


@inlined_kernel
def _extend(
    system: System,
    schedule: Array,
    market: Market,
    index: int,
    interval: int,
    bias: Array,
    paths: Any,
    count: int,
    holder: Any,
) -> int:
    """Extend `count` paths by an interval. Returns how many there are then."""
    unit, present = system.generators[index], schedule[interval, index]
    share = max(delivery(system, schedule, interval, index), 1e-3)
    free = market.terms.start <= interval < market.terms.stop
    ideal = _ideal_output(system, market, index, interval, present, share) if free else present
    rejoin = schedule[min(market.terms.stop, len(schedule) - 1), index]
    wishes = (present, ideal, 0.0, unit.p_max, unit.p_min, rejoin, unit.p_min - CLEARANCE_MW)
    following = 1
    for parent in range(count):
        path = paths[interval, parent]
        low, high = allowed_range(unit, path.mode, path.wait, path.output)
        low_tried = high_tried = False
        for wish in range(len(wishes) if free else 1):
            output, unchanged = min(max(wishes[wish], low), high), parent == 0 and wish == 0
            if unchanged or (path.mode == UNKNOWN and wishes[wish] == 0):
                output = wishes[wish]
            elif not free and abs(output - present) > ROUNDING_MW:
                continue
            if (output == low and low_tried) or (output == high and high_tried):
                continue
            low_tried, high_tried = low_tried or output == low, high_tried or output == high

            cost = path.cost
            if free:
                shortage = share * (present - output) - market.surplus[interval]
                cost += shortage_cost(market, interval, shortage)
                if not is_off(unit, output):
                    cost += smooth_cost(system, interval, index, output)[0]
                    cost += bias[interval] * (1.0 if output >= unit.p_min else 0.5)
            mode, wait = state_after(unit, path.mode, path.wait, output)
            cell = _cell(unit, mode, wait, output)
            place = 0 if unchanged else holder[cell]
            if place < 0:
                place = holder[cell] = following
                following += 1
            elif not unchanged and cost >= paths[interval + 1, place].cost:
                continue
            new = paths[interval + 1, place]
            new.cost, new.output, new.mode, new.wait = cost, output, mode, wait
            new.parent, new.cell = parent, cell
    for place in range(1, following):
        holder[paths[interval + 1, place].cell] = -1
    return following


@inlined_kernel
def _ideal_output(
    system: System, market: Market, index: int, interval: int, present: float, share: float
) -> float:
    """Where the unit's marginal cost meets the market's, if it runs and is free of ramps."""
    unit = system.generators[index]
    around = max(present, unit.p_min)
    _, slope, curvature = smooth_cost(system, interval, index, around)
    ideal = 0.0
    for rung in range(RUNGS):
        output = around + (market.ladder[interval, rung] * share - slope) / max(curvature, 1e-9)
        if rung > 0:
            wanted = -market.surplus[interval] - supply_below(market, interval, rung)
            output = min(output, present + wanted / share)
        ideal = max(ideal, output)
    return ideal


@inlined_kernel
def _cell(unit: Any, mode: int, wait: int, output: float) -> int:
    """Bands are narrower than a ramp, or a path could never climb out of its own."""
    band = 0.0
    if mode == ON:
        span = max(unit.p_max - unit.p_min, 1e-9)
        width = max(min(span / 3, unit.ramp_up * 0.9, unit.ramp_down * 0.9), span / _MAX_BANDS)
        band = max(output - unit.p_min, 0.0) / width
    elif mode != OFF:
        band = output / max(min(unit.p_min / 3, unit.transition_max * 0.9), unit.p_min / _MAX_BANDS)
    waits = math.ceil(wait * _MAX_WAITS / max(unit.min_up, unit.min_down, _MAX_WAITS))
    return (mode * (_MAX_WAITS + 1) + waits) * (_MAX_BANDS + 1) + min(math.ceil(band), _MAX_BANDS)


@inlined_kernel
def _adopt_cheapest(
    system: System, schedule: Array, market: Market, index: int, paths: Any, count: int
) -> None:
    """Only a path with other starts or stops counts: the dispatch sets outputs more exactly."""
    best = 0
    for place in range(count):
        if paths[len(schedule), place].cost < paths[len(schedule), best].cost:
            best = place
    place, differs = best, False
    for stage in range(len(schedule), 0, -1):
        differs |= paths[stage, place].mode != paths[stage, 0].mode
        place = paths[stage, place].parent
    if not differs:
        return
    for interval in range(len(schedule) - 1, -1, -1):
        path = paths[interval + 1, best]
        share = delivery(system, schedule, interval, index)
        market.surplus[interval] += share * (path.output - schedule[interval, index])
        schedule[interval, index], best = path.output, path.parent
    for interval in range(market.terms.start, market.terms.stop):
        write_offer(system, schedule, market, interval, index)
