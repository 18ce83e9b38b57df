project(
  'jitawk',
  'c',
  version: '0.1.0',
  meson_version: '>=1.0',
  default_options: ['c_std=gnu11', 'warning_level=2', 'optimization=2', 'debug=false'],
)

cc = meson.get_compiler('c')
root = include_directories('.')
private_libdir = get_option('libdir') / 'jitawk'

# The bitcode is compiled with these too. A fused multiply-add would round differently from other awks.
language_arguments = ['-D_GNU_SOURCE', '-ffp-contract=off', '-fno-math-errno']
if get_option('b_sanitize') != 'none'
  language_arguments += '-DJITAWK_SANITIZE'
endif
if get_option('b_coverage')
  language_arguments += '-DJITAWK_COVERAGE'
endif
add_project_arguments(
  language_arguments,
  ['-Wshadow', '-Wconversion', '-Wno-missing-field-initializers'],
  ['-ffunction-sections', '-fdata-sections', '-fno-semantic-interposition'],
  language: 'c',
)

llvm_config = find_program('llvm-config-19', 'llvm-config', version: ['>=19', '<20'])
pcre2 = dependency('libpcre2-8', version: '>=10.34', static: get_option('pcre2') != 'shared')
libm = cc.find_library('m')
threads = dependency('threads')
libdl = dependency('dl')
cc.has_header('xxhash.h', required: true)

# --decompress loads these two libraries when it needs them, so nothing links with them.
cc.has_header('zlib.h', required: true)
cc.has_header('zstd.h', required: true)

# An executable made by --compile links as jitawk does.
pcre2_archive = pcre2.get_variable('libdir') / 'libpcre2-8.a'
pcre2_is_static = get_option('pcre2') != 'shared' and import('fs').exists(pcre2_archive)
standalone_arguments = [pcre2_is_static ? '-l:libpcre2-8.a' : '-lpcre2-8', '-lm', '-ldl', '-pthread', '-Wl,--gc-sections']
if get_option('b_sanitize') != 'none'
  standalone_arguments += '-fsanitize=' + get_option('b_sanitize')
endif
if get_option('b_coverage')
  standalone_arguments += '--coverage'
endif

config = configuration_data()
config.set_quoted('JITAWK_VERSION', meson.project_version())
config.set_quoted('JITAWK_LLVM_VERSION', llvm_config.version())
config.set_quoted('JITAWK_PCRE2_VERSION', pcre2.version())
config.set_quoted('JITAWK_MODULE_NAME', 'jitawk-llvm.so')
config.set_quoted('JITAWK_LIBRARY_NAME', 'libjitawk.a')
config.set('JITAWK_LINK_ARGUMENTS', '"' + '", "'.join(standalone_arguments) + '"')
prefix = get_option('prefix')
bindir_to_libdir = run_command(
  ['realpath', '-ms', '--relative-to', prefix / get_option('bindir'), prefix / private_libdir],
  check: true,
)
config.set_quoted('JITAWK_BINDIR_TO_LIBDIR', bindir_to_libdir.stdout().strip())
configure_file(output: 'config.h', configuration: config)

runtime_sources = []
frontend_sources = []
codegen_sources = []
cli_sources = []
subdir('runtime')
subdir('frontend')
subdir('codegen')
subdir('cli')

# The three products are built side by side, which is the first place where jitawk looks for the other two.
runtime = static_library(
  'jitawk',
  runtime_sources,
  launcher_sources,
  helper_object,
  dependencies: [pcre2, libm],
  install: true,
  install_dir: private_libdir,
)
runtime_dep = declare_dependency(link_with: runtime, include_directories: root, dependencies: [pcre2, libm, libdl, threads])
frontend_dep = declare_dependency(link_with: static_library('frontend', frontend_sources), dependencies: runtime_dep)

# Compiled code calls into the runtime, so the executable holds and exports all of it.
jitawk = executable(
  'jitawk',
  cli_sources,
  codegen_sources,
  dependencies: frontend_dep,
  link_whole: runtime,
  export_dynamic: true,
  install: true,
)

# The same, but it heeds the test settings that can make a run fail.
jitawk_test = executable(
  'jitawk-test',
  'tests/harness/test_build.c',
  objects: jitawk.extract_all_objects(recursive: false),
  dependencies: [frontend_dep, dependency('dl')],
  link_whole: runtime,
  export_dynamic: true,
)

# The same, but it checks the effects of each operation that it interprets.
jitawk_audit = executable(
  'jitawk-audit',
  'tests/harness/audit.c',
  objects: jitawk.extract_all_objects(recursive: false),
  dependencies: [frontend_dep, dependency('dl')],
  link_whole: runtime,
  link_args: ['-Wl,--wrap=steps_prepare', '-Wl,--wrap=take_sample'],
  export_dynamic: true,
)

llvm_module = shared_module(
  'jitawk-llvm',
  llvm_sources,
  name_prefix: '',
  dependencies: llvm,
  gnu_symbol_visibility: 'hidden',
  install: true,
  install_dir: private_libdir,
)

install_man('docs/jitawk.1')
subdir('tests')
