"""From genes to balanced schedules (section 3.2), for WIDTH individuals at a time.

`schedule[t + 1, g]` holds generator g's output in interval t, and `schedule[0]` the initial
outputs (NaN where unknown). The other working rows are the planes of `work`, named below.
"""

import math
from typing import Any

from dedray.dispatch.problem import Array
from dedray.search.compiled.commitment import state_of, window
from dedray.search.compiled.lanes import (
    WIDTH,
    Lanes,
    any_lane,
    at_least,
    at_most,
    clip,
    inlined,
    lane_index,
    magnitude,
    multiply_add,
    repeat,
    sqrt,
    where,
)
from dedray.search.compiled.memory import gather, load, store

PLANES = 5
LOW, HIGH, MARGINAL_LOSS, DURATION, RISING = range(PLANES)
ROOM = LOW  # takes its place, to stay within the processor's first cache

# A smaller miss is rounding. It is a tenth of what the audit allows.
NEGLIGIBLE_MW = 1e-7


@inlined
def decode(
    candidates: Array, system: Any, generators: Any, demand: Array, loss_matrix: Array,
    schedule: Array, work: Array,
) -> tuple[Lanes, Lanes]:  # fmt: skip
    """Fill the schedule. Returns the MW violated, and the intervals with a violation (Eq. 30)."""
    violation, violated_intervals = repeat(0.0), repeat(0.0)
    rows = at_most(lane_index(), len(candidates) - 1)  # spare lanes repeat the last candidate
    for t in range(len(demand)):
        output = schedule[t + 1]  # holds the genes until it holds the outputs
        store(output[-1], repeat(0.0))
        gather(candidates, rows, t * system.genes, output[: system.genes])
        total, miss = repeat(0.0), repeat(0.0)
        for g in range(len(generators)):
            generator = generators[g]
            gene = load(output[g])
            miss = where(gene == gene, miss, math.inf)
            if generator.may_stop:
                _commitment_windows(generator, g, t, schedule, work)
                low, high, gene = load(work[LOW, g]), load(work[HIGH, g]), load(output[g])
            else:
                previous = load(schedule[t, g])
                low = at_least(previous - generator.ramp_down, generator.p_min)
                high = at_most(previous + generator.ramp_up, generator.p_max)
                store(work[LOW, g], low)
                store(work[HIGH, g], high)
            power = multiply_add(clip(gene, 0.0, 1.0), high - low, low)  # Eq. 28
            store(output[g], power)
            total += power
            miss = at_least(low - high, miss)  # an initial output too far from the limits
        miss += magnitude(
            _balance(demand[t] - total, system, generators, loss_matrix, output, work)
        )
        violation += where(miss < NEGLIGIBLE_MW, 0.0, miss)
        violated_intervals += where(miss < NEGLIGIBLE_MW, 0.0, 1.0)
    return violation, violated_intervals


@inlined
def _commitment_windows(unit: Any, g: int, t: int, schedule: Array, work: Array) -> None:
    """Bring the unit's history up to date, then turn each gene into a window and a place in it."""
    duration, rising = work[DURATION, g], work[RISING, g]
    for lane in range(WIDTH):
        previous = schedule[t, g, lane]
        if t == 0:
            duration[lane], rising[lane] = unit.initial_duration, True
        else:
            earlier = schedule[t - 1, g, lane]
            if math.isnan(earlier) or state_of(unit, earlier) != state_of(unit, previous):
                duration[lane], rising[lane] = 1, not previous < earlier
            else:
                duration[lane] += 1
        gene = min(max(schedule[t + 1, g, lane], 0.0), 1.0)
        work[LOW, g, lane], work[HIGH, g, lane], schedule[t + 1, g, lane] = window(
            unit, previous, duration[lane], rising[lane] != 0, gene
        )


@inlined
def _balance(
    shortage: Lanes, system: Any, generators: Any, loss_matrix: Array, output: Array, work: Array
) -> Lanes:
    """Meet demand and losses with the slack (Eq. 29), then by repair. Returns the MW left short."""
    slack = system.slack
    slope, curvature = repeat(1.0), repeat(0.0)
    if system.lossy:
        shortage += _losses(generators, loss_matrix, output, work[MARGINAL_LOSS])
        slope, curvature = 1.0 - load(work[MARGINAL_LOSS, slack]), repeat(loss_matrix[slack, slack])
    power = load(output[slack])
    lowest, highest = load(work[LOW, slack]) - power, load(work[HIGH, slack]) - power
    taken = clip(_root(shortage, slope, curvature), lowest, highest)
    store(output[slack], power + taken)
    shortage += taken * (taken * curvature - slope)

    unbalanced = magnitude(shortage) > NEGLIGIBLE_MW / 2
    if not (system.repair and any_lane(unbalanced)):
        return shortage

    # Every generator moves the same share of the way to the end of its window.
    slope, curvature = repeat(0.0), repeat(0.0)
    for g in range(len(generators)):
        room = where(shortage > 0.0, load(work[HIGH, g]), load(work[LOW, g])) - load(output[g])
        store(work[ROOM, g], room)
        slope += room
        if system.lossy:
            slope -= room * multiply_add(
                taken, 2 * loss_matrix[g, slack], load(work[MARGINAL_LOSS, g])
            )
            earlier = _weighted_sum(loss_matrix[g], work[ROOM], g)
            curvature += room * multiply_add(room, loss_matrix[g, g], earlier + earlier)
    share = where(unbalanced, clip(_root(shortage, slope, curvature), 0.0, 1.0), 0.0)
    for g in range(len(generators)):
        store(output[g], multiply_add(share, load(work[ROOM, g]), load(output[g])))
    return shortage + share * (share * curvature - slope)


@inlined
def _losses(generators: Any, loss_matrix: Array, output: Array, marginal: Array) -> Lanes:
    """Eq. 17 with Kron's linear term. Its derivative by each output goes to `marginal`."""
    loss = repeat(0.0)
    for g in range(len(generators)):
        coupling = _weighted_sum(loss_matrix[g], output, len(generators))
        per_mw = coupling + generators[g].loss_linear
        store(marginal[g], per_mw + coupling)
        loss = multiply_add(per_mw, load(output[g]), loss)
    return loss


@inlined
def _weighted_sum(weights: Array, rows: Array, count: int) -> Lanes:
    total = repeat(0.0)
    for index in range(count):
        total = multiply_add(load(rows[index]), weights[index], total)
    return total


@inlined
def _root(shortage: Lanes, slope: Lanes, curvature: Lanes) -> Lanes:
    """The x nearest 0 with shortage - slope x + curvature x^2 = 0, free of cancellation."""
    radical = sqrt(at_least(slope * slope - 4.0 * curvature * shortage, 0.0))
    return (shortage + shortage) / where(slope < 0.0, slope - radical, slope + radical)
