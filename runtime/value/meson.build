runtime_sources += files(
  'case.c',
  'character_index.c',
  'characters.c',
  'context.c',
  'convert.c',
  'dynamic.c',
  'join.c',
  'long_string.c',
  'number_integer.c',
  'number_parse.c',
  'special_table.c',
  'string.c',
)
