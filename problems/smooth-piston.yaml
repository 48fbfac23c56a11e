# A piston on a stiffening spring holds back still water, and its catch is eased off smoothly. The end
# moves, and its conditions are nonlinear and differential-algebraic.
title: A smoothly started piston, at high order
model: shallow-water
parameters: {g: 1}
define:
  release: if(t > 0, exp(-1 / t), 0)
domain: {left: 0, right: 2, cells: 100}
initial: {h: 1, u: 0}
left: wall
right:
  - u = x'
  - x'' = g * (h^2 - 1 + release) / 2 - (x - 2)^3
scheme: {space: weno5}
time: {end: 3}
