air_gun = executable('air_gun', 'air_gun.c', c_args: strict_warnings, dependencies: [brink_dep, libm])
test('C example', air_gun)
