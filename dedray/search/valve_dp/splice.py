"""The cheapest schedule that can be pieced together, interval by interval, from several."""

from collections.abc import Sequence

import numpy as np

from dedray.dispatch.problem import Array
from dedray.search.valve_dp.limits import ROUNDING_MW, Limits


def splice(pieces: Sequence[tuple[Array, Array]], limits: Limits) -> Array:
    """Each piece is a schedule and its cost by interval. A switch must keep to the ramps."""
    schedules, costs = zip(*pieces, strict=True)
    rows, row_costs = np.stack(schedules, axis=1), np.stack(costs, axis=1)
    parents = np.zeros(row_costs.shape, dtype=int)
    totals = row_costs[0]
    for interval in range(1, len(rows)):
        steps = rows[interval, :, None] - rows[interval - 1]
        allowed = steps >= limits.step_low[interval] - 2 * ROUNDING_MW
        allowed &= steps <= limits.step_high[interval] + 2 * ROUNDING_MW
        ways = np.where(allowed.all(axis=2) | np.eye(len(totals), dtype=bool), totals, np.inf)
        parents[interval] = ways.argmin(axis=1)
        totals = ways.min(axis=1) + row_costs[interval]
    spliced, source = np.empty_like(schedules[0]), totals.argmin()
    for interval in reversed(range(len(rows))):
        spliced[interval], source = rows[interval, source], parents[interval, source]
    return spliced
