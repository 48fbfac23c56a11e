# The lock release with no back wall: a fan, then a uniform stream up to the front
# (Skevington 2021, test 5.4).
title: Semi-infinite lock
model: shallow-water
parameters: {g: 1, Fr: 1.2}
define:
  c_front: 2 / (2 + Fr)
  c_fan: (2 - (x - 1) / t) / 3
  c_exact: max(c_front, min(1, c_fan))
domain: {left: 0, right: 1, cells: 1000}
initial: {h: 1, u: 0}
left: open
right: {front: Fr}
time: {end: 2}
output: {every: 0.5}
exact: {h: c_exact^2, u: 2 - 2 * c_exact}
