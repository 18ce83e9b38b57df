runtime_sources += files(
  'case.c',
  'characters.c',
  'context.c',
  'convert.c',
  'dynamic.c',
  'number_integer.c',
  'number_parse.c',
  'special_table.c',
  'string.c',
)
