# Unimation Puma 560: six axes with a spherical wrist and a shoulder offset.
# The table and the limits are those of Corke's Robotics Toolbox, so tool0 is the wrist centre.
# The speeds are placeholders.
format: 1
name: puma560
convention: standard
units: {length: m, angle: deg}
parameters: {d1: 0.67183, a2: 0.4318, a3: 0.0203, d3: 0.15005, d4: 0.4318}
joints:
  - {theta: q1, d: d1, a: 0,  alpha: 90,  limits: [-160, 160], max_velocity: 80}
  - {theta: q2, d: 0,  a: a2, alpha: 0,   limits: [-110, 110], max_velocity: 50}
  - {theta: q3, d: d3, a: a3, alpha: -90, limits: [-135, 135], max_velocity: 120}
  - {theta: q4, d: d4, a: 0,  alpha: 90,  limits: [-266, 266], max_velocity: 220}
  - {theta: q5, d: 0,  a: 0,  alpha: -90, limits: [-100, 100], max_velocity: 240}
  - {theta: q6, d: 0,  a: 0,  alpha: 0,   limits: [-266, 266], max_velocity: 220}
poses:
  home: [0, 30, -120, 0, -90, 0]
  rest: [0, -30, -120, 0, -30, 0]
