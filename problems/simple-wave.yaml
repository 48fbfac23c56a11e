# A depth that rises and falls at the left sends a simple wave out through the right
# (Skevington 2021, test 5.3). The exact solution is the implicit equation (5.35).
title: Simple wave through a non-reflecting end
model: shallow-water
parameters: {g: 1}
define:
  depth(s): 1 + sin(pi * s / 2) / 10
  launched: root(s, x = (t - s) * (3 * sqrt(depth(s)) - 2), t - 2, t + 1)
domain: {left: 0, right: 1, cells: 1000}
initial: {h: depth(launched), u: 2 * sqrt(h) - 2}
left: [h = depth(t)]
right: open
time: {end: 4}
output: {every: 1}
exact: {h: depth(launched), u: 2 * sqrt(h) - 2}
