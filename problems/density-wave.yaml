# Zhao, Huang and Ruuth (2020), section 5.3.1.
title: A wave of density in a stream of gas, at high order
model: euler
domain: {left: -pi, right: pi, cells: 160}
initial: {rho: 1 + 0.2 * sin(x), u: 1, p: 2}
left: [rho = 1 + 0.2 * sin(t), u = 1]
right: [rho = 1 + 0.2 * sin(t)]
scheme: {space: weno5, extrapolation: lagrange}
time: {end: 2, method: ssprk3, cfl: 0.6}
exact: {rho: 1 + 0.2 * sin(x - t)}
