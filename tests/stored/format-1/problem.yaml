model: {name: gravity-current, settling: 0.02}
parameters: {g: 1}
domain: {left: 0, right: 1, cells: 8}
initial: {h: 1, u: 0, phi: 1}
left: wall
right: {front: 1.2}
time: {end: 4}
output: {every: 1, gauges: {far: 1.5}}
