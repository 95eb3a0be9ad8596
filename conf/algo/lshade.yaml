# L-SHADE: differential evolution that learns its F and CR.
_target_: dedray.search.lshade.LSHADE
population: 400  # at the start; it shrinks to 4 as the budget ends
memory: 6  # successful pairs of F and CR that are remembered
elite_share: 0.11  # p: mutation aims at one of this share of the best
archive_rate: 2.6  # size of the archive of beaten parents, per individual
