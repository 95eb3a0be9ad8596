name: three_farms
description: A made-up system of three units and three wind farms under the same weather.
load: [620, 660, 740, 800, 780, 690]
units:
  - {name: Coal, p_min: 150, p_max: 450, cost_fixed: 400, cost_linear: 24, cost_quadratic: 0.012,
     valve_amplitude: 200, valve_frequency: 0.042, ramp_up: 90, ramp_down: 90}
  - {name: Gas, p_min: 60, p_max: 300, cost_fixed: 250, cost_linear: 38, cost_quadratic: 0.03,
     valve_amplitude: 120, valve_frequency: 0.063, ramp_up: 150, ramp_down: 150}
  - {name: Peaker, p_min: 10, p_max: 150, cost_fixed: 90, cost_linear: 70, cost_quadratic: 0.08}
wind_farms:
  - {name: Coast, capacity: 120, cut_in_speed: 3, rated_speed: 13, cut_out_speed: 25,
     speed_mean: [10.5, 10.1, 9.4, 8.8, 9.0, 9.9], speed_std: [4.1, 4.0, 3.9, 3.8, 3.8, 4.0]}
  - {name: Ridge, capacity: 90, cut_in_speed: 3, rated_speed: 13, cut_out_speed: 25,
     speed_mean: [9.2, 9.0, 8.1, 7.5, 7.9, 8.6], speed_std: [4.4, 4.3, 4.0, 3.7, 3.9, 4.1]}
  - {name: Plain, capacity: 60, cut_in_speed: 3, rated_speed: 12, cut_out_speed: 25,
     speed_mean: [7.4, 7.2, 6.9, 6.6, 6.7, 7.1], speed_std: [3.3, 3.2, 3.1, 3.0, 3.0, 3.2]}
