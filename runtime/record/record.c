#include "runtime/record/record.h"

#include "runtime/csv/csv.h"
#include "runtime/csv/header.h"
#include "runtime/record/field.h"

#include <stdlib.h>

void record_start(Runtime *rt) {
    Record *record = &rt->record;
    record->scanner = scanner_choose();
    record->text = string_text(rt->empty);
    record->whole = VALUE_ABSENT;
    record->terminator = value_of_string(string_retain(rt->empty));
    rules_start(rt);
}

void record_free(Runtime *rt) {
    Record *record = &rt->record;
    record_drop_assignments(rt);
    value_release(rt, record->terminator);
    rules_free(rt);
    header_free(rt);
    free(record->fields.items);
    free(record->edits.items);
    free(record->pieces.items);
    buffer_free(&record->storage);
    buffer_free(&record->joined);
    buffer_free(&record->pieces_text);
    buffer_free(&record->csv.unquoted);
}

void record_expect_fields(Runtime *rt, int64_t highest) {
    rt->record.wanted = highest > 0 ? (size_t)highest : 0;
}

static void drop_edits_after(Runtime *rt, size_t count) {
    Record *record = &rt->record;
    for (; record->edits.count > count; record->edits.count--) {
        FieldEdit *edit = &record->edits.items[record->edits.count - 1];
        value_release(rt, edit->value);
        if (edit->spelling)
            string_release(rt, edit->spelling);
    }
}

void record_drop_assignments(Runtime *rt) {
    Record *record = &rt->record;
    drop_edits_after(rt, 0);
    value_store(rt, &record->whole, VALUE_ABSENT);
    record->assigned = record->edited = record->stale = false;
}

bool record_adopt(Runtime *rt, Buffer *block) {
    Record *record = &rt->record;
    if (!text_lies_in(record_source(record), buffer_text(block)))
        return false;
    Buffer unused = record->storage;
    record->storage = *block;
    *block = unused;
    buffer_clear(block);
    return true;
}

void record_set_input(Runtime *rt, Text text) {
    Record *record = &rt->record;
    Buffer *storage = &record->storage;
    if (!text_lies_in(text, buffer_text(storage))) {
        buffer_append(buffer_clear(storage), text);
        text = buffer_text(storage);
    }
    record_view(rt, text);
    if (rt->settings.csv)
        record->splitter.delimiter.byte = record->csv.separator;
}

void record_split(Runtime *rt, size_t wanted) {
    Record *record = &rt->record;
    if (wanted < record->wanted)
        wanted = record->wanted;
    else if (wanted != SIZE_MAX)
        record->wanted = wanted;
    splitter_continue(rt, &record->splitter, record->text, &record->split, &record->fields, wanted);
    record->plain = rt->settings.csv ? 0 : record->split.count;
}

// Fields after the first `untouched` are about to change.
static void begin_edit(Runtime *rt, size_t untouched) {
    Record *record = &rt->record;
    if (!record->edited) {
        size_t count = (size_t)record_field_count(rt);
        for (size_t i = 0; rt->settings.csv && i < count; i++)
            csv_unquote_in_record(rt, &record->fields.items[i]);
        value_store(rt, &record->whole, VALUE_ABSENT);
        record->source = record->text;
        record->assigned = record->edited = true;
    }
    record->stale = true;
    if (record->plain > untouched)
        record->plain = untouched;
}

static void add_empty_fields(Runtime *rt, size_t count) {
    Record *record = &rt->record;
    if (count > FIELD_LIMIT)
        runtime_fail(rt, "cannot extend the record to %zu fields: the limit is %d", count, FIELD_LIMIT);
    texts_reserve(&record->fields, count);
    while (record->split.count < count)
        record->fields.items[record->split.count++] = string_text(rt->empty);
}

void record_set_field_count(Runtime *rt, int64_t count) {
    if (count < 0)
        runtime_fail(rt, "cannot set NF to a negative value (%lld)", (long long)count);
    begin_edit(rt, (size_t)count);
    if ((size_t)count > rt->record.split.count)
        add_empty_fields(rt, (size_t)count);
    rt->record.split.count = (size_t)count;
    drop_edits_after(rt, (size_t)count);
}

FieldEdit *record_edit_field(Runtime *rt, size_t index) {
    Record *record = &rt->record;
    begin_edit(rt, index - 1);
    if (index > record->split.count)
        add_empty_fields(rt, index);
    while (record->edits.capacity < index)
        record->edits.items = memory_double(record->edits.items, &record->edits.capacity, sizeof(FieldEdit));
    while (record->edits.count < index)
        record->edits.items[record->edits.count++] = (FieldEdit){VALUE_ABSENT, NULL};
    return &record->edits.items[index - 1];
}

static void join_as_csv(Runtime *rt, Buffer *buffer) {
    int64_t count = record_field_count(rt);
    for (int64_t index = 1; index <= count; index++) {
        if (index > 1)
            buffer_append(buffer, special_text(rt, SPECIAL_OFS));
        size_t mark = buffer->length;
        buffer_append(buffer, field_text(rt, index));
        csv_quote_tail(rt, buffer, mark, count == 1);
    }
}

// Field `*i` together with those after it that already follow it with `separator` in between, as most do
// when OFS is FS. Moves `*i` to the last of them.
static Text take_joined_fields(const Record *record, size_t *i, char separator) {
    const Text *fields = record->fields.items;
    const char *start = fields[*i].bytes, *end = start + fields[*i].length;
    for (; *i + 1 < record->split.count && fields[*i + 1].bytes == end + 1 && *end == separator; ++*i)
        end += 1 + fields[*i + 1].length;
    return (Text){start, (size_t)(end - start)};
}

static void join_plainly(Runtime *rt, Buffer *buffer) {
    const Record *record = &rt->record;
    Text separator = special_text(rt, SPECIAL_OFS);
    for (size_t i = 0; i < record->split.count; i++) {
        if (i > 0)
            buffer_append(buffer, separator);
        if (i < record->edits.count && value_is_number(record->edits.items[i].value))
            value_append(rt, buffer, record->edits.items[i].value, SPECIAL_CONVFMT);
        else
            buffer_append(buffer, separator.length == 1 ? take_joined_fields(record, &i, separator.bytes[0])
                                                        : record->fields.items[i]);
    }
}

void record_join(Runtime *rt) {
    Record *record = &rt->record;
    Buffer *joined = buffer_clear(&record->joined);
    if (rt->settings.output_csv)
        join_as_csv(rt, joined);
    else
        join_plainly(rt, joined);
    record->text = buffer_text(joined);
    record->generation++;
    record->stale = false;
}

void record_print(Runtime *rt, Buffer *buffer) {
    const Record *record = &rt->record;
    Text separator = special_text(rt, SPECIAL_OFS);
    bool is_csv =
        rt->settings.csv && separator.length == 1 && separator.bytes[0] == record->splitter.delimiter.byte;
    if (is_csv || record->edited)
        buffer_append(buffer, field_text(rt, 0));
    else
        join_as_csv(rt, buffer);
}

Value record_terminator(Runtime *rt) {
    return rt->record.terminator;
}

void record_set_terminator(Runtime *rt, Value value) {
    value_store(rt, &rt->record.terminator, value);
}

void record_note_terminator(Runtime *rt, Text terminator) {
    Value old = rt->record.terminator;
    if (!value_has_tag(old, TAG_STRING) || !text_equal(string_text(value_as_string(old)), terminator))
        record_set_terminator(rt, value_of_string(string_from_text(rt, terminator)));
}
