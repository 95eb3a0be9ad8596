"""A dispatch problem as validated data. Powers are in MW, costs in $ per hour."""

import hashlib
import json
from typing import Annotated, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, ConfigDict, FailFast, model_validator

from dedray.dispatch.validation import Count, NonNegative, Number, Positive, cross_field_faults

Array = NDArray[np.float64]


class _Data(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True
    )


class Unit(_Data):
    """A thermal unit: Eq. 10 (fuel), Eq. 11 (emissions), Eqs. 18-19 (times and ramps)."""

    name: str
    p_min: NonNegative
    p_max: NonNegative
    cost_fixed: Number = 0.0
    cost_linear: Number
    cost_quadratic: Number = 0.0
    valve_amplitude: Number = 0.0
    valve_frequency: Number = 0.0
    emission_fixed: Number = 0.0
    emission_linear: Number = 0.0
    emission_quadratic: Number = 0.0
    emission_exp_scale: Number = 0.0
    emission_exp_rate: Number = 0.0
    ramp_up: NonNegative | None = None
    ramp_down: NonNegative | None = None
    initial_output: NonNegative | None = None
    initial_duration: Count | None = None
    min_up: Count = 0
    min_down: Count = 0
    transition_min: NonNegative = 0.0
    transition_max: NonNegative | None = None


class WindFarm(_Data):
    """A wind farm. Its wind per interval is a mean and deviation, or a Weibull shape and scale."""

    name: str
    capacity: Positive
    cut_in_speed: NonNegative
    rated_speed: Positive
    cut_out_speed: Positive
    price: Number = 0.0
    underestimate_price: NonNegative = 0.0
    overestimate_price: NonNegative = 0.0
    speed_mean: tuple[Positive, ...] | None = None
    speed_std: tuple[Positive, ...] | None = None
    shape_method: Literal["eq6", "eq4"] = "eq6"
    shape: tuple[Positive, ...] | None = None
    scale: tuple[Positive, ...] | None = None


class Reference(_Data):
    """A published cost. Reports show it; no solver may read it."""

    cost: Number
    kind: str = ""
    source: str = ""


class Problem(_Data):
    """A system and its load. A schedule for it has a row an interval and a column a generator."""

    name: str = "problem"
    description: str = ""
    source: str = ""
    reference: Reference | None = None
    load: tuple[NonNegative, ...]
    units: tuple[Unit, ...]
    wind_farms: tuple[WindFarm, ...] = ()
    loss_matrix: tuple[Annotated[tuple[Number, ...], FailFast()], ...] | None = None
    loss_linear: tuple[Number, ...] | None = None
    loss_constant: Number = 0.0
    commitment: bool = False
    emission_price: NonNegative = 0.0
    wind_model: Literal["exact", "as_published"] = "exact"
    interval_hours: Positive = 1.0

    @model_validator(mode="after")
    def _fields_agree(self) -> Self:
        generators = {key: list(map(vars, getattr(self, key))) for key in ("units", "wind_farms")}
        data = vars(self) | generators
        if faults := list(cross_field_faults(data)):
            raise ValueError("; ".join(fault.describe(data) for fault in faults))
        return self

    @property
    def intervals(self) -> int:
        return len(self.load)

    @property
    def generator_names(self) -> list[str]:
        """The columns of a schedule: units, then wind farms."""
        return [unit.name for unit in self.units] + [farm.name for farm in self.wind_farms]


def unit_column(problem: Problem, field: str, absent: float = np.inf) -> Array:
    """One field of every unit, with `absent` where it is not given."""
    values = (getattr(unit, field) for unit in problem.units)
    return np.array([absent if value is None else value for value in values], dtype=float)


def loss_coefficients(problem: Problem) -> tuple[Array, Array, float]:
    """Kron's formula over units, then farms: the symmetrised matrix, the vector, the constant."""
    size = len(problem.units) + len(problem.wind_farms)
    matrix = np.array(problem.loss_matrix) if problem.loss_matrix else np.zeros((size, size))
    linear = np.array(problem.loss_linear) if problem.loss_linear else np.zeros(size)
    return (matrix + matrix.T) / 2, linear, problem.loss_constant


def problem_digest(problem: Problem) -> str:
    """Identifies the data that decide costs. Defaults are left out, so new fields keep it."""
    data = problem.model_dump(
        exclude={"name", "description", "source", "reference"}, exclude_defaults=True
    )
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()[:16]
