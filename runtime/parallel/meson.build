runtime_sources += files('block.c', 'handover.c', 'mirror.c', 'pool.c', 'run.c', 'scheduler.c', 'worker.c')
