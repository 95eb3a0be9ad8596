"""The convex relaxation: each cost replaced by its convex envelope, the balance by cuts.

A linear program mixes knots of the curves, and gains knots and cuts as they are needed. It only
suggests multipliers: the bound is their Lagrangian, which is valid however inexact they are.
"""

from dataclasses import dataclass

import numpy as np

from dedray.bounds.balance import SIGNS, BalancePrices, Income
from dedray.bounds.curves import Curve
from dedray.bounds.program import Program, Status
from dedray.bounds.relaxation import InfeasibleError, Relaxation, best_responses
from dedray.dispatch.problem import Array

_ROUNDS = 60
_RELATIVE_GAP = 2e-7


@dataclass(frozen=True)
class Dual:
    """A bound, in summed $ per hour, and the multipliers that prove it.

    `ramp_price[t]` belongs to the step from interval t to t + 1: above 0 it prices the limit on
    falling, below 0 the limit on rising.
    """

    by_interval: Array
    balance: BalancePrices
    ramp_price: Array

    @property
    def value(self) -> float:
        return float(self.by_interval.sum())


def convex_bound(relaxation: Relaxation, curves: list[Curve]) -> Dual | None:
    master = _Master(relaxation, curves)
    best = None
    for _ in range(_ROUNDS):
        status = master.program.solve()
        if status == Status.kInfeasible:
            raise InfeasibleError("no outputs within the limits and ramps meet the load")
        if status != Status.kOptimal:
            break
        dual, gap = master.extend()
        if best is None or dual.value > best.value:
            best = dual
        if gap <= _RELATIVE_GAP * abs(best.value):
            break
    return best


class _Master:
    def __init__(self, relaxation: Relaxation, curves: list[Curve]) -> None:
        self._relaxation, self._curves = relaxation, curves
        self.program = program = Program(presolve="off")
        intervals, generators = shape = relaxation.shape
        self._output = program.add_columns(0, relaxation.low, relaxation.high)
        self._square = program.add_columns(np.zeros(shape), -np.inf, np.inf)
        self._links = np.stack(
            [
                program.add_rows(1, 1, self._output[..., None], 0),
                program.add_rows(0, 0, self._output[..., None], -1),
                program.add_rows(0, 0, self._square[..., None], -1),
            ],
            axis=-1,
        )
        limited = relaxation.ramp_limited
        steps = np.stack([self._output[:-1, limited], self._output[1:, limited]], axis=-1)
        self._ramps = program.add_rows(
            -relaxation.fall[limited], relaxation.rise[limited], steps, [-1, 1]
        )
        self._cuts: list[tuple[int, Array, Array, Array]] = []
        for side in range(2):
            self._add_cuts(side, np.arange(intervals), (relaxation.low + relaxation.high) / 2)
        # With both ends of each curve, the program is feasible if the whole relaxation is.
        for end in (0, -1):
            self._add_knots(np.full(shape, end), np.ones(shape, dtype=bool))

    def extend(self) -> tuple[Dual, float]:
        """Add what the solution lacks. Returns its bound, and what more could be gained."""
        relaxation, solution = self._relaxation, self.program.highs.getSolution()
        row_dual, outputs = np.array(solution.row_dual), np.array(solution.col_value)[self._output]
        prices = self._balance_prices(row_dual)
        ramp_price = np.zeros_like(outputs[1:])
        ramp_price[:, relaxation.ramp_limited] = row_dual[self._ramps]
        limit_price = np.array(solution.col_dual)[self._output]
        income = _with_limits(relaxation, prices, ramp_price, limit_price)
        knots, values = best_responses(self._curves, income)
        dual = Dual(values.sum(axis=1) + income.least, prices, ramp_price)
        gap = self.program.highs.getObjectiveValue() - dual.value

        links = row_dual[self._links]
        knots, values = best_responses(self._curves, Income(links[..., 1], links[..., 2], 0))
        self._add_knots(knots, values < links[..., 0] - 1e-6)
        if not relaxation.balance.is_linear:
            excess = np.array(solution.col_value)[self._square] - outputs**2
            surplus = relaxation.balance.surplus(outputs)
            for side, sign in enumerate(SIGNS):
                missing = -sign * surplus - excess @ relaxation.balance.square[side]
                missing -= relaxation.balance.slack
                short = np.flatnonzero(missing > 1e-6)
                self._add_cuts(side, short, outputs[short])
                gap += missing[short].sum() * max(prices.price.max(), 1)
        return dual, gap

    def _balance_prices(self, row_dual: Array) -> BalancePrices:
        """One cut at the weighted mean of the anchors is at least as strong as their sum."""
        price = np.zeros((2, self._relaxation.shape[0]))
        anchor = np.zeros((2, *self._relaxation.shape))
        for side, intervals, anchors, rows in self._cuts:
            weight = np.maximum(row_dual[rows], 0)
            price[side, intervals] += weight
            anchor[side, intervals] += weight[:, None] * anchors
        return BalancePrices(price, anchor / np.where(price > 0, price, 1)[..., None])

    def _add_cuts(self, side: int, intervals: Array, anchors: Array) -> None:
        balance = self._relaxation.balance
        linear, least = balance.cuts(side, anchors, intervals)
        columns = np.hstack([self._output[intervals], self._square[intervals]])
        weights = np.hstack([linear, np.broadcast_to(balance.square[side], linear.shape)])
        rows = self.program.add_rows(least, np.inf, columns, weights)
        self._cuts.append((side, intervals, anchors, rows))

    def _add_knots(self, knots: Array, wanted: Array) -> None:
        output, cost = np.empty((2, *knots.shape))
        for index, curve in enumerate(self._curves):
            output[:, index] = curve.output[knots[:, index]]
            cost[:, index] = np.take_along_axis(curve.cost, knots[:, index, None], axis=1)[:, 0]
        weights = output[wanted, None] ** [0, 1, 2]
        self.program.add_columns(cost[wanted], 0, np.inf, self._links[wanted], weights)


def _with_limits(
    relaxation: Relaxation, prices: BalancePrices, ramp_price: Array, limit_price: Array
) -> Income:
    """The income from the balance, the ramps and the reachable outputs together."""
    income = relaxation.balance.income(prices)
    linear = income.linear + limit_price
    least = income.least + np.minimum(
        limit_price * relaxation.low, limit_price * relaxation.high
    ).sum(axis=1)
    linear[1:] += ramp_price
    linear[:-1] -= ramp_price
    least[1:] += np.minimum(-ramp_price * relaxation.fall, ramp_price * relaxation.rise).sum(axis=1)
    return Income(linear, income.square, least)
