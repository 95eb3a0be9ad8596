# Particle swarm optimisation with a falling inertia.
_target_: dedray.search.pso.PSO
population: 400
initial_inertia: 0.9  # the share of its velocity that a particle keeps
final_inertia: 0.6  # reached in a straight line as the budget ends
cognitive: 2.0  # the pull towards a particle's own best point
social: 0.5  # the pull towards the swarm's best point
max_speed: 0.5  # per generation, as a share of a gene's range
