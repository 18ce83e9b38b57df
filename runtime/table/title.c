#include "runtime/table/title.h"

#include "runtime/record/rows.h"
#include "runtime/table/header.h"
#include "runtime/table/name.h"

enum {
    // One name in a row of data may be chance, so a row that lacks some of the names must have this many.
    FEWEST_TELLING_NAMES = 2,

    // A first row with some of the names is most likely the header, so records are not held back for longer
    // than this to look for a better one.
    PATIENCE_MILLISECONDS = 200,
};

// With the names to go by, a rarer separator can be recognised too.
static const char POSSIBLE_SEPARATORS[] = CSV_USUAL_SEPARATORS "|";

typedef struct Candidate {
    Glimpse row;
    size_t found; // how many of the expected names it has
    bool empty;
} Candidate;

// Looks at the row at `start` without consuming it, for input that is not CSV. If RS is more than one byte it
// finds no row, and the first record is taken as the header.
static bool glimpse_line(Record *record, Reader *reader, size_t start, Glimpse *glimpse) {
    *glimpse = (Glimpse){start, start, start};
    for (; record->rule.ending == ENDING_BYTE; glimpse->next = ++glimpse->end) {
        if (!reader_fill_beyond(record, reader, glimpse->end))
            return false;
        if (glimpse->end == reader_unread(reader).length)
            break;
        if (reader->next[glimpse->end] == record->rule.byte) {
            glimpse->next++;
            break;
        }
    }
    return true;
}

static const Texts *cells_of(Table *table, const Reader *reader, Glimpse row) {
    Splitter splitter =
        table->cx->settings.csv ? splitter_for_csv(table->record, row.separator) : table->record->splitter;
    return header_cells(table, &splitter, text_slice(reader_unread(reader), row.start, row.end));
}

static Candidate judge(Table *table, const Reader *reader, Glimpse row, size_t expected) {
    const Texts *cells = cells_of(table, reader, row);
    Candidate best = {row, header_count_expected(table, cells), .empty = true};
    for (size_t i = 0; best.empty && i < cells->count; i++)
        best.empty = name_is_blank(cells->items[i]);
    for (const char *other = POSSIBLE_SEPARATORS; reader->csv.guessing && *other && best.found < expected;
         other++) {
        row.separator = *other;
        size_t found = header_count_expected(table, cells_of(table, reader, row));
        if (found > best.found)
            best = (Candidate){row, found};
    }
    return best;
}

static bool would_wait(const Reader *reader, size_t start) {
    return start == reader_unread(reader).length && !reader->at_end &&
           !reader_input_arrives(reader, PATIENCE_MILLISECONDS);
}

// Stores the first row that is not empty, and the best. Both stay empty if there is no such row.
static bool compare_rows(Table *table, Reader *reader, size_t expected, Candidate *first, Candidate *best) {
    *first = *best = (Candidate){.empty = true};
    Glimpse row = {0};
    for (size_t rows = 0; rows <= TITLE_ROWS && best->found < expected;) {
        if (first->found && would_wait(reader, row.next))
            break;
        if (!(table->cx->settings.csv ? csv_glimpse : glimpse_line)(table->record, reader, row.next, &row))
            return false;
        if (row.next == row.start)
            break;
        Candidate candidate = judge(table, reader, row, expected);
        rows += !candidate.empty;
        if (first->empty && !candidate.empty)
            *first = *best = candidate;
        else if (candidate.found > best->found)
            *best = candidate;
    }
    return true;
}

static void skip_to(Table *table, Reader *reader, Glimpse header_row) {
    Text above = text_slice(reader_unread(reader), 0, header_row.start);
    buffer_append(&table->header.above, above);
    reader->next += above.length;
    reader_new_batch(reader);
    reader->scanned = (size_t)(reader->next - reader->block.bytes);
    reader->csv.fenced = memmem(above.bytes, above.length, MARKDOWN_FENCE, strlen(MARKDOWN_FENCE)) != NULL;

    char terminator =
        (char)(table->cx->settings.csv ? reader->csv.scan.terminator : table->record->rule.byte);
    for (size_t i = 0; i < above.length; i++)
        reader->csv.scan.lines += above.bytes[i] == terminator;
}

static void tell_of_title(Table *table, const Reader *reader) {
    if (!table->header.told_of_title)
        report_note(&table->cx->reporter,
                    "%s:%llu: this row is taken as the header, since it has the names that the program uses; "
                    "the title above it is skipped",
                    reader->name, (unsigned long long)reader->csv.scan.lines + 1);
    table->header.told_of_title = true;
}

bool title_skip(Table *table, Reader *reader) {
    if (reader->scanned) // getline has begun on standard input, so this is not its top
        return true;
    if (!(table->cx->settings.csv ? csv_open(table->record, reader, &table->header.above)
                                  : rows_check_signature(table->record, reader)))
        return false;
    size_t expected = header_count_expected(table, NULL);
    Candidate first, best;
    if (!compare_rows(table, reader, expected, &first, &best))
        return false;
    if (first.empty)
        return true;
    if (best.found < expected && (first.found || best.found < FEWEST_TELLING_NAMES))
        best = first;
    reader->csv.scan.separator = best.row.separator;
    skip_to(table, reader, best.row);
    if (best.row.start != first.row.start)
        tell_of_title(table, reader);
    return true;
}
