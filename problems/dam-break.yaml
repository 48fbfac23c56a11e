# Stoker's dam break onto a wet bed: a fan to the left, a bore to the right. The benchmark runs it.
title: Wet dam break
model: shallow-water
parameters: {g: 1, shallow: 0.1}
define:
  fan_speed(d): 2 - 2 * sqrt(d)
  middle: root(d, fan_speed(d) = (d - shallow) * sqrt((1 / d + 1 / shallow) / 2), shallow, 1)
  bore_speed: middle * fan_speed(middle) / (middle - shallow)
  ray: (x - 0.5) / t
domain: {left: 0, right: 1, cells: 1000}
initial: {h: if(x < 0.5, 1, shallow), u: 0}
left: wall
right: wall
time: {end: 0.4}
exact:
  h: if(ray < bore_speed, max(sqrt(middle), min(1, (2 - ray) / 3))^2, shallow)
