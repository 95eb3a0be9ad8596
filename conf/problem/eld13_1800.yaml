name: eld13_1800
description: Thirteen units, one interval, valve points; the variant in which U3 has valve amplitude
  200.
source: CEC 2011 real-world problems, 13-unit dispatch
reference:
  cost: 17963.8292
  kind: proven optimum
  source: Pedroso, Kubo, Viana, arXiv:1404.4944
load: [1800]
units:
  - {name: U1, cost_fixed: 550, cost_linear: 8.1, cost_quadratic: 0.00028, valve_amplitude: 300,
     valve_frequency: 0.035, p_min: 0, p_max: 680}
  - {name: U2, cost_fixed: 309, cost_linear: 8.1, cost_quadratic: 0.00056, valve_amplitude: 200,
     valve_frequency: 0.042, p_min: 0, p_max: 360}
  - {name: U3, cost_fixed: 307, cost_linear: 8.1, cost_quadratic: 0.00056, valve_amplitude: 200,
     valve_frequency: 0.042, p_min: 0, p_max: 360}
  - {name: U4, cost_fixed: 240, cost_linear: 7.74, cost_quadratic: 0.00324, valve_amplitude: 150,
     valve_frequency: 0.063, p_min: 60, p_max: 180}
  - {name: U5, cost_fixed: 240, cost_linear: 7.74, cost_quadratic: 0.00324, valve_amplitude: 150,
     valve_frequency: 0.063, p_min: 60, p_max: 180}
  - {name: U6, cost_fixed: 240, cost_linear: 7.74, cost_quadratic: 0.00324, valve_amplitude: 150,
     valve_frequency: 0.063, p_min: 60, p_max: 180}
  - {name: U7, cost_fixed: 240, cost_linear: 7.74, cost_quadratic: 0.00324, valve_amplitude: 150,
     valve_frequency: 0.063, p_min: 60, p_max: 180}
  - {name: U8, cost_fixed: 240, cost_linear: 7.74, cost_quadratic: 0.00324, valve_amplitude: 150,
     valve_frequency: 0.063, p_min: 60, p_max: 180}
  - {name: U9, cost_fixed: 240, cost_linear: 7.74, cost_quadratic: 0.00324, valve_amplitude: 150,
     valve_frequency: 0.063, p_min: 60, p_max: 180}
  - {name: U10, cost_fixed: 126, cost_linear: 8.6, cost_quadratic: 0.00284, valve_amplitude: 100,
     valve_frequency: 0.084, p_min: 40, p_max: 120}
  - {name: U11, cost_fixed: 126, cost_linear: 8.6, cost_quadratic: 0.00284, valve_amplitude: 100,
     valve_frequency: 0.084, p_min: 40, p_max: 120}
  - {name: U12, cost_fixed: 126, cost_linear: 8.6, cost_quadratic: 0.00284, valve_amplitude: 100,
     valve_frequency: 0.084, p_min: 55, p_max: 120}
  - {name: U13, cost_fixed: 126, cost_linear: 8.6, cost_quadratic: 0.00284, valve_amplitude: 100,
     valve_frequency: 0.084, p_min: 55, p_max: 120}
