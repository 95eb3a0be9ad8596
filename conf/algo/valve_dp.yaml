# Annealed dynamic programming over valve points. It sees the problem, so no budget applies.
_target_: dedray.search.valve_dp.ValveDP
effort: 1.0  # multiplies the work, which by default grows with the size of the problem
