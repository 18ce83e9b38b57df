cli_sources += files('emit.c', 'hints.c', 'interrupt.c', 'link.c', 'main.c', 'profile.c', 'run.c')

# These go into the runtime library, since an executable made by --compile needs them too.
launcher_sources = files('help.c', 'launch.c', 'option_table.c', 'option_word.c', 'options.c', 'standalone.c')

completions = executable('completions', 'completions.c', 'option_table.c', include_directories: root)
foreach shell, place : {
  'bash': ['jitawk', 'bash-completion/completions'],
  'zsh': ['_jitawk', 'zsh/site-functions'],
  'fish': ['jitawk.fish', 'fish/vendor_completions.d'],
}
  custom_target(
    shell + '-completions',
    output: place[0],
    command: [completions, shell],
    capture: true,
    install: true,
    install_dir: get_option('datadir') / place[1],
  )
endforeach
