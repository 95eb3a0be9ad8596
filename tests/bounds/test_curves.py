import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from dedray.bounds.curves import FarmCost, UnitCost, even_knots
from dedray.dispatch.cost import cost_components
from tests.bounds.awkward_systems import awkward_problem

seeds = st.integers(0, 2**32)


def generator_costs(problem):
    units = [UnitCost(unit, problem) for unit in problem.units]
    return units + [FarmCost(farm, problem) for farm in problem.wind_farms]


@given(seeds)
def test_costs_are_the_audits(seed):
    problem, rng = awkward_problem(seed), np.random.default_rng(seed)
    costs = generator_costs(problem)
    outputs = np.array([rng.uniform(1, cost.ceiling) for cost in costs])
    rates = [np.mean(cost.at(outputs[[index]])) for index, cost in enumerate(costs)]
    audited = cost_components(problem, np.tile(outputs, (problem.intervals, 1)))
    hours = problem.intervals * problem.interval_hours
    np.testing.assert_allclose(sum(rates) * hours, sum(audited.values()), rtol=1e-10)


@given(seeds, st.integers(1, 40), st.sampled_from([0, 30, 2000]), st.integers(0, 5))
def test_a_curve_is_never_above_the_cost(seed, segments, valve_points, extra_knots):
    rng = np.random.default_rng(seed)
    for cost in generator_costs(awkward_problem(seed)):
        extra = rng.uniform(cost.floor, cost.ceiling, extra_knots)
        curve = cost.curve(np.union1d(even_knots(cost, segments, valve_points), extra))
        outputs = np.append(rng.uniform(cost.floor, cost.ceiling, 500), cost.valve_points(2000))
        for estimate, true in zip(curve.cost, cost.at(outputs), strict=True):
            assert (np.interp(outputs, curve.output, estimate) <= true + 1e-7).all()
