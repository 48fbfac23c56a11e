# Still water pushes a piston of unit mass. Until the reflection from the wall returns, the piston
# is at x = 1 + 2 t - 4 (s^(2/3) - 1), with s = 1 + 3 t / 4.
title: A piston that the water pushes
model: shallow-water
parameters: {g: 1, mass: 1}
domain: {left: 0, right: 1, cells: 100}
initial: {h: 1, u: 0}
left: wall
right:
  - u = x'
  - mass * x'' = g * h^2 / 2
time: {end: 1.5}
output: {every: 0.5, trace: 0.05}
