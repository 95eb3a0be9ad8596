# BPCDE whole, then with each of its parts switched off in turn.
sweeps:
  - []
  - [algo.rough=false]
  - [algo.meticulous=false]
  - [algo.jitter=false]
  - [algo.chaos=false]
  - [algo.metropolis=false]
hydra:
  sweeper:
    params:
      algo: bpcde
      seed: range(10)
