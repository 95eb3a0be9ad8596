name: paper6
description: Five thermal units and a 240 MW wind farm over six hours.
source: Peng, Sun, Guo, Liu (2012), Dynamic economic dispatch for wind-thermal power system using
  a novel bi-population chaotic differential evolution algorithm, Tables 1-3
reference:
  cost: 793803
  kind: best published
  source: Peng, Sun, Guo, Liu (2012), Table 4; its schedule, as printed, audits to $793,697
load: [1900, 1952, 2260, 2330, 2406, 2026]
commitment: false
emission_price: 1
wind_model: as_published
units:
  - {name: U1, cost_fixed: 100, cost_linear: 15, cost_quadratic: 0.12, valve_amplitude: 260,
     valve_frequency: 5.2, p_min: 30, p_max: 400, ramp_up: 100, ramp_down: 100,
     emission_fixed: 9.118, emission_linear: -0.02094, emission_quadratic: 0.0005859,
     emission_exp_scale: 0.1, emission_exp_rate: 0.008, initial_output: 260, initial_duration: 3,
     min_up: 4, min_down: 3, transition_min: 50, transition_max: 100}
  - {name: U2, cost_fixed: 200, cost_linear: 18, cost_quadratic: 0.04, valve_amplitude: 280,
     valve_frequency: 6.3, p_min: 100, p_max: 600, ramp_up: 100, ramp_down: 100,
     emission_fixed: 6.131, emission_linear: -0.05457, emission_quadratic: 0.0004266,
     emission_exp_scale: 1, emission_exp_rate: 0.0031, initial_output: 400, initial_duration: 5,
     min_up: 3, min_down: 3, transition_min: 80, transition_max: 160}
  - {name: U3, cost_fixed: 100, cost_linear: 10, cost_quadratic: 0.06, valve_amplitude: 300,
     valve_frequency: 8.6, p_min: 100, p_max: 650, ramp_up: 120, ramp_down: 120,
     emission_fixed: 6.285, emission_linear: -0.04116, emission_quadratic: 0.0003669,
     emission_exp_scale: 1, emission_exp_rate: 0.003, initial_output: 320, initial_duration: 3,
     min_up: 4, min_down: 4, transition_min: 80, transition_max: 160}
  - {name: U4, cost_fixed: 200, cost_linear: 18, cost_quadratic: 0.04, valve_amplitude: 270,
     valve_frequency: 9.8, p_min: 250, p_max: 800, ramp_up: 180, ramp_down: 200,
     emission_fixed: 5.426, emission_linear: -0.0855, emission_quadratic: 0.000238,
     emission_exp_scale: 1, emission_exp_rate: 0.0023, initial_output: 480, initial_duration: 3,
     min_up: 4, min_down: 3, transition_min: 100, transition_max: 200}
  - {name: U5, cost_fixed: 100, cost_linear: 15, cost_quadratic: 0.05, valve_amplitude: 380,
     valve_frequency: 4.2, p_min: 300, p_max: 1000, ramp_up: 200, ramp_down: 200,
     emission_fixed: 4.613, emission_linear: -0.09712, emission_quadratic: 0.0001153,
     emission_exp_scale: 1, emission_exp_rate: 0.002, initial_output: 600, initial_duration: 6,
     min_up: 4, min_down: 3, transition_min: 100, transition_max: 300}
wind_farms:
  - name: W1
    capacity: 240
    cut_in_speed: 3
    rated_speed: 15
    cut_out_speed: 25
    price: 30
    underestimate_price: 2.2
    overestimate_price: 4
    speed_mean: [12.1, 14.07, 8.52, 10.23, 4.86, 6.52]
    speed_std: [7.03, 9.29, 5.13, 6.85, 2.91, 4.28]
loss_matrix:
  - [0.0007075, -0.0001005, -0.0001865, -0.0001975, -0.0001585, -3.6e-05]
  - [-0.0001005, 0.0011355, 5.5e-06, -0.000107, -0.0001475, -5.1e-05]
  - [-0.0001865, 5.5e-06, 0.0007295, 0.0002905, 8.0e-06, -9.45e-05]
  - [-0.0001975, -0.000107, 0.0002905, 0.000396, 3.95e-05, -0.000103]
  - [-0.0001585, -0.0001475, 8.0e-06, 3.95e-05, 0.000161, -5.35e-05]
  - [-3.6e-05, -5.1e-05, -9.45e-05, -0.000103, -5.35e-05, 0.000314]
