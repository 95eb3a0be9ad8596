"""Cheapest walks through state graphs, by dynamic programming over the intervals."""

from itertools import pairwise

import numpy as np

from dedray.bounds.program import Indices
from dedray.bounds.states import StateGraph
from dedray.dispatch.problem import Array


class Walks:
    """Takes all the graphs at once, so that NumPy works on long rows."""

    def __init__(self, graphs: list[StateGraph]) -> None:
        self._starts = np.cumsum([0, *(len(graph.cell) for graph in graphs)])
        size = self._starts[-1]

        def joined(field: str) -> Indices:
            parts = zip(graphs, self._starts, strict=False)
            return np.concatenate([getattr(graph, field) + start for graph, start in parts])

        self._closed = np.full(size, np.inf)
        self._closed[joined("opening")] = 0
        self._target, first, last = joined("target"), joined("first"), joined("last")
        # Row k of the table holds the least of 2**k states in a row; two entries cover any range.
        level = np.log2(last - first + 1).astype(int)
        self._table = np.full((level.max(initial=0) + 1, size), np.inf)
        self._left, self._right = level * size + first, level * size + last + 1 - 2**level
        self._first_edge = np.searchsorted(self._target, np.arange(size + 1)).tolist()
        self._sources = list(zip(first.tolist(), (last + 1).tolist(), strict=True))

    def cheapest(self, state_costs: list[Array]) -> list[Indices | None]:
        """For each graph, its state in each interval, or None if it has no walk."""
        totals = np.hstack(state_costs)
        totals[0] += self._closed
        table = self._table
        for before, total in pairwise(totals):
            table[0] = before
            for level in range(1, len(table)):
                half = 2 ** (level - 1)
                row = table[level - 1]
                np.minimum(row[:-half], row[half:], out=table[level, :-half])
            arrival = np.full(len(total), np.inf)
            offers = np.minimum(table.take(self._left), table.take(self._right))
            np.minimum.at(arrival, self._target, offers)
            total += arrival
        return [self._trace(totals, start, stop) for start, stop in pairwise(self._starts)]

    def _trace(self, totals: Array, start: int, stop: int) -> Indices | None:
        walk = [start + totals[-1, start:stop].argmin()]
        if totals[-1, walk[0]] == np.inf:
            return None
        for total in totals[-2::-1]:
            sources = self._sources[self._first_edge[walk[-1]] : self._first_edge[walk[-1] + 1]]
            best = [first + total[first:end].argmin() for first, end in sources]
            walk.append(min(best, key=total.__getitem__))
        return np.array(walk[::-1]) - start
