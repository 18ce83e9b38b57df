runtime_sources += files('dressed.c', 'name.c', 'quote.c', 'utf16.c')
