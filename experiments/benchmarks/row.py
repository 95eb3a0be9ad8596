"""One line of the benchmark: a ratio measured within one run, and the bound it must keep."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    measure: str
    ratio: float
    at_least: float | None = None
    at_most: float | None = None
    detail: str = ""

    @property
    def holds(self) -> bool:
        high_enough = self.at_least is None or self.ratio >= self.at_least
        return high_enough and (self.at_most is None or self.ratio <= self.at_most)
