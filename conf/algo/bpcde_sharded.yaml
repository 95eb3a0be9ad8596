# BPCDE with each generation evaluated on several Ray actors. Same result as bpcde.
defaults:
  - bpcde

shards: 2
