# A scene for the CAPAX-5R: a block to pick up, and a post in the way.
format: 1
units: {length: mm, angle: deg}
floor: 0
obstacles:
  - {name: block, box: [20, 20, 20], xyz: [120, 100, 10], rpy: [0, 0, 39.8]}
  - {name: post, cylinder: {radius: 10, length: 120}, xyz: [-90, 130, 60]}
