"""The fitness of a batch of candidates: decode them, then price them (Eqs. 10-15 and 30)."""

import math
from typing import Any

from dedray.dispatch.problem import Array
from dedray.search.compiled.decode import NEGLIGIBLE_MW, decode
from dedray.search.compiled.elementary import exp2, rectified_sine
from dedray.search.compiled.lanes import (
    WIDTH,
    Lanes,
    any_lane,
    clip,
    inlined,
    multiply_add,
    nearest_integer,
    repeat,
    where,
)
from dedray.search.compiled.memory import gather, load, store_from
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
        cost += _wind_cost(generators[system.units :], wind_table, schedule, work[0])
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
def _wind_cost(farms: Any, table: Array, schedule: Array, piece: Array) -> Lanes:
    """Eqs. 12-14, looked up in the table that `dedray.search.wind_table` describes."""
    total, curve = repeat(0.0), 0
    for farm in range(-len(farms), 0):
        for t in range(1, len(schedule)):
            start = repeat(curve * PIECES)
            place = load(schedule[t, farm]) * (PIECES / farms[farm].p_max)
            while True:
                index = clip(nearest_integer(place - 0.5), 0.0, PIECES - 1.0)
                gather(table, start + index, 0, piece[: REFINED + 1])
                finer = load(piece[REFINED])
                if not any_lane(finer > 0.0):
                    break
                start = where(finer > 0.0, finer, start)
                place = where(finer > 0.0, (place - index) * PIECES, place)
            cost = load(piece[DEGREE])
            for power in range(DEGREE - 1, -1, -1):
                cost = multiply_add(cost, place - index, load(piece[power]))
            total += cost
            curve += 1
    return total
