# A flood enters a dry channel, fills the pool behind a weir, and spills over it. Units are SI.
title: A flood over a weir
model: {name: shallow-water, bed: survey(x), manning: 0.03}
parameters: {width: 12}
tables:
  hydrograph: {file: flood.csv, column: Discharge, scale: 1 / width}
  survey: [[0, 52.4], [300, 52.0], [650, 51.1], [1000, 50.8]]
domain: {left: 0, right: 1000, cells: 200}
initial: {h: 0, u: 0}
left: {inflow: hydrograph(t)}
right: {weir: 1.2}
time: {end: 4 * 3600}
output: {every: 1800, trace: 60, gauges: {bridge: 650}}
