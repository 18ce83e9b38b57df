runtime_sources += files(
  'environment.c',
  'handover.c',
  'indirect.c',
  'linkage.c',
  'operations.c',
  'runtime.c',
  'special.c',
  'stack.c',
)
foreach folder : ['array', 'base', 'builtin', 'csv', 'extension', 'format', 'parallel', 'record', 'regex', 'stream', 'table', 'value']
  subdir(folder)
endforeach
