// The current record as a whole: replacing it, splitting it and joining it.
// See state.h for how it is held, and field.h for reading and assigning.
#pragma once

#include "runtime/record/rules.h"
#include "runtime/runtime.h"

// The most fields that an assignment may create. At 32 bytes each, more is likelier a mistake than a need.
enum { FIELD_LIMIT = 50 * 1000 * 1000 };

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

// The text that the fields are views of.
static inline Text record_source(const Record *record) {
    return record->edited ? record->source : record->text;
}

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

// Prepares for assigning to field `index`, from 1: creates it if need be, and makes $0 stale.
FieldEdit *record_edit_field(Runtime *rt, size_t index);

// RT, which readers keep only under USES_RT. The result is borrowed; the argument is taken.
Value record_terminator(Runtime *rt);
void record_set_terminator(Runtime *rt, Value value);
void record_note_terminator(Runtime *rt, Text terminator);

// Brings a stale $0 up to date.
void record_join(Runtime *rt);

// Appends $0 as a row for --output-csv: a record that is not CSV with OFS as its separator is converted.
void record_print(Runtime *rt, Buffer *buffer);
