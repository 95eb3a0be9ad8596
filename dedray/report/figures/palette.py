"""One colour and marker for each algorithm, throughout a report."""

import itertools
from collections.abc import Sequence
from typing import TypedDict

from dedray.report.comparison import Comparison

# Figures with more lines than this cannot be read.
MOST_DRAWN = 10

# Colours from the colour-blind-safe sets of Okabe and Ito, and of Paul Tol. A shipped algorithm
# has the same one in every study, so that figures from several studies can share a paper.
_SHIPPED = {
    "bpcde": ("#0072B2", "o"),
    "de": ("#D55E00", "s"),
    "pso": ("#009E73", "^"),
    "cpso": ("#CC79A7", "D"),
    "lshade": ("#E69F00", "v"),
    "cmaes": ("#56B4E9", "P"),
    "valve_dp": ("#000000", "X"),
    "scipy_de": ("#882255", "<"),
    "bpcde_sharded": ("#332288", ">"),
}
_LOOKS = [*_SHIPPED.values(), ("#999933", "p")]


class Look(TypedDict):
    color: str
    marker: str


Palette = dict[str, Look]


def palette(problems: Sequence[Comparison]) -> Palette:
    """By label. The first variant of a shipped algorithm has its look; others take free ones."""
    entries = (entry for problem in problems for entry in problem.entries_by_setting)
    algorithms = {entry.label: entry.runs[0].algo for entry in entries}
    looks: dict[str, tuple[str, str]] = {}
    for label, algorithm in algorithms.items():
        own = _SHIPPED.get(algorithm)
        if own and own not in looks.values():
            looks[label] = own
    colours, markers = zip(*_LOOKS, strict=True)
    # Once the colours run out, they come round again with other markers.
    turns = (zip(colours, markers[n:] + markers[:n], strict=True) for n in range(len(markers)))
    unused = [look for turn in turns for look in turn if look not in looks.values()]
    free = itertools.cycle(unused)
    looks |= {label: next(free) for label in algorithms if label not in looks}
    return {label: Look(color=colour, marker=marker) for label, (colour, marker) in looks.items()}
