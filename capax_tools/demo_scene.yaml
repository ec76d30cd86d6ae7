# The desk of `capax demo` and `capax view --scene demo`, for the CAPAX-5R.
format: 1
units: {length: mm, angle: deg}
floor: 0
obstacles:
  - {name: block, box: [20, 20, 20], xyz: [105, 105, 10], rpy: [0, 0, 45]}
  - {name: post, cylinder: {radius: 15, length: 100}, xyz: [0, 180, 50]}
  - {name: book, box: [150, 100, 25], xyz: [-190, 240, 12.5], rpy: [0, 0, 20]}
