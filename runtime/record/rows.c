#include "runtime/record/rows.h"

#include "runtime/base/signature.h"
#include "runtime/record/csv.h"

enum { USUAL_SEPARATORS = sizeof CSV_USUAL_SEPARATORS - 1 };

static const struct {
    char bytes[4];
    ByteOrder order;
} byte_order_marks[] = {
    {UTF8_BYTE_ORDER_MARK, NOT_UTF16},
    {"\xFF\xFE", UTF16_LITTLE_ENDIAN},
    {"\xFE\xFF", UTF16_BIG_ENDIAN},
};

// What a row shows before the separator and the line end are known.
typedef struct RowOutline {
    size_t length;   // from the first unread byte to the row's line end
    size_t end;      // and past that
    char terminator; // CR, or LF with or without a CR before it
    size_t separators[USUAL_SEPARATORS];
} RowOutline;

// Each function here that returns bool returns false when a read has failed.

bool rows_check_signature(Record *record, Reader *reader) {
    Signature signature = {FILE_UNDECIDED};
    while (signature.kind == FILE_UNDECIDED) {
        signature = signature_of(reader_unread(reader), !reader->at_end);
        if (signature.kind == FILE_UNDECIDED && !reader_fill(record, reader))
            return false;
    }
    if (signature.kind == FILE_PLAIN)
        return true;
    // With --decompress already on, the file was compressed twice, so suggesting it would not help.
    const char *remedy = record->cx->settings.decompress ? "convert it to CSV" : signature.remedy;
    (reader->is_table ? report_fatal : report_warning)(&record->cx->reporter,
                                                       "\"%s\" is %s, not a table in text; %s", reader->name,
                                                       signature.description, remedy);
    return true;
}

// Without a mark, UTF-16 shows in the NULs beside the first two letters of a header.
static bool notice_bare_utf16(Record *record, Reader *reader) {
    if (!reader_fill_beyond(record, reader, 1))
        return false;
    if (reader_unread(reader).length < 2 || (reader->next[0] && reader->next[1]))
        return true;
    if (!reader_fill_beyond(record, reader, 3))
        return false;
    const char *bytes = reader->next;
    if (reader_unread(reader).length < 4 || !bytes[0] == !bytes[1] || !bytes[0] != !bytes[2] ||
        !bytes[1] != !bytes[3])
        return true;
    reader->csv.utf16.order = bytes[0] ? UTF16_LITTLE_ENDIAN : UTF16_BIG_ENDIAN;
    utf16_convert(&reader->csv.utf16, &reader->block, 0, reader->at_end);
    reader->next = reader->block.bytes;
    return true;
}

static bool read_byte_order_mark(Record *record, Reader *reader, Buffer *skipped) {
    for (size_t i = 0; i < COUNT_OF(byte_order_marks); i++) {
        Text mark = text_of(byte_order_marks[i].bytes);
        size_t matched = 0;
        for (; matched < mark.length; matched++) {
            if (!reader_fill_beyond(record, reader, matched))
                return false;
            if (matched == reader_unread(reader).length || reader->next[matched] != mark.bytes[matched])
                break;
        }
        if (matched < mark.length)
            continue;
        reader->csv.utf16.order = byte_order_marks[i].order;
        if (reader->csv.utf16.order != NOT_UTF16)
            utf16_convert(&reader->csv.utf16, &reader->block, mark.length, reader->at_end);
        reader->next = reader->block.bytes + mark.length;
        if (skipped)
            buffer_append(skipped, TEXT_LITERAL(UTF8_BYTE_ORDER_MARK));
        return true;
    }
    return !reader->is_table || notice_bare_utf16(record, reader);
}

static bool find_line_end(Record *record, Reader *reader, RowOutline *outline) {
    outline->end = outline->length + 1;
    if (reader->next[outline->length] == '\n')
        return true;
    if (!reader_fill_beyond(record, reader, outline->end))
        return false;
    if (outline->end < reader_unread(reader).length && reader->next[outline->end] == '\n')
        outline->end++;
    else
        outline->terminator = '\r';
    return true;
}

// Whether the row at `start`, of which all before `end` has been read, is a comment, whose quotes need not
// pair.
static bool is_comment(const Reader *reader, size_t start, size_t end) {
    Text row = text_slice(reader_unread(reader), start, end);
    return reader->is_table && (text_starts_with(row, "##") || text_starts_with(row, "# "));
}

// Examines the row at `start` without consuming it. While the separator is only a guess, a field may start
// after any of the usual ones.
static bool outline_row(Record *record, Reader *reader, size_t start, RowOutline *outline) {
    bool guessing = reader->csv.guessing;
    *outline = (RowOutline){start, start, .terminator = '\n'};
    for (bool quoted = false, may_open = true;; outline->end = ++outline->length) {
        if (!reader_fill_beyond(record, reader, outline->length))
            return false;
        if (outline->length == reader_unread(reader).length)
            return true;
        char byte = reader->next[outline->length];
        if (byte == '"' && (quoted || may_open) && !reader->csv.scan.ignores_quotes &&
            !is_comment(reader, start, outline->length)) {
            quoted = !quoted;
            may_open = true;
        } else if (!quoted) {
            if (byte == '\n' || byte == '\r')
                return find_line_end(record, reader, outline);
            may_open = byte == reader->csv.scan.separator;
            for (size_t i = 0; guessing && i < USUAL_SEPARATORS; i++) {
                outline->separators[i] += byte == CSV_USUAL_SEPARATORS[i];
                may_open |= byte == CSV_USUAL_SEPARATORS[i];
            }
        }
    }
}

// The X of a row that is sep=X, perhaps in quotes; otherwise NUL.
static char declared_separator(Text row) {
    if (row.length > 2 && row.bytes[0] == '"' && row.bytes[row.length - 1] == '"')
        row = text_slice(row, 1, row.length - 1);
    if (row.length != sizeof "sep=" || !text_starts_with(row, "sep="))
        return '\0';
    char separator = row.bytes[row.length - 1];
    return (char)(csv_can_separate(separator) ? separator : '\0');
}

static char likeliest_separator(const RowOutline *outline) {
    char best = ',';
    for (size_t i = 0, most = 0; i < USUAL_SEPARATORS; i++) {
        if (outline->separators[i] > most) {
            most = outline->separators[i];
            best = CSV_USUAL_SEPARATORS[i];
        }
    }
    return best;
}

static void drop_row(Reader *reader, const RowOutline *outline) {
    reader->next += outline->end;
    reader->csv.scan.lines++;
}

// -F outranks what the file says.
bool csv_open(Record *record, Reader *reader, Buffer *skipped) {
    if (reader->csv.opened)
        return true;
    const Settings *settings = &record->cx->settings;
    CsvScan *scan = &reader->csv.scan;
    *scan = (CsvScan){.separator = csv_default_separator(record),
                      .may_open = true,
                      .ignores_quotes = !settings->csv,
                      .counts = reader->is_table && settings->header};
    reader->csv.guessing = reader->is_table && settings->csv && !settings->fs_given;
    RowOutline outline;
    if (!rows_check_signature(record, reader) || !read_byte_order_mark(record, reader, skipped) ||
        !outline_row(record, reader, 0, &outline))
        return false;
    scan->terminator = outline.terminator;

    char declared = declared_separator((Text){reader->next, outline.length});
    if (declared && (settings->csv || (settings->tsv && declared == scan->separator))) {
        if (skipped && !settings->output_csv) // --output-csv writes commas
            buffer_append(skipped, (Text){reader->next, outline.end});
        drop_row(reader, &outline);
        reader->csv.guessing = false;
        if (!settings->fs_given)
            scan->separator = declared;
    } else if (reader->csv.guessing) {
        while (outline.length == 0 && outline.end > 0) {
            drop_row(reader, &outline);
            if (!outline_row(record, reader, 0, &outline))
                return false;
        }
        scan->separator = likeliest_separator(&outline);
    }
    reader->scanned = (size_t)(reader->next - reader->block.bytes);
    reader->csv.opened = true;
    return true;
}

bool csv_glimpse(Record *record, Reader *reader, size_t start, Glimpse *glimpse) {
    RowOutline outline;
    if (!outline_row(record, reader, start, &outline))
        return false;
    char separator =
        (char)(reader->csv.guessing ? likeliest_separator(&outline) : reader->csv.scan.separator);
    *glimpse = (Glimpse){start, outline.length, outline.end, separator};
    return true;
}

uint64_t csv_line_of(const Reader *reader, const char *byte) {
    uint64_t line = reader->csv.scan.lines + 1;
    for (; byte < reader->block.bytes + reader->scanned; byte++)
        line -= *byte == reader->csv.scan.terminator;
    return line;
}

COLD _Noreturn static void fail_for_open_quote(Record *record, const Reader *reader) {
    Texts *fields = &record->pieces;
    Splitter splitter = splitter_for_csv(record, reader->csv.scan.separator);
    splitter_split(record, &splitter, reader_unread(reader), fields);
    report_fatal(&record->cx->reporter,
                 "%s:%llu: the quoted field that starts on this line is still open at the end of the file",
                 reader->name,
                 (unsigned long long)csv_line_of(reader, fields->items[fields->count - 1].bytes));
}

// Reads until at least one row's end has been found. READ_END leaves unread whatever follows the last row.
static ReadResult find_rows(Record *record, Reader *reader) {
    if (!reader->csv.opened && !csv_open(record, reader, NULL))
        return READ_FAILED;
    while (reader->taken == reader->ends.count) {
        Text fresh = reader_unscanned(reader);
        if (fresh.length) {
            reader->scanned += record->scanner->csv_rows(&reader->csv.scan, fresh, reader_new_batch(reader));
        } else if (reader->at_end) {
            if (reader->csv.scan.quoted)
                fail_for_open_quote(record, reader);
            return READ_END;
        } else if (!reader_fill(record, reader)) {
            return READ_FAILED;
        }
    }
    return READ_RECORD;
}

ReadResult csv_next_row(Record *record, Reader *reader, Text *row) {
    ReadResult result = find_rows(record, reader);
    Text text = reader_unread(reader);
    if (result == READ_FAILED || text.length == 0)
        return result;
    if (result == READ_RECORD)
        text.length = (size_t)(reader->ends.at[reader->taken++] - text.bytes);
    reader->next += text.length + (result == READ_RECORD);

    text.length -= text.length && text.bytes[text.length - 1] == '\r';
    const char *end = text.bytes + text.length;
    if (record->cx->usage & USES_RT)
        record_note_terminator(record, (Text){end, (size_t)(reader->next - end)});
    csv_use_separator(record, reader->csv.scan.separator);
    *row = text;
    return READ_RECORD;
}
