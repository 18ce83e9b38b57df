# jitawk-bench is a link to its script, which Python follows to find the modules beside it.
bench_dir = get_option('datadir') / 'jitawk'
install_data('jitawk_bench.py', install_dir: bench_dir, install_mode: 'rwxr-xr-x')
foreach module : ['__init__', 'features', 'layout', 'measure', 'outputs', 'replay', 'results', 'script']
  install_data('harness' / module + '.py', install_dir: bench_dir / 'harness')
endforeach

bindir_to_bench = run_command(
  ['realpath', '-ms', '--relative-to', prefix / get_option('bindir'), prefix / bench_dir / 'jitawk_bench.py'],
  check: true,
)
install_symlink('jitawk-bench', pointing_to: bindir_to_bench.stdout().strip(), install_dir: get_option('bindir'))
