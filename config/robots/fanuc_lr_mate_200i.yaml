# FANUC LR Mate 200i: six axes with a spherical wrist.
# Dimensions, limits and speeds are those of ROS-Industrial's fanuc_lrmate200i_support.
format: 1
name: fanuc_lr_mate_200i
convention: khalil
units: {length: m, angle: rad}
parameters: {d2: 0.150, d3: 0.250, d4: 0.075, r4: 0.290}
joints:
  - {alpha: 0,     d: 0,  theta: q1,        r: 0,  limits: [-2.79, 2.79], max_velocity: 3.14}
  - {alpha: pi/2,  d: d2, theta: pi/2 - q2, r: 0,  limits: [-0.58, 2.65], max_velocity: 3.14}
  - {alpha: 0,     d: d3, theta: q3,        r: 0,  limits: [-2.61, 2.88], max_velocity: 3.93}
  - {alpha: pi/2,  d: d4, theta: -q4,       r: r4, limits: [-3.32, 3.32], max_velocity: 6.98}
  - {alpha: -pi/2, d: 0,  theta: q5,        r: 0,  limits: [-2.09, 2.09], max_velocity: 5.76}
  - {alpha: pi/2,  d: 0,  theta: -q6,       r: 0,  limits: [-6.28, 6.28], max_velocity: 8.38}
base: {xyz: [0, 0, 0.350]}
tool: {xyz: [0, 0, 0.080]}
poses:
  home: [0, 0, 0, 0, -pi/2, 0]
  rest: [0, 0, -pi/6, 0, -pi/3, 0]
gripper: {max_opening: 0.06, max_velocity: 0.1}
