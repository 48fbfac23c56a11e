# Gary (1975), equation (1), by his scheme C. Scheme D has closure: 4, and B has central2. Scheme A is
# B with no condition: left: open and scheme.forced: all.
title: One-sided closures of central differences
model: advection
domain: {left: 0, right: pi, cells: 21}
initial: {u: sin(x)}
left: [u = sin(-t)]
right: open
scheme: {space: central4, closure: 3, stages: conventional}
time: {end: 2 * pi, method: rkf45}
exact: {u: sin(x - t)}
