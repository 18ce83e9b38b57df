runtime_sources += files(
  '../value/number_integer.c',
  '../value/number_parse.c',
  'format.c',
  'grouping.c',
  'numeric.c',
  'spec.c',
)
