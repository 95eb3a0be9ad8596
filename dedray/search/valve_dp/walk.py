"""A run of random moves while the temperature falls."""

from typing import Any

import numpy as np

from dedray.dispatch.problem import Array
from dedray.search.valve_dp.beam import MAX_GROUP, Beam, empty_beam
from dedray.search.valve_dp.chance import below, stream_from, uniform
from dedray.search.valve_dp.limits import Limits
from dedray.search.valve_dp.move import Move, empty_members, make_move
from dedray.search.valve_dp.system import System, assess, hot_kernel, inlined_kernel, ripple

P = np.array([12, 10, 5, 2, 2, 0.1, 0.2, 0.7, 0.05, 0, 0, 0.0])


def walk(
    system: System,
    limits: Limits,
    schedule: Array,
    rng: np.random.Generator,
    work: float,
    temperatures: tuple[float, float],
    scale: float,
) -> int:
    """Change `schedule` in place, from the first temperature to the second. Returns the moves."""
    movable = np.flatnonzero((limits.high > limits.low).any(axis=0))
    if len(movable) < 2:
        return 0
    surplus = assess(system, schedule).surplus
    room = empty_beam(), empty_members(), stream_from(rng)
    return _walk(system, limits, schedule, surplus, movable, *room, work, *temperatures, scale, P)


@hot_kernel
def _walk(
    system: System,
    limits: Limits,
    schedule: Array,
    surplus: Array,
    movable: Any,
    beam: Beam,
    members: Any,
    stream: Any,
    work: float,
    hot: float,
    cold: float,
    scale: float,
    P: Array,
) -> int:
    moves, done = 0, 0
    while done < work:
        length = min(1 + below(stream, int(P[0])), len(schedule))
        start = below(stream, len(schedule) + length - 1) - length + 1
        start, stop = max(start, 0), min(start + length, len(schedule))
        draw = uniform(stream)
        size = min(2 if draw < P[5] else 4 if draw < P[5] + P[6] else 3, len(movable), MAX_GROUP)
        for place in range(size):
            other = place + below(stream, len(movable) - place)
            movable[place], movable[other] = movable[other], movable[place]
            if place == 0 and uniform(stream) < P[7]:
                interval = start + below(stream, stop - start)
                _lead_with_loose(system, limits, schedule, interval, movable, stream)
        forward = uniform(stream) < 0.5
        span = system.generators[movable[0]].p_max
        move = Move(
            movable[:size],
            start if forward else stop - 1,
            stop - start,
            1 if forward else -1,
            int(P[1]),
            P[2] * scale,
            int(P[3]),
            int(P[4]),
            span * 1e-4 ** uniform(stream) / 2,
            uniform(stream) < P[8],
            hot + (cold - hot) * done / work,
        )
        done += 100 + make_move(system, limits, schedule, surplus, move, beam, members, stream)
        moves += 1
    return moves


@inlined_kernel
def _lead_with_loose(
    system: System, limits: Limits, schedule: Array, interval: int, movable: Any, stream: Any
) -> None:
    """Put first a generator that is on no valve point or limit: it can balance at little cost."""
    for _ in range(min(2 * len(movable), 200)):
        other = below(stream, len(movable))
        index = movable[other]
        generator, output = system.generators[index], schedule[interval, index]
        inside = limits.low[interval, index] + 1e-6 < output < limits.high[interval, index] - 1e-6
        if inside and ripple(generator, output) >= 1e-6 * generator.valve_amplitude:
            movable[0], movable[other] = index, movable[0]
            return
