# How the price of a wind shortfall moves cost and scheduled wind, under the exact wind model.
costs:
  wind_model: exact
hydra:
  sweeper:
    params:
      costs.overestimate_price: 4,20,50,100,200,400
      costs.underestimate_price: 2.2,20
      seed: range(5)
