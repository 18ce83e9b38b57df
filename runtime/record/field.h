// Reading and assigning $0 and the fields. A negative index is fatal; a field past NF is empty.
//
// The Text of a field is padded, and stays valid until the next assignment or input, whatever is read in
// between. Reading never touches cx->scratch.
#pragma once

#include "runtime/record/record.h"
#include "runtime/value/characters.h"
#include "runtime/value/convert.h"
#include "runtime/value/number.h"

COLD int64_t field_index_slowly(Record *record, double index);
Text field_text_slowly(Record *record, int64_t index);
double field_number_slowly(Record *record, int64_t index);
double field_order_number_slowly(Record *record, int64_t index, double right);
void field_print_slowly(Record *record, Buffer *buffer, int64_t index);

static inline int64_t field_index(Record *record, double index) {
    return LIKELY(index >= 0 && index < 0x1p63) ? (int64_t)index : field_index_slowly(record, index);
}

// Whether the field is input, already split and with no quotes to remove.
static inline bool field_is_plain(const Record *record, int64_t index) {
    return index == 0 ? !record->assigned : (uint64_t)index - 1 < record->plain;
}

static inline Text field_plain_text(const Record *record, int64_t index) {
    return index == 0 ? record->text : record->fields.items[index - 1];
}

static inline Text field_text(Record *record, int64_t index) {
    return field_is_plain(record, index) ? field_plain_text(record, index) : field_text_slowly(record, index);
}

static inline double field_number(Record *record, int64_t index) {
    if (field_is_plain(record, index))
        return number_parse(field_plain_text(record, index));
    return field_number_slowly(record, index);
}

// length() and substr(). A long field that no longer lies in $0 borrows the character index of a string.
int64_t field_characters_slowly(Record *record, int64_t index, Text text);
Text field_substring_slowly(Record *record, int64_t index, int64_t start, int64_t count);

static inline int64_t field_characters(Record *record, int64_t index) {
    Text text = field_text(record, index);
    return LIKELY(text_is_single_byte(record->cx, text)) ? (int64_t)text.length
                                                         : field_characters_slowly(record, index, text);
}

static inline Text field_substring(Record *record, int64_t index, int64_t start, int64_t count) {
    Text text = field_text(record, index);
    if (LIKELY(text_is_single_byte(record->cx, text) && substring_has_bytes(text, start, count)))
        return substring_bytes(text, start, count);
    return field_substring_slowly(record, index, start, count);
}

// A field that the input did not have is the empty string with TAG_INPUT, which typeof() calls unassigned.
Value field_value(Record *record, int64_t index);
bool field_is_true(Record *record, int64_t index);
String *field_type_name(Record *record, int64_t index);

// Like value_order, with the field on the left.
static inline double field_order_number(Record *record, int64_t index, double right) {
    double left = 0;
    if (field_is_plain(record, index) && number_recognize(field_plain_text(record, index), &left))
        return number_order(left, right);
    return field_order_number_slowly(record, index, right);
}

double field_order_value(Record *record, int64_t index, Value right);

// Appends the field as print shows it.
static inline void field_print(Record *record, Buffer *buffer, int64_t index) {
    if (field_is_plain(record, index))
        buffer_append(buffer, field_plain_text(record, index));
    else
        field_print_slowly(record, buffer, index);
}

// Takes `value`. The field keeps its type.
void field_set(Record *record, int64_t index, Value value);

// Assigns a string. The text may lie in cx->scratch or in the record.
void field_set_text(Record *record, int64_t index, Text text);

// `$to = $from`, which copies no bytes if the field is input.
void field_copy(Record *record, int64_t to, int64_t from);
