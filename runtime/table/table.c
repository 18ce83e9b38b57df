#include "runtime/table/table.h"

#include "runtime/json/scan.h"
#include "runtime/table/header.h"
#include "runtime/table/keep.h"
#include "runtime/table/member.h"
#include "runtime/table/title.h"
#include "runtime/table/warnings.h"

static inline bool is_empty_row(Table *table, Text row) {
    return table->cx->settings.jsonl ? json_is_blank(row) : header_row_is_empty(table, row);
}

static bool skips_row(Table *table, const Reader *reader, Text row) {
    return is_empty_row(table, row) || (reader->csv.fenced && text_is(row, MARKDOWN_FENCE));
}

// What is said of a row is about no part of the program.
static void review_row(Table *table, const Reader *reader) {
    Position position = table->cx->reporter.position;
    table->cx->reporter.position = NO_POSITION;
    warnings_check_row(table, reader);
    if (table->kept.reshapes)
        keep_reshape_row(table, reader);
    table->cx->reporter.position = position;
}

static bool needs_batch(Table *table, const Reader *reader) {
    if (table->kept.reshapes || reader->csv.fenced || warnings_need_batch(table, reader))
        return true;
    const char *start = reader->next;
    for (size_t i = reader->taken; i < reader->ends.count; start = reader->ends.at[i++] + 1)
        if (is_empty_row(table, (Text){start, (size_t)(reader->ends.at[i] - start) - reader->quick_trim}))
            return true;
    return false;
}

static const RecordHooks hooks = {
    .skips_row = skips_row,
    .review_row = review_row,
    .needs_batch = needs_batch,
    .replacing = header_note_new_record,
    .used_as_number = warnings_check_number,
    .compared_with_number = warnings_check_comparison,
    .copied = warnings_check_copy,
};

void table_start(Table *table, Record *record) {
    table->cx = record->cx;
    table->record = record;
    record->table = table;
    if (table->cx->settings.header || table->cx->settings.jsonl)
        record->hooks = &hooks;
}

void table_free(Table *table) {
    header_free(table);
    keep_free(table);
    warnings_free(table);
    members_free(table);
}

void table_begin_file(Table *table, Reader *reader, bool in_place) {
    const Settings *settings = &table->cx->settings;
    table->reader = reader;
    reader->is_table = settings->header || settings->jsonl;
    if (settings->header)
        header_read(table, reader);
    if (settings->keep_header)
        keep_begin_file(table, in_place);
}

bool table_needs_main_thread(const Table *table, const Reader *reader) {
    return table->warnings.at_first_row || table->kept.reshapes || table->header.other.was_read ||
           reader->csv.fenced;
}

void table_copy_for_worker(Table *table, const Table *source) {
    header_copy(table, source);
    warnings_copy_for_worker(table, source);
}
