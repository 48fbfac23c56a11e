project(
  'brink',
  'c',
  version: '0.1.0',
  meson_version: '>=1.0',
  default_options: ['c_std=c11', 'buildtype=release', 'warning_level=2'],
)

cc = meson.get_compiler('c')

# Without fused multiply-adds, every kernel gives the same bits and mirrored problems stay mirrored.
add_project_arguments('-D_XOPEN_SOURCE=700', '-ffp-contract=off', '-fno-math-errno', language: 'c')

strict_warnings = cc.get_supported_arguments(
  '-Wpedantic',
  '-Wconversion',
  '-Wshadow',
  '-Wformat=2',
  '-Wstrict-prototypes',
  '-Wmissing-prototypes',
  '-Wundef',
  '-Wvla',
)

libm = cc.find_library('m', required: false)
jansson = dependency('jansson')
public_headers = include_directories('include')

subdir('src')

# Linked statically, so that build/brink can be copied anywhere; it sees the public header alone.
brink = executable(
  'brink',
  command_sources,
  c_args: strict_warnings,
  include_directories: public_headers,
  link_with: internals,
  dependencies: [libm, jansson],
)

subdir('problems')
subdir('tests')
