"""The move: re-dispatch a few generators over a few intervals by dynamic programming.

Between two valve points the cost is concave, so in a good schedule nearly every output sits on a
valve point, a limit or a full ramp. A state gives all of the group but one such an output, and the
last takes up the balance. The cheapest chain of states that keeps to the ramps replaces the
present one, which is itself always among the chains.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from dedray.dispatch.problem import Array
from dedray.search.valve_dp.beam import (
    MAX_CANDIDATES,
    MAX_GROUP,
    MAX_LENGTH,
    MAX_WIDTH,
    Beam,
    admit,
)
from dedray.search.valve_dp.chance import gumbel
from dedray.search.valve_dp.limits import ROUNDING_MW, Limits
from dedray.search.valve_dp.system import (
    BALANCED_MW,
    System,
    delivery,
    hot_kernel,
    imbalance_cost,
    inlined_kernel,
    ripple,
    smooth_cost,
)


class Move(NamedTuple):
    # The generators that take part.
    group: Any
    # The window runs from `first` for `length` intervals, forward (1) or backward (-1) in time.
    first: int
    length: int
    direction: int
    # The states kept in each interval, and how much dearer than the present one they may be.
    width: int
    allowance: float
    # Valve points tried on each side of an output, and states whose full ramps are tried.
    valves: int
    ramps: int
    # A change to try, in MW, where costs are smooth; or everywhere, if `nudge_all`.
    nudge: float
    nudge_all: bool
    # The scale of the Gumbel noise on each state's cost.
    temperature: float


MEMBER = np.dtype(
    [
        # By stage: the limits on a step into it, and the outputs that can rejoin the schedule.
        *((name, float, MAX_LENGTH + 2) for name in ("fall", "rise", "low", "high")),
        # By rank in the stage before: the outputs that the state can reach. Then those of any.
        *((name, float, MAX_WIDTH) for name in ("reach_low", "reach_high")),
        *((name, float) for name in ("least", "most", "delivery")),
        # By candidate, the present output first: MW, cost, and the states that can reach it.
        *((name, float, MAX_CANDIDATES) for name in ("output", "cost")),
        ("parents", np.int64, MAX_CANDIDATES),
        ("count", np.int64),
        # The candidate in the state being built, and that state's totals before this member.
        ("chosen", np.int64),
        *((name, float) for name in ("change", "cost_before", "surplus_before")),
        ("parents_before", np.int64),
    ]
)


def empty_members() -> Any:
    return np.zeros(MAX_GROUP, MEMBER)


@hot_kernel
def make_move(
    system: System,
    limits: Limits,
    schedule: Array,
    surplus: Array,
    move: Move,
    beam: Beam,
    members: Any,
    stream: Any,
) -> int:
    """Change `schedule` and its `surplus` in place. Returns the work done."""
    size = len(move.group)
    for place in range(size):
        beam.outputs[0, 0, place] = _frame(
            limits, schedule, move, move.group[place], members[place]
        )
    beam.size[0], beam.slot[0, 0], beam.cost[0, 0] = 1, 0, 0.0
    present_rank, work = 0, 0
    for stage in range(1, move.length + 1):
        interval = move.first + (stage - 1) * move.direction
        parents, cost = -1, imbalance_cost(system, surplus[interval])
        for place in range(size):
            member = members[place]
            _list_candidates(system, schedule, move, beam, member, place, stage, present_rank)
            parents &= member.parents[0]
            cost += member.cost[0]
            work += 20 + member.count * 12 + beam.size[stage - 1] * 3 + len(system.loss_matrix)
        parent = trailing_zeros(parents)
        cost += beam.cost[stage - 1, parent] - move.temperature * gumbel(stream)
        ceiling = cost + (move.allowance if stage < move.length else 0.0)
        beam.size[stage] = 0
        for slack in range(size):
            work += _add_states(
                system, move, beam, members, stream, stage, slack, surplus[interval], ceiling
            )
        present_rank = admit(beam, stage, move.width, cost, parent)
        slot = beam.slot[stage, present_rank]
        beam.surplus[stage, slot] = surplus[interval]
        for place in range(size):
            beam.outputs[stage, slot, place] = members[place].output[0]

    slot = beam.slot[move.length, 0]
    for stage in range(move.length, 0, -1):
        interval = move.first + (stage - 1) * move.direction
        surplus[interval] = beam.surplus[stage, slot]
        for place in range(size):
            schedule[interval, move.group[place]] = beam.outputs[stage, slot, place]
        slot = beam.parent[stage, slot]
    return work


@inlined_kernel
def _frame(limits: Limits, schedule: Array, move: Move, index: int, member: Any) -> float:
    """Set a member's limits in the direction of travel. Returns its output before the window."""
    low, high = -np.inf, np.inf
    after = move.first + move.length * move.direction
    if 0 <= after < len(schedule):
        low = high = schedule[after, index]
    for stage in range(move.length + 1, 0, -1):
        interval = move.first + (stage - 1) * move.direction
        if stage <= move.length:
            low = member.low[stage] = max(low, limits.low[interval, index])
            high = member.high[stage] = min(high, limits.high[interval, index])
        later = interval + (move.direction < 0)
        fall, rise = -np.inf, np.inf
        if 0 < later < len(schedule):
            fall, rise = limits.step_low[later, index], limits.step_high[later, index]
        if move.direction < 0:
            fall, rise = -rise, -fall
        member.fall[stage], member.rise[stage] = fall, rise
        low, high = low - rise, high - fall
    before = move.first - move.direction
    return schedule[before, index] if 0 <= before < len(schedule) else 0.0


@inlined_kernel
def _list_candidates(
    system: System,
    schedule: Array,
    move: Move,
    beam: Beam,
    member: Any,
    place: int,
    stage: int,
    present_rank: int,
) -> None:
    interval, index = move.first + (stage - 1) * move.direction, move.group[place]
    generator, present = system.generators[index], schedule[interval, index]
    states = beam.size[stage - 1]
    least, most = np.inf, -np.inf
    for rank in range(states):
        previous = beam.outputs[stage - 1, beam.slot[stage - 1, rank], place]
        low = member.reach_low[rank] = max(previous + member.fall[stage], member.low[stage])
        high = member.reach_high[rank] = min(previous + member.rise[stage], member.high[stage])
        least, most = min(least, low), max(most, high)
    member.least, member.most = least - ROUNDING_MW, most + ROUNDING_MW
    member.delivery = delivery(system, schedule, interval, index)

    member.output[0], member.count = present, 1
    if generator.valve_amplitude > 0:
        spacing = 1 / generator.valves_per_mw
        nearest = np.rint((present - generator.p_min) * generator.valves_per_mw)
        for offset in range(-move.valves, move.valves + 1):
            _propose(member, generator.p_min + (nearest + offset) * spacing)
    if generator.valve_amplitude == 0 or move.nudge_all:
        _propose(member, present - move.nudge)
        _propose(member, present + move.nudge)
    _propose(member, member.low[stage])
    _propose(member, member.high[stage])
    for rank in range(min(move.ramps, states)):
        _propose(member, member.reach_low[rank])
        _propose(member, member.reach_high[rank])

    for candidate in range(member.count):
        output, parents = member.output[candidate], 0
        for rank in range(states):
            parents |= _reaches(member, rank, output) << rank
        member.parents[candidate] = parents
        cost = smooth_cost(system, interval, index, output)[0]
        member.cost[candidate] = cost + ripple(generator, output)
    member.parents[0] |= 1 << present_rank


@inlined_kernel
def _reaches(member: Any, rank: int, output: float) -> int:
    above = output >= member.reach_low[rank] - ROUNDING_MW
    return int(above & (output <= member.reach_high[rank] + ROUNDING_MW))


@inlined_kernel
def _propose(member: Any, output: float) -> None:
    if member.least <= output <= member.most and member.count < MAX_CANDIDATES:
        new = True
        for candidate in range(member.count):
            new &= abs(member.output[candidate] - output) > ROUNDING_MW
        member.output[member.count] = output
        member.count += new


@inlined_kernel
def _add_states(
    system: System,
    move: Move,
    beam: Beam,
    members: Any,
    stream: Any,
    stage: int,
    slack: int,
    present_surplus: float,
    ceiling: float,
) -> int:
    """Try every choice of the other members' candidates, depth first. Returns the work done."""
    size, interval = len(move.group), move.first + (stage - 1) * move.direction
    index, balancer = move.group[slack], members[slack]
    generator, lossy = system.generators[index], len(system.loss_matrix) > 0
    unbalanced = abs(present_surplus) > BALANCED_MW
    top, bottom = int(slack == 0), size - 1 - (slack == size - 1)
    place, work = top, 0
    member = members[place]
    member.chosen, member.parents_before = -1, -1
    member.cost_before, member.surplus_before = 0.0, present_surplus
    balancer.change, balancer.chosen = 0.0, 0
    while place >= top:
        member = members[place]
        member.chosen += 1
        if member.chosen == member.count:
            place -= 1 + (place - 1 == slack)
            continue
        work += 2
        parents = member.parents_before & member.parents[member.chosen]
        if parents == 0:
            continue
        change = member.change = member.output[member.chosen] - member.output[0]
        share = member.delivery
        if lossy:
            share -= _extra_loss(system, move, members, place, place)
            share -= system.loss_matrix[move.group[place], move.group[place]] * change
        surplus = member.surplus_before + share * change
        cost = member.cost_before + member.cost[member.chosen]
        if place < bottom:
            place += 1 + (place + 1 == slack)
            member = members[place]
            member.chosen, member.parents_before = -1, parents
            member.cost_before, member.surplus_before = cost, surplus
            continue

        work += 6 if lossy else 3
        share, bend = balancer.delivery, 0.0
        if lossy:
            share -= _extra_loss(system, move, members, slack, size)
            bend = system.loss_matrix[index, index]
            change = -2 * surplus / (share + math.sqrt(share * share + 4 * bend * surplus))
        else:
            change = -surplus / share
        output, left = balancer.output[0] + change, 0.0
        if unbalanced:  # get as near as the cheapest parent allows
            rank = trailing_zeros(parents)
            output = min(max(output, balancer.reach_low[rank]), balancer.reach_high[rank])
            change = output - balancer.output[0]
            left = surplus + (share - bend * change) * change
            cost += imbalance_cost(system, left)
        elif surplus == present_surplus:
            continue
        if not balancer.least <= output <= balancer.most:
            continue
        work += 10
        cost += smooth_cost(system, interval, index, output)[0] + ripple(generator, output)
        cost -= move.temperature * gumbel(stream)
        if beam.size[stage] == move.width:
            ceiling = min(ceiling, beam.cost[stage, move.width - 1])
        while parents:
            rank = trailing_zeros(parents)
            if not cost + beam.cost[stage - 1, rank] < ceiling:
                break
            if _reaches(balancer, rank, output):
                total = cost + beam.cost[stage - 1, rank]
                slot = beam.slot[stage, admit(beam, stage, move.width, total, rank)]
                beam.surplus[stage, slot] = left
                for other in range(size):
                    beam.outputs[stage, slot, other] = members[other].output[members[other].chosen]
                beam.outputs[stage, slot, slack] = output
                work += 30
                break
            parents &= parents - 1
    return work


@inlined_kernel
def _extra_loss(system: System, move: Move, members: Any, place: int, changed: int) -> float:
    """How much more of a member's next MW is lost, now that the first members have changed."""
    lost = 0.0
    for other in range(changed):
        lost += system.loss_matrix[move.group[place], move.group[other]] * members[other].change
    return 2 * lost
