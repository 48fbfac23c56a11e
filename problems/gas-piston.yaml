# Lagrange's problem of the gun. Until the reflection from the breech returns, the piston's speed is
# 2 c / (gamma - 1) * (1 - s^((1 - gamma) / (1 + gamma))), where s = 1 + (gamma + 1) t / (2 c mass)
# and c = sqrt(gamma).
title: A piston that a gas drives
model: euler
parameters: {gamma: 1.4, mass: 1}
domain: {left: 0, right: 1, cells: 100}
initial: {rho: 1, u: 0, p: 1}
left: wall
right:
  - u = x'
  - mass * x'' = p
time: {end: 1}
output: {every: 0.25, trace: 0.05}
