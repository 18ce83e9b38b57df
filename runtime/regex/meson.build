runtime_sources += files(
  'alphabet.c',
  'automaton.c',
  'backtracker.c',
  'byte_set.c',
  'char_set.c',
  'dfa.c',
  'groups.c',
  'matcher.c',
  'nfa.c',
  'regex.c',
  'substitute.c',
  'tree.c',
)
