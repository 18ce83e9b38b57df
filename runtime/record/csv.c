#include "runtime/record/csv.h"

char csv_default_separator(const Record *record) {
    return (char)(record->cx->settings.fs_given ? special_text(record->cx, SPECIAL_FS).bytes[0] : ',');
}

void csv_special_changed(Record *record, Special special) {
    CsvState *csv = &record->csv;
    if (special == SPECIAL_IGNORECASE)
        return;
    Text text = special_text(record->cx, special);
    if (special == SPECIAL_FS && record->cx->settings.fs_given) {
        if (text.length != 1 || !csv_can_separate(text.bytes[0]))
            report_fatal(
                &record->cx->reporter,
                "--csv needs a separator of one byte, other than a quote or a line end; found '%.*s'",
                TEXT_ARGUMENTS(text));
        csv_use_separator(record, text.bytes[0]);
        return;
    }
    bool harmless = special == SPECIAL_FS
                        ? text_is(text, ",")
                        : special == SPECIAL_RS && (text_is(text, "\n") || text_is(text, "\r\n"));
    if (!harmless && !csv->warned_of_separator) {
        csv->warned_of_separator = true;
        report_warning(&record->cx->reporter,
                       "assigning %s has no effect on --csv input; -F chooses its separator",
                       special_table[special].name);
    }
}

// Contents that are still a view of the record hold no quote, so this does nothing the second time.
// The room is reserved for the whole record at once, so that earlier fields stay where they are.
void csv_unquote_in_record(Record *record, Text *field) {
    Text row = record->text;
    if (text_lies_in(*field, row))
        *field = csv_unquote(*field,
                             buffer_reserve(&record->csv.unquoted, row.length) + (field->bytes - row.bytes));
}
