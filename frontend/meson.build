frontend_sources += files('ast.c')
subdir('syntax')
subdir('names')
subdir('types')
