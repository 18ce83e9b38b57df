runtime_sources += files('convert.c', 'dynamic.c', 'number_integer.c', 'number_parse.c', 'string.c')
