# One line for each NAME_test.c.
unit_tests = []
unit_tests += 'parser'
unit_tests += 'array'
unit_tests += 'sort'
unit_tests += 'number'
unit_tests += 'format'
unit_tests += 'math'
unit_tests += 'text'
unit_tests += 'time'
unit_tests += 'scan'
unit_tests += 'reader'
unit_tests += 'field'
unit_tests += 'csv'
