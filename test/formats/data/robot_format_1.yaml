format: 1
name: "bench arm"
convention: khalil
units: {length: mm, angle: deg}
parameters: {height: 300, L1: 200, bend: 30}
joints:
  - {alpha: 0,    d: 0,      theta: q1,       r: height,   limits: [-2.5 rad, 170], max_velocity: 1 rad/s, max_acceleration: 500, name: waist}
  - {alpha: bend, d: 0.5*L1, theta: 0,        r: 0}
  - {alpha: 60,   d: L1,     theta: 90,       r: -q2 + 50, limits: [0, 250],        max_velocity: 80}
  - {alpha: 0,    d: 0,      theta: -q3 - 45, r: 0,        max_velocity: 90}
base: {xyz: [10, 20, 30], rpy: [0, 0, 90]}
tool: {xyz: [0, 0, 80]}
poses:
  home: [0, 100, 0]
  rest: [170, 0, 45]
  "over the bin": [-90, 250, 0]
gripper: {max_opening: 55, max_velocity: 70, name: claw}
