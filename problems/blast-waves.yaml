# Woodward and Colella (1984).
title: Two blast waves between walls
model: euler
domain: {left: 0, right: 1, cells: 800}
initial:
  rho: 1
  u: 0
  p: if(x < 0.1, 1000, if(x > 0.9, 100, 0.01))
left: wall
right: wall
time: {end: 0.038}
