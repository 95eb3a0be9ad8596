"""The cost of a schedule by component (Eqs. 10-15), and its losses (Eq. 17)."""

import math
from collections.abc import Mapping
from typing import Protocol

import numpy as np

from dedray.dispatch.problem import Array, Problem, loss_coefficients, unit_column
from dedray.dispatch.wind import WindOutput

# A constraint may be missed by this much, and an output this near 0 or p_min counts as there.
TOLERANCE_MW = 1e-6

COMPONENTS = ("fuel", "valve_point", "emission", "wind", "wind_underestimate", "wind_overestimate")


class CostTerm(Protocol):
    """A user's own cost, in $ for the whole schedule. The same schedule must give the same cost.

    Set `nonnegative = True` on a term that is never below 0, and lower bounds stay valid.
    """

    def __call__(self, problem: Problem, schedule: Array) -> float: ...


def cost_components(
    problem: Problem, schedule: Array, terms: Mapping[str, CostTerm] | None = None
) -> dict[str, float]:
    """Dollars over the whole horizon: one entry for each of COMPONENTS and for each term."""
    count = len(problem.units)
    rates = dict.fromkeys(COMPONENTS, 0.0) | _thermal_rates(problem, schedule[:, :count])
    for farm, output in zip(problem.wind_farms, schedule[:, count:].T, strict=True):
        wind = WindOutput(farm, problem.wind_model)
        rates["wind"] += farm.price * output.sum()
        rates["wind_underestimate"] += farm.underestimate_price * wind.surplus(output).sum()
        rates["wind_overestimate"] += farm.overestimate_price * wind.shortfall(output).sum()
    components = {name: float(rate * problem.interval_hours) for name, rate in rates.items()}
    for name, term in (terms or {}).items():
        components[name] = float(term(problem, schedule.copy()))
        if not math.isfinite(components[name]):
            raise ValueError(f"cost term '{name}' returned {components[name]}")
    return components


def losses(problem: Problem, schedule: Array) -> Array:
    """Transmission loss in MW, by interval."""
    matrix, linear, constant = loss_coefficients(problem)
    return ((schedule @ matrix) * schedule).sum(axis=1) + schedule @ linear + constant


def _thermal_rates(problem: Problem, output: Array) -> dict[str, float]:
    def column(field: str) -> Array:
        return unit_column(problem, field)

    def polynomial(prefix: str) -> Array:
        linear, quadratic = column(f"{prefix}_linear"), column(f"{prefix}_quadratic")
        return column(f"{prefix}_fixed") + linear * output + quadratic * output**2

    # A unit whose p_min is 0 is never off: at 0 MW it still pays its fixed cost.
    running = (np.abs(output) > TOLERANCE_MW) | (column("p_min") == 0)
    angle = column("valve_frequency") * (output - column("p_min"))
    rates = {
        "fuel": polynomial("cost"),  # Eq. 10
        "valve_point": np.abs(column("valve_amplitude") * np.sin(angle)),
    }
    if problem.emission_price:  # Eq. 11
        exponential = column("emission_exp_scale") * np.exp(column("emission_exp_rate") * output)
        rates["emission"] = problem.emission_price * (polynomial("emission") + exponential)
    return {name: float(rate[running].sum()) for name, rate in rates.items()}
