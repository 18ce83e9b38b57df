#include "runtime/record/record.h"

#include "runtime/record/csv.h"
#include "runtime/record/field.h"

#include <stdlib.h>

void record_start(Record *record, Context *cx, RegexCache *regexes) {
    record->cx = cx;
    record->regexes = regexes;
    cx->characters.record = &record->text;
    cx->characters.record_generation = &record->generation;
    record->scanner = scanner_choose();
    record->text = string_text(record->cx->heap.empty);
    record->whole = VALUE_ABSENT;
    record->terminator = value_of_string(string_retain(record->cx->heap.empty));
    rules_start(record);
}

void record_free(Record *record) {
    record_drop_copies(record);
    free((void *)record->copies.items);
    record_drop_assignments(record);
    value_release(&record->cx->heap, record->terminator);
    rules_free(record);
    prefilter_free(&record->prefilter, record->cx);
    free(record->fields.items);
    free(record->edits.items);
    free(record->pieces.items);
    buffer_free(&record->storage);
    buffer_free(&record->joined);
    buffer_free(&record->assigned_text);
    buffer_free(&record->pieces_text);
    buffer_free(&record->csv.unquoted);
}

void record_expect_fields(Record *record, int64_t highest) {
    record->wanted = highest > 0 ? (size_t)highest : 0;
}

static ALWAYS_INLINE void release_edit(Heap *heap, const FieldEdit *edit) {
    value_release(heap, edit->value);
    if (edit->spelling)
        string_release(heap, edit->spelling);
}

static void drop_edits_after(Record *record, size_t count) {
    while (record->edits.count > count)
        release_edit(&record->cx->heap, &record->edits.items[--record->edits.count]);
}

void record_drop_assignments(Record *record) {
    drop_edits_after(record, 0);
    buffer_clear(&record->assigned_text);
    value_store(&record->cx->heap, &record->whole, VALUE_ABSENT);
    record->assigned = record->edited = record->stale = false;
}

void record_drop_copies(Record *record) {
    while (record->copies.count) {
        String *copy = record->copies.items[--record->copies.count];
        if (copy)
            string_release(&record->cx->heap, copy);
    }
    record->copied_generation = record->generation;
}

bool record_adopt(Record *record, Buffer *block) {
    if (!text_lies_in(record_source(record), buffer_text(block)))
        return false;
    record->adopted = true;
    Buffer unused = record->storage;
    record->storage = *block;
    *block = unused;
    buffer_clear(block);
    return true;
}

void record_set_input(Record *record, Text text) {
    if (UNLIKELY(record->hooks))
        record->hooks->replacing(record->table, text);
    Buffer *storage = &record->storage;
    bool stored = text_lies_in(text, buffer_text(storage));
    bool narrows = stored && text_lies_in(text, record->text) && text_end(text) <= text_end(record->text);
    if (!stored) {
        buffer_append(buffer_clear(storage), text);
        text = buffer_text(storage);
        record->adopted = false;
    }
    record_view(record, text);
    record->generation -= narrows; // so that a loop of `$0 = substr($0, n)` keeps its character index
    record_drop_copies(record);
    if (input_is_delimited(&record->cx->settings))
        record->splitter.delimiter.byte = record->csv.separator;
}

void record_split(Record *record, size_t wanted) {
    if (wanted < record->wanted)
        wanted = record->wanted;
    else if (wanted != SIZE_MAX)
        record->wanted = wanted;
    splitter_continue(record, &record->splitter, record->text, &record->split, &record->fields, wanted);
    record->plain = record->cx->settings.csv ? 0 : record->split.count;
}

// Fields after the first `untouched` are about to change.
static void begin_edit(Record *record, size_t untouched) {
    if (!record->edited) {
        size_t count = (size_t)record_field_count(record);
        for (size_t i = 0; record->cx->settings.csv && i < count; i++)
            csv_unquote_in_record(record, &record->fields.items[i]);
        value_store(&record->cx->heap, &record->whole, VALUE_ABSENT);
        record->source = record->text;
        record->assigned = record->edited = true;
    }
    record->stale = true;
    if (record->plain > untouched)
        record->plain = untouched;
}

static void add_empty_fields(Record *record, size_t count) {
    if (count > FIELD_LIMIT)
        report_fatal(&record->cx->reporter, "cannot extend the record to %zu fields: the limit is %d", count,
                     FIELD_LIMIT);
    texts_reserve(&record->fields, count);
    while (record->split.count < count)
        record->fields.items[record->split.count++] = string_text(record->cx->heap.empty);
}

void record_set_field_count(Record *record, int64_t count) {
    if (count < 0)
        report_fatal(&record->cx->reporter, "cannot set NF to a negative value (%lld)", (long long)count);
    begin_edit(record, (size_t)count);
    if ((size_t)count > record->split.count)
        add_empty_fields(record, (size_t)count);
    record->split.count = (size_t)count;
    drop_edits_after(record, (size_t)count);
}

FieldEdit *record_edit_field(Record *record, size_t index) {
    begin_edit(record, index - 1);
    if (index > record->split.count)
        add_empty_fields(record, index);
    while (record->edits.capacity < index)
        record->edits.items = memory_double(record->edits.items, &record->edits.capacity, sizeof(FieldEdit));
    if (UNLIKELY(index < record->copies.count) && record->copies.items[index]) {
        string_release(&record->cx->heap, record->copies.items[index]);
        record->copies.items[index] = NULL;
    }
    FieldEdit *edit = &record->edits.items[index - 1];
    if (index <= record->edits.count)
        release_edit(&record->cx->heap, edit);
    while (record->edits.count < index)
        record->edits.items[record->edits.count++] = (FieldEdit){.value = VALUE_ABSENT};
    *edit = (FieldEdit){.value = VALUE_ABSENT};
    return edit;
}

static void join_as_csv(Record *record, Buffer *buffer) {
    int64_t count = record_field_count(record);
    for (int64_t index = 1; index <= count; index++) {
        if (index > 1)
            buffer_append(buffer, special_text(record->cx, SPECIAL_OFS));
        size_t mark = buffer->length;
        buffer_append(buffer, field_text(record, index));
        csv_quote_tail(record->cx, buffer, mark, count == 1);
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

static void join_plainly(Record *record, Buffer *buffer) {
    Text separator = special_text(record->cx, SPECIAL_OFS);
    for (size_t i = 0; i < record->split.count; i++) {
        if (i > 0)
            buffer_append(buffer, separator);
        if (i < record->edits.count && value_is_any_number(record->edits.items[i].value))
            value_append(record->cx, buffer, record->edits.items[i].value, SPECIAL_CONVFMT);
        else
            buffer_append(buffer, separator.length == 1 ? take_joined_fields(record, &i, separator.bytes[0])
                                                        : record->fields.items[i]);
    }
}

void record_join(Record *record) {
    Buffer *joined = buffer_clear(&record->joined);
    if (record->cx->settings.output_csv)
        join_as_csv(record, joined);
    else
        join_plainly(record, joined);
    record->text = buffer_text(joined);
    record->generation++;
    record->stale = false;
}

void record_print(Record *record, Buffer *buffer) {
    Text separator = special_text(record->cx, SPECIAL_OFS);
    bool is_csv = record->cx->settings.csv && separator.length == 1 &&
                  separator.bytes[0] == record->splitter.delimiter.byte;
    if (is_csv || record->edited)
        buffer_append(buffer, field_text(record, 0));
    else
        join_as_csv(record, buffer);
}

Value record_terminator(Record *record) {
    return record->terminator;
}

void record_set_terminator(Record *record, Value value) {
    value_store(&record->cx->heap, &record->terminator, value);
}

void record_note_terminator(Record *record, Text terminator) {
    Value old = record->terminator;
    if (!value_has_tag(old, TAG_STRING) || !text_equal(string_text(value_as_string(old)), terminator))
        record_set_terminator(record, value_of_string(string_from_text(&record->cx->heap, terminator)));
}
