runtime_sources += files(
  'expansion.c',
  'format.c',
  'localised.c',
  'numeric.c',
  'spec.c',
)
