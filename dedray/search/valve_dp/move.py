"""The move: re-dispatch a few generators over a few intervals by dynamic programming.

Between two valve points the cost is concave, so in a good schedule nearly every output sits on a
valve point, a limit or a full ramp. A state gives all of the group but one such an output, and the
last takes up the balance. The cheapest chain of states that keeps to the ramps replaces the
present one, which is itself always among the chains.
"""

import math
from typing import Any

from numba.cpython.unsafe.numbers import trailing_zeros

from dedray.dispatch.problem import Array
from dedray.search.valve_dp.beam import Beam, Move, admit, interval_of
from dedray.search.valve_dp.chance import gumbel
from dedray.search.valve_dp.kernels import inlined_kernel, inner_kernel
from dedray.search.valve_dp.limits import Limits
from dedray.search.valve_dp.member import find_reach, frame, in_reach, list_candidates, reaches
from dedray.search.valve_dp.system import (
    BALANCED_MW,
    System,
    full_cost,
    imbalance_cost,
)
from dedray.search.valve_dp.unit_states import can_go_on, state_after


@inner_kernel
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
        frame(system, limits, schedule, move, beam, members[place], place)
    beam.size[0], beam.slot[0, 0], beam.cost[0, 0] = 1, 0, 0.0
    present_rank, work = 0, 0
    for stage in range(1, move.length + 1):
        interval, states = interval_of(move, stage), beam.size[stage - 1]
        parents, cost = -1, imbalance_cost(system, surplus[interval])
        for place in range(size):
            member, index = members[place], move.group[place]
            find_reach(system.generators[index], move, beam, member, place, stage)
            list_candidates(system, schedule, move, member, index, stage, states)
            parents &= member.parents[0]
            cost += member.cost[0]
            work += 20 + 12 * member.count + 3 * states + len(system.loss_matrix) // 2
        cost -= move.temperature * gumbel(stream)
        parent = trailing_zeros(parents | 1 << present_rank)
        ceiling = cost + beam.cost[stage - 1, parent]
        ceiling += move.allowance if stage < move.length else 0.0
        beam.size[stage] = 0
        for slack in range(size):
            work += _add_states(
                system, move, beam, members, stream, stage, slack, surplus[interval], ceiling
            )
        if move.switching and parent != present_rank:
            # The cheaper chain may still break a minimum time, so the present one is kept too.
            _admit_present(move, beam, members, stage, surplus[interval], cost, parent)
            parent = present_rank
        present_rank = _admit_present(move, beam, members, stage, surplus[interval], cost, parent)
        if move.switching:
            _follow_modes(system, move, beam, stage)
            work += 4 * size * beam.size[stage]

    for rank in range(present_rank + 1):
        if not move.switching or _rejoins(system, schedule, move, beam, rank):
            _adopt(schedule, surplus, move, beam, rank)
            break
    return work


@inlined_kernel
def _admit_present(
    move: Move, beam: Beam, members: Any, stage: int, surplus: float, cost: float, parent: int
) -> int:
    rank = admit(beam, stage, move.width, cost + beam.cost[stage - 1, parent], parent)
    slot = beam.slot[stage, rank]
    beam.surplus[stage, slot] = surplus
    for place in range(len(move.group)):
        beam.outputs[stage, slot, place] = members[place].output[0]
    return rank


@inlined_kernel
def _follow_modes(system: System, move: Move, beam: Beam, stage: int) -> None:
    for slot in range(beam.size[stage]):
        for place in range(len(move.group)):
            before, now = (stage - 1, beam.parent[stage, slot], place), (stage, slot, place)
            unit = system.generators[move.group[place]]
            state = state_after(unit, beam.mode[before], beam.wait[before], beam.outputs[now])
            beam.mode[now], beam.wait[now] = state


@inlined_kernel
def _rejoins(system: System, schedule: Array, move: Move, beam: Beam, rank: int) -> bool:
    """Whether the rest of the schedule still keeps the rules after this last state."""
    for place in range(len(move.group)):
        last, index = (move.length, beam.slot[move.length, rank], place), move.group[place]
        state = beam.mode[last], beam.wait[last], beam.outputs[last]
        if not can_go_on(system, schedule, move.first + move.length, index, state):
            return False
    return True


@inlined_kernel
def _adopt(schedule: Array, surplus: Array, move: Move, beam: Beam, rank: int) -> None:
    slot = beam.slot[move.length, rank]
    for stage in range(move.length, 0, -1):
        interval = interval_of(move, stage)
        surplus[interval] = beam.surplus[stage, slot]
        for place in range(len(move.group)):
            schedule[interval, move.group[place]] = beam.outputs[stage, slot, place]
        slot = beam.parent[stage, slot]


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
    size, interval = len(move.group), interval_of(move, stage)
    index, balancer = move.group[slack], members[slack]
    lossy = len(system.loss_matrix) > 0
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
        if not in_reach(balancer, output):
            continue
        work += 10
        cost += full_cost(system, interval, index, output)
        cost -= move.temperature * gumbel(stream)
        if beam.size[stage] == move.width:
            ceiling = min(ceiling, beam.cost[stage, move.width - 1])
        while parents:
            rank = trailing_zeros(parents)
            if not cost + beam.cost[stage - 1, rank] < ceiling:
                break
            if reaches(balancer, rank, output):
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
