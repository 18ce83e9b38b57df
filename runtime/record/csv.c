#include "runtime/record/csv.h"

char csv_default_separator(const Record *record) {
    const Settings *settings = &record->cx->settings;
    if (settings->fs_given && input_is_delimited(settings))
        return special_text(record->cx, SPECIAL_FS).bytes[0];
    return settings->tsv ? '\t' : ',';
}

Splitter csv_row_splitter(Record *record, char separator) {
    if (record->cx->settings.tsv)
        return (Splitter){
            .kind = SPLIT_BYTES, .kernel = record->scanner->at_byte, .delimiter.byte = separator};
    return record->cx->settings.csv ? splitter_for_csv(record, separator) : record->splitter;
}

static const char *format_option(const Settings *settings) {
    if (settings->jsonl)
        return "--jsonl";
    return settings->tsv ? "--tsv" : "--csv";
}

void csv_special_changed(Record *record, Special special) {
    CsvState *csv = &record->csv;
    const Settings *settings = &record->cx->settings;
    if (special == SPECIAL_IGNORECASE)
        return;
    Text text = special_text(record->cx, special);
    if (special == SPECIAL_FS && settings->fs_given) {
        if (text.length != 1 || !csv_can_separate(text.bytes[0]))
            report_fatal(&record->cx->reporter,
                         "%s needs a separator of one byte, other than a quote or a line end; found '%.*s'",
                         format_option(settings), TEXT_ARGUMENTS(text));
        csv_use_separator(record, text.bytes[0]);
        return;
    }
    bool harmless = special == SPECIAL_FS
                        ? text_is(text, settings->tsv ? "\t" : ",")
                        : special == SPECIAL_RS && (text_is(text, "\n") || text_is(text, "\r\n"));
    if (!harmless && !csv->warned_of_separator) {
        csv->warned_of_separator = true;
        report_warning(&record->cx->reporter, "assigning %s has no effect on %s input%s",
                       special_table[special].name, format_option(settings),
                       settings->jsonl ? "" : "; -F chooses its separator");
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
