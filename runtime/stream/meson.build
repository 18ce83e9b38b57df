runtime_sources += files(
  '../environment.c',
  'command.c',
  'descriptor.c',
  'edit.c',
  'input.c',
  'output.c',
  'preference.c',
  'progress.c',
  'stream.c',
  'supply.c',
  'table.c',
)
