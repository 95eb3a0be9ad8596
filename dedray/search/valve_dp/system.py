"""A problem as arrays that compiled code can read, and its costs and balance.

Costs are in $/h: the length of an interval scales them all alike, so it changes no decision.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from dedray.dispatch.cost import TOLERANCE_MW
from dedray.dispatch.problem import Array, Problem, loss_coefficients, unit_column
from dedray.dispatch.wind import WindOutput
from dedray.search.valve_dp.kernels import entry_kernel, inlined_kernel, inner_kernel

# An imbalance below this many MW is rounding.
BALANCED_MW = 1e-8
# A limit may be passed by this many MW, for the same reason.
ROUNDING_MW = 1e-9
# The penalty on imbalance, as a multiple of the steepest cost of any generator.
PENALTY_PER_PRICE = 1e4

_WIND_TABLE_ENTRIES = 2_000_000

_GENERATOR = np.dtype(
    [
        *((name, float) for name in ("p_min", "p_max", "ramp_up", "ramp_down", "initial_output")),
        *((name, float) for name in ("fixed", "linear", "quadratic", "exp_scale", "exp_rate")),
        *((name, float) for name in ("valve_amplitude", "valves_per_mw", "loss_linear")),
        *((name, float) for name in ("transition_min", "transition_max", "initial_duration")),
        *((name, np.int64) for name in ("min_up", "min_down", "may_stop", "farm")),
    ]
)


class System(NamedTuple):
    """Generators are units, then farms. `farm` indexes `wind`, and is -1 for a unit."""

    generators: Any
    # By interval and farm: the cost at evenly spaced outputs, with one more beyond each end.
    wind: Array
    # With the constant term of the losses.
    load: Array
    # Empty if there is none.
    loss_matrix: Array
    # What a MW of imbalance costs.
    penalty: float

    def window(self, start: int, stop: int) -> "System":
        return self._replace(wind=self.wind[start:stop], load=self.load[start:stop])


def system_of(problem: Problem) -> System:
    matrix, loss_linear, loss_constant = loss_coefficients(problem)
    generators = np.concatenate([_units(problem), _farms(problem)])
    generators["loss_linear"] = loss_linear
    system = System(
        generators,
        _wind_table(problem),
        np.array(problem.load, dtype=float) + loss_constant,
        matrix if matrix.any() else np.zeros((0, 0)),
        penalty=0.0,
    )
    return system._replace(penalty=PENALTY_PER_PRICE * _steepest_cost(system))


def _units(problem: Problem) -> Any:
    def column(field: str) -> Array:
        return unit_column(problem, field)

    units = np.zeros(len(problem.units), _GENERATOR)
    for field in ("p_min", "p_max", "ramp_up", "ramp_down", "transition_min", "transition_max"):
        units[field] = column(field)
    for field in ("min_up", "min_down", "initial_duration"):
        units[field] = column(field)
    for term in ("fixed", "linear", "quadratic"):
        units[term] = column(f"cost_{term}") + problem.emission_price * column(f"emission_{term}")
    units["exp_scale"] = problem.emission_price * column("emission_exp_scale")
    units["exp_rate"] = column("emission_exp_rate")
    rippled = column("valve_amplitude") * column("valve_frequency") != 0
    units["valve_amplitude"] = np.abs(column("valve_amplitude")) * rippled
    units["valves_per_mw"] = np.abs(column("valve_frequency")) / np.pi * rippled
    units["initial_output"] = unit_column(problem, "initial_output", absent=np.nan)
    units["may_stop"] = problem.commitment & (units["p_min"] > 0)
    units["farm"] = -1
    return units


def _farms(problem: Problem) -> Any:
    farms = np.zeros(len(problem.wind_farms), _GENERATOR)
    farms["p_max"] = [farm.capacity for farm in problem.wind_farms]
    farms["ramp_up"] = farms["ramp_down"] = np.inf
    farms["initial_output"] = np.nan
    farms["farm"] = np.arange(len(farms))
    return farms


def _wind_table(problem: Problem) -> Array:
    curves = problem.intervals * len(problem.wind_farms)
    points = int(np.clip(_WIND_TABLE_ENTRIES // max(curves, 1), 33, 1025))
    table = np.zeros((problem.intervals, len(problem.wind_farms), points + 2))
    for index, farm in enumerate(problem.wind_farms):
        outputs = np.linspace(0, farm.capacity, points)[:, None]
        table[:, index, 1:-1] = WindOutput(farm, problem.wind_model).cost_rate(outputs).T
    for beyond, inward in ((0, 1), (-1, -1)):  # each end's parabola, continued
        near, middle, far = (table[..., beyond + inward * step] for step in (1, 2, 3))
        table[..., beyond] = 3 * (near - middle) + far
    return table


def _steepest_cost(system: System) -> float:
    """An upper limit on any generator's marginal cost, in $/MWh; at least 1."""
    each = system.generators
    exponent = np.maximum(each["exp_rate"] * each["p_max"], 0) * (each["exp_scale"] != 0)
    slope = np.abs(each["linear"]) + 2 * np.abs(each["quadratic"]) * each["p_max"]
    slope += np.abs(each["exp_scale"] * each["exp_rate"]) * np.exp(exponent)
    slope += np.pi * each["valve_amplitude"] * each["valves_per_mw"]
    farms = each["farm"] >= 0
    rise = np.abs(np.diff(system.wind)).max(axis=(0, 2))
    slope[farms] = rise * (system.wind.shape[2] - 3) / each["p_max"][farms]
    return max(float(slope.max()), 1.0)


@inlined_kernel
def smooth_cost(
    system: System, interval: int, index: int, output: float
) -> tuple[float, float, float]:
    """A running generator's cost without its valve-point ripple, with slope and curvature."""
    generator = system.generators[index]
    if generator.farm >= 0:  # a quadratic B-spline, which keeps the table convex
        pieces = system.wind.shape[2] - 3
        per_mw = pieces / generator.p_max
        knot = min(max(int(output * per_mw + 0.5), 0), pieces)
        offset = output * per_mw - knot
        before = system.wind[interval, generator.farm, knot]
        here = system.wind[interval, generator.farm, knot + 1]
        after = system.wind[interval, generator.farm, knot + 2]
        rise, bend = (after - before) / 2, after - 2 * here + before
        cost = here + rise * offset + bend * (offset * offset / 2 + 1 / 8)
        return cost, (rise + bend * offset) * per_mw, bend * per_mw * per_mw
    cost = generator.fixed + output * (generator.linear + output * generator.quadratic)
    slope, curvature = generator.linear + 2 * generator.quadratic * output, 2 * generator.quadratic
    if generator.exp_scale != 0:
        rate = generator.exp_rate
        term = generator.exp_scale * math.exp(rate * output)
        return cost + term, slope + rate * term, curvature + rate * rate * term
    return cost, slope, curvature


@inlined_kernel
def ripple(generator: Any, output: float) -> float:
    """The valve-point term. The sine's Taylor series is faster, and within 7e-10 of it."""
    phase = (output - generator.p_min) * generator.valves_per_mw
    angle = np.pi * abs(phase - np.rint(phase))
    square = angle * angle
    tail = 1 / 362880 + square * (-1 / 39916800 + square * (1 / 6227020800))
    series = 1 + square * (-1 / 6 + square * (1 / 120 + square * (-1 / 5040 + square * tail)))
    return generator.valve_amplitude * angle * series


@inlined_kernel
def is_off(generator: Any, output: float) -> bool:
    return output <= TOLERANCE_MW and generator.p_min > 0


@inlined_kernel
def full_cost(system: System, interval: int, index: int, output: float) -> float:
    generator = system.generators[index]
    if is_off(generator, output):
        return 0.0
    return smooth_cost(system, interval, index, output)[0] + ripple(generator, output)


@inlined_kernel
def delivery(system: System, schedule: Array, interval: int, index: int) -> float:
    """The share of a generator's next MW that reaches the load."""
    lost = 0.0
    for other in range(len(system.loss_matrix)):
        lost += system.loss_matrix[index, other] * schedule[interval, other]
    return 1 - system.generators[index].loss_linear - 2 * lost


@inner_kernel
def surplus(system: System, schedule: Array, interval: int) -> float:
    """MW generated beyond load and losses."""
    total = -system.load[interval]
    for index in range(schedule.shape[1]):
        at_zero = 1 - system.generators[index].loss_linear
        mean_delivery = (at_zero + delivery(system, schedule, interval, index)) / 2
        total += mean_delivery * schedule[interval, index]
    return total


@inlined_kernel
def imbalance_cost(system: System, imbalance: float) -> float:
    return system.penalty * max(abs(imbalance) - BALANCED_MW, 0.0)


class Assessment(NamedTuple):
    """A schedule, by interval."""

    # With the penalty on imbalance, and without the ripple.
    smooth: Array
    ripple: Array
    surplus: Array

    @property
    def cost(self) -> Array:
        return self.smooth + self.ripple

    @property
    def missed(self) -> Any:
        """The intervals that are out of balance."""
        return np.flatnonzero(np.abs(self.surplus) > TOLERANCE_MW / 2)


def assess(system: System, schedule: Array) -> Assessment:
    rows = np.zeros((3, len(schedule)))
    _assess(system, schedule, rows)
    return Assessment(*rows)


@entry_kernel
def _assess(system: System, schedule: Array, rows: Array) -> None:
    for interval in range(len(schedule)):
        rows[2, interval] = surplus(system, schedule, interval)
        rows[0, interval] = imbalance_cost(system, rows[2, interval])
        for index in range(schedule.shape[1]):
            generator, output = system.generators[index], schedule[interval, index]
            if not is_off(generator, output):
                rows[0, interval] += smooth_cost(system, interval, index, output)[0]
                rows[1, interval] += ripple(generator, output)
