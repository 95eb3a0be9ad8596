"""Variants of the random systems with what could break a bound: see `awkward_problem`."""

import numpy as np

from dedray.dispatch.cost import TOLERANCE_MW, losses
from dedray.dispatch.problem import Problem
from tests.bounds.good_schedules import allowed, edge_outputs
from tests.random_systems import random_problem


def awkward_problem(seed, **sizes):
    """Often with commitment and low load, negative costs and prices, heavy losses or twin units."""
    rng = np.random.default_rng([seed, 1])
    data = random_problem(seed, **sizes).model_dump()
    units = data["units"] = list(data["units"])
    if rng.random() < 0.5:
        data["commitment"] = True
        data["load"] = (rng.uniform(0.3, 1) * np.array(data["load"])).tolist()
        for unit in units:
            unit["cost_fixed"] *= 5
            starts = [0.0, unit["p_min"] / 2, unit["p_min"], unit["initial_output"], None]
            unit["initial_output"] = starts[rng.integers(len(starts))]
    for field in ("cost_fixed", "cost_linear", "cost_quadratic", "emission_exp_scale"):
        if rng.random() < 0.25:
            for unit in units:
                unit[field] *= -1
    if data["loss_matrix"] and rng.random() < 0.4:
        data["loss_matrix"] = (rng.choice([-3, 4]) * np.array(data["loss_matrix"])).tolist()
    if len(units) > 1 and rng.random() < 0.15:
        units[1] = units[0] | {"name": "twin"}
    return Problem.model_validate(data)


def problem_with_schedule(seed, **sizes):
    """A problem, and a schedule that hugs the units' rules and uses the audit's tolerance."""
    rng = np.random.default_rng([seed, 2])
    problem = awkward_problem(seed, **sizes)
    columns = [_edge_walk(unit, problem, rng) for unit in problem.units]
    columns += [rng.uniform(0, farm.capacity, problem.intervals) for farm in problem.wind_farms]
    schedule = np.array(columns).T
    load = schedule.sum(axis=1) - losses(problem, schedule) + _within_tolerance(rng, len(schedule))
    return problem.model_copy(update={"load": tuple(load.tolist())}), schedule


def _within_tolerance(rng, size):
    return 0.99 * TOLERANCE_MW * rng.integers(-1, 2, size)


def _edge_walk(unit, problem, rng):
    walk = []
    for _ in problem.load:
        edges = edge_outputs(unit, walk[-1] if walk else unit.initial_output)
        outputs = np.append(edges, rng.uniform(0, unit.p_max, 2))
        outputs = rng.permutation(np.append(outputs + _within_tolerance(rng, len(outputs)), edges))
        fits = (x for x in outputs if allowed(unit, [*walk, x], problem.commitment, TOLERANCE_MW))
        walk.append(float(next(fits, 0.0)))
    return walk
