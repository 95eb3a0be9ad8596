"""The fitness of a batch of candidates: decode them, then price them (Eqs. 10-15 and 30)."""

import math
from typing import Any

from dedray.dispatch.problem import Array
from dedray.search.compiled.decode import NEGLIGIBLE_MW, decode
from dedray.search.compiled.elementary import exp2, rectified_sine
from dedray.search.compiled.lanes import (
    WIDTH,
    Lanes,
    clip,
    inlined,
    multiply_add,
    repeat,
    where,
)
from dedray.search.compiled.memory import load, store_from
from dedray.search.jit import kernel
from dedray.search.protocols import INFEASIBLE
from dedray.search.wind_table import DEGREE, PIECES, REFINED


@kernel(_nrt=False)
def evaluate(
    candidates: Array, settings: Any, generators: Any, demand: Array, loss_matrix: Array,
    wind_table: Array, schedule: Array, work: Array, fitness: Array,
) -> None:  # fmt: skip
    """Fill `fitness`. `schedule` is left holding the last WIDTH candidates' outputs."""
    system = settings[0]
    for first in range(0, len(candidates), WIDTH):
        block = candidates[first : first + WIDTH]
        violation, violated_intervals = decode(
            block, system, generators, demand, loss_matrix, schedule, work
        )
        inflation = repeat(0.0) if system.repair else violated_intervals  # Eq. 30
        cost = _thermal_cost(generators[: system.units], schedule, inflation)
        cost += _wind_cost(generators, system.units, wind_table, schedule, work[0, -1])
        severity = violation * (1 / NEGLIGIBLE_MW) if system.repair else inflation + cost
        penalised = where(violation < math.inf, INFEASIBLE * clip(severity, 1.0, 1e100), math.inf)
        store_from(fitness, first, where(violation == 0.0, cost, penalised))


@inlined
def _thermal_cost(units: Any, schedule: Array, inflation: Lanes) -> Lanes:
    """Eqs. 10 and 11."""
    total = repeat(0.0)
    for t in range(1, len(schedule)):
        for g in range(len(units)):
            unit = units[g]
            power = multiply_add(inflation, unit.p_max, load(schedule[t, g]))
            cost = multiply_add(multiply_add(power, unit.quadratic, unit.linear), power, unit.fixed)
            if unit.valve_amplitude:
                ripple = rectified_sine((power - unit.p_min) * unit.valve_half_turns)
                cost = multiply_add(ripple, unit.valve_amplitude, cost)
            if unit.exp_scale:
                cost = multiply_add(exp2(power * unit.exp_doublings), unit.exp_scale, cost)
            total += where(power > unit.off_up_to, cost, 0.0)
    return total


@inlined
def _wind_cost(generators: Any, units: int, table: Array, schedule: Array, total: Array) -> Lanes:
    """Eqs. 12-14, looked up in the table that `dedray.search.wind_table` describes."""
    total[:] = 0.0
    curve = 0
    for g in range(units, len(generators)):
        pieces_per_mw = PIECES / generators[g].p_max
        for t in range(1, len(schedule)):
            for lane in range(WIDTH):
                start, place = curve * PIECES, schedule[t, g, lane] * pieces_per_mw
                while True:
                    index = max(min(int(place), PIECES - 1), 0)
                    piece, place = table[start + index], place - index
                    if not piece[REFINED]:
                        break
                    start, place = int(piece[REFINED]), place * PIECES
                cost = piece[DEGREE]
                for power in range(DEGREE - 1, -1, -1):
                    cost = cost * place + piece[power]
                total[lane] += cost
            curve += 1
    return load(total)
