# Universal Robots UR5 (CB series), from the maker's DH table: three parallel axes.
# The joints can turn +-360 degrees. One turn is kept here, so that a branch is one solution.
format: 1
name: ur5
convention: standard
units: {length: m, angle: deg}
parameters: {d1: 0.089159, a2: -0.425, a3: -0.39225, d4: 0.10915, d5: 0.09465, d6: 0.0823}
joints:
  - {theta: q1, d: d1, a: 0,  alpha: 90,  limits: [-180, 180], max_velocity: 180}
  - {theta: q2, d: 0,  a: a2, alpha: 0,   limits: [-180, 180], max_velocity: 180}
  - {theta: q3, d: 0,  a: a3, alpha: 0,   limits: [-180, 180], max_velocity: 180}
  - {theta: q4, d: d4, a: 0,  alpha: 90,  limits: [-180, 180], max_velocity: 180}
  - {theta: q5, d: d5, a: 0,  alpha: -90, limits: [-180, 180], max_velocity: 180}
  - {theta: q6, d: d6, a: 0,  alpha: 0,   limits: [-180, 180], max_velocity: 180}
poses:
  home: [0, -90, 90, -90, -90, 0]
  rest: [0, -90, 120, -120, -90, 0]
gripper: {max_opening: 0.085, max_velocity: 0.1}
