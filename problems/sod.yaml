# Sod (1978).
title: Sod's shock tube
model: euler
domain: {left: 0, right: 1, cells: 400}
initial:
  rho: if(x < 0.5, 1, 0.125)
  u: 0
  p: if(x < 0.5, 1, 0.1)
left: wall
right: wall
time: {end: 0.2}
