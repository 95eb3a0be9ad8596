"""How the report spells numbers and lists."""

import itertools
import math
from collections.abc import Sequence

_LONGEST_LIST = 120


def amount(value: float) -> str:
    """Two decimals, except where they would show too little or far too much."""
    return f"{value + 0.0:,.2f}" if value == 0 or 0.1 <= abs(value) < 1e12 else f"{value:.3g}"


def dollars(value: float) -> str:
    return f"{'-' if value < 0 else ''}${amount(abs(value))}"


def megawatts(value: float) -> str:
    return f"{value:z,.2f}"


def rough(value: float) -> str:
    """Three digits, or the whole part where that is longer."""
    return f"{value:,.0f}" if 100 <= abs(value) < 1e12 else _three_digits(value)


def percent(fraction: float) -> str:
    return f"{rough(100 * fraction)}%"


def p_value(p: float) -> str:
    return "< 0.001" if p < 0.001 else f"{p:.3f}"


def p_phrase(p: float) -> str:
    return f"p {'' if p < 0.001 else '= '}{p_value(p)}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Sequence[str]) -> str:
    """As in "a, b and c", or "a, b and 7 others" where all would be too long to read."""
    lengths = itertools.accumulate(len(item) + 2 for item in items)
    fitting = max(1, sum(length <= _LONGEST_LIST for length in lengths))
    if len(items) > fitting + 1:
        items = [*items[:fitting], f"{len(items) - fitting:,} others"]
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def _three_digits(value: float) -> str:
    if not 1e-4 <= abs(value) < 100:
        return f"{value:z.3g}"
    return f"{value:.{2 - math.floor(math.log10(abs(value)))}f}"
