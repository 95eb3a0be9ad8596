# Differential evolution (Eqs. 20-22).
_target_: dedray.search.de.DE
population: 400
strategy: rand/1/bin  # or rand/2/bin, best/1/bin, local-to-best/1/bin
scale_factor: 0.3  # F, the weight of a difference
crossover_rate: 0.95  # CR, the chance that a gene comes from the mutant
