#include "runtime/record/field.h"

#include "runtime/base/ascii.h"
#include "runtime/record/csv.h"
#include "runtime/value/dynamic.h"

COLD _Noreturn static void fail_for_index(Record *record, double index) {
    report_fatal(&record->cx->reporter, "cannot access field %.0f: a field index must be 0 or more", index);
}

int64_t field_index_slowly(Record *record, double index) {
    if (!(index > -1))
        fail_for_index(record, index);
    return index < 0 ? 0 : INT64_MAX;
}

// What was assigned to the field, borrowed; absent for input, and for a string that is held as a view.
static ALWAYS_INLINE Value assigned_value(const Record *record, int64_t index) {
    if (index == 0)
        return record->whole;
    return (size_t)index <= record->edits.count ? record->edits.items[index - 1].value : VALUE_ABSENT;
}

// Whether the field is a number if it looks like one, and `fields` or `text` says all there is to it.
static ALWAYS_INLINE bool is_input(const Record *record, int64_t index) {
    if (LIKELY(!record->assigned) || (size_t)index > record->edits.count)
        return true;
    return index != 0 && value_is_absent(assigned_value(record, index)) &&
           !record->edits.items[index - 1].is_string;
}

// The first look at a record, once the fields that the program wants are known, is one call of the scanner.
static ALWAYS_INLINE void split_as_far_as(Record *record, size_t index) {
    const Splitter *splitter = &record->splitter;
    if (UNLIKELY(record->split.offset != 0 || !splitter->kernel || record->text.length == 0 ||
                 index > record->wanted || record->wanted > record->fields.capacity)) {
        record_split(record, index);
        return;
    }
    record->split.count = splitter->kernel(&splitter->delimiter, record->text, &record->split.offset,
                                           record->fields.items, record->wanted);
    record->plain = record->cx->settings.csv ? 0 : record->split.count;
}

// The text of any field but an assigned number.
static ALWAYS_INLINE Text stored_text(Record *record, int64_t index) {
    if (UNLIKELY(index <= 0)) {
        if (index < 0)
            fail_for_index(record, (double)index);
        if (record->stale)
            record_join(record);
        return record->text;
    }
    if ((size_t)index > record->split.count) {
        if (record->split.offset != SCAN_FINISHED)
            split_as_far_as(record, (size_t)index);
        if ((size_t)index > record->split.count)
            return string_text(record->cx->heap.empty);
    }
    Text *field = &record->fields.items[index - 1];
    if (record->cx->settings.csv && field->bytes[0] == '"' && !record->edited)
        csv_unquote_in_record(record, field);
    return *field;
}

Text field_text_slowly(Record *record, int64_t index) {
    if (LIKELY(!record->edited) || index == 0 || !value_is_any_number(assigned_value(record, index)))
        return stored_text(record, index);
    FieldEdit *edit = &record->edits.items[index - 1];
    if (!edit->spelling)
        edit->spelling = value_to_string(record->cx, edit->value);
    return string_text(edit->spelling);
}

double field_number_slowly(Record *record, int64_t index) {
    if (is_input(record, index)) {
        double number = 0;
        Text text = stored_text(record, index);
        if (UNLIKELY(!number_recognize(text, &number) || record->watch_every_number) && record->hooks)
            record->hooks->used_as_number(record->table, index, text);
        return number;
    }
    Value value = assigned_value(record, index);
    return value_is_absent(value) ? number_parse(stored_text(record, index))
                                  : value_to_number(record->cx, value);
}

// A longer field is copied once for each record, however many variables, arguments and elements receive it.
enum { LONGEST_UNSHARED = 24 };

// The result is borrowed.
static NOINLINE String *shared_copy(Record *record, int64_t index, Text text) {
    if (record->copied_generation != record->generation)
        record_drop_copies(record);
    while (record->copies.count <= (size_t)index)
        VECTOR_PUSH(record->copies, NULL);
    String **copy = &record->copies.items[index];
    if (!*copy)
        *copy = string_from_text(&record->cx->heap, text);
    return *copy;
}

// A borrowed string with the field's text, if that is needed to find its characters quickly; else NULL.
static String *indexed_string(Record *record, int64_t index, Text text) {
    if (LIKELY(text.length < LONG_STRING) || !record->cx->settings.utf8 || text_lies_in(text, record->text))
        return NULL;
    Value value = assigned_value(record, index);
    if (value_is_absent(value))
        return shared_copy(record, index, text);
    return value_holds_string(value) ? value_as_string(value) : NULL;
}

int64_t field_characters_slowly(Record *record, int64_t index, Text text) {
    String *string = indexed_string(record, index, text);
    return string ? string_characters(record->cx, string) : text_characters_slowly(record->cx, text);
}

Text field_substring_slowly(Record *record, int64_t index, int64_t start, int64_t count) {
    Text text = field_text(record, index);
    String *string = indexed_string(record, index, text);
    if (!string)
        return text_substring_slowly(record->cx, text, start, count);
    Text part = string_substring(record->cx, string, start, count);
    return (Text){text.bytes + (part.bytes - string_bytes(string)), part.length};
}

Value field_value(Record *record, int64_t index) {
    if (is_input(record, index)) {
        Text text =
            field_is_plain(record, index) ? field_plain_text(record, index) : stored_text(record, index);
        if (UNLIKELY(text.bytes == record->cx->heap.empty->inside))
            return value_of_pointer(TAG_INPUT, string_retain(record->cx->heap.empty));
        Value value = text.length > LONGEST_UNSHARED
                          ? value_of_pointer(TAG_INPUT, string_retain(shared_copy(record, index, text)))
                          : value_from_input(record->cx, text);
        if (UNLIKELY(record->hooks) && value_holds_string(value))
            record->hooks->copied(record->table, index, value_as_string(value));
        return value;
    }
    Value value = assigned_value(record, index);
    if (!value_is_absent(value))
        return value_retain(value);
    Text text = stored_text(record, index);
    return value_of_string(text.length > LONGEST_UNSHARED ? string_retain(shared_copy(record, index, text))
                                                          : string_from_text(&record->cx->heap, text));
}

bool field_is_true(Record *record, int64_t index) {
    Value value = assigned_value(record, index);
    if (!value_is_absent(value))
        return value_is_true(record->cx, value);
    Text text = stored_text(record, index);
    double number = 0;
    return is_input(record, index) && number_recognize(text, &number) ? number != 0 : text.length != 0;
}

String *field_type_name(Record *record, int64_t index) {
    bool missing = index > record_field_count(record) ||
                   (index == 0 && record->nr == 0 && !field_text(record, 0).length);
    Value value = value_mark_as_used(&record->cx->heap, missing ? VALUE_UNSET : field_value(record, index));
    String *name = value_type_name(record->cx, value);
    value_release(&record->cx->heap, value);
    return name;
}

static double order_as_text(Record *record, int64_t index, Value right) {
    String *string = value_to_string(record->cx, right);
    int order = text_order(record->cx, stored_text(record, index), string_text(string));
    string_release(&record->cx->heap, string);
    return order;
}

static double order_assigned(Record *record, int64_t index, Value right) {
    Value value = assigned_value(record, index);
    return value_is_absent(value) ? order_as_text(record, index, right)
                                  : value_order(record->cx, value, right);
}

double field_order_number_slowly(Record *record, int64_t index, double right) {
    if (!is_input(record, index))
        return order_assigned(record, index, value_of_number(right));
    double left = 0;
    Text text = stored_text(record, index);
    if (number_recognize(text, &left))
        return number_order(left, right);
    if (record->hooks)
        record->hooks->compared_with_number(record->table, index, text);
    return order_as_text(record, index, value_of_number(right));
}

static NOINLINE double order_any_value(Record *record, int64_t index, Value right) {
    if (value_is_number(right))
        return field_order_number(record, index, value_as_number(right));
    if (!is_input(record, index))
        return order_assigned(record, index, right);
    double left = 0;
    if (value_is_numeric(right)) {
        Text text = stored_text(record, index);
        if (number_recognize(text, &left))
            return number_order(left, value_to_number(record->cx, right));
        if (record->hooks)
            record->hooks->compared_with_number(record->table, index, text);
    }
    return order_as_text(record, index, right);
}

// A field is often compared with the one that was saved from the last record. A small integer needs no call
// to convert it, and if either side is plainly no number, the other need not be converted.
double field_order_value(Record *record, int64_t index, Value right) {
    if (field_is_plain(record, index)) {
        Text text = field_plain_text(record, index);
        int64_t integer = 0;
        if (value_is_number(right) && integer_recognize_short(text, &integer))
            return number_order((double)integer, value_as_number(right));
        if (value_is_known_text(right) ||
            (value_holds_string(right) && text.length && ascii_is_letter(text.bytes[0]) && !record->hooks))
            return text_order(record->cx, text, string_text(value_as_string(right)));
    }
    return order_any_value(record, index, right);
}

void field_print_slowly(Record *record, Buffer *buffer, int64_t index) {
    if (UNLIKELY(record->assigned) && value_is_any_number(assigned_value(record, index)))
        value_append(record->cx, buffer, assigned_value(record, index), SPECIAL_OFMT);
    else
        buffer_append(buffer, stored_text(record, index));
}

static void set_whole(Record *record, Value value) {
    String *string = value_to_string(record->cx, value);
    record_set_input(record, string_text(string));
    string_release(&record->cx->heap, string);
    record->assigned = !value_has_tag(value, TAG_INPUT);
    if (record->assigned)
        record->whole = value;
    else
        value_release(&record->cx->heap, value);
}

void field_set(Record *record, int64_t index, Value value) {
    value_require_scalar(record->cx, value);
    if (index < 0)
        fail_for_index(record, (double)index);
    value = value_spell_decimal(record->cx, value);
    if (index == 0) {
        set_whole(record, value);
        return;
    }
    record_edit_field(record, (size_t)index)->value = value;
    record->fields.items[index - 1] =
        string_text(value_holds_string(value) ? value_as_string(value) : record->cx->heap.empty);
}

// Makes the text last as long as the record, with no allocation. False if there is no room.
static bool keep_with_record(Record *record, Text *text) {
    enum { ASSIGNED_TEXT_BYTES = 4 << 10 };
    if (text_lies_in(*text, record_source(record)))
        return true;
    Buffer *kept = &record->assigned_text;
    if (UNLIKELY(!kept->capacity))
        buffer_reserve(kept, ASSIGNED_TEXT_BYTES);
    if (text->length >= kept->capacity - kept->length)
        return false;
    char *copy = kept->bytes + kept->length;
    text_copy_padded(copy, *text);
    kept->length += text->length;
    text->bytes = copy;
    return true;
}

void field_set_text(Record *record, int64_t index, Text text) {
    if (index == 0) {
        record_set_input(record, text);
        record->assigned = true;
    } else if (index > 0 && keep_with_record(record, &text)) {
        record_edit_field(record, (size_t)index)->is_string = true;
        record->fields.items[index - 1] = text;
    } else {
        field_set(record, index, value_of_string(string_from_text(&record->cx->heap, text)));
    }
}

void field_copy(Record *record, int64_t to, int64_t from) {
    if (to <= 0 || from <= 0 || !is_input(record, from) || record->hooks) {
        field_set(record, to, field_value(record, from));
        return;
    }
    record_field_count(record);
    Text text = stored_text(record, from);
    size_t plain = record->plain;
    record_edit_field(record, (size_t)to);
    record->fields.items[to - 1] = text;
    record->plain = plain;
}
