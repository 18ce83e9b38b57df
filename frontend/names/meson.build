frontend_sources += files('resolve.c', 'shape.c')
