runtime_sources += files('formatted_number.c', 'header.c', 'keep.c', 'member.c', 'name.c', 'table.c', 'title.c', 'warnings.c')
