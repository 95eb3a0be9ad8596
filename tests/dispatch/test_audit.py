"""One unit, on cases that can be checked by hand."""

import math

import pytest

from dedray.dispatch.audit import audit
from dedray.dispatch.problem import Problem
from dedray.errors import InputError

UNIT = {
    "name": "A", "p_min": 100, "p_max": 300, "cost_fixed": 50, "cost_linear": 2, "ramp_up": 80,
    "ramp_down": 120, "min_up": 2, "min_down": 2, "transition_min": 30, "transition_max": 60,
    "initial_output": 150, "initial_duration": 2,
}  # fmt: skip


def problem_for(outputs, commitment=True, unit=None, **fields):
    units = [UNIT | (unit or {})]
    return Problem.model_validate(
        {"load": outputs, "units": units, "commitment": commitment, **fields}
    )


def broken(outputs, **options):
    result = audit(problem_for(outputs, **options), [[output] for output in outputs])
    return [(each.constraint, each.interval, each.amount) for each in result.violations]


@pytest.mark.parametrize(
    ("outputs", "options", "expected"),
    [
        ([230, 300, 180], {}, []),
        ([240], {}, [("ramp_up", 1, 10)]),
        ([230, 305, 170], {}, [("p_max", 2, 5), ("ramp_down", 3, 15)]),
        ([90], {"commitment": False}, [("p_min", 1, 10)]),
        ([300], {"unit": {"initial_output": None, "initial_duration": None}}, []),
        # Down, two intervals off, up again, two intervals on, and down.
        ([50, 0, 0, 60, 110, 110, 0], {}, []),
        ([50], {"unit": {"initial_duration": 1}}, [("min_up", 1, 50)]),
        ([50, 0, 0, 60, 110, 0], {}, [("min_up", 6, 100)]),
        ([50, 0, 40], {}, [("min_down", 3, 40)]),
        ([50, 0, 0, 70], {}, [("start_up", 4, 10)]),
        ([50, 0, 0, 40, 50], {}, [("start_up", 5, 20)]),
        ([90, 80], {}, [("shut_down", 2, 20)]),
        ([90, 10], {}, [("shut_down", 2, 20)]),
    ],
)
def test_unit_rules(outputs, options, expected):
    assert broken(outputs, **options) == expected


def test_a_unit_that_is_off_costs_nothing_and_costs_are_per_hour():
    result = audit(problem_for([50, 0], interval_hours=0.25), [[50], [0]])
    assert result.cost == (50 + 2 * 50) / 4


def test_each_thermal_component():
    unit = {"cost_quadratic": 0.01, "valve_amplitude": 7, "valve_frequency": math.pi / 200}
    unit |= {"emission_fixed": 1, "emission_linear": 0.1, "emission_exp_scale": 2}
    components = audit(problem_for([200], unit=unit, emission_price=3), [[200]]).components
    assert [components[name] for name in ("fuel", "valve_point", "emission")] == pytest.approx(
        [50 + 400 + 400, 7, 3 * (1 + 20 + 2)]
    )


def test_the_balance_includes_every_part_of_krons_formula():
    problem = problem_for([190], loss_matrix=[[1e-4]], loss_linear=[0.01], loss_constant=1)
    (violation,) = audit(problem, [[200]]).violations
    assert (violation.constraint, violation.amount) == ("balance", pytest.approx(10 - 4 - 2 - 1))


def test_a_cost_term_is_a_component():
    result = audit(problem_for([200]), [[200]], terms={"tax": lambda _, mw: mw.sum() / 10})
    assert (result.components["tax"], result.cost) == (20, 470)


@pytest.mark.parametrize("schedule", [[[200, 1]], [200], [[math.nan]]])
def test_a_malformed_schedule_is_refused(schedule):
    with pytest.raises(InputError, match="the schedule"):
        audit(problem_for([200]), schedule)
