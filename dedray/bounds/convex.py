"""The convex relaxation: each cost replaced by its convex envelope, the balance by cuts.

A linear program mixes knots of the curves, and gains knots and cuts as they are needed. It only
suggests multipliers: the bound is their Lagrangian, which is valid however inexact they are.
"""

import time
from dataclasses import replace

import numpy as np

from dedray.bounds.balance import SIGNS, BalancePrices
from dedray.bounds.curves import Curve, cheapest_knots
from dedray.bounds.dispatch_program import UNBALANCEABLE, DispatchProgram
from dedray.bounds.program import Indices, Status
from dedray.bounds.relaxation import Dual, InfeasibleError, Relaxation
from dedray.dispatch.problem import Array

_ROUNDS = 60
_RELATIVE_GAP = 2e-7
_NEGLIGIBLE = 1e-6  # $/h or MW: ten times HiGHS's tolerances
# Work is simplex iterations times matrix entries. The quick bound's takes a second or two.
_QUICK_WORK = 2.5e9
_WORK_BETWEEN_CHECKS = 5e8
_PRICING_WORK = 2e5  # for each generator in a round


def convex_bound(
    relaxation: Relaxation, curves: list[Curve], deadline: float | None = None
) -> Dual | None:
    """The best multipliers found, if any, by the deadline or else within a fixed amount of work."""
    master = _Master(relaxation, curves)
    best, work, rounds = None, 0.0, 0
    while rounds < _ROUNDS and (time.monotonic() < deadline if deadline else work < _QUICK_WORK):
        entries = master.highs.getNumNz()
        master.set_options(simplex_iteration_limit=int(_WORK_BETWEEN_CHECKS / entries) + 100)
        status = master.solve()
        work += entries * master.highs.getInfo().simplex_iteration_count
        if status == Status.kIterationLimit:
            continue
        if status == Status.kInfeasible:
            raise InfeasibleError(UNBALANCEABLE)
        if status != Status.kOptimal:
            break
        work, rounds = work + _PRICING_WORK * len(curves), rounds + 1
        dual, spread, gap = master.extend()
        if best is None or dual.value > best.value:
            best = dual
        if gap <= _RELATIVE_GAP * abs(best.value) + _NEGLIGIBLE * dual.outputs.size:
            return replace(best, outputs=dual.outputs, spread=spread)
    return best


class _Master(DispatchProgram):
    def __init__(self, relaxation: Relaxation, curves: list[Curve]) -> None:
        intervals, _ = shape = relaxation.shape
        super().__init__(relaxation, slice(0, intervals), 0, presolve="off")
        self._curves = curves
        # The weights of the knots add up to 1, and give the output and its square.
        self._links = np.stack(
            [
                self.add_rows(1, 1, np.empty((*shape, 0)), ()),
                self.add_rows(0, 0, self.output[..., None], -1),
                self.add_rows(0, 0, self.square[..., None], -1),
            ],
            axis=-1,
        )
        self._cuts: list[tuple[int, Indices, Array, Indices]] = []
        for side in range(2):
            self._cut(side, np.arange(intervals), (relaxation.low + relaxation.high) / 2)
        # With both ends of each curve, the program is feasible if the whole relaxation is.
        for end in (0, -1):
            self._add_knots(np.full(shape, end), np.ones(shape, dtype=bool))

    def extend(self) -> tuple[Dual, float, float]:
        """Add what the solution lacks. Returns its bound, its spread and what is left to gain."""
        relaxation, solution = self.relaxation, self.highs.getSolution()
        outputs, squares = self.outputs_and_squares()
        row_price = np.array(solution.row_dual)
        dual = self._lagrangian(row_price, np.array(solution.col_dual)[self.output], outputs)
        gap = self.highs.getObjectiveValue() - dual.value

        share, linear, square = np.moveaxis(row_price[self._links], -1, 0)
        knots, priced = cheapest_knots(self._curves, linear, square / relaxation.square_unit)
        self._add_knots(knots, priced < share - _NEGLIGIBLE)

        balance, variance = relaxation.balance, squares - outputs**2
        for side, sign in enumerate(SIGNS):
            missing = -sign * balance.surplus(outputs) - variance @ balance.square[side]
            short = np.flatnonzero(missing > balance.slack + _NEGLIGIBLE)
            self._cut(side, short, outputs[short])
            gap += (missing[short] - balance.slack).sum() * relaxation.typical_price(dual.price)
        spread = np.sqrt(variance.clip(min=0)) / np.maximum(relaxation.high - relaxation.low, 1)
        return dual, spread.max(), gap

    def _lagrangian(self, row_price: Array, limit_price: Array, outputs: Array) -> Dual:
        relaxation, prices = self.relaxation, self._balance_prices(row_price)
        ramp_price = np.zeros_like(outputs[1:])
        ramp_price[:, relaxation.ramp_limited] = row_price[self.ramps]

        income = relaxation.balance.income(prices)
        linear = income.linear + limit_price
        linear[1:] += ramp_price
        linear[:-1] -= ramp_price
        at_limits = np.minimum(limit_price * relaxation.low, limit_price * relaxation.high)
        least = income.least + at_limits.sum(axis=1)
        least[1:] += relaxation.least_ramp_income(ramp_price)
        _, priced = cheapest_knots(self._curves, linear, income.square)
        return Dual(priced.sum(axis=1) + least, SIGNS @ prices.price, ramp_price, outputs)

    def _balance_prices(self, row_price: Array) -> BalancePrices:
        """One cut at the weighted mean of the anchors is at least as strong as their sum."""
        price = np.zeros((2, self.relaxation.problem.intervals))
        anchor = np.zeros((2, *self.relaxation.shape))
        for side, intervals, anchors, rows in self._cuts:
            weight = np.maximum(row_price[rows], 0)
            price[side, intervals] += weight
            anchor[side, intervals] += weight[:, None] * anchors
        return BalancePrices(price, anchor / np.where(price > 0, price, 1)[..., None])

    def _cut(self, side: int, intervals: Indices, anchors: Array) -> None:
        if len(intervals):
            self._cuts.append((side, intervals, anchors, self.add_cuts(side, intervals, anchors)))

    def _add_knots(self, knots: Indices, wanted: np.ndarray) -> None:
        output, cost = np.empty((2, *knots.shape))
        for index, curve in enumerate(self._curves):
            output[:, index] = curve.output[knots[:, index]]
            cost[:, index] = np.take_along_axis(curve.cost, knots[:, index, None], axis=1)[:, 0]
        square = output**2 / self.relaxation.square_unit
        weights = np.stack([np.ones_like(output), output, square], axis=-1)[wanted]
        self.add_columns(cost[wanted], 0, np.inf, self._links[wanted], weights)
