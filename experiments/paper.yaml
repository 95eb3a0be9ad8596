# The paper's comparison (its Table 6), with its own constraint handling.
constraints: paper
hydra:
  sweeper:
    params:
      algo: bpcde,de,pso,cpso
      seed: range(10)
