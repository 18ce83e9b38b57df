# One line for each NAME_test.c.
unit_tests = []
unit_tests += 'parser'
unit_tests += 'array'
unit_tests += 'sort'
