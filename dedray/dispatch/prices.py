"""Cost coefficients that replace a problem's own: the `costs` config group."""

from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, NonNegativeFloat

from dedray.dispatch.problem import Problem


class Prices(BaseModel):
    """A field left at None keeps the problem's value."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, strict=True)

    wind_model: Literal["exact", "as_published"] | None = None
    wind_price: float | None = None
    underestimate_price: NonNegativeFloat | None = None
    overestimate_price: NonNegativeFloat | None = None
    emission_price: NonNegativeFloat | None = None


def with_prices(problem: Problem, prices: Prices) -> Problem:
    """The problem under other prices. If they change it, its published cost no longer applies."""
    given = prices.model_dump(exclude_none=True)
    own_fields = {"wind_model", "emission_price"} & given.keys()
    changes: dict[str, Any] = {key: given.pop(key) for key in own_fields}
    if "wind_price" in given:
        given["price"] = given.pop("wind_price")
    if problem.wind_farms:
        changes["wind_farms"] = tuple(farm.model_copy(update=given) for farm in problem.wind_farms)
    else:
        changes.pop("wind_model", None)
    repriced = problem.model_copy(update=changes)
    return problem if repriced == problem else repriced.model_copy(update={"reference": None})
