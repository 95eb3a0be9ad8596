"""The states of a move's dynamic programme: the cheapest few in each interval of its window."""

from typing import Any, NamedTuple

import numpy as np

from dedray.dispatch.problem import Array
from dedray.search.valve_dp.system import inlined_kernel

MAX_GROUP = 5
MAX_LENGTH = 24
# A set of states is the bits of one integer.
MAX_WIDTH = 48
MAX_CANDIDATES = 24


class Beam(NamedTuple):
    """Room for a move. Stage 0 is the interval before the window, and a state keeps its slot."""

    # By stage and slot. `outputs` also by member of the group.
    outputs: Array
    surplus: Array
    parent: Any
    # By stage and rank, cheapest first: the slot, and the cost of the best path to it.
    slot: Any
    cost: Array
    # By stage.
    size: Any


def empty_beam() -> Beam:
    shape = (MAX_LENGTH + 1, MAX_WIDTH)
    parent, slot = np.zeros((2, *shape), dtype=np.int64)
    surplus, cost = np.zeros((2, *shape))
    size = np.zeros(MAX_LENGTH + 1, dtype=np.int64)
    return Beam(np.zeros((*shape, MAX_GROUP)), surplus, parent, slot, cost, size)


@inlined_kernel
def admit(beam: Beam, stage: int, width: int, cost: float, parent_rank: int) -> int:
    """Rank a new state, in place of the dearest if the stage is full. Returns its rank."""
    rank = beam.size[stage]
    if rank < width:
        slot = rank
        beam.size[stage] += 1
    else:
        rank -= 1
        slot = beam.slot[stage, rank]
    while rank > 0 and beam.cost[stage, rank - 1] > cost:
        beam.cost[stage, rank] = beam.cost[stage, rank - 1]
        beam.slot[stage, rank] = beam.slot[stage, rank - 1]
        rank -= 1
    beam.cost[stage, rank], beam.slot[stage, rank] = cost, slot
    beam.parent[stage, slot] = beam.slot[stage - 1, parent_rank]
    return rank
