frontend_sources += files('ast.c', 'name_table.c')
subdir('syntax')
subdir('names')
subdir('types')
