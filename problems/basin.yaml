# A hump of water runs down a channel and into a basin, whose level H is an unknown of the end.
title: A channel that fills a basin
model: shallow-water
parameters: {area: 20}
domain: {left: 0, right: 100, cells: 400}
initial: {h: 1 + 0.1 * exp(-((x - 30) / 8)^2), u: 0}
left: wall
right:
  state: {H: 1}
  conditions:
    - h = H
    - area * H' = q
time: {end: 60}
output: {every: 10, trace: 0.5}
