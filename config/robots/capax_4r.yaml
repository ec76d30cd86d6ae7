# The CAPAX-4R teaching arm: base turn, shoulder, elbow and roll.
# The lengths, ranges and speeds are placeholders. `capax calibrate` records a real arm's.
format: 1
name: capax_4r
convention: standard
units: {length: mm, angle: deg}
parameters: {L01: 60, L12: 40, L23: 105, L34: 60, L45: 90}
joints:
  - {theta: q1, d: L01 + L12, a: 0,   alpha: 90,  limits: [0, 180], max_velocity: 90}
  - {theta: q2, d: 0,         a: L23, alpha: 180, limits: [0, 180], max_velocity: 90}
  - {theta: q3, d: 0,         a: 0,   alpha: 90,  limits: [0, 180], max_velocity: 90}
  - {theta: q4, d: L34 + L45, a: 0,   alpha: 0,   limits: [0, 180], max_velocity: 90}
poses:
  home: [90, 90, 90, 90]
  rest: [90, 35, 175, 90]
gripper: {max_opening: 40, max_velocity: 60}
