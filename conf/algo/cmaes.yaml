# CMA-ES from the cmaes library, restarted whenever it has converged.
_target_: dedray.search.cmaes.CMAES
population: 100
initial_step: 0.3  # sigma, as a share of a gene's range
full_covariance_up_to: 50  # genes; a larger problem gets a diagonal covariance matrix
