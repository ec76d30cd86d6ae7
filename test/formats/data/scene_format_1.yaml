format: 1
units: {length: mm, angle: deg}
floor: -5
obstacles:
  - {name: mug, cylinder: {radius: 40, length: 90}, xyz: [0, 200, 45]}
  - {name: wall, box: [300, 10, 120], xyz: [-150, 100, 60], rpy: [0, 0, 30]}
  - name: ball
    sphere: 20.5
    xyz: [90, 150, 20]
