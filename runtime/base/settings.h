// The settings of a run: what the command line, the environment and the program's directives chose. They are
// fixed before the program starts, and the front end, the lowering and the runtime all read the same struct.
//
// --compile copies the struct into the executable byte for byte, so it must hold no pointer.
#pragma once

#include <stdbool.h>

typedef enum LintLevel { LINT_OFF, LINT_WARN, LINT_FATAL } LintLevel;

enum { MOST_THREADS = 256 };

typedef struct Settings {
#define SETTING(type, member, ...) type member;
#include "runtime/base/settings.def"

    // These follow from something other than one option.
    bool utf8;               // strings hold characters, not bytes
    bool eight_bit;          // a byte beyond ASCII may be a letter, as in Latin-1
    bool turkic_case;        // i and I are not each other's case, as in Turkish
    bool has_seed;           // --random was used
    unsigned extensions;     // a bit for each Dialect that @load has put in force
    bool in_place;           // -i inplace
    bool fs_given;           // -F was used
    bool operands_are_files; // -E: no operand is an assignment
} Settings;

// Whether the fields of the input are parted by one byte that FS cannot change.
static inline bool input_is_delimited(const Settings *settings) {
    return settings->csv || settings->tsv;
}

// Whether the input is read as the rows of a text file, whatever RS is: see record/rows.h.
static inline bool input_has_rows(const Settings *settings) {
    return input_is_delimited(settings) || settings->jsonl;
}
