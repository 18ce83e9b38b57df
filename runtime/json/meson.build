runtime_sources += files('path.c', 'scan.c', 'string.c')
