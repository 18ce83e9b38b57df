runtime_sources += files('csv.c', 'header.c', 'rows.c', 'utf16.c')
