subdir('unit')
if get_option('fuzz')
  subdir('fuzz')
endif

foreach name : unit_tests
  program = executable(
    name + '_test',
    'unit' / name + '_test.c',
    objects: name in ['ownership', 'graph', 'native'] ? jitawk.extract_objects(codegen_sources) : [],
    dependencies: [frontend_dep, dependency('dl')],
    link_whole: name == 'native' ? runtime : [], # for the LLVM module, which it loads
    export_dynamic: name == 'native',
  )
  test(name, program, depends: llvm_module, suite: 'unit', timeout: 300)
endforeach

# The runner uses every core itself, and has a time limit for each of its tests.
foreach suite : ['language', 'system']
  test(
    suite,
    find_program('python3'),
    args: [files('run.py'), '--awk', jitawk, '--suite', suite],
    depends: [llvm_module, jitawk_test, jitawk_audit],
    is_parallel: false,
    suite: suite,
    timeout: 0,
  )
endforeach
