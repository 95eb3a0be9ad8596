"""Some consecutive intervals as a mixed-integer program over piecewise-linear under-estimates."""

import math

import numpy as np

from dedray.bounds.commitment import add_commitment
from dedray.bounds.curves import UnitCost
from dedray.bounds.dispatch_program import UNBALANCEABLE, DispatchProgram
from dedray.bounds.mesh import Mesh
from dedray.bounds.program import Status
from dedray.bounds.relaxation import InfeasibleError, Relaxation
from dedray.dispatch.problem import Array

_OPTIONS: dict[str, float | str] = {
    # The balance is only some 1e-6 MW wide. At HiGHS's usual tolerance, which is as large,
    # presolve can cut off a feasible schedule.
    "presolve": "off",
    "mip_feasibility_tolerance": 1e-8,
    # Only the dual bound matters, and many cheap nodes raise it fastest.
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 0,
}


class PiecewiseProgram(DispatchProgram):
    """The ramps into and out of the span are priced, so bounds on adjoining spans add up."""

    def __init__(self, relaxation: Relaxation, mesh: Mesh, span: slice, ramp_price: Array) -> None:
        output_cost = np.zeros(relaxation.low[span].shape)
        self._constant = 0.0
        if span.start > 0:
            output_cost[0] -= ramp_price[span.start - 1]
            self._constant += float(relaxation.least_ramp_income(ramp_price[span.start - 1]))
        if span.stop < relaxation.problem.intervals:
            output_cost[-1] += ramp_price[span.stop - 1]
        super().__init__(relaxation, span, output_cost, **_OPTIONS)
        self._is_mixed = False

        intervals = range(span.start, span.stop)
        for interval in intervals:
            for side, anchors in enumerate(mesh.anchors(interval)):
                self.add_cuts(side, np.full(len(anchors), interval), anchors)
        for index, cost in enumerate(relaxation.costs):
            first_fills = np.array([self._add_curve(mesh, t, index) for t in intervals])
            if isinstance(cost, UnitCost) and cost.may_stop:
                add_commitment(self, cost, self.output[:, index], first_fills, span.start == 0)
                self._is_mixed = True

    def bound(self, seconds: float, gap: float) -> float:
        """What HiGHS proves in the time, less `gap` $/h, which also covers its tolerances."""
        self.set_options(mip_rel_gap=0.0, mip_abs_gap=gap / 2)
        status = self.solve_within(seconds)
        if status == Status.kInfeasible:
            raise InfeasibleError(UNBALANCEABLE)
        info = self.highs.getInfo()
        if self.is_solved():
            return self._constant + info.objective_function_value - gap
        if status == Status.kTimeLimit and self._is_mixed and info.mip_node_count > 0:
            return self._constant + info.mip_dual_bound - gap
        return -math.inf

    def is_solved(self) -> bool:
        return self.highs.getModelStatus() == Status.kOptimal

    def _add_curve(self, mesh: Mesh, interval: int, index: int) -> int:
        """Segments fill from the left. Returns the column that says how full the first one is."""
        knots, cost = mesh.curve(interval, index)
        widths, rises = np.diff(knots), np.diff(cost)
        self._constant += cost[0]
        fill = self.add_columns(rises, 0, 1)
        row, squares = interval - self.span.start, knots**2 / self.relaxation.square_unit[index]
        for column, values in [(self.output, knots), (self.square, squares)]:
            columns, weights = np.append(column[row, index], fill), np.append(1, -np.diff(values))
            self.add_rows(values[0], values[0], columns, weights)
        passed = self.add_columns(np.zeros(len(fill) - 1), 0, 1)
        order = [np.column_stack([fill[:-1], passed]), np.column_stack([passed, fill[1:]])]
        self.add_rows(0, np.inf, np.vstack(order), [1, -1])
        # Where the slope rises, the cheaper segment fills first by itself.
        slope_falls = rises[1:] * widths[:-1] < rises[:-1] * widths[1:]
        binary = passed[slope_falls | mesh.needs_order(interval, index)]
        self.make_integer(binary)
        self._is_mixed |= binary.size > 0
        return int(fill[0])
