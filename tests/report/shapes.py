"""Studies of awkward shapes. Each function fills a MadeUpStudy."""

import numpy as np

from tests.report.studies import FAILED, INFEASIBLE, small_problem

AWKWARD_NAMES = [
    "R&D_50%",
    "<script>x()</script>",
    "=1+1",
    "$\\frac{$",
    "_风电 Ж é",
    "[a]*~^#`\"'|",
]


def one_run(study):
    study.add("de", [100.0], small_problem(intervals=1), bound=None)


def failed_only(study):
    study.add("de", [FAILED] * 2).add("pso", [FAILED])


def none_feasible(study):
    problem = small_problem(farms=1)
    study.add("de", [INFEASIBLE] * 2, problem).add("pso", [INFEASIBLE, FAILED], problem)


def zero_costs(study):
    study.add("de", [0.0] * 2, bound=0.0).add("pso", [0.0] * 2, bound=0.0)


def mixed_effort_below_zero(study):
    study.add("de", [-1016276.01, -1016276.02, INFEASIBLE], bound=-1016276.02)
    study.add("pso", [FAILED], bound=None, settings={"budget.evaluations": 10**7})
    study.add("cpso", [-1016276.0], bound=None, settings={"budget.evaluations": 10**7})
    study.add("valve_dp", [-1016276.02], bound=None, black_box=False)


def at_the_bound_throughout(study):
    study.add("de", [1e15], bound=1e15, settings={"budget.evaluations": 1})


def no_black_box(study):
    study.add("valve_dp", [100.0, 100.0], bound=100.0, black_box=False)


def awkward_names(study):
    problem = small_problem(AWKWARD_NAMES[0], units=len(AWKWARD_NAMES), farms=1)
    units = [
        unit.model_copy(update={"name": name})
        for unit, name in zip(problem.units, AWKWARD_NAMES, strict=True)
    ]
    problem = problem.model_copy(update={"units": tuple(units), "description": AWKWARD_NAMES[1]})
    for index, name in enumerate([*AWKWARD_NAMES, "new\nline\x07", "very long " * 30]):
        study.add(name, [100.0 + index, 103.5], problem)


def largest_system(study):
    study.add("de", [1e8], small_problem(units=1000, intervals=672, farms=1), bound=9e7)


def swept_settings(study):
    rng = np.random.default_rng(0)
    for price in (4, 40, 400):
        problem = small_problem(emission_price=price)
        for strategy in ("rand/1/bin", "local-to-best/1/bin"):
            settings = {"costs.emission_price": price, "algo.strategy": strategy}
            study.add("de", rng.uniform(100, 120, 3) + price**0.5, problem, settings=settings)
