runtime_sources += files('math.c', 'text.c', 'time.c', 'time_format.c', 'zone.c')
