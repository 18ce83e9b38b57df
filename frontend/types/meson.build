frontend_sources += files('definite.c', 'infer.c', 'report.c', 'survey.c', 'type.c')
