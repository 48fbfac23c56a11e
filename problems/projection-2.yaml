# Test problem 4.2 of Skevington (2021): the system (4.31), with the solution (4.32).
title: "Projection test 4.2: a constraint with kinks"
model: dae
define:
  h1(s): s^3 / 3
  h2(s): 1 + (abs(4 * mod(s + 3/4, 1) - 2) - 1) / 2
  w: (h2(t) + 10 - y) / 10
initial: {x: sqrt(4 - y^2), y: h2(0)}
equations:
  - w * (x * x' + y * y') = h1(t)'
  - w * (h2(t) - y) = 0
time: {end: 1, steps: 100}
exact: {x: sqrt(2 * (h1(t) - h1(0)) + 4 - y^2), y: h2(t)}
