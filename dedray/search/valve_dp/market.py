"""An estimate of what the running generators would charge to make up for a change in one of them.

Each offers a quadratic cost for moving from its present output, within its room. At any price it
would earn some profit, and the sum of those is the convex conjugate of the cost of a shortage:
`cost(shortage) = max(price * shortage - profit(price))`, here over a ladder of prices.
"""

from typing import Any, NamedTuple

import numpy as np

from dedray.dispatch.cost import TOLERANCE_MW
from dedray.dispatch.problem import Array
from dedray.search.valve_dp.kernels import entry_kernel, inlined_kernel, inner_kernel
from dedray.search.valve_dp.system import System, assess, delivery, smooth_cost

RUNGS = 32
_OFFER = np.dtype([(name, float) for name in ("slope", "curvature", "down", "up")])


class Terms(NamedTuple):
    # The intervals in which units may change.
    start: int
    stop: int
    # How many intervals' worth of its ramp a generator offers. Above 1 is optimistic.
    reach: float
    # How far the nearest and the farthest rungs are from the present price, in $/MWh.
    nearest: float
    farthest: float
    # An extra cost of any shortage or surplus that is beyond all offers, however small.
    miss_cost: float


class Market(NamedTuple):
    terms: Terms
    # By interval and generator, in MW that reach the load.
    offers: Any
    # By interval and rung.
    ladder: Array
    profit: Array
    # By interval: the present surplus, and the sums of the offers.
    surplus: Array
    down: Array
    up: Array


def open_market(system: System, schedule: Array, prices: Array, terms: Terms) -> Market:
    """The market around a dispatched schedule and its prices."""
    rungs = terms.nearest * (terms.farthest / terms.nearest) ** np.linspace(0, 1, RUNGS // 2)
    centres = np.clip(prices, -terms.farthest / 2, terms.farthest / 2)
    ladder = centres[:, None] + np.concatenate([-rungs[::-1], rungs])
    offers, surplus = np.zeros(schedule.shape, _OFFER), assess(system, schedule).surplus
    down, up = np.zeros((2, len(schedule)))
    market = Market(terms, offers, ladder, np.zeros_like(ladder), surplus, down, up)
    _collect_offers(system, schedule, market, centres)
    return market


@entry_kernel
def _collect_offers(system: System, schedule: Array, market: Market, prices: Array) -> None:
    for interval in range(market.terms.start, market.terms.stop):
        for index in range(schedule.shape[1]):
            generator, output = system.generators[index], schedule[interval, index]
            write_offer(system, schedule, market, interval, index)
            offer = market.offers[interval, index]
            # A generator that leaves a profit untaken is held by a ramp: that is part of its cost.
            if output < generator.p_max - 1e-3:
                offer.slope = max(offer.slope, prices[interval])
            if output > generator.p_min + 1e-3:
                offer.slope = min(offer.slope, prices[interval])
            count_offer(market, interval, index, 1.0)


@inner_kernel
def write_offer(system: System, schedule: Array, market: Market, interval: int, index: int) -> None:
    generator, output = system.generators[index], schedule[interval, index]
    low, high = generator.p_min, generator.p_max
    rise, fall = market.terms.reach * generator.ramp_up, market.terms.reach * generator.ramp_down
    previous = schedule[interval - 1, index] if interval else generator.initial_output
    if not np.isnan(previous):
        low, high = max(low, previous - fall), min(high, previous + rise)
    if interval + 1 < len(schedule):
        following = schedule[interval + 1, index]
        low, high = max(low, following - rise), min(high, following + fall)
    if output < generator.p_min - 1e-3 or previous < generator.p_min - 1e-3:
        low = high = output
    share = max(delivery(system, schedule, interval, index), 1e-3)
    _, slope, curvature = smooth_cost(system, interval, index, output)
    offer = market.offers[interval, index]
    offer.slope, offer.curvature = slope / share, max(curvature, 1e-9) / share**2
    offer.down, offer.up = min(low - output, 0.0) * share, max(high - output, 0.0) * share


@inner_kernel
def count_offer(market: Market, interval: int, index: int, sign: float) -> None:
    """Add a generator's offer to the market (1), or withdraw it (-1)."""
    offer = market.offers[interval, index]
    slope, curvature, down, up = offer.slope, offer.curvature, offer.down, offer.up
    market.down[interval] += sign * down
    market.up[interval] += sign * up
    for rung in range(RUNGS):
        margin = market.ladder[interval, rung] - slope
        change = min(max(margin / curvature, down), up)
        market.profit[interval, rung] += sign * change * (margin - curvature * change / 2)


@inlined_kernel
def supply_below(market: Market, interval: int, rung: int) -> float:
    """The shortage at which the price steps up to this rung."""
    gain = market.profit[interval, rung] - market.profit[interval, rung - 1]
    return gain / (market.ladder[interval, rung] - market.ladder[interval, rung - 1])


@inlined_kernel
def shortage_cost(market: Market, interval: int, shortage: float) -> float:
    cost = -np.inf
    for rung in range(RUNGS):
        cost = max(cost, market.ladder[interval, rung] * shortage - market.profit[interval, rung])
    beyond = max(shortage - market.up[interval], market.down[interval] - shortage)
    return cost + market.terms.miss_cost * (beyond > TOLERANCE_MW / 2)
