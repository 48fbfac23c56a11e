# A lock of dense fluid slumps along a channel, behind a front that obeys Benjamin's condition
# (Skevington 2021, test 5.4). The front is at x = 7.71837 when t = 10.
title: Lock-release gravity current
model: shallow-water
parameters: {g: 1, Fr: 1.2}
domain: {left: 0, right: 1, cells: 1000}
initial: {h: 1, u: 0}
left: wall
right:
  - u = x'
  - u = Fr * sqrt(g * h)
time: {end: 10}
output: {every: 1}
