#include "runtime/record/field.h"

#include "runtime/csv/csv.h"
#include "runtime/value/dynamic.h"

COLD _Noreturn static void fail_for_index(Runtime *rt, double index) {
    runtime_fail(rt, "cannot access field %.0f: a field index must be 0 or more", index);
}

int64_t field_index_slowly(Runtime *rt, double index) {
    if (!(index > -1))
        fail_for_index(rt, index);
    return index < 0 ? 0 : INT64_MAX;
}

// What was assigned to the field, borrowed; absent for input, and for a $0 that is a plain string.
static ALWAYS_INLINE Value assigned_value(const Record *record, int64_t index) {
    if (index == 0)
        return record->whole;
    return (size_t)index <= record->edits.count ? record->edits.items[index - 1].value : VALUE_ABSENT;
}

// Whether the field is a number if it looks like one, and `fields` or `text` says all there is to it.
static ALWAYS_INLINE bool is_input(const Record *record, int64_t index) {
    return LIKELY(!record->assigned) || (index != 0 && value_is_absent(assigned_value(record, index)));
}

// The first look at a record, once the fields that the program wants are known, is one call of the scanner.
static ALWAYS_INLINE void split_as_far_as(Runtime *rt, size_t index) {
    Record *record = &rt->record;
    const Splitter *splitter = &record->splitter;
    if (UNLIKELY(record->split.offset != 0 || !splitter->kernel || record->text.length == 0 ||
                 index > record->wanted || record->wanted > record->fields.capacity)) {
        record_split(rt, index);
        return;
    }
    record->split.count = splitter->kernel(&splitter->delimiter, record->text, &record->split.offset,
                                           record->fields.items, record->wanted);
    record->plain = rt->settings.csv ? 0 : record->split.count;
}

// The text of any field but an assigned number.
static ALWAYS_INLINE Text stored_text(Runtime *rt, int64_t index) {
    Record *record = &rt->record;
    if (UNLIKELY(index <= 0)) {
        if (index < 0)
            fail_for_index(rt, (double)index);
        if (record->stale)
            record_join(rt);
        return record->text;
    }
    if ((size_t)index > record->split.count) {
        if (record->split.offset != SCAN_FINISHED)
            split_as_far_as(rt, (size_t)index);
        if ((size_t)index > record->split.count)
            return string_text(rt->empty);
    }
    Text *field = &record->fields.items[index - 1];
    if (rt->settings.csv && field->bytes[0] == '"' && !record->edited)
        csv_unquote_in_record(rt, field);
    return *field;
}

Text field_text_slowly(Runtime *rt, int64_t index) {
    Record *record = &rt->record;
    if (LIKELY(!record->edited) || index == 0 || !value_is_number(assigned_value(record, index)))
        return stored_text(rt, index);
    FieldEdit *edit = &record->edits.items[index - 1];
    if (!edit->spelling)
        edit->spelling = number_to_string(rt, value_as_number(edit->value));
    return string_text(edit->spelling);
}

// Whether an input field looks like a number, where the program wants one. Its value is stored either way.
static ALWAYS_INLINE bool recognize_input(Runtime *rt, int64_t index, double *number) {
    Text text = stored_text(rt, index);
    if (number_recognize(text, number))
        return true;
    if (rt->settings.csv && rt->settings.header && index > 0)
        csv_check_number(rt, text);
    return false;
}

double field_number_slowly(Runtime *rt, int64_t index) {
    if (is_input(&rt->record, index)) {
        double number = 0;
        recognize_input(rt, index, &number);
        return number;
    }
    Value value = assigned_value(&rt->record, index);
    return value_is_absent(value) ? number_parse(stored_text(rt, index)) : value_to_number(rt, value);
}

Value field_value(Runtime *rt, int64_t index) {
    if (is_input(&rt->record, index)) {
        Text text = field_is_plain(rt, index) ? field_plain_text(rt, index) : stored_text(rt, index);
        if (UNLIKELY(text.bytes == rt->empty->bytes))
            return value_of_pointer(TAG_INPUT, string_retain(rt->empty));
        return value_from_input(rt, text);
    }
    Value value = assigned_value(&rt->record, index);
    return value_is_absent(value) ? value_of_string(string_from_text(rt, stored_text(rt, index)))
                                  : value_retain(value);
}

bool field_is_true(Runtime *rt, int64_t index) {
    Value value = assigned_value(&rt->record, index);
    if (!value_is_absent(value))
        return value_is_true(rt, value);
    Text text = stored_text(rt, index);
    double number = 0;
    return is_input(&rt->record, index) && number_recognize(text, &number) ? number != 0 : text.length != 0;
}

String *field_type_name(Runtime *rt, int64_t index) {
    bool missing = index > record_field_count(rt) || (index == 0 && rt->nr == 0 && !field_text(rt, 0).length);
    Value value = value_touch(rt, missing ? VALUE_UNSET : field_value(rt, index));
    String *name = value_type_name(rt, value);
    value_release(rt, value);
    return name;
}

static double order_as_text(Runtime *rt, int64_t index, Value right) {
    String *string = value_to_string(rt, right);
    int order = text_order(rt, stored_text(rt, index), string_text(string));
    string_release(rt, string);
    return order;
}

static double order_assigned(Runtime *rt, int64_t index, Value right) {
    Value value = assigned_value(&rt->record, index);
    return value_is_absent(value) ? order_as_text(rt, index, right) : value_order(rt, value, right);
}

double field_order_number_slowly(Runtime *rt, int64_t index, double right) {
    if (!is_input(&rt->record, index))
        return order_assigned(rt, index, value_of_number(right));
    double left = 0;
    if (recognize_input(rt, index, &left))
        return number_order(left, right);
    return order_as_text(rt, index, value_of_number(right));
}

double field_order_value(Runtime *rt, int64_t index, Value right) {
    if (value_is_number(right))
        return field_order_number(rt, index, value_as_number(right));
    if (!is_input(&rt->record, index))
        return order_assigned(rt, index, right);
    double left = 0;
    if (value_is_numeric(right) && number_recognize(stored_text(rt, index), &left))
        return number_order(left, value_to_number(rt, right));
    return order_as_text(rt, index, right);
}

void field_print_slowly(Runtime *rt, Buffer *buffer, int64_t index) {
    if (UNLIKELY(rt->record.assigned) && value_is_number(assigned_value(&rt->record, index)))
        value_append(rt, buffer, assigned_value(&rt->record, index), SPECIAL_OFMT);
    else
        buffer_append(buffer, stored_text(rt, index));
}

static void set_whole(Runtime *rt, Value value) {
    String *string = value_to_string(rt, value);
    record_set_input(rt, string_text(string));
    string_release(rt, string);
    rt->record.assigned = !value_has_tag(value, TAG_INPUT);
    if (rt->record.assigned)
        rt->record.whole = value;
    else
        value_release(rt, value);
}

void field_set(Runtime *rt, int64_t index, Value value) {
    value_require_scalar(rt, value);
    if (index < 0)
        fail_for_index(rt, (double)index);
    if (index == 0) {
        set_whole(rt, value);
        return;
    }
    FieldEdit *edit = record_edit_field(rt, (size_t)index);
    if (edit->spelling)
        string_release(rt, edit->spelling);
    edit->spelling = NULL;
    value_store(rt, &edit->value, value);
    rt->record.fields.items[index - 1] =
        string_text(value_holds_string(value) ? value_as_string(value) : rt->empty);
}

void field_set_text(Runtime *rt, int64_t index, Text text) {
    if (index != 0) {
        field_set(rt, index, value_of_string(string_from_text(rt, text)));
        return;
    }
    record_set_input(rt, text);
    rt->record.assigned = true;
}
