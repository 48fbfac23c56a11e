python = import('python').find_installation(required: false)
if not python.found()
  subdir_done()
endif

# Meson's own choice on Debian is a folder that Python searches only under /usr.
find_folder = '''
import site, sys
lib = sys.argv[1].rstrip("/") + "/lib/"
searched = [folder for folder in site.getsitepackages() if folder.startswith(lib)]
print(searched[0] if searched else lib + "python%d.%d/site-packages" % sys.version_info[:2])
'''
folder = run_command(python, '-c', find_folder, get_option('prefix'), check: true).stdout().strip()

# The package reads this to find the library that was installed with it.
library_note = configure_file(
  input: 'library.txt.in',
  output: 'library.txt',
  configuration: {'path': get_option('prefix') / get_option('libdir') / 'libbrink.so.0'},
)
install_data(
  'brink/__init__.py',
  'brink/_library.py',
  'brink/py.typed',
  'brink/results.py',
  'brink/running.py',
  library_note,
  install_dir: folder / 'brink',
)
