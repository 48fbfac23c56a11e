# The speed changes sign, so the inflow changes ends (Gary 1978, equation 8). Both ends offer a
# value, and each holds it only while the wave enters there.
title: Advection whose inflow changes ends
model: {name: advection, speed: cos(t), source: cos(x - t) * (cos(t) - 1)}
domain: {left: 0, right: pi, cells: 100}
initial: {u: sin(x)}
left: [u = sin(x - t)]
right: [u = sin(x - t)]
time: {end: 2 * pi}
exact: {u: sin(x - t)}
