// The current record as a whole: replacing it, splitting it and joining it.
// See state.h for how it is held, and field.h for reading and assigning.
#pragma once

#include "runtime/record/rules.h"
#include "runtime/record/state.h"

// The most fields that an assignment may create. At 32 bytes each, more is likelier a mistake than a need.
enum { FIELD_LIMIT = 50 * 1000 * 1000 };

void record_start(Record *record, Context *cx, RegexCache *regexes);
void record_free(Record *record);

// A hint: the highest constant field index in the program, or -1 if that says nothing.
void record_expect_fields(Record *record, int64_t highest);

void record_drop_assignments(Record *record);
void record_drop_copies(Record *record);

// Makes $0 a view of padded input. Its owner calls record_adopt before it changes or frees those bytes.
static inline void record_view(Record *record, Text text) {
    if (UNLIKELY(record->assigned))
        record_drop_assignments(record);
    record->text = text;
    record->generation++;
    record->plain = 0;
    record->split = (SplitProgress){0};
}

// record_view for a record of the main input. Under --csv it is split as the row last read is.
static inline void record_view_row(Record *record, Text text) {
    record_view(record, text);
    if (input_is_delimited(&record->cx->settings))
        record->splitter.delimiter.byte = record->csv.separator;
}

// Advances NR to `nr`, and FNR by as much.
static inline void record_count_up_to(Record *record, int64_t nr) {
    record->fnr += nr - record->nr;
    record->nr = nr;
}

// If the record is a view of `block`, takes that buffer, leaves an empty one in its place and returns true.
bool record_adopt(Record *record, Buffer *block);

// The text that the fields are views of.
static inline Text record_source(const Record *record) {
    return record->edited ? record->source : record->text;
}

// Makes $0 a copy of padded input, which may be a part of the record.
void record_set_input(Record *record, Text text);

// Whether $0 is such a copy, and not a record of the main input.
static inline bool record_is_copy(const Record *record) {
    return !record->adopted && text_lies_in(record_source(record), buffer_text(&record->storage));
}

// Splits at least as far as field `wanted`, if there is one.
void record_split(Record *record, size_t wanted);

static inline int64_t record_field_count(Record *record) {
    if (record->split.offset != SCAN_FINISHED)
        record_split(record, SIZE_MAX);
    return (int64_t)record->split.count;
}

void record_set_field_count(Record *record, int64_t count);

// Prepares for assigning to field `index`, from 1: creates it if need be, makes $0 stale, and returns an edit
// that says nothing. The caller fills that in, and sets the field's view.
FieldEdit *record_edit_field(Record *record, size_t index);

// RT, which readers keep only under USES_RT. The result is borrowed; the argument is taken.
Value record_terminator(Record *record);
void record_set_terminator(Record *record, Value value);
void record_note_terminator(Record *record, Text terminator);

// Brings a stale $0 up to date.
void record_join(Record *record);

// Appends $0 as a row for --output-csv: a record that is not CSV with OFS as its separator is converted.
void record_print(Record *record, Buffer *buffer);
