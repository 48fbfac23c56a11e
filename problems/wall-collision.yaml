# A dam break carries a tracer to a wall that starts dry (Skevington 2021, test 5.2). The tracer's
# wave stands still there, so only the forcing brings phi at the wall to 2: try scheme.forcing=0.
title: Dam break against a wall, with a tracer
model: {name: shallow-water, tracer: true}
parameters: {g: 1}
domain: {left: 0, right: 1, cells: 1000}
initial: {h: if(x < 0.5, 1, 0), u: 0, phi: if(x < 0.5, 2, 0)}
left: wall
right: wall
time: {end: 1}
output: {every: 0.2, trace: 0.01}
exact: {phi: 2}
