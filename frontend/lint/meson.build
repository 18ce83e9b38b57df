frontend_sources += files('expressions.c', 'lint.c', 'uses.c', 'variables.c')
