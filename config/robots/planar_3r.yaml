# Three turns in the base plane. The lengths are placeholders.
format: 1
name: planar_3r
convention: standard
units: {length: m, angle: deg}
parameters: {a1: 0.3, a2: 0.2, a3: 0.1}
joints:
  - {theta: q1, d: 0, a: a1, alpha: 0, limits: [-180, 180], max_velocity: 90}
  - {theta: q2, d: 0, a: a2, alpha: 0, limits: [-180, 180], max_velocity: 90}
  - {theta: q3, d: 0, a: a3, alpha: 0, limits: [-180, 180], max_velocity: 90}
poses:
  home: [-30, 60, 30]
  rest: [-45, 120, 45]
gripper: {max_opening: 0.04, max_velocity: 0.06}
