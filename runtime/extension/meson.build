runtime_sources += files('filefuncs.c', 'fnmatch.c', 'intdiv.c', 'readfile.c')
