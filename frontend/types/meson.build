frontend_sources += files(
  'definite.c',
  'demand.c',
  'expression.c',
  'infer.c',
  'instance.c',
  'join.c',
  'report.c',
  'survey.c',
  'type.c',
)
