python = import('python').find_installation(required: false, disabler: true)

# The package reads this to find the library that was installed with it.
library_note = configure_file(
  input: 'library.txt.in',
  output: 'library.txt',
  configuration: {'path': get_option('prefix') / get_option('libdir') / 'libbrink.so.0'},
)
python.install_sources(
  'brink/__init__.py',
  'brink/_library.py',
  'brink/py.typed',
  'brink/results.py',
  'brink/running.py',
  library_note,
  subdir: 'brink',
  pure: true,
)
