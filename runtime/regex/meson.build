runtime_sources += files(
  'alphabet.c',
  'automaton.c',
  'backtracker.c',
  'char_set.c',
  'dfa.c',
  'groups.c',
  'matcher.c',
  'nfa.c',
  'regex.c',
  'sieve.c',
  'substitute.c',
  'tree.c',
)
