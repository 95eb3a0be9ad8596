"""A search for the prices of load whose Lagrangian is highest. Every step gives a valid bound."""

from collections.abc import Callable, Iterator

import numpy as np

from dedray.bounds.balance import BalancePrices, Income
from dedray.bounds.curves import Curve, cheapest_knots
from dedray.bounds.relaxation import Dual, Relaxation
from dedray.dispatch.problem import Array

# By interval and generator: the outputs that minimise cost less income, and that value.
Response = Callable[[Income], tuple[Array, Array]]

_MOMENTUM = 0.75
_MERIT_ORDER_STEPS = np.geomspace(0.2, 0.002, 40)


def ascend(
    relaxation: Relaxation, respond: Response, price: Array, anchor: Array, steps: Array
) -> Iterator[tuple[Array, Array, Array]]:
    """Subgradient steps, each a share of the price, with momentum and scaled as in Adam.

    Yields the Lagrangian's term for each interval, with the prices and the anchors behind it.
    """
    scale = (np.abs(price) + relaxation.typical_price(price)) / 2
    direction, size = np.zeros((2, len(price)))
    for done, step in enumerate(steps):
        price = np.where(price == 0, 1e-9, price)  # it is divided by below
        sides = np.maximum([price, -price], 0)
        anchors = np.broadcast_to(anchor, (2, *anchor.shape))
        income = relaxation.balance.income(BalancePrices(sides, anchors))
        outputs, values = respond(income)
        yield values.sum(axis=1) + income.least, price, anchor

        paid = (outputs * (income.linear + outputs * income.square)).sum(axis=1)
        shortage = (income.least - paid) / price
        direction += (1 - _MOMENTUM) * (shortage - direction)
        size += max(0.1, 1 / (done + 1)) * (shortage**2 - size)
        price = price + step * scale * direction / np.sqrt(size + 1e-12)
        anchor = anchor + np.sqrt(step) / 2 * (outputs - anchor)


def merit_order_bound(relaxation: Relaxation, curves: list[Curve]) -> Dual:
    """The convex relaxation without ramps, for problems too large for a linear program."""

    def respond(income: Income) -> tuple[Array, Array]:
        knots, values = cheapest_knots(curves, income.linear, income.square)
        return np.column_stack([c.output[k] for c, k in zip(curves, knots.T, strict=True)]), values

    price, outputs = _loaded_in_order(relaxation)
    best = np.full(len(price), -np.inf)
    start = price.copy(), outputs.copy()
    for values, tried, anchor in ascend(relaxation, respond, *start, _MERIT_ORDER_STEPS):
        better = values > best  # no interval depends on another, so each keeps its own best
        best[better], price[better], outputs[better] = values[better], tried[better], anchor[better]
    return Dual(best, price, np.zeros_like(outputs[1:]), outputs)


def _loaded_in_order(relaxation: Relaxation) -> tuple[Array, Array]:
    """First guesses at prices and outputs: generators take load in order of their mean slope."""
    order = np.argsort(relaxation.mean_slope, kind="stable")
    room = (relaxation.high - relaxation.low)[:, order]
    needed = np.array(relaxation.problem.load) - relaxation.low.sum(axis=1)
    left_over = needed[:, None] - room.cumsum(axis=1)
    marginal = order[(left_over[:, :-1] > 0).sum(axis=1)]
    outputs = relaxation.low.copy()
    outputs[:, order] += np.clip(left_over + room, 0, room)
    return relaxation.mean_slope[marginal], outputs
