#include "runtime/record/csv.h"

#include "runtime/base/ascii.h"
#include "runtime/record/rows.h"
#include "runtime/value/number.h"

enum { LONGEST_DRESSED_NUMBER = 64 }; // anything longer is prose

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

// The length of the separator of digits, currency sign or bracket at the start of the text, or 0.
static size_t ornament_length(Text text) {
    // clang-format off
    static const char ornaments[][4] = {
        ",", "'", "$", "(", ")", "€", "£", "¥", "₹", "’", "−", "．", "，",
        "\xC2\xA0", "\xE2\x80\xAF", // spaces that do not break
        "\x80", "\xA3", "\xA0",     // the euro, the pound and such a space in Windows-1252
    };
    // clang-format on
    for (size_t i = 0; i < COUNT_OF(ornaments); i++)
        if (text_starts_with(text, ornaments[i]))
            return strlen(ornaments[i]);
    return 0;
}

static bool starts_with_wide_digit(Text text) {
    return text.length >= strlen("０") && memcmp(text.bytes, "０", strlen("０")) >= 0 &&
           memcmp(text.bytes, "９", strlen("９")) <= 0;
}

// Digits among ornaments and the punctuation of numbers, of which awk's numeric prefix misses some.
// A hyphen after a digit is not such punctuation, which leaves dates alone.
static bool is_dressed_number(Text text) {
    bool digits = false, interrupted = false, missed = false, pointed = false;
    for (size_t at = 0, length = 1; at < text.length; at += length, length = 1) {
        char byte = text.bytes[at];
        if (ascii_is_digit(byte)) {
            digits = true;
            missed |= interrupted;
        } else if (starts_with_wide_digit(text_slice(text, at, text.length))) {
            digits = missed = true;
            length = strlen("０");
        } else if (byte == '.') {
            interrupted |= pointed;
            pointed = true;
        } else if (byte == ' ' || byte == '%') {
            interrupted |= digits;
        } else if (digits || (byte != '-' && byte != '+')) {
            length = ornament_length(text_slice(text, at, text.length));
            if (!length)
                return false;
            interrupted = true;
        }
    }
    return missed;
}

void csv_check_number(Record *record, Text field) {
    if (record->csv.warned_of_number || field.length > LONGEST_DRESSED_NUMBER || !is_dressed_number(field))
        return;
    record->csv.warned_of_number = true;

    Buffer *place = buffer_clear(&record->pieces_text);
    const Reader *reader = record->csv.header.reader;
    Text row = record_source(record);
    if (reader && text_lies_in(row, buffer_text(&reader->block))) {
        uint64_t line = csv_line_of(reader, text_lies_in(field, row) ? field.bytes : row.bytes);
        buffer_printf(place, "%s:%llu: ", reader->name, (unsigned long long)line);
    }
    report_warning(
        &record->cx->reporter,
        "%sthe field \"%.*s\" is used as a number and reads as %g, since awk takes only its numeric prefix",
        buffer_c_string(place), TEXT_ARGUMENTS(field), number_parse(field));
}
