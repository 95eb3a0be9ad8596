name: eld40_10500
description: Forty units, one interval, valve points.
source: CEC 2011 real-world problems, 40-unit dispatch
reference:
  cost: 121412.5355
  kind: proven optimum
  source: Pedroso, Kubo, Viana, arXiv:1404.4944
load: [10500]
units:
  - {name: U1, cost_fixed: 94.705, cost_linear: 6.73, cost_quadratic: 0.0069, valve_amplitude: 100,
     valve_frequency: 0.084, p_min: 36, p_max: 114}
  - {name: U2, cost_fixed: 94.705, cost_linear: 6.73, cost_quadratic: 0.0069, valve_amplitude: 100,
     valve_frequency: 0.084, p_min: 36, p_max: 114}
  - {name: U3, cost_fixed: 309.54, cost_linear: 7.07, cost_quadratic: 0.02028, valve_amplitude: 100,
     valve_frequency: 0.084, p_min: 60, p_max: 120}
  - {name: U4, cost_fixed: 369.03, cost_linear: 8.18, cost_quadratic: 0.00942, valve_amplitude: 150,
     valve_frequency: 0.063, p_min: 80, p_max: 190}
  - {name: U5, cost_fixed: 148.89, cost_linear: 5.35, cost_quadratic: 0.0114, valve_amplitude: 120,
     valve_frequency: 0.077, p_min: 47, p_max: 97}
  - {name: U6, cost_fixed: 222.33, cost_linear: 8.05, cost_quadratic: 0.01142, valve_amplitude: 100,
     valve_frequency: 0.084, p_min: 68, p_max: 140}
  - {name: U7, cost_fixed: 287.71, cost_linear: 8.03, cost_quadratic: 0.00357, valve_amplitude: 200,
     valve_frequency: 0.042, p_min: 110, p_max: 300}
  - {name: U8, cost_fixed: 391.98, cost_linear: 6.99, cost_quadratic: 0.00492, valve_amplitude: 200,
     valve_frequency: 0.042, p_min: 135, p_max: 300}
  - {name: U9, cost_fixed: 455.76, cost_linear: 6.6, cost_quadratic: 0.00573, valve_amplitude: 200,
     valve_frequency: 0.042, p_min: 135, p_max: 300}
  - {name: U10, cost_fixed: 722.82, cost_linear: 12.9, cost_quadratic: 0.00605,
     valve_amplitude: 200, valve_frequency: 0.042, p_min: 130, p_max: 300}
  - {name: U11, cost_fixed: 635.2, cost_linear: 12.9, cost_quadratic: 0.00515, valve_amplitude: 200,
     valve_frequency: 0.042, p_min: 94, p_max: 375}
  - {name: U12, cost_fixed: 654.69, cost_linear: 12.8, cost_quadratic: 0.00569,
     valve_amplitude: 200, valve_frequency: 0.042, p_min: 94, p_max: 375}
  - {name: U13, cost_fixed: 913.4, cost_linear: 12.5, cost_quadratic: 0.00421, valve_amplitude: 300,
     valve_frequency: 0.035, p_min: 125, p_max: 500}
  - {name: U14, cost_fixed: 1760.4, cost_linear: 8.84, cost_quadratic: 0.00752,
     valve_amplitude: 300, valve_frequency: 0.035, p_min: 125, p_max: 500}
  - {name: U15, cost_fixed: 1728.3, cost_linear: 9.15, cost_quadratic: 0.00708,
     valve_amplitude: 300, valve_frequency: 0.035, p_min: 125, p_max: 500}
  - {name: U16, cost_fixed: 1728.3, cost_linear: 9.15, cost_quadratic: 0.00708,
     valve_amplitude: 300, valve_frequency: 0.035, p_min: 125, p_max: 500}
  - {name: U17, cost_fixed: 647.85, cost_linear: 7.97, cost_quadratic: 0.00313,
     valve_amplitude: 300, valve_frequency: 0.035, p_min: 220, p_max: 500}
  - {name: U18, cost_fixed: 649.69, cost_linear: 7.95, cost_quadratic: 0.00313,
     valve_amplitude: 300, valve_frequency: 0.035, p_min: 220, p_max: 500}
  - {name: U19, cost_fixed: 647.83, cost_linear: 7.97, cost_quadratic: 0.00313,
     valve_amplitude: 300, valve_frequency: 0.035, p_min: 242, p_max: 550}
  - {name: U20, cost_fixed: 647.81, cost_linear: 7.97, cost_quadratic: 0.00313,
     valve_amplitude: 300, valve_frequency: 0.035, p_min: 242, p_max: 550}
  - {name: U21, cost_fixed: 785.96, cost_linear: 6.63, cost_quadratic: 0.00298,
     valve_amplitude: 300, valve_frequency: 0.035, p_min: 254, p_max: 550}
  - {name: U22, cost_fixed: 785.96, cost_linear: 6.63, cost_quadratic: 0.00298,
     valve_amplitude: 300, valve_frequency: 0.035, p_min: 254, p_max: 550}
  - {name: U23, cost_fixed: 794.53, cost_linear: 6.66, cost_quadratic: 0.00284,
     valve_amplitude: 300, valve_frequency: 0.035, p_min: 254, p_max: 550}
  - {name: U24, cost_fixed: 794.53, cost_linear: 6.66, cost_quadratic: 0.00284,
     valve_amplitude: 300, valve_frequency: 0.035, p_min: 254, p_max: 550}
  - {name: U25, cost_fixed: 801.32, cost_linear: 7.1, cost_quadratic: 0.00277, valve_amplitude: 300,
     valve_frequency: 0.035, p_min: 254, p_max: 550}
  - {name: U26, cost_fixed: 801.32, cost_linear: 7.1, cost_quadratic: 0.00277, valve_amplitude: 300,
     valve_frequency: 0.035, p_min: 254, p_max: 550}
  - {name: U27, cost_fixed: 1055.1, cost_linear: 3.33, cost_quadratic: 0.52124,
     valve_amplitude: 120, valve_frequency: 0.077, p_min: 10, p_max: 150}
  - {name: U28, cost_fixed: 1055.1, cost_linear: 3.33, cost_quadratic: 0.52124,
     valve_amplitude: 120, valve_frequency: 0.077, p_min: 10, p_max: 150}
  - {name: U29, cost_fixed: 1055.1, cost_linear: 3.33, cost_quadratic: 0.52124,
     valve_amplitude: 120, valve_frequency: 0.077, p_min: 10, p_max: 150}
  - {name: U30, cost_fixed: 148.89, cost_linear: 5.35, cost_quadratic: 0.0114, valve_amplitude: 120,
     valve_frequency: 0.077, p_min: 47, p_max: 97}
  - {name: U31, cost_fixed: 222.92, cost_linear: 6.43, cost_quadratic: 0.0016, valve_amplitude: 150,
     valve_frequency: 0.063, p_min: 60, p_max: 190}
  - {name: U32, cost_fixed: 222.92, cost_linear: 6.43, cost_quadratic: 0.0016, valve_amplitude: 150,
     valve_frequency: 0.063, p_min: 60, p_max: 190}
  - {name: U33, cost_fixed: 222.92, cost_linear: 6.43, cost_quadratic: 0.0016, valve_amplitude: 150,
     valve_frequency: 0.063, p_min: 60, p_max: 190}
  - {name: U34, cost_fixed: 107.87, cost_linear: 8.95, cost_quadratic: 0.0001, valve_amplitude: 200,
     valve_frequency: 0.042, p_min: 90, p_max: 200}
  - {name: U35, cost_fixed: 116.58, cost_linear: 8.62, cost_quadratic: 0.0001, valve_amplitude: 200,
     valve_frequency: 0.042, p_min: 90, p_max: 200}
  - {name: U36, cost_fixed: 116.58, cost_linear: 8.62, cost_quadratic: 0.0001, valve_amplitude: 200,
     valve_frequency: 0.042, p_min: 90, p_max: 200}
  - {name: U37, cost_fixed: 307.45, cost_linear: 5.88, cost_quadratic: 0.0161, valve_amplitude: 80,
     valve_frequency: 0.098, p_min: 25, p_max: 110}
  - {name: U38, cost_fixed: 307.45, cost_linear: 5.88, cost_quadratic: 0.0161, valve_amplitude: 80,
     valve_frequency: 0.098, p_min: 25, p_max: 110}
  - {name: U39, cost_fixed: 307.45, cost_linear: 5.88, cost_quadratic: 0.0161, valve_amplitude: 80,
     valve_frequency: 0.098, p_min: 25, p_max: 110}
  - {name: U40, cost_fixed: 647.83, cost_linear: 7.97, cost_quadratic: 0.00313,
     valve_amplitude: 300, valve_frequency: 0.035, p_min: 242, p_max: 550}
