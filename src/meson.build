headers = [public_headers, include_directories('.')]
source_arguments = strict_warnings + ['-DBRINK_VERSION="@0@"'.format(meson.project_version())]

libraries = [libm, jansson, dependency('yaml-0.1'), dependency('iconv'), dependency('lapacke'), dependency('blas')]
libraries += [dependency('openmp'), dependency('threads'), dependency('zlib'), dependency('netcdf')]
libraries += cc.find_library('csv', has_headers: 'csv.h')
foreach package : ['arkode', 'kinsol', 'ida', 'sunlinsolklu']
  libraries += cc.find_library('sundials_' + package)
endforeach
# SUNDIALS's KLU header includes klu.h, which most systems keep in a folder of its own.
foreach prefix : ['/usr', '/usr/local', '/opt/homebrew']
  if import('fs').is_file(prefix / 'include/suitesparse/klu.h')
    source_arguments += '-isystem' + prefix / 'include/suitesparse'
  endif
endforeach
libraries += cc.find_library('sundials_core', required: false) # SUNDIALS 7

# Each kernel is compiled once for each instruction set. The relaxed floating-point rules that let
# fmin, fmax and sqrt vectorise stay in these files, so that checks for NaN work everywhere else.
kernel_sources = files(
  'core/vector_kernel.c',
  'models/euler_kernel.c',
  'models/euler_run_kernel.c',
  'models/gravity_current_kernel.c',
  'models/shallow_water_kernel.c',
  'models/shallow_water_run_kernel.c',
  'models/text_system_kernel.c',
  'models/text_system_run_kernel.c',
  'space/central_upwind_kernel.c',
  'space/points_kernel.c',
  'space/weno_kernel.c',
)
kernel_arguments = ['-fopenmp-simd', '-fno-trapping-math']
relaxed_arguments = ['-ffinite-math-only', '-fno-signed-zeros']
instruction_sets = {'portable': []}
if host_machine.cpu_family() == 'x86_64'
  instruction_sets += {'avx2': ['-mavx2'], 'avx512': ['-mavx512f', '-mprefer-vector-width=512']}
endif
kernels = []
foreach isa, flags : instruction_sets
  foreach name, part : {'relaxed': [kernel_sources, relaxed_arguments], 'exact': ['expr/block_kernel.c', []]}
    kernels += static_library(
      '_'.join(name, 'kernels', isa),
      part[0],
      c_args: source_arguments + kernel_arguments + part[1] + flags + ['-DKERNEL_ISA=' + isa],
      include_directories: headers,
      gnu_symbol_visibility: 'hidden',
    )
  endforeach
endforeach

sources = files(
  'api/plot.c',
  'api/problem.c',
  'api/solver.c',
  'api/study.c',
  'boundary/characteristics.c',
  'boundary/end.c',
  'boundary/forecast.c',
  'boundary/modes.c',
  'boundary/position.c',
  'boundary/regime.c',
  'boundary/start.c',
  'boundary/stiffness.c',
  'boundary/trace.c',
  'boundary/user_rows.c',
  'core/archive.c',
  'core/arena.c',
  'core/decimal.c',
  'core/dense.c',
  'core/eigen.c',
  'core/error.c',
  'core/isa.c',
  'core/square.c',
  'core/stencil.c',
  'core/sum.c',
  'core/sundials.c',
  'core/team.c',
  'core/text.c',
  'core/vector.c',
  'dae/callback_equation.c',
  'dae/dae.c',
  'dae/equation.c',
  'dae/newton.c',
  'dae/projection.c',
  'dae/rows.c',
  'expr/block.c',
  'expr/breaks.c',
  'expr/cheapen.c',
  'expr/derive.c',
  'expr/graph.c',
  'expr/lexer.c',
  'expr/operation.c',
  'expr/parse.c',
  'expr/program.c',
  'expr/resolve.c',
  'expr/scope.c',
  'expr/table.c',
  'expr/tempo.c',
  'io/checkpoint.c',
  'io/csv.c',
  'io/decode.c',
  'io/document.c',
  'io/file.c',
  'io/glossary.c',
  'io/json.c',
  'io/letter_case.c',
  'io/moment.c',
  'io/netcdf.c',
  'io/numeral.c',
  'io/output_file.c',
  'io/problem.c',
  'io/problem_text.c',
  'io/read_end.c',
  'io/read_fields.c',
  'io/read_lumped.c',
  'io/read_model.c',
  'io/read_modes.c',
  'io/read_named_end.c',
  'io/read_offer.c',
  'io/read_scheme.c',
  'io/read_system.c',
  'io/read_tables.c',
  'io/read_time.c',
  'io/read_water.c',
  'io/reader.c',
  'io/result_tables.c',
  'io/results.c',
  'io/sameness.c',
  'io/sheet.c',
  'io/summary.c',
  'io/table_columns.c',
  'io/table_file.c',
  'io/table_layout.c',
  'io/table_readings.c',
  'io/table_rows.c',
  'io/yaml_tree.c',
  'models/callback_system.c',
  'models/euler.c',
  'models/gravity_current.c',
  'models/law.c',
  'models/law_run.c',
  'models/shallow_water.c',
  'models/shallow_water_edge.c',
  'models/shallow_water_ends.c',
  'models/text_system.c',
  'plot/diagram.c',
  'plot/figure.c',
  'plot/frames.c',
  'plot/gnuplot.c',
  'plot/histories.c',
  'plot/pictures.c',
  'plot/profiles.c',
  'plot/studies.c',
  'solver/archive.c',
  'solver/deposit.c',
  'solver/flow.c',
  'solver/flow_failure.c',
  'solver/flow_ghosts.c',
  'solver/flow_implicit.c',
  'solver/flow_nodes.c',
  'solver/flow_points.c',
  'solver/flow_review.c',
  'solver/initial.c',
  'solver/lumped.c',
  'solver/report.c',
  'solver/schedule.c',
  'solver/solver.c',
  'space/average.c',
  'space/central_upwind.c',
  'space/collocation.c',
  'space/grid.c',
  'space/jet.c',
  'space/points.c',
  'space/sleep.c',
  'space/sweep.c',
  'space/weno.c',
  'study/cases.c',
  'study/compare.c',
  'study/converge.c',
  'study/linearise.c',
  'study/stability.c',
  'study/study.c',
  'study/sweep.c',
  'study/sweep_table.c',
  'time/butcher.c',
  'time/erk.c',
  'time/events.c',
  'time/implicit.c',
  'time/jacobian.c',
  'time/methods.c',
  'time/stepper.c',
)

# The unit tests link this, to reach what the shared library hides.
internals = static_library(
  'internals',
  sources,
  c_args: source_arguments,
  include_directories: headers,
  dependencies: libraries,
  link_whole: kernels,
  gnu_symbol_visibility: 'hidden',
)
internals_dep = declare_dependency(
  link_with: internals,
  include_directories: headers,
  dependencies: libraries,
)

libbrink = shared_library(
  'brink',
  link_whole: internals,
  dependencies: libraries,
  soversion: 0,
  install: true,
)
brink_dep = declare_dependency(link_with: libbrink, include_directories: public_headers)

command_sources = files(
  'cli/arguments.c',
  'cli/diagnosis.c',
  'cli/digest.c',
  'cli/examples.c',
  'cli/launcher.c',
  'cli/main.c',
  'cli/progress.c',
  'cli/sweep.c',
  'cli/table.c',
)
