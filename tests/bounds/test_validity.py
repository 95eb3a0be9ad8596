"""No schedule that the audit accepts costs less than a bound."""

import math

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from dedray.bounds import lower_bound
from dedray.dispatch.audit import audit
from tests.bounds.awkward_systems import awkward_problem, problem_with_schedule
from tests.bounds.good_schedules import cheapest_cost_found
from tests.random_systems import random_problem

SMALL = {"max_units": 3, "max_intervals": 2, "max_farms": 1}
seeds = st.integers(0, 2**32)


def checked_gap(problem, cost, seconds):
    quick, tightened = lower_bound(problem), lower_bound(problem, seconds)
    assert quick.value is not None, quick.method
    assert tightened.value is not None, tightened.method
    assert quick.value <= tightened.value <= cost
    return (cost - tightened.value) / max(abs(cost), 1)


@pytest.mark.parametrize("make", [random_problem, awkward_problem])
def test_near_optimal_schedules_are_above_both_bounds(make):
    problems = [make(seed, **SMALL) for seed in range(12)]
    costs = [cheapest_cost_found(problem) for problem in problems]
    gaps = [checked_gap(p, c, 3) for p, c in zip(problems, costs, strict=True) if c is not None]
    # Schedules far from the optimum would let an invalid bound pass.
    assert sum(gap < 1e-5 for gap in gaps) >= 6


@settings(max_examples=25)
@example(1221)  # a load of 0 MW, to within the tolerance of HiGHS's presolve
@given(seeds)
def test_one_unit_on_the_edge_of_its_rules_is_above_both_bounds(seed):
    """The load leaves one unit no choice, so its schedule is the optimum."""
    problem, schedule = problem_with_schedule(seed, max_units=1, max_intervals=8, max_farms=0)
    result = audit(problem, schedule)
    if result.feasible:
        checked_gap(problem, result.cost, 1)


@settings(max_examples=10)
@given(seeds)
def test_the_bound_without_ramps_is_valid_too(seed):
    problem = awkward_problem(seed, **SMALL)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("dedray.bounds.bound._LARGEST_QUICK_PROGRAM", 0)
        bound = lower_bound(problem)
    cost = cheapest_cost_found(problem)
    if cost is not None:
        assert -math.inf < bound.value <= cost
