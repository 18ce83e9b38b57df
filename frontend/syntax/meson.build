frontend_sources += files(
  'dump.c',
  'expression.c',
  'grammar.c',
  'lexer.c',
  'loader.c',
  'parser.c',
  'pretty.c',
  'primary.c',
  'statement.c',
  'token_stream.c',
)
