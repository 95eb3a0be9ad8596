"""Overrides in Hydra's grammar, and their effect on a composed config."""

import copy
import itertools
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Glob, Override, RangeSweep
from hydra.errors import HydraException

from dedray.errors import InputError, did_you_mean

MAX_JOBS = 100_000

# Paths and names may hold characters that the grammar has no place for.
_FREE_TEXT = re.compile(r"(problem_file|study|workspace|tracking\.uri|cluster\.address)=(.*)", re.S)


@dataclass(frozen=True)
class Assignment:
    """One value for one key. The prefix is Hydra's: + adds, ++ sets or adds, ~ deletes."""

    key: str
    value: Any
    prefix: str = ""


@dataclass(frozen=True)
class Axis:
    """An override: a key and every value that it takes."""

    key: str
    values: tuple[Any, ...]
    prefix: str = ""
    swept: bool = False


def parse_axis(text: str, group_options: Mapping[str, Sequence[str]]) -> Axis:
    try:
        override = OverridesParser.create().parse_override(text)
    except HydraException as error:
        if free_text := _FREE_TEXT.fullmatch(text):
            return Axis(free_text[1], (free_text[2],))
        reason = str(error).splitlines()[0]
        raise InputError(f"cannot read the override '{text}' as KEY=VALUE: {reason}") from None
    key = override.get_key_element().lstrip("+~")
    prefix = override.get_key_element().removesuffix(key)
    if not override.is_sweep_override():
        return Axis(key, (override.value(),), prefix)
    values = _sweep_values(text, override, group_options.get(key, ()))
    if not values:
        raise InputError(f"the sweep is empty: '{text}' gives no value")
    return Axis(key, values, prefix, swept=True)


def _sweep_values(text: str, override: Override, options: Sequence[str]) -> tuple[Any, ...]:
    sweep = override._value
    if isinstance(sweep, Glob):
        return tuple(sweep.filter(list(options)))
    if not override.is_discrete_sweep():
        raise InputError(f"'{text}' is not a list of values. Use a,b,c or range(start,stop,step)")
    if isinstance(sweep, RangeSweep):
        if sweep.step == 0:
            raise InputError(f"'{text}' has a step of 0")
        refuse_too_many_jobs(((sweep.stop or 0) - (sweep.start or 0)) / sweep.step)
    return tuple(map(Override._convert_value, override.sweep_iterator()))


def combinations(axes: Sequence[Axis]) -> Iterator[tuple[Assignment, ...]]:
    refuse_too_many_jobs(math.prod(len(axis.values) for axis in axes))
    choices = [[Assignment(axis.key, value, axis.prefix) for value in axis.values] for axis in axes]
    return itertools.product(*choices)


def refuse_too_many_jobs(count: float) -> None:
    if count > MAX_JOBS:
        raise InputError(f"the sweep has {count:,.0f} jobs or more, and the limit is {MAX_JOBS:,}")


class UnknownKey(InputError):
    """An override of a key that the config does not have."""


def assigned(config: dict[str, Any], assignment: Assignment) -> dict[str, Any]:
    """The config with one override applied. What it leaves alone is shared, not copied."""
    return _assigned(config, assignment.key.split("."), assignment, "")


def _assigned(node: Any, path: list[str], assignment: Assignment, above: str) -> Any:
    head, *rest = path
    adding = assignment.prefix.startswith("+")
    key: str | int = head
    if isinstance(node, list) and head.isdigit() and int(head) < len(node):
        key = int(head)
    elif not isinstance(node, dict):
        raise UnknownKey(f"unknown key '{assignment.key}': '{above[:-1]}' has no part '{head}'")
    elif head not in node and not adding:
        known = [name for name in node if not name.startswith("_")]
        hint = did_you_mean(head, known) or f" To add it, write +{assignment.key}=..."
        choices = f" Keys{f' of {above[:-1]}' if above else ''}: {', '.join(known)}" * bool(known)
        raise UnknownKey(f"unknown key '{assignment.key}'.{hint}{choices}")

    changed = copy.copy(node)
    old = node.get(key, {}) if isinstance(node, dict) else node[key]
    if rest:
        changed[key] = _assigned(old, rest, assignment, f"{above}{head}.")
    elif assignment.prefix == "~":
        del changed[key]
    elif isinstance(old, dict) and isinstance(assignment.value, dict):
        changed[key] = old | assignment.value
    else:
        changed[key] = assignment.value
    return changed
