// Reading and assigning $0 and the fields. A negative index is fatal; a field past NF is empty.
//
// The Text of a field is padded, and stays valid until the next assignment or input, whatever is read in
// between. Reading never touches rt->scratch.
#pragma once

#include "runtime/record/record.h"
#include "runtime/value/convert.h"
#include "runtime/value/number.h"

COLD int64_t field_index_slowly(Runtime *rt, double index);
Text field_text_slowly(Runtime *rt, int64_t index);
double field_number_slowly(Runtime *rt, int64_t index);
double field_order_number_slowly(Runtime *rt, int64_t index, double right);
void field_print_slowly(Runtime *rt, Buffer *buffer, int64_t index);

static inline int64_t field_index(Runtime *rt, double index) {
    return LIKELY(index >= 0 && index < 0x1p63) ? (int64_t)index : field_index_slowly(rt, index);
}

// Whether the field is input, already split and with no quotes to remove.
static inline bool field_is_plain(const Runtime *rt, int64_t index) {
    return index == 0 ? !rt->record.assigned : (uint64_t)index - 1 < rt->record.plain;
}

static inline Text field_plain_text(const Runtime *rt, int64_t index) {
    return index == 0 ? rt->record.text : rt->record.fields.items[index - 1];
}

static inline Text field_text(Runtime *rt, int64_t index) {
    return field_is_plain(rt, index) ? field_plain_text(rt, index) : field_text_slowly(rt, index);
}

static inline double field_number(Runtime *rt, int64_t index) {
    if (field_is_plain(rt, index))
        return number_parse(field_plain_text(rt, index));
    return field_number_slowly(rt, index);
}

// A field that the input did not have is rt->empty with TAG_INPUT, which typeof() calls unassigned.
Value field_value(Runtime *rt, int64_t index);
bool field_is_true(Runtime *rt, int64_t index);
String *field_type_name(Runtime *rt, int64_t index);

// Like value_order, with the field on the left.
static inline double field_order_number(Runtime *rt, int64_t index, double right) {
    double left = 0;
    if (field_is_plain(rt, index) && number_recognize(field_plain_text(rt, index), &left))
        return number_order(left, right);
    return field_order_number_slowly(rt, index, right);
}

double field_order_value(Runtime *rt, int64_t index, Value right);

// Appends the field as print shows it.
static inline void field_print(Runtime *rt, Buffer *buffer, int64_t index) {
    if (field_is_plain(rt, index))
        buffer_append(buffer, field_plain_text(rt, index));
    else
        field_print_slowly(rt, buffer, index);
}

// Takes `value`. The field keeps its type.
void field_set(Runtime *rt, int64_t index, Value value);

// Assigns a string. The text may lie in rt->scratch or in the record.
void field_set_text(Runtime *rt, int64_t index, Text text);
