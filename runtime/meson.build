runtime_sources += files(
  'environment.c',
  'indirect.c',
  'lifecycle.c',
  'linkage.c',
  'operations.c',
  'special.c',
  'stack.c',
)
foreach folder : ['array', 'base', 'bignum', 'builtin', 'csv', 'extension', 'format', 'json', 'parallel', 'record', 'regex', 'stream', 'table', 'value']
  subdir(folder)
endforeach
