# A lock of sand in suspension, in SI units: phi is the sand's share of the volume, and g is gravity
# times its excess density over water's. The front is that of Huppert and Simpson (1980) in a tank
# of depth H.
title: A lock release that drops its sand
model: {name: gravity-current, settling: 0.002}
parameters: {g: 9.81 * 1.65, H: 0.3}
domain: {left: 0, right: 0.15, cells: 400}
initial: {h: H, u: 0, phi: 0.01}
left: wall
right: {front: "min(1.19, 0.5 * (h / H)^(-1/3))"}
time: {end: 80}
output: {every: 10, trace: 0.5}
