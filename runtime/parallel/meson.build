runtime_sources += files('block.c', 'crew.c', 'member.c', 'pool.c', 'run.c')
