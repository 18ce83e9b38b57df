runtime_sources += files(
  'format.c',
  'localised.c',
  'numeric.c',
  'spec.c',
)
