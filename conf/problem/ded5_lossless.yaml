name: ded5_lossless
description: ded5 without losses.
source: CEC 2011 real-world problem 11.1
reference:
  cost: 42524
  kind: best published
  source: Pan, Jian, Yang, arXiv:1703.03685; seen in an excerpt only
load: [410, 435, 475, 530, 558, 608, 626, 654, 690, 704, 720, 740, 704, 690, 654, 580, 558, 608,
  654, 704, 680, 605, 527, 463]
units:
  - {name: U1, cost_fixed: 25, cost_linear: 2, cost_quadratic: 0.008, valve_amplitude: 100,
     valve_frequency: 0.042, p_min: 10, p_max: 75, ramp_up: 30, ramp_down: 30, emission_fixed: 80,
     emission_linear: -0.805, emission_quadratic: 0.018, emission_exp_scale: 0.655,
     emission_exp_rate: 0.02846}
  - {name: U2, cost_fixed: 60, cost_linear: 1.8, cost_quadratic: 0.003, valve_amplitude: 140,
     valve_frequency: 0.04, p_min: 20, p_max: 125, ramp_up: 30, ramp_down: 30, emission_fixed: 50,
     emission_linear: -0.555, emission_quadratic: 0.015, emission_exp_scale: 0.5773,
     emission_exp_rate: 0.02446}
  - {name: U3, cost_fixed: 100, cost_linear: 2.1, cost_quadratic: 0.0012, valve_amplitude: 160,
     valve_frequency: 0.038, p_min: 30, p_max: 175, ramp_up: 40, ramp_down: 40, emission_fixed: 60,
     emission_linear: -1.355, emission_quadratic: 0.0105, emission_exp_scale: 0.4968,
     emission_exp_rate: 0.0227}
  - {name: U4, cost_fixed: 120, cost_linear: 2, cost_quadratic: 0.001, valve_amplitude: 180,
     valve_frequency: 0.037, p_min: 40, p_max: 250, ramp_up: 50, ramp_down: 50, emission_fixed: 45,
     emission_linear: -0.6, emission_quadratic: 0.008, emission_exp_scale: 0.486,
     emission_exp_rate: 0.01948}
  - {name: U5, cost_fixed: 40, cost_linear: 1.8, cost_quadratic: 0.0015, valve_amplitude: 200,
     valve_frequency: 0.035, p_min: 50, p_max: 300, ramp_up: 50, ramp_down: 50, emission_fixed: 30,
     emission_linear: -0.555, emission_quadratic: 0.012, emission_exp_scale: 0.5035,
     emission_exp_rate: 0.02075}
