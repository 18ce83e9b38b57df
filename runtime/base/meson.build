runtime_sources += files('arena.c', 'buffer.c', 'escape.c', 'memory.c', 'source.c', 'suggest.c', 'utf8.c')
