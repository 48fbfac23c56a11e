# Blood flow Q in an elastic artery of cross-section A, in SI units. It ends in a three-element
# Windkessel: a resistance R1, then a compliance C at the pressure P, which drains through R2.
title: An artery that ends in a Windkessel
parameters: {rho: 1060, beta: 2.5e6, A0: 4.5e-4, friction: 2.6e-4, R1: 1.2e7, R2: 1.1e8, C: 1e-8}
define:
  pressure: beta * (sqrt(A) - sqrt(A0))
  beat: 4e-4 * sin(pi * min(mod(t, 0.8) / 0.3, 1))^2
model:
  variables: [A, Q]
  flux: [Q, Q^2 / A + beta / (3 * rho) * A^1.5]
  source: [0, -friction * Q / A]
domain: {left: 0, right: 0.24, cells: 40}
initial: {A: A0, Q: 0}
left: [Q = beat]
right:
  state: {P: 0}
  conditions:
    - pressure = P + R1 * Q
    - C * P' = Q - P / R2
time: {end: 8}
output: {every: 0.8, trace: 0.01}
