# `./dev fuzz` configures a build for these, in which everything is instrumented.
foreach name, sources : {'program': codegen_sources, 'regex': [], 'format': [], 'csv': [], 'json': []}
  executable(
    name + '_fuzz',
    name + '_fuzz.c',
    sources,
    dependencies: [frontend_dep, dependency('dl')],
    link_args: '-fsanitize=fuzzer',
  )
endforeach
