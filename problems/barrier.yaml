# A dam break runs over a dry bed, and then over a barrier (Skevington 2021, test 5.1). It overtops
# supercritically until t = 0.541128.
title: Dam break over a barrier
model: shallow-water
parameters: {g: 1}
domain: {left: 0, right: 1, cells: 1000}
initial: {h: if(x < 0.5, 1, 0), u: 0}
left: wall
right: {weir: 0.5}
time: {end: 1}
output: {every: 0.1, trace: 0.01}
