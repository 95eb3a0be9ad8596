# scipy.optimize.differential_evolution. It owns its loop, so its runs do not checkpoint.
_target_: dedray.search.scipy_de.SciPyDE
population: 400
strategy: rand1bin  # any of SciPy's names, such as best1bin or rand1exp
scale_factor: 0.3  # F, SciPy's mutation
crossover_rate: 0.95  # CR, SciPy's recombination
