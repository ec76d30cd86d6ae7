# A cylindrical carrier (turn, lift, reach) with a spherical wrist.
# The strokes and the tool are placeholders.
format: 1
name: cylindrical_rpp
convention: khalil
units: {length: m, angle: deg}
joints:
  - {alpha: 0,   d: 0, theta: q1, r: 0,  limits: [-180, 180], max_velocity: 90}
  - {alpha: 0,   d: 0, theta: 0,  r: q2, limits: [0, 0.5],    max_velocity: 0.2}
  - {alpha: -90, d: 0, theta: 0,  r: q3, limits: [0.1, 0.5],  max_velocity: 0.2}
  - {alpha: 0,   d: 0, theta: q4, r: 0,  limits: [-180, 180], max_velocity: 180}
  - {alpha: 90,  d: 0, theta: q5, r: 0,  limits: [-180, 180], max_velocity: 180}
  - {alpha: -90, d: 0, theta: q6, r: 0,  limits: [-180, 180], max_velocity: 180}
tool: {xyz: [0, 0, 0.08]}
poses:
  home: [0, 0.3, 0.3, -90, 90, 0]
  rest: [0, 0.15, 0.2, -90, 90, 0]
gripper: {max_opening: 0.04, max_velocity: 0.06}
