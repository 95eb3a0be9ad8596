"""What a unit may produce, given what it produced before (Eqs. 16, 18 and 19)."""

import math
from collections.abc import Iterator, Sequence

from dedray.dispatch.cost import TOLERANCE_MW
from dedray.dispatch.problem import Unit

# A constraint's name, and the MW by which an output breaks it (0 or less if it holds).
Excess = tuple[str, float]


def unit_excesses(
    unit: Unit, outputs: Sequence[float], commitment: bool
) -> Iterator[tuple[int, str, float]]:
    """Every rule that applies to the unit, as (interval index, constraint, MW beyond it)."""
    may_stop = commitment and unit.p_min > 0
    previous, rising = unit.initial_output, True
    # Intervals spent in the present state. An initial output of unknown age is old enough.
    duration = math.inf if unit.initial_duration is None else unit.initial_duration
    for index, output in enumerate(outputs):
        rules = [("p_max", output - unit.p_max)]
        if previous is None:
            below = unit.p_min - output
            rules.append(("p_min", min(below, abs(output)) if may_stop else below))
        elif may_stop:
            rules += _commitment_rules(unit, previous, output, rising, duration)
        else:
            rules += [("p_min", unit.p_min - output), *_ramp_rules(unit, previous, output)]
        yield from ((index, name, amount) for name, amount in rules)

        same_state = previous is not None and _state(unit, previous) == _state(unit, output)
        duration = duration + 1 if same_state else 1
        if previous is not None and not same_state:
            rising = output > previous
        previous = output


def _state(unit: Unit, output: float) -> str:
    if output >= unit.p_min - TOLERANCE_MW:
        return "on"
    return "off" if output <= TOLERANCE_MW else "changing"


def _ramp_rules(unit: Unit, previous: float, output: float) -> list[Excess]:
    return [
        ("ramp_up", output - previous - _limit(unit.ramp_up)),
        ("ramp_down", previous - output - _limit(unit.ramp_down)),
    ]


def _commitment_rules(
    unit: Unit, previous: float, output: float, rising: bool, duration: float
) -> list[Excess]:
    slowest, fastest = unit.transition_min, _limit(unit.transition_max)
    state = _state(unit, previous)
    if state == "on":
        floor = ("p_min", -output) if duration >= unit.min_up else ("min_up", unit.p_min - output)
        return [floor, *_ramp_rules(unit, previous, output)]
    if state == "off":
        if duration < unit.min_down:
            return [("min_down", abs(output))]
        name, low, high = "start_up", 0.0, min(fastest, unit.p_min)
    elif rising:
        cap = min(unit.p_max, max(unit.p_min, previous + _limit(unit.ramp_up)))
        name, low, high = "start_up", min(previous + slowest, cap), min(previous + fastest, cap)
    else:
        name, low, high = "shut_down", max(previous - fastest, 0), max(previous - slowest, 0)
    return [(name, max(low - output, output - high))]


def _limit(value: float | None) -> float:
    return math.inf if value is None else value
