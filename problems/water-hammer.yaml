# The head H and the velocity V in a pipe from a reservoir to a valve, in SI units. The valve shuts
# before the reflection returns, so without friction the head there rises by Joukowsky's a V0 / g.
title: Water hammer at a closing valve
parameters: {g: 9.81, a: 1200, L: 600, D: 0.5, f: 0.018, H0: 150, V0: 1, closing: 0.4}
define:
  slope: f * V0^2 / (2 * g * D)
  opening: max(1 - t / closing, 0)
model:
  variables: [H, V]
  flux: [a^2 / g * V, g * H]
  source: [0, -f * V * abs(V) / (2 * D)]
domain: {left: 0, right: L, cells: 200}
initial: {H: H0 - slope * x, V: V0}
left: [H = H0]
right: [V = opening * V0 * sqrt(H / (H0 - slope * L))]
time: {end: 6}
output: {every: 0.5, trace: 0.01}
