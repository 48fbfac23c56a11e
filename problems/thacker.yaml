# Water sways in a parabolic bowl with a plane surface and two moving shores (Thacker 1981).
title: Thacker's bowl
model: {name: shallow-water, bed: ((x - 2)^2 - 1) / 2}
define:
  depth: max(0, (1 - (x - 2 + cos(sqrt(g) * t) / 2)^2) / 2)
domain: {left: 0, right: 4, cells: 400}
initial: {h: depth, u: 0}
left: wall
right: wall
time: {end: 2 * pi / sqrt(g)}
output: {every: pi / (2 * sqrt(g))}
exact: {h: depth, q: depth * sqrt(g) / 2 * sin(sqrt(g) * t)}
