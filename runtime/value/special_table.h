// The special variables are those that awk itself reads or sets, such as FS and NR. This module numbers the
// rows of special.def, and finds one by its name.
#pragma once

#include "runtime/base/dialect.h"

typedef enum Special {
#define SPECIAL(name, dialect, initial) SPECIAL_##name,
#define SPECIAL_ARRAY(name, dialect) SPECIAL_##name,
#include "runtime/value/special.def"
    NOT_SPECIAL
} Special;

enum { SPECIAL_COUNT = NOT_SPECIAL };

typedef struct SpecialInfo {
    const char *name;
    Dialect dialect;
    bool is_array;
} SpecialInfo;

extern const SpecialInfo special_table[SPECIAL_COUNT];

Special special_find(Text name);
