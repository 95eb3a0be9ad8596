name: eld3_850
description: Three units, one interval, valve points.
source: thesis of Van Hoorebeeck, Nonconvex and nonsmooth economic dispatch, Table A.2
reference:
  cost: 8234.0717
  kind: proven optimum
  source: thesis of Van Hoorebeeck, section 2.5 (printed as 8234; decimals by enumeration)
load: [850]
units:
  - {name: U1, cost_fixed: 561, cost_linear: 7.92, cost_quadratic: 0.001562, valve_amplitude: 300,
     valve_frequency: 0.0315, p_min: 100, p_max: 600}
  - {name: U2, cost_fixed: 310, cost_linear: 7.85, cost_quadratic: 0.00194, valve_amplitude: 200,
     valve_frequency: 0.042, p_min: 100, p_max: 400}
  - {name: U3, cost_fixed: 78, cost_linear: 7.97, cost_quadratic: 0.00482, valve_amplitude: 150,
     valve_frequency: 0.063, p_min: 50, p_max: 200}
