runtime_sources += files(
  'calculate.c',
  'fraction.c',
  'integer.c',
  'library.c',
  'number.c',
  'parse.c',
  'print.c',
  'state.c',
)
