// The current record as a whole: replacing it, counting its fields, and the variables that govern it.
// See state.h for how it is held, and field.h for reading and assigning.
#pragma once

#include "runtime/runtime.h"

void record_start(Runtime *rt);
void record_free(Runtime *rt);

// A hint: the highest constant field index in the program, or -1 if that says nothing.
void record_expect_fields(Runtime *rt, int64_t highest);

void record_drop_assignments(Runtime *rt);

// Makes $0 a view of padded input. Its owner calls record_adopt before it changes or frees those bytes.
static inline void record_view(Runtime *rt, Text text) {
    Record *record = &rt->record;
    if (UNLIKELY(record->assigned))
        record_drop_assignments(rt);
    record->text = text;
    record->generation++;
    record->plain = 0;
    record->split = (SplitProgress){0};
}

// If the record is a view of `block`, takes that buffer, leaves an empty one in its place and returns true.
bool record_adopt(Runtime *rt, Buffer *block);

// Makes $0 a copy of padded input, which may be a part of the record.
void record_set_input(Runtime *rt, Text text);

// Splits at least as far as field `wanted`, if there is one.
void record_split(Runtime *rt, size_t wanted);

static inline int64_t record_field_count(Runtime *rt) {
    if (rt->record.split.offset != SCAN_FINISHED)
        record_split(rt, SIZE_MAX);
    return (int64_t)rt->record.split.count;
}

void record_set_field_count(Runtime *rt, int64_t count);

// To be called before and after storing FS, RS, OFS, CONVFMT, FPAT, FIELDWIDTHS or IGNORECASE.
void record_special_changing(Runtime *rt, Special special);
void record_special_changed(Runtime *rt, Special special);

// RT, which readers keep only under USES_RT. The result is borrowed; the argument is taken.
Value record_terminator(Runtime *rt);
void record_set_terminator(Runtime *rt, Value value);

// Appends $0 as a row for --output-csv: a record that is not CSV with OFS as its separator is converted.
void record_print(Runtime *rt, Buffer *buffer);
