# A gate opens when the water is high and shuts when it has fallen, while a stream keeps filling it.
title: A gate that opens and shuts by itself
model: shallow-water
domain: {left: 0, right: 10, cells: 200}
initial: {h: 1, u: 0}
left: {inflow: 0.1}
right:
  modes:
    - name: shut
      conditions: [u = 0]
      switch: [{to: spilling, when: h > 1.2}]
    - name: spilling
      conditions: [q = 0.4 * h^1.5]
      switch: [{to: shut, when: h < 1.05}]
time: {end: 60}
output: {every: 10, trace: 0.1}
