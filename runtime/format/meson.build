runtime_sources += files(
  'format.c',
  'grouping.c',
  'numeric.c',
  'spec.c',
)
