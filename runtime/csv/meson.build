runtime_sources += files('quote.c', 'utf16.c')
