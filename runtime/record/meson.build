runtime_sources += files(
    'field.c',
    'reader.c',
    'record.c',
    'rules.c',
    'scan.c',
    'scan_avx2.c',
    'scan_base.c',
    'split.c',
    'splitter.c',
)
