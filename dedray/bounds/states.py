"""A unit's rules over time as a graph, in which every path that the audit accepts has a walk.

A state is a mode and a cell: a short range of outputs. One state leads to another if some output
in the first cell may be followed by some output in the second.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from dedray.bounds.curves import VALVE_POINTS_PER_SEGMENT, Curve, UnitCost
from dedray.bounds.modes import Mode, entry_modes, initial_mode, reach, successors
from dedray.bounds.program import Indices
from dedray.bounds.relaxation import SLACK_MW
from dedray.dispatch.problem import Array

_Key = TypeVar("_Key")


@dataclass(frozen=True)
class StateGraph:
    """Cell c spans the curve's knots `first_knot[c]` to `last_knot[c]`; state s is in `cell[s]`.

    Edge e leads to state `target[e]` from each state from `first[e]` to `last[e]`. Edges are in
    order of target. `opening` lists the states that the first interval may be in.
    """

    curve: Curve
    first_knot: Indices
    last_knot: Indices
    cell: Indices
    opening: Indices
    target: Indices
    first: Indices
    last: Indices


def state_graph(cost: UnitCost, intervals: int, cells: int) -> StateGraph:
    unit, borders = cost.unit, _cell_borders(cost, cells)
    entries = entry_modes(cost, intervals)
    modes = [Mode(entry.name, wait) for entry in entries for wait in range(entry.wait + 1)]
    modes += [Mode("starting"), Mode("stopping")] if cost.may_stop else []
    cells_of = _consecutive({name: len(border) - 1 for name, border in borders.items()})
    states_of = _consecutive({mode: len(cells_of[mode.name]) for mode in modes})

    def moves(mode: Mode, border: Array) -> Iterator[tuple[Indices, Indices, Indices]]:
        """The states that follow these cells, each with the first and last cell that it follows."""
        least, most = reach(cost, mode, border[:-1], border[1:])
        for successor in successors(cost, mode, intervals):
            following = borders[successor.name]
            first = np.searchsorted(most + SLACK_MW, following[:-1])
            last = np.searchsorted(least - SLACK_MW, following[1:], side="right") - 1
            reached = first <= last
            yield states_of[successor][reached], first[reached], last[reached]

    if unit.initial_output is None:
        opening = [states_of[mode] for mode in entries]
    else:
        mode = initial_mode(cost, unit.initial_output, intervals)
        opening = [target for target, _, _ in moves(mode, np.full(2, unit.initial_output))]
    edges = np.hstack(
        [
            [target, states_of[mode][first], states_of[mode][last]]
            for mode in modes
            for target, first, last in moves(mode, borders[mode.name])
        ]
    )
    return StateGraph(
        *_curve_by_cell(cost, list(borders.values()), cells),
        np.concatenate([cells_of[mode.name] for mode in modes]),
        np.concatenate(opening),
        *edges[:, np.argsort(edges[0], kind="stable")],
    )


def _cell_borders(cost: UnitCost, cells: int) -> dict[str, Array]:
    def cut(low: float, high: float) -> Array:
        share = (high - low) / (cost.ceiling - cost.floor) if high > low else 0
        return np.linspace(low, high, 1 + max(round(share * cells), 1))

    if not cost.may_stop:
        return {"on": cut(cost.floor, cost.ceiling)}
    changing, on = cut(0, cost.unit.p_min), cut(cost.unit.p_min, cost.ceiling)
    return {"off": np.zeros(2), "starting": changing, "stopping": changing, "on": on}


def _curve_by_cell(
    cost: UnitCost, borders: list[Array], cells: int
) -> tuple[Curve, Indices, Indices]:
    valve_points = cost.valve_points(VALVE_POINTS_PER_SEGMENT * cells)
    curve = cost.curve(np.unique(np.concatenate([*borders, valve_points])))
    first = np.searchsorted(curve.output, np.concatenate([border[:-1] for border in borders]))
    last = np.searchsorted(curve.output, np.concatenate([border[1:] for border in borders]))
    if cost.may_stop:  # only the cell for off has the curve's first knot
        first[1:] = first[1:].clip(min=1)
    return curve, first, last


def _consecutive(sizes: dict[_Key, int]) -> dict[_Key, Indices]:
    """Indices from 0 up, so many for each key."""
    ends = np.cumsum(list(sizes.values()))
    return {key: np.arange(end - sizes[key], end) for key, end in zip(sizes, ends, strict=True)}
