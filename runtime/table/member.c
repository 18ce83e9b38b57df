#include "runtime/table/member.h"

#include "runtime/base/utf8.h"
#include "runtime/json/string.h"
#include "runtime/record/field.h"
#include "runtime/record/rows.h"

#include <stdlib.h>

// Spells the character that a message is about.
static void describe_start(Buffer *out, Text rest) {
    if (!rest.length) {
        buffer_printf(out, "the end of the line");
        return;
    }
    Utf8Character character = utf8_decode(rest.bytes, rest.length);
    if (character.code < ' ' || character.code >= UTF8_INVALID_BASE)
        buffer_printf(out, "the byte 0x%02X", (unsigned char)rest.bytes[0]);
    else
        buffer_printf(out, "`%.*s`", (int)character.length, rest.bytes);
}

static COLD _Noreturn void fail_for_syntax(Table *table, Text line, JsonError error) {
    const Reader *reader = table->reader;
    size_t offset = (size_t)(error.at - line.bytes), column = utf8_count(text_slice(line, 0, offset)) + 1;
    Buffer *message = buffer_clear(&table->members.room);
    if (reader && text_lies_in(line, buffer_text(&reader->block)))
        buffer_printf(message, "%s:%llu:%zu: ", reader->name,
                      (unsigned long long)csv_line_of(reader, line.bytes), column);
    else
        buffer_printf(message, "column %zu of $0: ", column);
    buffer_printf(message, "invalid JSON: expected %s, found ", error.expected);
    describe_start(message, text_slice(line, offset, line.length));
    if (offset == line.length)
        table->cx->reporter.hint = "--jsonl needs each value whole on one line";
    report_fatal(&table->cx->reporter, "%s", buffer_c_string(message));
}

// The names have all been declared before the program starts.
static COLD void add_constant_names(Table *table) {
    for (size_t i = 0; i < table->header.constants.count; i++)
        json_query_add(&table->members.query, table->header.constants.items[i].name);
}

// A file of plain JSON is often one array of records on one line, in which no name would be found.
static COLD void warn_of_array(Table *table) {
    const JsonStep *root = &table->members.query.root;
    Text rest = root->value, name, first;
    if (!text_starts_with(rest, "[") || !root->first_child || !json_next_item(&rest, false, &name, &first) ||
        first.bytes[0] != '{')
        return;
    for (const JsonStep *step = root->first_child; step; step = step->next_sibling)
        if (step->key.index != JSON_NO_INDEX || !step->key.name.length)
            return;
    report_warning(
        &table->cx->reporter,
        "the first line is an array of objects, in which no name is found; --jsonl needs each object on a line of its own");
}

// A record that is narrowed to a part of itself keeps its generation.
static void scan_record(Table *table) {
    Members *members = &table->members;
    Text line = field_text(table->record, 0);
    if (line.bytes == members->line.bytes && line.length == members->line.length &&
        table->record->generation == members->generation)
        return;
    bool is_first = !members->started;
    members->started = true;
    if (is_first)
        add_constant_names(table);
    JsonError error = json_query_run(&members->query, line);
    if (error.expected)
        fail_for_syntax(table, line, error);
    if (is_first && table->record->nr == 1)
        warn_of_array(table);
    members->line = line;
    members->generation = table->record->generation;
}

static Value value_of_json(Table *table, Text json) {
    if (!json.length || json.bytes[0] == 'n')
        return VALUE_UNSET;
    if (json.bytes[0] == '-' || ascii_is_digit(json.bytes[0]))
        return value_from_input(table->cx, json);
    Text text = json.bytes[0] == '"' ? json_unquote(json, &table->members.room) : json;
    return value_of_string(string_from_text(&table->cx->heap, text));
}

Value member_named(Table *table, Text path) {
    scan_record(table);
    return value_of_json(table, json_query_look_up(&table->members.query, path));
}

static COLD void resolve_site(Members *members, size_t site, Text path) {
    while (members->sites.count <= site)
        VECTOR_PUSH(members->sites, NULL);
    members->sites.items[site] = json_query_add(&members->query, path);
}

Value member_at_site(Table *table, int64_t site, Text path) {
    Members *members = &table->members;
    scan_record(table);
    if (UNLIKELY((size_t)site >= members->sites.count || !members->sites.items[site]))
        resolve_site(members, (size_t)site, path);
    return value_of_json(table, json_path_value(members->sites.items[site]));
}

void members_free(Table *table) {
    json_query_free(&table->members.query);
    free((void *)table->members.sites.items);
    buffer_free(&table->members.room);
}
