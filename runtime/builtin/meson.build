runtime_sources += files('file.c', 'math.c', 'text.c', 'time.c')
