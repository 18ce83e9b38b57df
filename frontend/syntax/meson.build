frontend_sources += files('dump.c', 'expression.c', 'grammar.c', 'lexer.c', 'loader.c', 'parser.c', 'primary.c', 'statement.c')
