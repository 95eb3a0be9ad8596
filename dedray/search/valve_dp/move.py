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
from dedray.search.valve_dp.system import BALANCED_MW, System, full_cost, imbalance_cost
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
    balancer, lossy = members[slack], len(system.loss_matrix) > 0
    unbalanced = abs(present_surplus) > BALANCED_MW
    # The first and last places other than the slack's.
    top, bottom = int(slack == 0), size - 1 - (slack == size - 1)
    place, work = top, 0
    _start_choosing(members[top], -1, 0.0, present_surplus)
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
        member.change = member.output[member.chosen] - member.output[0]
        share, bend = _delivery_now(system, move, members, place, place)
        surplus = member.surplus_before + (share - bend * member.change) * member.change
        cost = member.cost_before + member.cost[member.chosen]
        if place < bottom:
            place += 1 + (place + 1 == slack)
            _start_choosing(members[place], parents, cost, surplus)
            continue

        work += 6 if lossy else 3
        share, bend = _delivery_now(system, move, members, slack, size)
        output, left = balancer.output[0] + _balancing_change(surplus, share, bend), 0.0
        if unbalanced:  # get as near as the cheapest parent allows
            rank = trailing_zeros(parents)
            output = min(max(output, balancer.reach_low[rank]), balancer.reach_high[rank])
            change = output - balancer.output[0]
            left = surplus + (share - bend * change) * change
            cost += imbalance_cost(system, left)
        elif surplus == present_surplus:  # the present state, which is admitted anyway
            continue
        if not in_reach(balancer, output):
            continue
        work += 10
        cost += full_cost(system, interval, move.group[slack], output)
        cost -= move.temperature * gumbel(stream)
        if beam.size[stage] == move.width:
            ceiling = min(ceiling, beam.cost[stage, move.width - 1])
        parent = _cheapest_parent(beam, stage, balancer, parents, output, cost, ceiling)
        if parent >= 0:
            work += 30
            total = cost + beam.cost[stage - 1, parent]
            slot = beam.slot[stage, admit(beam, stage, move.width, total, parent)]
            for other in range(size):
                beam.outputs[stage, slot, other] = members[other].output[members[other].chosen]
            beam.outputs[stage, slot, slack], beam.surplus[stage, slot] = output, left
    return work


@inlined_kernel
def _start_choosing(member: Any, parents: int, cost: float, surplus: float) -> None:
    member.chosen, member.parents_before = -1, parents
    member.cost_before, member.surplus_before = cost, surplus


@inlined_kernel
def _delivery_now(
    system: System, move: Move, members: Any, place: int, changed: int
) -> tuple[float, float]:
    """After the first members' changes, a change `c` here delivers `(share - bend * c) * c` MW."""
    if len(system.loss_matrix) == 0:
        return members[place].delivery, 0.0
    index, lost = move.group[place], 0.0
    for other in range(changed):
        lost += system.loss_matrix[index, move.group[other]] * members[other].change
    return members[place].delivery - 2 * lost, system.loss_matrix[index, index]


@inlined_kernel
def _balancing_change(surplus: float, share: float, bend: float) -> float:
    """The smaller root of the balance's quadratic; NaN, which nothing reaches, if it has none."""
    if bend == 0:
        return -surplus / share
    return -2 * surplus / (share + math.sqrt(share * share + 4 * bend * surplus))


@inlined_kernel
def _cheapest_parent(
    beam: Beam, stage: int, balancer: Any, parents: int, output: float, cost: float, ceiling: float
) -> int:
    """The first of these ranks that reaches the output, or -1 if none does below the ceiling."""
    while parents:
        rank = trailing_zeros(parents)
        if not cost + beam.cost[stage - 1, rank] < ceiling:
            break
        if reaches(balancer, rank, output):
            return rank
        parents &= parents - 1
    return -1
