# Zhao, Huang and Ruuth (2020), section 5.1.
title: A sine wave through an inflow, at high order
model: advection
domain: {left: -1, right: 1, cells: 160}
initial: {u: 0.25 + 0.5 * sin(pi * x)}
left: [u = 0.25 - 0.5 * sin(pi * (1 + t))]
right: open
scheme: {space: weno5, extrapolation: lagrange}
time: {end: 1, method: ssprk3, cfl: 0.6}
exact: {u: 0.25 + 0.5 * sin(pi * (x - t))}
