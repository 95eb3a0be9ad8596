"""valve_dp: annealed dynamic programming over valve points. docs/records.md has the method."""

from dedray.search.valve_dp.solver import ValveDP

__all__ = ["ValveDP"]
