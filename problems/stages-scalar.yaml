# Pathria (1996), section 3.1. The solution is linear in x, so all the error comes from the steps.
# There are N + 1 nodes, and the paper's CFL number is N^2 / steps.
title: Stage conditions for a scalar law
model: {variables: [u], flux: [-u^2]}
domain: {left: 0, right: 1, cells: 11}
initial: {u: x / 4}
left: open
right: [u = 1 / (2 * (2 - t))]
scheme: {space: legendre, stages: consistent}
time: {end: 1, steps: 100}
exact: {u: x / (2 * (2 - t))}
