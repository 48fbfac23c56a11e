# The simple wave again, now driven by the slope of the surface at the left end, not its depth.
title: A condition on a gradient
model: shallow-water
parameters: {g: 1}
define:
  depth(s): 1 + sin(pi * s / 2) / 10
  launched: root(s, x = (t - s) * (3 * sqrt(depth(s)) - 2), t - 2, t + 1)
domain: {left: 0, right: 1, cells: 200}
initial: {h: depth(launched), u: 2 * sqrt(h) - 2}
left:
  - h_x = -depth(t)' / (3 * sqrt(depth(t)) - 2)
right: open
time: {end: 3}
output: {every: 1}
exact: {h: depth(launched), u: 2 * sqrt(h) - 2}
