# Chaotic particle swarm optimisation: adaptive inertia and a logistic-map local search.
_target_: dedray.search.cpso.CPSO
population: 400
min_inertia: 0.6  # of the best particle
max_inertia: 0.9  # of particles worse than the mean
cognitive: 3.0  # the pull towards a particle's own best point
social: 0.5  # the pull towards the swarm's best point
max_speed: 0.5  # per generation, as a share of a gene's range
probe_share: 0.12  # points of the local search in each generation, per particle
initial_radius: 0.1  # of the local search, as a share of a gene's range
final_radius: 1.0e-5  # reached geometrically as the budget ends
