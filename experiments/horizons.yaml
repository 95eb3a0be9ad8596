# The paper's six hours, and our constructions of 12 and 24.
hydra:
  sweeper:
    params:
      problem: paper6,paper12,paper24
      algo: bpcde,de,pso,cpso
      seed: range(10)
