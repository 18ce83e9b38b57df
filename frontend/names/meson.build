frontend_sources += files('misuse.c', 'resolve.c', 'shape.c')
