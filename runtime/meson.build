runtime_sources += files(
  'environment.c',
  'indirect.c',
  'linkage.c',
  'operations.c',
  'runtime.c',
  'special.c',
  'stack.c',
)
foreach folder : ['array', 'base', 'builtin', 'csv', 'extension', 'format', 'record', 'regex', 'stream', 'value']
  subdir(folder)
endforeach
