runtime_sources += files(
    'csv.c',
    'field.c',
    'prefilter.c',
    'reader.c',
    'record.c',
    'rows.c',
    'rules.c',
    'scan.c',
    'scan_avx2.c',
    'scan_base.c',
    'split.c',
    'splitter.c',
)
