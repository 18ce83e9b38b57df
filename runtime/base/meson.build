runtime_sources += files(
  'arena.c',
  'buffer.c',
  'byte_set.c',
  'caps.c',
  'escape.c',
  'memory.c',
  'report.c',
  'signature.c',
  'source.c',
  'suggest.c',
  'testing.c',
  'utf8.c',
)
