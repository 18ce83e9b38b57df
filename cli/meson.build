cli_sources += files('help.c', 'option_table.c', 'options.c')

# A build tool with a main of its own.
completions_sources = files('completions.c', 'option_table.c')
