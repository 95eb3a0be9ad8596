"""One generator's part in a move: where it can go, and which outputs are worth trying."""

from typing import Any

import numpy as np

from dedray.dispatch.cost import TOLERANCE_MW
from dedray.dispatch.problem import Array
from dedray.search.valve_dp.beam import MAX_GROUP, MAX_LENGTH, MAX_WIDTH, Beam, Move, interval_of
from dedray.search.valve_dp.kernels import inlined_kernel
from dedray.search.valve_dp.limits import Limits
from dedray.search.valve_dp.system import ROUNDING_MW, System, delivery, full_cost
from dedray.search.valve_dp.unit_states import UNKNOWN, allowed_range, state_before

# Valve points tried on each side of an output, and states whose full ramps are tried.
_VALVES = 2
_RAMPS = 2
_MAX_CANDIDATES = 2 * _VALVES + 2 * _RAMPS + 8

_MEMBER = np.dtype(
    [
        # By stage: the limits on a step into it, and the outputs that can rejoin the schedule.
        *((name, float, MAX_LENGTH + 2) for name in ("fall", "rise", "low", "high")),
        # By rank in the stage before: the outputs that the state can reach.
        *((name, float, MAX_WIDTH) for name in ("reach_low", "reach_high")),
        # The outputs that any state can reach, but for those between 0 and `barred_below`.
        *((name, float) for name in ("least", "most", "barred_below", "delivery")),
        # By candidate, the present output first: MW, cost, and the ranks that can reach it.
        *((name, float, _MAX_CANDIDATES) for name in ("output", "cost")),
        ("parents", np.int64, _MAX_CANDIDATES),
        ("count", np.int64),
        # The candidate in the state being built, and that state's totals before this member.
        ("chosen", np.int64),
        *((name, float) for name in ("change", "cost_before", "surplus_before")),
        ("parents_before", np.int64),
    ]
)


def empty_members() -> Any:
    return np.zeros(MAX_GROUP, _MEMBER)


@inlined_kernel
def frame(
    system: System, limits: Limits, schedule: Array, move: Move, beam: Beam, member: Any, place: int
) -> None:
    """Set a member's limits in the direction of travel, and its state before the window."""
    index = move.group[place]
    generator, low, high = system.generators[index], -np.inf, np.inf
    before, after = interval_of(move, 0), interval_of(move, move.length + 1)
    if 0 <= after < len(schedule):
        low = high = schedule[after, index]
    for stage in range(move.length + 1, 0, -1):
        interval = interval_of(move, stage)
        if stage <= move.length:
            low = member.low[stage] = max(low, limits.low[interval, index])
            high = member.high[stage] = min(high, limits.high[interval, index])
        later = interval + (move.direction < 0)
        fall, rise = -np.inf, np.inf
        if 0 < later < len(schedule):
            fall, rise = limits.step_low[later, index], limits.step_high[later, index]
        if move.direction < 0:
            fall, rise = -rise, -fall
        if move.switching and generator.may_stop:  # below p_min, steps may outrun the ramps
            if low <= generator.p_min + TOLERANCE_MW:
                rise = max(rise, generator.transition_max)
            fall = min(fall, max(-generator.transition_max, high - generator.p_min))
        member.fall[stage], member.rise[stage] = fall, rise
        low, high = low - rise, high - fall

    outside = generator.initial_output if move.switching else 0.0
    beam.outputs[0, 0, place] = schedule[before, index] if 0 <= before < len(schedule) else outside
    if move.switching:
        state = state_before(generator, schedule, move.first, index)
        beam.mode[0, 0, place], beam.wait[0, 0, place] = state


@inlined_kernel
def find_reach(generator: Any, move: Move, beam: Beam, member: Any, place: int, stage: int) -> None:
    least, most, barred_below = np.inf, -np.inf, 0.0
    for rank in range(beam.size[stage - 1]):
        state = stage - 1, beam.slot[stage - 1, rank], place
        previous = beam.outputs[state]
        low, high = previous + member.fall[stage], previous + member.rise[stage]
        if move.switching:
            low, high = allowed_range(generator, beam.mode[state], beam.wait[state], previous)
            if beam.mode[state] == UNKNOWN and generator.may_stop:
                low, barred_below = 0.0, generator.p_min - ROUNDING_MW
        low = member.reach_low[rank] = max(low, member.low[stage])
        high = member.reach_high[rank] = min(high, member.high[stage])
        least, most = min(least, low), max(most, high)
    member.least, member.most = least - ROUNDING_MW, most + ROUNDING_MW
    member.barred_below = barred_below


@inlined_kernel
def list_candidates(
    system: System, schedule: Array, move: Move, member: Any, index: int, stage: int, states: int
) -> None:
    """The present output, valve points near it, limits, full ramps, and small changes."""
    interval = interval_of(move, stage)
    generator, present = system.generators[index], schedule[interval, index]
    member.delivery = delivery(system, schedule, interval, index)
    member.output[0], member.count = present, 1
    if generator.valve_amplitude > 0:
        spacing = 1 / generator.valves_per_mw
        nearest = np.rint((present - generator.p_min) * generator.valves_per_mw)
        for offset in range(-_VALVES, _VALVES + 1):
            _propose(member, generator.p_min + (nearest + offset) * spacing)
    if generator.valve_amplitude == 0 or move.nudge_all:
        _propose(member, present - move.nudge)
        _propose(member, present + move.nudge)
    _propose(member, member.low[stage])
    _propose(member, member.high[stage])
    if move.switching:
        _propose(member, generator.p_min)
    for rank in range(min(_RAMPS, states)):
        _propose(member, member.reach_low[rank])
        _propose(member, member.reach_high[rank])

    for candidate in range(member.count):
        output, parents = member.output[candidate], 0
        for rank in range(states):
            parents |= reaches(member, rank, output) << rank
        member.parents[candidate] = parents
        member.cost[candidate] = full_cost(system, interval, index, output)


@inlined_kernel
def in_reach(member: Any, output: float) -> bool:
    return member.least <= output <= member.most and not ROUNDING_MW < output < member.barred_below


@inlined_kernel
def reaches(member: Any, rank: int, output: float) -> int:
    above = output >= member.reach_low[rank] - ROUNDING_MW
    return int(above & (output <= member.reach_high[rank] + ROUNDING_MW))


@inlined_kernel
def _propose(member: Any, output: float) -> None:
    if in_reach(member, output):
        new = True
        for candidate in range(member.count):
            new &= abs(member.output[candidate] - output) > ROUNDING_MW
        member.output[member.count] = output
        member.count += new
