# Steady subcritical flow over a smooth bump. Bernoulli's equation gives the depth.
title: Steady flow over a bump
model: {name: shallow-water, bed: 0.2 * exp(-(x - 10)^2 / 2)}
parameters: {Q: 4.42, D: 2}
define:
  energy(d): d + Q^2 / (2 * g * d^2)
  steady: root(d, energy(d) + z = energy(D), cbrt(Q^2 / g), 2 * D)
domain: {left: 0, right: 25, cells: 200}
initial: {eta: D, u: 0}
left: {inflow: Q}
right: {depth: D}
time: {end: 2000, steady: 1e-6}
exact: {h: steady, q: Q}
