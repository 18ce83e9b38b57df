# A cross file gives clang its target and headers in the property clang_args.
compile_helpers = [
  [clang, meson.get_external_property('clang_args', [])],
  ['-std=gnu11', '-O2', '-fPIC', '-fno-vectorize', '-fno-slp-vectorize', '-fno-ident'],
  [language_arguments, '-I', meson.project_source_root(), '-MD', '-MF', '@DEPFILE@', '-c', '@INPUT@', '-o', '@OUTPUT@'],
]
bitcode = custom_target(
  input: 'helpers.c',
  output: 'helpers.bc',
  depfile: 'helpers.bc.d',
  command: [compile_helpers, '-DJITAWK_BITCODE', '-emit-llvm'],
)
helper_object = custom_target(
  input: 'helpers.c',
  output: 'helpers.o',
  depfile: 'helpers.o.d',
  command: [compile_helpers, '-ffunction-sections'],
)
embedded_bitcode = custom_target(
  input: bitcode,
  output: 'helper_bitcode.c',
  command: [find_program('python3'), files('embed.py'), '@INPUT@', '@OUTPUT@'],
)
llvm_sources = files(
  'code_map.c',
  'exit.c',
  'function.c',
  'jit.c',
  'listing.c',
  'memory.c',
  'module.c',
  'names.c',
  'native.c',
  'operation.c',
  'origin.c',
  'output.c',
  'shortage.c',
  'tidy.c',
  'translate.c',
)
llvm_sources += embedded_bitcode

components = ['orcjit', 'native', 'passes', 'bitreader', 'linker']
archives = run_command(llvm_config, '--link-static', '--libs', components, check: get_option('llvm') == 'static')
llvm_libdir = run_command(llvm_config, '--libdir', check: true).stdout().strip()
link_arguments = ['-L' + llvm_libdir]

# An LLVM that is not the system's lies where the loader would not look, and its archives may be too new for the
# system's linker: GNU ld 2.40 links those of conda-forge's LLVM 22 without complaint, into code that crashes.
llvm_is_systems = llvm_libdir.startswith('/usr/lib') or meson.is_cross_build()
llvm_rpath = llvm_is_systems ? '' : llvm_libdir
if get_option('llvm') == 'static' or (get_option('llvm') == 'auto' and llvm_is_systems and archives.returncode() == 0)
  # Hiding LLVM's symbols, dropping what is unused and packing relocations all shorten the time to load it.
  link_arguments += archives.stdout().split()
  link_arguments += ['-lz', '-lzstd', '-lm', '-Wl,--exclude-libs,ALL', '-Wl,--gc-sections']
  # A linker may offer packed relocations though the loader cannot read them, as glibc's before 2.36 cannot.
  glibc_minor = cc.get_define('__GLIBC_MINOR__', prefix: '#include <features.h>')
  if glibc_minor != '' and glibc_minor.to_int() >= 36
    link_arguments += cc.get_supported_link_arguments('-Wl,-z,pack-relative-relocs')
  endif
else
  link_arguments += run_command(llvm_config, '--link-shared', '--libs', components, check: true).stdout().split()
endif
llvm = declare_dependency(
  compile_args: ['-isystem', llvm_includedir],
  link_args: link_arguments + '-lstdc++',
)
