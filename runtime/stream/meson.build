runtime_sources += files(
  'command.c',
  'descriptor.c',
  'edit.c',
  'input.c',
  'output.c',
  'preference.c',
  'progress.c',
  'status.c',
  'stream.c',
  'supply.c',
  'table.c',
)
