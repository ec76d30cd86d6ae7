# A SCARA whose lift comes first. The lengths and the stroke are placeholders.
format: 1
name: scara_prr
convention: standard
units: {length: m, angle: deg}
parameters: {a1: 0.2, a2: 0.25, d: 0.05}
joints:
  - {theta: 0,  d: q1, a: a1, alpha: 0,   limits: [0.1, 0.5],  max_velocity: 0.2}
  - {theta: q2, d: 0,  a: a2, alpha: 0,   limits: [-180, 180], max_velocity: 90}
  - {theta: q3, d: -d, a: 0,  alpha: 180, limits: [-180, 180], max_velocity: 180}
poses:
  home: [0.3, 0, 0]
  rest: [0.1, 0, 0]
gripper: {max_opening: 0.04, max_velocity: 0.06}
