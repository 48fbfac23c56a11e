# A paddle whose position is prescribed sends waves down a flume and out of its far end.
title: A piston wavemaker
model: shallow-water
parameters: {stroke: 0.02, period: 4}
domain: {left: 0, right: 10, cells: 400}
initial: {h: 0.5, u: 0}
left:
  - x = stroke / 2 * (1 - cos(2 * pi * t / period))
  - u = x'
right: open
time: {end: 12}
output: {every: 2, trace: 0.1, gauges: {middle: 5}}
