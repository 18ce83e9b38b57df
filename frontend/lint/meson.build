frontend_sources += files('expressions.c', 'lint.c', 'undefined.c', 'uses.c', 'variables.c')
