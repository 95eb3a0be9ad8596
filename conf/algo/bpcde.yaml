# Bi-population chaotic differential evolution (Eqs. 20-26 and 31).
_target_: dedray.search.bpcde.BPCDE
population: 400  # the rough and the meticulous population together
meticulous_share: 0.25  # but each population has at least 4 individuals
scale_factor: 0.2  # F, the weight of a difference
crossover_rate: 0.9  # CR, the chance that a gene comes from the mutant
initial_temperature: 1.0e-3  # of the Metropolis rule, as a share of the best cost so far
final_temperature: 1.0e-7  # reached by geometric cooling as the budget ends
# Switches for an ablation. With one population off, the other has every individual.
rough: true  # the DE/rand/1 population (Eq. 23)
meticulous: true  # the DE/best/1 population (Eq. 24)
jitter: true  # a random F for each gene in the meticulous population
chaos: true  # a Tent-map individual replaces the worst, each generation (Eqs. 25 and 31)
metropolis: true  # Eq. 26; false selects greedily (Eq. 22)
