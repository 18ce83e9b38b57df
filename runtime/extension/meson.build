runtime_sources += files('filefuncs.c', 'fnmatch.c', 'readfile.c')
