shortfall:
  _target_: shortfall.ScenarioShortfall
  price: 120  # $/MWh of reserve
  correlation: 0.7  # between any two farms, in the copula
  shared_surplus: 0.5  # the share of a farm's surplus that can cover another farm
  scenarios: 10000
  seed: 0
