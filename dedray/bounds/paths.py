"""The Lagrangian of unit paths: only the balance is priced.

Each unit takes its cheapest path over the horizon under its own valve points, ramps and
commitment rules. Unlike the convex relaxation, it pays for the arches that it must climb over.
"""

import math
import time
from dataclasses import dataclass

import numpy as np

from dedray.bounds.ascent import ascend
from dedray.bounds.balance import Income
from dedray.bounds.curves import VALVE_POINTS_PER_SEGMENT, UnitCost, even_knots
from dedray.bounds.modes import entry_modes
from dedray.bounds.relaxation import STRANDED, Dual, InfeasibleError, Relaxation
from dedray.bounds.states import StateGraph, state_graph
from dedray.bounds.walks import Walks
from dedray.dispatch.problem import Array

_QUICK_CELLS, _FEWEST_CELLS, _MOST_CELLS = 512, 64, 8192
_QUICK_STEPS = np.geomspace(0.2, 0.003, 100)
_FINER_STEPS = np.geomspace(0.05, 0.0003, 300)
# Work is counted in states visited. Tracing a unit through an interval takes as long as this many.
_TRACING_WORK = 100
_USUAL_WORK, _MOST_QUICK_WORK = 250_000, 1_200_000  # for each step: 0.5 s and 2.5 s in all
_MOST_STATES = 10_000_000  # about 400 MB
# Paths gain nothing on a convex solution that mixes only outputs this close, as a share of range.
_HARMLESS_SPREAD = 0.01
_WORTHWHILE_GAIN = 2e-5  # relative


@dataclass(frozen=True)
class PathBound:
    """A bound in summed $ per hour, and the prices, anchors and cells that gave it."""

    value: float
    price: Array
    anchor: Array
    cells: int


def quick_path_bound(relaxation: Relaxation, dual: Dual) -> PathBound:
    """Its value is minus infinity if paths cannot help, or would take too much work."""
    start = PathBound(-math.inf, dual.price, dual.outputs, _QUICK_CELLS)
    if not _can_help(relaxation, dual):
        return start
    tracing = _TRACING_WORK * (relaxation.problem.intervals + 15) * (len(set(relaxation.kind)) + 10)
    states = _states_per_cell(relaxation)
    cells = min(max((_USUAL_WORK - tracing) // states, _FEWEST_CELLS), _QUICK_CELLS)
    if tracing + cells * states > _MOST_QUICK_WORK:
        return start
    return _improved(relaxation, start, cells, _QUICK_STEPS)


def finer_path_bound(
    relaxation: Relaxation, dual: Dual, best: PathBound, deadline: float
) -> PathBound:
    """Search again with more steps and ever finer cells, while that pays and time is left."""
    if not _can_help(relaxation, dual):
        return best
    most = min(_MOST_STATES // _states_per_cell(relaxation), _MOST_CELLS)
    if most < _FEWEST_CELLS or time.monotonic() >= deadline:
        return best
    if best.value == -math.inf:
        start = PathBound(-math.inf, dual.price, dual.outputs, min(most, 2 * _FEWEST_CELLS))
        best = _improved(relaxation, start, start.cells, _QUICK_STEPS, deadline)
    while best.cells < most and time.monotonic() < deadline:
        before = best.value
        best = _improved(relaxation, best, min(4 * best.cells, most), _FINER_STEPS, deadline)
        if best.value - before <= _WORTHWHILE_GAIN * abs(before):
            break
    return best


def _improved(
    relaxation: Relaxation, best: PathBound, cells: int, steps: Array, deadline: float = math.inf
) -> PathBound:
    respond = CheapestPaths(relaxation, cells)
    for values, price, anchor in ascend(relaxation, respond, best.price, best.anchor, steps):
        if values.sum() > best.value:
            best = PathBound(float(values.sum()), price, anchor, cells)
        if time.monotonic() >= deadline:
            break
    return best


def _can_help(relaxation: Relaxation, dual: Dual) -> bool:
    mixes = dual.spread > _HARMLESS_SPREAD
    return relaxation.may_stop or (mixes and bool(_linked_units(relaxation)))


def _linked_units(relaxation: Relaxation) -> dict[int, UnitCost]:
    """The units whose intervals depend on each other, by index, and one only of each kind."""
    return {
        index: cost
        for index, cost in enumerate(relaxation.costs)
        if isinstance(cost, UnitCost)
        and (cost.may_stop or relaxation.ramp_limited[index])
        and relaxation.kind[index] == index
    }


def _states_per_cell(relaxation: Relaxation) -> int:
    """About how many states all generators and intervals have, for each cell asked for."""
    intervals = relaxation.problem.intervals
    stoppable = [cost for cost in _linked_units(relaxation).values() if cost.may_stop]
    more_modes = sum(2 + entry_modes(cost, intervals)[0].wait for cost in stoppable)
    return intervals * (len(set(relaxation.kind)) + more_modes)


class CheapestPaths:
    """Call it with an income for the paths' outputs, and their cost less that income."""

    def __init__(self, relaxation: Relaxation, cells: int) -> None:
        self._relaxation = relaxation
        self._graphs = {
            index: state_graph(cost, relaxation.problem.intervals, cells)
            for index, cost in _linked_units(relaxation).items()
        }
        self._unlinked = {
            index: cost.curve(even_knots(cost, cells, VALVE_POINTS_PER_SEGMENT * cells))
            for index, cost in enumerate(relaxation.costs)
            if relaxation.kind[index] == index and index not in self._graphs
        }
        self._walks = Walks(list(self._graphs.values()))

    def __call__(self, income: Income) -> tuple[Array, Array]:
        outputs, values = np.empty((2, *self._relaxation.shape))
        for index, curve in self._unlinked.items():
            knots, values[:, index] = curve.cheapest(*income.of(index))
            outputs[:, index] = curve.output[knots]

        priced = {index: g.curve.priced(*income.of(index)) for index, g in self._graphs.items()}
        walks = self._walks.cheapest(
            [_state_costs(graph, priced[index]) for index, graph in self._graphs.items()]
        )
        intervals = np.arange(len(outputs))
        for (index, graph), walk in zip(self._graphs.items(), walks, strict=True):
            if walk is None:
                name = self._relaxation.problem.generator_names[index]
                raise InfeasibleError(STRANDED.format(name))
            first, last = graph.first_knot[graph.cell[walk]], graph.last_knot[graph.cell[walk]]
            choices = np.minimum(first + np.arange((last - first).max() + 1)[:, None], last)
            knots = choices[priced[index][intervals, choices].argmin(axis=0), intervals]
            outputs[:, index] = graph.curve.output[knots]
            values[:, index] = priced[index][intervals, knots]
        kind = self._relaxation.kind
        return outputs[:, kind], values[:, kind]


def _state_costs(graph: StateGraph, priced: Array) -> Array:
    """The least value in each state's cell, a row an interval."""
    least = priced[:, graph.last_knot]
    for step in range((graph.last_knot - graph.first_knot).max()):
        knots = np.minimum(graph.first_knot + step, graph.last_knot)
        np.minimum(least, priced[:, knots], out=least)
    return least[:, graph.cell]
