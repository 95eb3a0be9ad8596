name: ded100
description: 'Constructed by tiling: ded10''s units 10 times, and 10 times its load.'
source: CEC 2011 real-world problem 11.2
load: [10360, 11100, 12580, 14060, 14800, 16280, 17020, 17760, 19240, 20720, 21460, 22200, 20720,
  19240, 17760, 15540, 14800, 16280, 17760, 20720, 19240, 16280, 13320, 11840]
units:
  - {name: U1, cost_fixed: 958.2, cost_linear: 21.6, cost_quadratic: 0.00043, valve_amplitude: 450,
     valve_frequency: 0.041, p_min: 150, p_max: 470, ramp_up: 80, ramp_down: 80}
  - {name: U2, cost_fixed: 1313.6, cost_linear: 21.05, cost_quadratic: 0.00063,
     valve_amplitude: 600, valve_frequency: 0.036, p_min: 135, p_max: 460, ramp_up: 80,
     ramp_down: 80}
  - {name: U3, cost_fixed: 604.97, cost_linear: 20.81, cost_quadratic: 0.00039,
     valve_amplitude: 320, valve_frequency: 0.028, p_min: 73, p_max: 340, ramp_up: 80,
     ramp_down: 80}
  - {name: U4, cost_fixed: 471.6, cost_linear: 23.9, cost_quadratic: 0.0007, valve_amplitude: 260,
     valve_frequency: 0.052, p_min: 60, p_max: 300, ramp_up: 50, ramp_down: 50}
  - {name: U5, cost_fixed: 480.29, cost_linear: 21.62, cost_quadratic: 0.00079,
     valve_amplitude: 280, valve_frequency: 0.063, p_min: 73, p_max: 243, ramp_up: 50,
     ramp_down: 50}
  - {name: U6, cost_fixed: 601.75, cost_linear: 17.87, cost_quadratic: 0.00056,
     valve_amplitude: 310, valve_frequency: 0.048, p_min: 57, p_max: 160, ramp_up: 50,
     ramp_down: 50}
  - {name: U7, cost_fixed: 502.7, cost_linear: 16.51, cost_quadratic: 0.00211, valve_amplitude: 300,
     valve_frequency: 0.086, p_min: 20, p_max: 130, ramp_up: 30, ramp_down: 30}
  - {name: U8, cost_fixed: 639.4, cost_linear: 23.23, cost_quadratic: 0.0048, valve_amplitude: 340,
     valve_frequency: 0.082, p_min: 47, p_max: 120, ramp_up: 30, ramp_down: 30}
  - {name: U9, cost_fixed: 455.6, cost_linear: 19.58, cost_quadratic: 0.10908, valve_amplitude: 270,
     valve_frequency: 0.098, p_min: 20, p_max: 80, ramp_up: 30, ramp_down: 30}
  - {name: U10, cost_fixed: 692.4, cost_linear: 22.54, cost_quadratic: 0.00951,
     valve_amplitude: 380, valve_frequency: 0.094, p_min: 55, p_max: 55, ramp_up: 30, ramp_down: 30}
  - {name: U11, cost_fixed: 958.2, cost_linear: 21.6, cost_quadratic: 0.00043, valve_amplitude: 450,
     valve_frequency: 0.041, p_min: 150, p_max: 470, ramp_up: 80, ramp_down: 80}
  - {name: U12, cost_fixed: 1313.6, cost_linear: 21.05, cost_quadratic: 0.00063,
     valve_amplitude: 600, valve_frequency: 0.036, p_min: 135, p_max: 460, ramp_up: 80,
     ramp_down: 80}
  - {name: U13, cost_fixed: 604.97, cost_linear: 20.81, cost_quadratic: 0.00039,
     valve_amplitude: 320, valve_frequency: 0.028, p_min: 73, p_max: 340, ramp_up: 80,
     ramp_down: 80}
  - {name: U14, cost_fixed: 471.6, cost_linear: 23.9, cost_quadratic: 0.0007, valve_amplitude: 260,
     valve_frequency: 0.052, p_min: 60, p_max: 300, ramp_up: 50, ramp_down: 50}
  - {name: U15, cost_fixed: 480.29, cost_linear: 21.62, cost_quadratic: 0.00079,
     valve_amplitude: 280, valve_frequency: 0.063, p_min: 73, p_max: 243, ramp_up: 50,
     ramp_down: 50}
  - {name: U16, cost_fixed: 601.75, cost_linear: 17.87, cost_quadratic: 0.00056,
     valve_amplitude: 310, valve_frequency: 0.048, p_min: 57, p_max: 160, ramp_up: 50,
     ramp_down: 50}
  - {name: U17, cost_fixed: 502.7, cost_linear: 16.51, cost_quadratic: 0.00211,
     valve_amplitude: 300, valve_frequency: 0.086, p_min: 20, p_max: 130, ramp_up: 30,
     ramp_down: 30}
  - {name: U18, cost_fixed: 639.4, cost_linear: 23.23, cost_quadratic: 0.0048, valve_amplitude: 340,
     valve_frequency: 0.082, p_min: 47, p_max: 120, ramp_up: 30, ramp_down: 30}
  - {name: U19, cost_fixed: 455.6, cost_linear: 19.58, cost_quadratic: 0.10908,
     valve_amplitude: 270, valve_frequency: 0.098, p_min: 20, p_max: 80, ramp_up: 30, ramp_down: 30}
  - {name: U20, cost_fixed: 692.4, cost_linear: 22.54, cost_quadratic: 0.00951,
     valve_amplitude: 380, valve_frequency: 0.094, p_min: 55, p_max: 55, ramp_up: 30, ramp_down: 30}
  - {name: U21, cost_fixed: 958.2, cost_linear: 21.6, cost_quadratic: 0.00043, valve_amplitude: 450,
     valve_frequency: 0.041, p_min: 150, p_max: 470, ramp_up: 80, ramp_down: 80}
  - {name: U22, cost_fixed: 1313.6, cost_linear: 21.05, cost_quadratic: 0.00063,
     valve_amplitude: 600, valve_frequency: 0.036, p_min: 135, p_max: 460, ramp_up: 80,
     ramp_down: 80}
  - {name: U23, cost_fixed: 604.97, cost_linear: 20.81, cost_quadratic: 0.00039,
     valve_amplitude: 320, valve_frequency: 0.028, p_min: 73, p_max: 340, ramp_up: 80,
     ramp_down: 80}
  - {name: U24, cost_fixed: 471.6, cost_linear: 23.9, cost_quadratic: 0.0007, valve_amplitude: 260,
     valve_frequency: 0.052, p_min: 60, p_max: 300, ramp_up: 50, ramp_down: 50}
  - {name: U25, cost_fixed: 480.29, cost_linear: 21.62, cost_quadratic: 0.00079,
     valve_amplitude: 280, valve_frequency: 0.063, p_min: 73, p_max: 243, ramp_up: 50,
     ramp_down: 50}
  - {name: U26, cost_fixed: 601.75, cost_linear: 17.87, cost_quadratic: 0.00056,
     valve_amplitude: 310, valve_frequency: 0.048, p_min: 57, p_max: 160, ramp_up: 50,
     ramp_down: 50}
  - {name: U27, cost_fixed: 502.7, cost_linear: 16.51, cost_quadratic: 0.00211,
     valve_amplitude: 300, valve_frequency: 0.086, p_min: 20, p_max: 130, ramp_up: 30,
     ramp_down: 30}
  - {name: U28, cost_fixed: 639.4, cost_linear: 23.23, cost_quadratic: 0.0048, valve_amplitude: 340,
     valve_frequency: 0.082, p_min: 47, p_max: 120, ramp_up: 30, ramp_down: 30}
  - {name: U29, cost_fixed: 455.6, cost_linear: 19.58, cost_quadratic: 0.10908,
     valve_amplitude: 270, valve_frequency: 0.098, p_min: 20, p_max: 80, ramp_up: 30, ramp_down: 30}
  - {name: U30, cost_fixed: 692.4, cost_linear: 22.54, cost_quadratic: 0.00951,
     valve_amplitude: 380, valve_frequency: 0.094, p_min: 55, p_max: 55, ramp_up: 30, ramp_down: 30}
  - {name: U31, cost_fixed: 958.2, cost_linear: 21.6, cost_quadratic: 0.00043, valve_amplitude: 450,
     valve_frequency: 0.041, p_min: 150, p_max: 470, ramp_up: 80, ramp_down: 80}
  - {name: U32, cost_fixed: 1313.6, cost_linear: 21.05, cost_quadratic: 0.00063,
     valve_amplitude: 600, valve_frequency: 0.036, p_min: 135, p_max: 460, ramp_up: 80,
     ramp_down: 80}
  - {name: U33, cost_fixed: 604.97, cost_linear: 20.81, cost_quadratic: 0.00039,
     valve_amplitude: 320, valve_frequency: 0.028, p_min: 73, p_max: 340, ramp_up: 80,
     ramp_down: 80}
  - {name: U34, cost_fixed: 471.6, cost_linear: 23.9, cost_quadratic: 0.0007, valve_amplitude: 260,
     valve_frequency: 0.052, p_min: 60, p_max: 300, ramp_up: 50, ramp_down: 50}
  - {name: U35, cost_fixed: 480.29, cost_linear: 21.62, cost_quadratic: 0.00079,
     valve_amplitude: 280, valve_frequency: 0.063, p_min: 73, p_max: 243, ramp_up: 50,
     ramp_down: 50}
  - {name: U36, cost_fixed: 601.75, cost_linear: 17.87, cost_quadratic: 0.00056,
     valve_amplitude: 310, valve_frequency: 0.048, p_min: 57, p_max: 160, ramp_up: 50,
     ramp_down: 50}
  - {name: U37, cost_fixed: 502.7, cost_linear: 16.51, cost_quadratic: 0.00211,
     valve_amplitude: 300, valve_frequency: 0.086, p_min: 20, p_max: 130, ramp_up: 30,
     ramp_down: 30}
  - {name: U38, cost_fixed: 639.4, cost_linear: 23.23, cost_quadratic: 0.0048, valve_amplitude: 340,
     valve_frequency: 0.082, p_min: 47, p_max: 120, ramp_up: 30, ramp_down: 30}
  - {name: U39, cost_fixed: 455.6, cost_linear: 19.58, cost_quadratic: 0.10908,
     valve_amplitude: 270, valve_frequency: 0.098, p_min: 20, p_max: 80, ramp_up: 30, ramp_down: 30}
  - {name: U40, cost_fixed: 692.4, cost_linear: 22.54, cost_quadratic: 0.00951,
     valve_amplitude: 380, valve_frequency: 0.094, p_min: 55, p_max: 55, ramp_up: 30, ramp_down: 30}
  - {name: U41, cost_fixed: 958.2, cost_linear: 21.6, cost_quadratic: 0.00043, valve_amplitude: 450,
     valve_frequency: 0.041, p_min: 150, p_max: 470, ramp_up: 80, ramp_down: 80}
  - {name: U42, cost_fixed: 1313.6, cost_linear: 21.05, cost_quadratic: 0.00063,
     valve_amplitude: 600, valve_frequency: 0.036, p_min: 135, p_max: 460, ramp_up: 80,
     ramp_down: 80}
  - {name: U43, cost_fixed: 604.97, cost_linear: 20.81, cost_quadratic: 0.00039,
     valve_amplitude: 320, valve_frequency: 0.028, p_min: 73, p_max: 340, ramp_up: 80,
     ramp_down: 80}
  - {name: U44, cost_fixed: 471.6, cost_linear: 23.9, cost_quadratic: 0.0007, valve_amplitude: 260,
     valve_frequency: 0.052, p_min: 60, p_max: 300, ramp_up: 50, ramp_down: 50}
  - {name: U45, cost_fixed: 480.29, cost_linear: 21.62, cost_quadratic: 0.00079,
     valve_amplitude: 280, valve_frequency: 0.063, p_min: 73, p_max: 243, ramp_up: 50,
     ramp_down: 50}
  - {name: U46, cost_fixed: 601.75, cost_linear: 17.87, cost_quadratic: 0.00056,
     valve_amplitude: 310, valve_frequency: 0.048, p_min: 57, p_max: 160, ramp_up: 50,
     ramp_down: 50}
  - {name: U47, cost_fixed: 502.7, cost_linear: 16.51, cost_quadratic: 0.00211,
     valve_amplitude: 300, valve_frequency: 0.086, p_min: 20, p_max: 130, ramp_up: 30,
     ramp_down: 30}
  - {name: U48, cost_fixed: 639.4, cost_linear: 23.23, cost_quadratic: 0.0048, valve_amplitude: 340,
     valve_frequency: 0.082, p_min: 47, p_max: 120, ramp_up: 30, ramp_down: 30}
  - {name: U49, cost_fixed: 455.6, cost_linear: 19.58, cost_quadratic: 0.10908,
     valve_amplitude: 270, valve_frequency: 0.098, p_min: 20, p_max: 80, ramp_up: 30, ramp_down: 30}
  - {name: U50, cost_fixed: 692.4, cost_linear: 22.54, cost_quadratic: 0.00951,
     valve_amplitude: 380, valve_frequency: 0.094, p_min: 55, p_max: 55, ramp_up: 30, ramp_down: 30}
  - {name: U51, cost_fixed: 958.2, cost_linear: 21.6, cost_quadratic: 0.00043, valve_amplitude: 450,
     valve_frequency: 0.041, p_min: 150, p_max: 470, ramp_up: 80, ramp_down: 80}
  - {name: U52, cost_fixed: 1313.6, cost_linear: 21.05, cost_quadratic: 0.00063,
     valve_amplitude: 600, valve_frequency: 0.036, p_min: 135, p_max: 460, ramp_up: 80,
     ramp_down: 80}
  - {name: U53, cost_fixed: 604.97, cost_linear: 20.81, cost_quadratic: 0.00039,
     valve_amplitude: 320, valve_frequency: 0.028, p_min: 73, p_max: 340, ramp_up: 80,
     ramp_down: 80}
  - {name: U54, cost_fixed: 471.6, cost_linear: 23.9, cost_quadratic: 0.0007, valve_amplitude: 260,
     valve_frequency: 0.052, p_min: 60, p_max: 300, ramp_up: 50, ramp_down: 50}
  - {name: U55, cost_fixed: 480.29, cost_linear: 21.62, cost_quadratic: 0.00079,
     valve_amplitude: 280, valve_frequency: 0.063, p_min: 73, p_max: 243, ramp_up: 50,
     ramp_down: 50}
  - {name: U56, cost_fixed: 601.75, cost_linear: 17.87, cost_quadratic: 0.00056,
     valve_amplitude: 310, valve_frequency: 0.048, p_min: 57, p_max: 160, ramp_up: 50,
     ramp_down: 50}
  - {name: U57, cost_fixed: 502.7, cost_linear: 16.51, cost_quadratic: 0.00211,
     valve_amplitude: 300, valve_frequency: 0.086, p_min: 20, p_max: 130, ramp_up: 30,
     ramp_down: 30}
  - {name: U58, cost_fixed: 639.4, cost_linear: 23.23, cost_quadratic: 0.0048, valve_amplitude: 340,
     valve_frequency: 0.082, p_min: 47, p_max: 120, ramp_up: 30, ramp_down: 30}
  - {name: U59, cost_fixed: 455.6, cost_linear: 19.58, cost_quadratic: 0.10908,
     valve_amplitude: 270, valve_frequency: 0.098, p_min: 20, p_max: 80, ramp_up: 30, ramp_down: 30}
  - {name: U60, cost_fixed: 692.4, cost_linear: 22.54, cost_quadratic: 0.00951,
     valve_amplitude: 380, valve_frequency: 0.094, p_min: 55, p_max: 55, ramp_up: 30, ramp_down: 30}
  - {name: U61, cost_fixed: 958.2, cost_linear: 21.6, cost_quadratic: 0.00043, valve_amplitude: 450,
     valve_frequency: 0.041, p_min: 150, p_max: 470, ramp_up: 80, ramp_down: 80}
  - {name: U62, cost_fixed: 1313.6, cost_linear: 21.05, cost_quadratic: 0.00063,
     valve_amplitude: 600, valve_frequency: 0.036, p_min: 135, p_max: 460, ramp_up: 80,
     ramp_down: 80}
  - {name: U63, cost_fixed: 604.97, cost_linear: 20.81, cost_quadratic: 0.00039,
     valve_amplitude: 320, valve_frequency: 0.028, p_min: 73, p_max: 340, ramp_up: 80,
     ramp_down: 80}
  - {name: U64, cost_fixed: 471.6, cost_linear: 23.9, cost_quadratic: 0.0007, valve_amplitude: 260,
     valve_frequency: 0.052, p_min: 60, p_max: 300, ramp_up: 50, ramp_down: 50}
  - {name: U65, cost_fixed: 480.29, cost_linear: 21.62, cost_quadratic: 0.00079,
     valve_amplitude: 280, valve_frequency: 0.063, p_min: 73, p_max: 243, ramp_up: 50,
     ramp_down: 50}
  - {name: U66, cost_fixed: 601.75, cost_linear: 17.87, cost_quadratic: 0.00056,
     valve_amplitude: 310, valve_frequency: 0.048, p_min: 57, p_max: 160, ramp_up: 50,
     ramp_down: 50}
  - {name: U67, cost_fixed: 502.7, cost_linear: 16.51, cost_quadratic: 0.00211,
     valve_amplitude: 300, valve_frequency: 0.086, p_min: 20, p_max: 130, ramp_up: 30,
     ramp_down: 30}
  - {name: U68, cost_fixed: 639.4, cost_linear: 23.23, cost_quadratic: 0.0048, valve_amplitude: 340,
     valve_frequency: 0.082, p_min: 47, p_max: 120, ramp_up: 30, ramp_down: 30}
  - {name: U69, cost_fixed: 455.6, cost_linear: 19.58, cost_quadratic: 0.10908,
     valve_amplitude: 270, valve_frequency: 0.098, p_min: 20, p_max: 80, ramp_up: 30, ramp_down: 30}
  - {name: U70, cost_fixed: 692.4, cost_linear: 22.54, cost_quadratic: 0.00951,
     valve_amplitude: 380, valve_frequency: 0.094, p_min: 55, p_max: 55, ramp_up: 30, ramp_down: 30}
  - {name: U71, cost_fixed: 958.2, cost_linear: 21.6, cost_quadratic: 0.00043, valve_amplitude: 450,
     valve_frequency: 0.041, p_min: 150, p_max: 470, ramp_up: 80, ramp_down: 80}
  - {name: U72, cost_fixed: 1313.6, cost_linear: 21.05, cost_quadratic: 0.00063,
     valve_amplitude: 600, valve_frequency: 0.036, p_min: 135, p_max: 460, ramp_up: 80,
     ramp_down: 80}
  - {name: U73, cost_fixed: 604.97, cost_linear: 20.81, cost_quadratic: 0.00039,
     valve_amplitude: 320, valve_frequency: 0.028, p_min: 73, p_max: 340, ramp_up: 80,
     ramp_down: 80}
  - {name: U74, cost_fixed: 471.6, cost_linear: 23.9, cost_quadratic: 0.0007, valve_amplitude: 260,
     valve_frequency: 0.052, p_min: 60, p_max: 300, ramp_up: 50, ramp_down: 50}
  - {name: U75, cost_fixed: 480.29, cost_linear: 21.62, cost_quadratic: 0.00079,
     valve_amplitude: 280, valve_frequency: 0.063, p_min: 73, p_max: 243, ramp_up: 50,
     ramp_down: 50}
  - {name: U76, cost_fixed: 601.75, cost_linear: 17.87, cost_quadratic: 0.00056,
     valve_amplitude: 310, valve_frequency: 0.048, p_min: 57, p_max: 160, ramp_up: 50,
     ramp_down: 50}
  - {name: U77, cost_fixed: 502.7, cost_linear: 16.51, cost_quadratic: 0.00211,
     valve_amplitude: 300, valve_frequency: 0.086, p_min: 20, p_max: 130, ramp_up: 30,
     ramp_down: 30}
  - {name: U78, cost_fixed: 639.4, cost_linear: 23.23, cost_quadratic: 0.0048, valve_amplitude: 340,
     valve_frequency: 0.082, p_min: 47, p_max: 120, ramp_up: 30, ramp_down: 30}
  - {name: U79, cost_fixed: 455.6, cost_linear: 19.58, cost_quadratic: 0.10908,
     valve_amplitude: 270, valve_frequency: 0.098, p_min: 20, p_max: 80, ramp_up: 30, ramp_down: 30}
  - {name: U80, cost_fixed: 692.4, cost_linear: 22.54, cost_quadratic: 0.00951,
     valve_amplitude: 380, valve_frequency: 0.094, p_min: 55, p_max: 55, ramp_up: 30, ramp_down: 30}
  - {name: U81, cost_fixed: 958.2, cost_linear: 21.6, cost_quadratic: 0.00043, valve_amplitude: 450,
     valve_frequency: 0.041, p_min: 150, p_max: 470, ramp_up: 80, ramp_down: 80}
  - {name: U82, cost_fixed: 1313.6, cost_linear: 21.05, cost_quadratic: 0.00063,
     valve_amplitude: 600, valve_frequency: 0.036, p_min: 135, p_max: 460, ramp_up: 80,
     ramp_down: 80}
  - {name: U83, cost_fixed: 604.97, cost_linear: 20.81, cost_quadratic: 0.00039,
     valve_amplitude: 320, valve_frequency: 0.028, p_min: 73, p_max: 340, ramp_up: 80,
     ramp_down: 80}
  - {name: U84, cost_fixed: 471.6, cost_linear: 23.9, cost_quadratic: 0.0007, valve_amplitude: 260,
     valve_frequency: 0.052, p_min: 60, p_max: 300, ramp_up: 50, ramp_down: 50}
  - {name: U85, cost_fixed: 480.29, cost_linear: 21.62, cost_quadratic: 0.00079,
     valve_amplitude: 280, valve_frequency: 0.063, p_min: 73, p_max: 243, ramp_up: 50,
     ramp_down: 50}
  - {name: U86, cost_fixed: 601.75, cost_linear: 17.87, cost_quadratic: 0.00056,
     valve_amplitude: 310, valve_frequency: 0.048, p_min: 57, p_max: 160, ramp_up: 50,
     ramp_down: 50}
  - {name: U87, cost_fixed: 502.7, cost_linear: 16.51, cost_quadratic: 0.00211,
     valve_amplitude: 300, valve_frequency: 0.086, p_min: 20, p_max: 130, ramp_up: 30,
     ramp_down: 30}
  - {name: U88, cost_fixed: 639.4, cost_linear: 23.23, cost_quadratic: 0.0048, valve_amplitude: 340,
     valve_frequency: 0.082, p_min: 47, p_max: 120, ramp_up: 30, ramp_down: 30}
  - {name: U89, cost_fixed: 455.6, cost_linear: 19.58, cost_quadratic: 0.10908,
     valve_amplitude: 270, valve_frequency: 0.098, p_min: 20, p_max: 80, ramp_up: 30, ramp_down: 30}
  - {name: U90, cost_fixed: 692.4, cost_linear: 22.54, cost_quadratic: 0.00951,
     valve_amplitude: 380, valve_frequency: 0.094, p_min: 55, p_max: 55, ramp_up: 30, ramp_down: 30}
  - {name: U91, cost_fixed: 958.2, cost_linear: 21.6, cost_quadratic: 0.00043, valve_amplitude: 450,
     valve_frequency: 0.041, p_min: 150, p_max: 470, ramp_up: 80, ramp_down: 80}
  - {name: U92, cost_fixed: 1313.6, cost_linear: 21.05, cost_quadratic: 0.00063,
     valve_amplitude: 600, valve_frequency: 0.036, p_min: 135, p_max: 460, ramp_up: 80,
     ramp_down: 80}
  - {name: U93, cost_fixed: 604.97, cost_linear: 20.81, cost_quadratic: 0.00039,
     valve_amplitude: 320, valve_frequency: 0.028, p_min: 73, p_max: 340, ramp_up: 80,
     ramp_down: 80}
  - {name: U94, cost_fixed: 471.6, cost_linear: 23.9, cost_quadratic: 0.0007, valve_amplitude: 260,
     valve_frequency: 0.052, p_min: 60, p_max: 300, ramp_up: 50, ramp_down: 50}
  - {name: U95, cost_fixed: 480.29, cost_linear: 21.62, cost_quadratic: 0.00079,
     valve_amplitude: 280, valve_frequency: 0.063, p_min: 73, p_max: 243, ramp_up: 50,
     ramp_down: 50}
  - {name: U96, cost_fixed: 601.75, cost_linear: 17.87, cost_quadratic: 0.00056,
     valve_amplitude: 310, valve_frequency: 0.048, p_min: 57, p_max: 160, ramp_up: 50,
     ramp_down: 50}
  - {name: U97, cost_fixed: 502.7, cost_linear: 16.51, cost_quadratic: 0.00211,
     valve_amplitude: 300, valve_frequency: 0.086, p_min: 20, p_max: 130, ramp_up: 30,
     ramp_down: 30}
  - {name: U98, cost_fixed: 639.4, cost_linear: 23.23, cost_quadratic: 0.0048, valve_amplitude: 340,
     valve_frequency: 0.082, p_min: 47, p_max: 120, ramp_up: 30, ramp_down: 30}
  - {name: U99, cost_fixed: 455.6, cost_linear: 19.58, cost_quadratic: 0.10908,
     valve_amplitude: 270, valve_frequency: 0.098, p_min: 20, p_max: 80, ramp_up: 30, ramp_down: 30}
  - {name: U100, cost_fixed: 692.4, cost_linear: 22.54, cost_quadratic: 0.00951,
     valve_amplitude: 380, valve_frequency: 0.094, p_min: 55, p_max: 55, ramp_up: 30, ramp_down: 30}
