# valve_dp on every shipped system. records_table.py turns the study into the table of the docs.
sweeps:
  - ["problem=paper6,paper12,paper24,valley24"]
  - ["problem=paper6", "costs=exact"]
  - ["problem=ded5,ded5_lossless,ded10,ded10_loss,ded30,ded100"]
  - ["problem=eld3_850,eld13_1800,eld40_10500"]
hydra:
  sweeper:
    params:
      algo: valve_dp
      seed: range(10)
