runtime_sources += files('math.c', 'text.c', 'time.c')
