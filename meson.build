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

# gcc would load two words as one vector just after they were stored apart, which stalls the processor.
add_project_arguments(cc.get_supported_arguments('-fno-tree-slp-vectorize'), language: 'c')

# LLVM 19 is preferred because the compiler was tuned with it. Bitcode is read only by the LLVM that wrote it, or a
# later one, so clang must be of the same version.
llvm_config_names = ['llvm-config-19', 'llvm-config', 'llvm-config-22', 'llvm-config-21', 'llvm-config-20', 'llvm-config-18']
llvm_is_required = get_option('llvm') in ['static', 'shared'] or get_option('llvm_config') != ''
has_llvm = false
if get_option('llvm') != 'none'
  foreach name : get_option('llvm_config') != '' ? [get_option('llvm_config')] : llvm_config_names
    llvm_config = find_program(name, version: '>=18', required: false)
    if llvm_config.found()
      llvm_major = llvm_config.version().split('.')[0]
      llvm_bindir = run_command(llvm_config, '--bindir', check: true).stdout().strip()
      llvm_includedir = run_command(llvm_config, '--includedir', check: true).stdout().strip()
      clang_names = [llvm_bindir / 'clang-' + llvm_major, llvm_bindir / 'clang', 'clang-' + llvm_major]
      clang = find_program(clang_names, native: true, required: false)
      has_llvm = clang.found() and import('fs').exists(llvm_includedir / 'llvm-c/Core.h')
    endif
    if has_llvm
      break
    endif
  endforeach
  if not has_llvm
    assert(not llvm_is_required, 'found no LLVM 18 or later with its headers and its clang')
    warning('found no LLVM 18 or later with its headers and its clang, so jitawk will only interpret')
  endif
endif

pcre2 = dependency('libpcre2-8', version: '>=10.34', static: get_option('pcre2') != 'shared')
libm = cc.find_library('m')
threads = dependency('threads')
libdl = dependency('dl')
cc.has_header('xxhash.h', required: true)

# --decompress loads these two libraries when it needs them, so nothing links with them.
cc.has_header('zlib.h', required: true)
cc.has_header('zstd.h', required: true)
cc.has_header('lzma.h', required: true)
cc.has_header('bzlib.h', required: true)

# -M likewise loads these.
cc.has_header('gmp.h', required: true)
cc.has_header('mpfr.h', required: true)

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
config.set10('JITAWK_HAS_LLVM', has_llvm)
config.set_quoted('JITAWK_COMPILER', has_llvm ? 'LLVM ' + llvm_config.version() : 'interpreter only, without LLVM')
if has_llvm
  config.set_quoted('JITAWK_CLANG', clang.full_path(), description: 'for the tests')
  config.set_quoted('JITAWK_LLVM_BINDIR', llvm_bindir, description: 'for the tests')
endif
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
helper_object = []
subdir('runtime')
subdir('frontend')
subdir('codegen')
subdir('cli')

# The three products are built side by side, which is the first place where jitawk looks for the other two.
runtime = static_library(
  'jitawk',
  runtime_sources,
  interpreter_sources,
  launcher_sources,
  helper_object,
  dependencies: [pcre2, libm],
  install: has_llvm,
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

llvm_module = []
if has_llvm
  llvm_module = shared_module(
    'jitawk-llvm',
    llvm_sources,
    name_prefix: '',
    dependencies: llvm,
    gnu_symbol_visibility: 'hidden',
    build_rpath: llvm_rpath,
    install_rpath: llvm_rpath,
    install: true,
    install_dir: private_libdir,
  )
endif

install_man('docs/jitawk.1', 'docs/jitawk-bench.1')
subdir('perf')
subdir('tests')
