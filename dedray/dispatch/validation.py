"""What makes a problem's fields valid, alone and together.

The cross-field checks take plain data and pass over whatever has the wrong type, so that a
reader can report them together with the faults of single fields.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

LARGEST_NUMBER = 1e15
# Beyond these the gamma and exponential functions of the cost overflow.
SMALLEST_SHAPE = 0.1
LARGEST_VARIATION = 8.0
LARGEST_EXPONENT = 300.0

# A schedule has columns of these names beside those of the generators.
RESERVED_NAMES = ("interval", "load", "loss")
WIND_PAIRS = (("speed_mean", "speed_std"), ("shape", "scale"))


def _not_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("must be a number")
    return value


_NOT_BOOLEAN = BeforeValidator(_not_boolean)
Number = Annotated[float, Field(ge=-LARGEST_NUMBER, le=LARGEST_NUMBER), _NOT_BOOLEAN]
NonNegative = Annotated[float, Field(ge=0, le=LARGEST_NUMBER), _NOT_BOOLEAN]
Positive = Annotated[float, Field(gt=0, le=LARGEST_NUMBER), _NOT_BOOLEAN]
Count = Annotated[int, Field(ge=0, le=10**9), _NOT_BOOLEAN]

Data = Mapping[str, Any]
Location = tuple[str | int, ...]


@dataclass(frozen=True)
class Fault:
    """A reason to refuse a problem, and the keys and list indices that lead to the field."""

    location: Location
    reason: str

    def describe(self, data: Data) -> str:
        """Such as "units[U2].p_min: ...". List items go by name, or else count from 1."""
        field = ""
        node: Any = data
        for step in self.location:
            if isinstance(step, str):
                node = node.get(step) if isinstance(node, Mapping) else None
                field += f".{step}" if field else step
            else:
                node = node[step] if step < len(as_list(node)) else None
                name = node.get("name") if isinstance(node, Mapping) else None
                field += f"[{name if name and isinstance(name, str) else step + 1}]"
        return f"{field}: {self.reason}"


def as_list(value: Any) -> Sequence[Any]:
    """The value if it is a list, else an empty one."""
    return value if isinstance(value, list | tuple) else ()


def as_number(value: Any) -> float:
    """The value as a number, else NaN, for which every comparison is false."""
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan
    return number if math.isfinite(number) else math.nan


def generators(data: Data, key: str) -> Iterator[tuple[Location, Data]]:
    """The units or the wind farms, each with its location."""
    for index, item in enumerate(as_list(data.get(key))):
        if isinstance(item, Mapping):
            yield (key, index), item


def cross_field_faults(data: Data) -> Iterator[Fault]:
    for key in ("load", "units"):
        if isinstance(data.get(key), list | tuple) and not data[key]:
            yield Fault((key,), "is empty")
    for location, unit in generators(data, "units"):
        yield from _unit_faults(location, unit)
    for location, farm in generators(data, "wind_farms"):
        yield from _speed_order_faults(location, farm)
        yield from _wind_faults(location, farm, len(as_list(data.get("load"))))
    yield from _name_faults(data)
    yield from _loss_faults(data)


def _unit_faults(location: Location, unit: Data) -> Iterator[Fault]:
    for lower, upper in (("p_min", "p_max"), ("transition_min", "transition_max")):
        low, high = as_number(unit.get(lower)), as_number(unit.get(upper))
        if low > high:
            yield Fault((*location, lower), f"{low:g} is above {upper} ({high:g})")
    exponent = as_number(unit.get("emission_exp_rate")) * as_number(unit.get("p_max"))
    if exponent > LARGEST_EXPONENT:
        yield Fault(
            (*location, "emission_exp_rate"),
            f"gives exp({exponent:g}) at p_max; the rate must be per MW, not per unit",
        )


def _speed_order_faults(location: Location, farm: Data) -> Iterator[Fault]:
    cut_in, rated, cut_out = (
        as_number(farm.get(f"{key}_speed")) for key in ("cut_in", "rated", "cut_out")
    )
    if cut_in >= rated:
        yield Fault(
            (*location, "cut_in_speed"), f"{cut_in:g} must be below rated_speed ({rated:g})"
        )
    if rated > cut_out:
        yield Fault((*location, "rated_speed"), f"{rated:g} is above cut_out_speed ({cut_out:g})")


def _wind_faults(location: Location, farm: Data, intervals: int) -> Iterator[Fault]:
    given = tuple(key for pair in WIND_PAIRS for key in pair if farm.get(key) is not None)
    if given not in WIND_PAIRS:
        yield Fault(
            location,
            "needs either speed_mean and speed_std, or shape and scale, "
            f"but has {', '.join(given) or 'none of them'}",
        )
    for key in given:
        count = len(as_list(farm[key]))
        if isinstance(farm[key], list | tuple) and intervals and count != intervals:
            yield Fault((*location, key), f"has {count} values, but load has {intervals}")
    moments = zip(as_list(farm.get("speed_mean")), as_list(farm.get("speed_std")), strict=False)
    for index, (mean, std) in enumerate(moments):
        if as_number(std) > LARGEST_VARIATION * as_number(mean) > 0:
            reason = f"is more than {LARGEST_VARIATION:g} times speed_mean ({mean})"
            yield Fault((*location, "speed_std", index), reason)
    for index, shape in enumerate(as_list(farm.get("shape"))):
        if 0 < as_number(shape) < SMALLEST_SHAPE:
            yield Fault((*location, "shape", index), f"must be {SMALLEST_SHAPE} or more")


def _name_faults(data: Data) -> Iterator[Fault]:
    seen = set()
    for location, generator in (*generators(data, "units"), *generators(data, "wind_farms")):
        if not isinstance(generator.get("name"), str | int | float):
            continue
        name = str(generator["name"]).strip()
        if not name:
            yield Fault((*location, "name"), "is empty")
        elif name.casefold() in RESERVED_NAMES:
            yield Fault((*location, "name"), f"'{name}' is reserved for a column of schedules")
        elif name in seen:
            yield Fault((*location, "name"), f"duplicate name '{name}'")
        seen.add(name)


def _loss_faults(data: Data) -> Iterator[Fault]:
    units, farms = len(as_list(data.get("units"))), len(as_list(data.get("wind_farms")))
    if not units:
        return
    size = units + farms
    order = f"{units} units, then {farms} wind farms" if farms else "one for each unit"
    matrix, linear = data.get("loss_matrix"), data.get("loss_linear")
    if isinstance(matrix, list | tuple):
        widths = [len(row) if isinstance(row, list | tuple) else size for row in matrix]
        if len(matrix) != size:
            reason = f"has {len(matrix)} rows, but must be {size} x {size} ({order})"
            yield Fault(("loss_matrix",), reason)
        else:
            for index, width in enumerate(widths):
                if width != size:
                    reason = f"has {width} values, but needs {size} ({order})"
                    yield Fault(("loss_matrix", index), reason)
    if isinstance(linear, list | tuple) and len(linear) != size:
        yield Fault(("loss_linear",), f"has {len(linear)} values, but needs {size} ({order})")
