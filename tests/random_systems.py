"""Random problems for property tests. Not every one has a feasible schedule."""

import numpy as np

from dedray.dispatch.problem import Problem


def random_problem(seed, max_units=4, max_intervals=5, max_farms=2):
    rng = np.random.default_rng(seed)
    intervals = int(rng.integers(1, max_intervals + 1))
    units = [_unit(rng, f"U{i + 1}") for i in range(rng.integers(1, max_units + 1))]
    farms = [_farm(rng, f"W{i + 1}", intervals) for i in range(rng.integers(0, max_farms + 1))]
    usual = sum(unit["initial_output"] or (unit["p_min"] + unit["p_max"]) / 2 for unit in units)
    usual += sum(farm["capacity"] / 2 for farm in farms)
    data = {
        "load": (usual * rng.uniform(0.9, 1.05, intervals)).tolist(),
        "units": units,
        "wind_farms": farms,
        "commitment": bool(rng.random() < 0.35),
        "emission_price": float(rng.choice([0, 0.5, 2])),
        "wind_model": str(rng.choice(["exact", "as_published"])),
        "interval_hours": float(rng.choice([1, 1, 0.25, 2])),
    }
    size = len(units) + len(farms)
    if rng.random() < 0.6:  # unsymmetric, and often indefinite
        matrix = rng.uniform(-3e-5, 3e-5, (size, size)) + np.diag(rng.uniform(0, 8e-5, size))
        data["loss_matrix"] = matrix.tolist()
    if rng.random() < 0.3:
        data["loss_linear"] = rng.uniform(-0.005, 0.01, size).tolist()
        data["loss_constant"] = rng.uniform(0, 1)
    return Problem.model_validate(data)


def _sometimes(rng, value, otherwise=None, chance=0.7):
    return value if rng.random() < chance else otherwise


def _unit(rng, name):
    p_min = _sometimes(rng, rng.uniform(10, 100), 0.0, chance=0.9)
    span = rng.uniform(50, 300)
    slowest = rng.uniform(0, 30)
    return {
        "name": name,
        "p_min": p_min,
        "p_max": p_min + span,
        "cost_fixed": rng.uniform(0, 600),
        "cost_linear": rng.uniform(5, 30),
        "cost_quadratic": rng.uniform(-0.005, 0.05),  # sometimes concave
        "valve_amplitude": _sometimes(rng, rng.uniform(0, 400), 0.0),
        "valve_frequency": _sometimes(rng, rng.uniform(0.02, 0.1), rng.uniform(1, 10)),
        "emission_fixed": rng.uniform(0, 50),
        "emission_linear": rng.uniform(-0.5, 0.5),
        "emission_quadratic": rng.uniform(0, 0.01),
        "emission_exp_scale": rng.uniform(0, 1),
        "emission_exp_rate": rng.uniform(-0.005, 0.02),
        "ramp_up": _sometimes(rng, span * rng.uniform(0.3, 0.8)),
        "ramp_down": _sometimes(rng, span * rng.uniform(0.3, 0.8)),
        "initial_output": _sometimes(rng, p_min + span * rng.uniform(0.3, 0.7)),
        "initial_duration": _sometimes(rng, int(rng.integers(1, 5))),
        "min_up": int(rng.integers(0, 4)),
        "min_down": int(rng.integers(0, 4)),
        "transition_min": _sometimes(rng, slowest, 0.0),
        "transition_max": _sometimes(rng, slowest + rng.uniform(10, 80)),
    }


def _farm(rng, name, intervals):
    mean = rng.uniform(3, 15, intervals)
    return {
        "name": name,
        "capacity": rng.uniform(20, 250),
        "cut_in_speed": _sometimes(rng, rng.uniform(1, 4), 0.0, chance=0.9),
        "rated_speed": rng.uniform(10, 16),
        "cut_out_speed": rng.uniform(20, 30),
        "price": rng.uniform(0, 35),
        "underestimate_price": rng.uniform(0, 5),
        "overestimate_price": rng.uniform(0, 40),
        "speed_mean": mean.tolist(),
        "speed_std": (mean * rng.uniform(0.1, 1.1, intervals)).tolist(),
        "shape_method": str(rng.choice(["eq6", "eq4"])),
    }
