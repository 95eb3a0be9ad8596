import numpy as np
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from dedray.bounds.balance import Income
from dedray.bounds.paths import CheapestPaths
from dedray.bounds.relaxation import Relaxation
from dedray.dispatch.audit import audit
from tests.bounds.awkward_systems import problem_with_schedule


@settings(max_examples=100)
@given(st.integers(0, 2**32), st.sampled_from([3, 64, 512]))
def test_no_audited_path_beats_the_cheapest_one(seed, cells):
    problem, schedule = problem_with_schedule(seed, max_intervals=8, max_farms=1)
    result = audit(problem, schedule)
    assume(result.feasible)
    relaxation = Relaxation(problem)
    assume(relaxation.may_stop or relaxation.ramp_limited.any())
    # Prices that pull each unit up where the schedule is high and down where it is low.
    pull = 300 * np.sign(schedule - np.median(schedule, axis=0) - 1e-3)[:, relaxation.kind]
    _, values = CheapestPaths(relaxation, cells)(Income(pull, np.zeros_like(pull), np.zeros(1)))
    income = (pull * schedule).sum() - np.abs(pull).sum() * 1e-6
    assert relaxation.in_dollars(values.sum() + income) <= result.cost
