runtime_sources += files('characters.c', 'file.c', 'math.c', 'state.c', 'text.c', 'time.c')
