#include "runtime/table/keep.h"

#include "runtime/record/csv.h"
#include "runtime/record/rows.h"
#include "runtime/table/header.h"
#include "runtime/value/string.h"

#include <stdlib.h>

// Finds the current file's column for each written one. False unless they are the same columns.
static bool match_columns(Table *table, bool *in_order) {
    Kept *kept = &table->kept;
    const Names *names = &table->header.names;
    if (names->count != kept->written.count)
        return false;
    for (size_t i = 0; i < names->count; i++)
        VECTOR_PUSH(kept->order, i);

    // The columns from `i` on are those not yet taken, so that a name may occur twice.
    size_t *order = kept->order.items;
    for (size_t i = 0; i < names->count; i++) {
        Text wanted = string_text(kept->written.items[i]);
        size_t j = i;
        while (j < names->count &&
               !header_names_are_alike(table, string_text(names->items[order[j]]), wanted))
            j++;
        if (j == names->count)
            return false;
        size_t column = order[j];
        memmove(order + i + 1, order + i, (j - i) * sizeof *order);
        order[i] = column;
        *in_order &= j == i;
    }
    return true;
}

// Puts the header's names in the order that the columns are written in, so that a name still finds its
// column. Each keeps the spelling that it has in this file.
static void reorder_names(Table *table) {
    const Kept *kept = &table->kept;
    Names old = table->header.names;
    table->header.names = (Names){0};
    Texts *names = &table->record->pieces;
    names->count = 0;
    for (size_t i = 0; i < kept->order.count; i++)
        VECTOR_PUSH(*names, string_text(old.items[kept->order.items[i]]));
    header_set_names(table, names);
    header_release_names(table, &old);
    free((void *)old.items);
}

void keep_begin_file(Table *table, bool in_place) {
    Kept *kept = &table->kept;
    const Header *header = &table->header;
    if (in_place || kept->in_place) {
        header_release_names(table, &kept->written);
        kept->due = false;
    }
    kept->in_place = in_place;
    if (!header->row.length)
        return;
    kept->order.count = 0;
    kept->due = true;
    if (kept->written.count) {
        // Only --output-csv writes every row in one form, whether or not it has been joined again.
        bool converts = table->cx->settings.output_csv, in_order = true;
        bool fits = match_columns(table, &in_order) &&
                    (converts || (in_order && kept->separator == table->record->csv.separator));
        if (fits && !in_order)
            reorder_names(table);
        else
            kept->order.count = 0;
        kept->due = !fits;
    } else {
        buffer_append(buffer_clear(&kept->row), buffer_text(&header->row));
        buffer_append(buffer_clear(&kept->above), buffer_text(&header->above));
        kept->separator = table->record->csv.separator;
    }
    kept->reshapes = kept->order.count || header->names.count > header->width;
}

void keep_reshape_row(Table *table, const Reader *reader) {
    const Header *header = &table->header;
    const Kept *kept = &table->kept;
    size_t count = (size_t)record_field_count(table->record);
    record_set_field_count(table->record,
                           (int64_t)(count > header->names.count ? count : header->names.count));
    Text *fields = table->record->fields.items;
    for (size_t i = header->width; i < header->names.count; i++)
        if (fields[i].length)
            report_fatal(
                &table->cx->reporter,
                "row %lld of %s has more fields than the header, so an added column would overwrite \"%.*s\"",
                (long long)table->record->fnr + 1, reader->name, TEXT_ARGUMENTS(fields[i]));
    if (!kept->order.count)
        return;
    texts_reserve(&table->record->pieces, kept->order.count);
    memcpy(table->record->pieces.items, fields, kept->order.count * sizeof *fields);
    for (size_t i = 0; i < kept->order.count; i++)
        fields[i] = table->record->pieces.items[kept->order.items[i]];
}

static void append_names(Table *table, Buffer *output) {
    const Names *names = &table->header.names;
    for (size_t i = 0; i < names->count; i++) {
        if (i > 0)
            buffer_append(output, special_text(table->cx, SPECIAL_OFS));
        size_t mark = output->length;
        buffer_append(output, string_text(names->items[i]));
        if (table->cx->settings.output_csv)
            csv_quote_tail(table->cx, output, mark, names->count == 1);
    }
}

// Whether `print` would write the rows as they were read, and not joined with OFS.
static bool rows_pass_unchanged(const Table *table) {
    const Context *cx = table->cx;
    if (!cx->settings.output_csv)
        return !(cx->usage & USES_FIELD_ASSIGNMENT);
    Text separator = special_text(cx, SPECIAL_OFS);
    return cx->settings.csv && !table->kept.reshapes && separator.length == 1 &&
           separator.bytes[0] == table->kept.separator;
}

// The lines above the header that start with ##, without which a VCF file is not one.
static void append_metadata(Table *table, Buffer *output) {
    Text above = buffer_text(&table->kept.above);
    size_t start = text_starts_with(above, UTF8_BYTE_ORDER_MARK) ? strlen(UTF8_BYTE_ORDER_MARK) : 0;
    for (size_t end = start; end < above.length; start = ++end) {
        while (end < above.length && above.bytes[end] != '\n' && above.bytes[end] != '\r')
            end++;
        if (text_starts_with(text_slice(above, start, end), "##")) {
            buffer_append(output, text_slice(above, start, end));
            buffer_append(output, special_text(table->cx, SPECIAL_ORS));
        }
    }
}

void keep_write(Table *table, Buffer *output, Text file) {
    Kept *kept = &table->kept;
    const Header *header = &table->header;
    if (kept->written.count)
        report_fatal(
            &table->cx->reporter,
            "the rows of \"%.*s\" do not fit the header that has been printed, since its own is: %.*s%s",
            TEXT_ARGUMENTS(file), TEXT_ARGUMENTS(buffer_text(&header->row)),
            table->cx->settings.output_csv ? "" : "; --output-csv can change their order and separator");
    if (kept->in_place)
        buffer_append(output, buffer_text(&kept->above));
    else if (table->cx->settings.csv || !table->cx->settings.output_csv)
        append_metadata(table, output);
    if (rows_pass_unchanged(table))
        buffer_append(output, buffer_text(&kept->row));
    else
        append_names(table, output);
    buffer_append(output, special_text(table->cx, SPECIAL_ORS));
    for (size_t i = 0; i < header->names.count; i++)
        VECTOR_PUSH(kept->written, string_retain(header->names.items[i]));
    kept->due = false;
}

void keep_free(Table *table) {
    Kept *kept = &table->kept;
    header_release_names(table, &kept->written);
    free((void *)kept->written.items);
    free(kept->order.items);
    buffer_free(&kept->row);
    buffer_free(&kept->above);
}
