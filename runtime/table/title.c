#include "runtime/table/title.h"

#include "runtime/record/csv.h"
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

typedef enum RowKind {
    ROW_EMPTY,
    ROW_METADATA, // starts with ##
    ROW_COMMENT,  // starts with #, and may be prose
    ROW_PLAIN,
} RowKind;

typedef struct CandidateRow {
    Glimpse row;
    RowKind kind;
    size_t found;         // how many of the expected names it has
    size_t filled, width; // its cells up to the last that is not blank, and all of them
} CandidateRow;

// The search for the header.
typedef struct HeaderSearch {
    size_t expected;    // how many names the program reads
    CandidateRow usual; // the header if the names say nothing: the first row, comments apart
    bool settled;       // a row that is no comment has been seen, so `usual` is final
    CandidateRow best;  // the first with the most names
    size_t rows;        // how many count towards TITLE_ROWS
} HeaderSearch;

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

static Text text_of_row(const Reader *reader, Glimpse row) {
    return text_slice(reader_unread(reader), row.start, row.end);
}

static const Texts *cells_of(Table *table, const Reader *reader, Glimpse row) {
    Splitter splitter = csv_row_splitter(table->record, row.separator);
    return header_cells(table, &splitter, text_of_row(reader, row));
}

// A header may start with # too, as #CHROM does. It shows itself by having no blank there, and several cells.
static RowKind kind_of_row(const Texts *cells, size_t filled) {
    if (!filled)
        return ROW_EMPTY;
    Text first = cells->items[0];
    if (text_starts_with(first, "##"))
        return ROW_METADATA;
    bool is_prose = text_starts_with(first, "# ") || text_starts_with(first, "#!") || filled == 1;
    return text_starts_with(first, "#") && is_prose ? ROW_COMMENT : ROW_PLAIN;
}

static CandidateRow judge(Table *table, const Reader *reader, Glimpse row, size_t expected) {
    const Texts *cells = cells_of(table, reader, row);
    size_t filled = cells->count;
    while (filled && name_is_blank(cells->items[filled - 1]))
        filled--;
    CandidateRow best = {row, kind_of_row(cells, filled), header_count_expected(table, cells), filled,
                         cells->count};
    if (table->record->splitter.kind == SPLIT_BLANKS && filled &&
        text_is(cells->items[0], "#")) { // the mark is no cell
        best.kind = ROW_COMMENT;
        best.filled--;
    }
    for (const char *other = POSSIBLE_SEPARATORS; reader->csv.guessing && *other && best.found < expected;
         other++) {
        row.separator = *other;
        size_t found = header_count_expected(table, cells_of(table, reader, row));
        if (found > best.found) {
            best.row = row;
            best.found = found;
        }
    }
    return best;
}

// Other kinds of file mark their comments otherwise. Those are passed over only when the names say so.
static bool may_be_comment(const Reader *reader, const CandidateRow *candidate) {
    static const char marks[][3] = {"#", "%", "!", "//", "; "};
    for (size_t i = 0; i < COUNT_OF(marks); i++)
        if (text_starts_with(text_of_row(reader, candidate->row), marks[i]))
            return true;
    return candidate->kind != ROW_PLAIN;
}

static bool would_wait(const Reader *reader, size_t start) {
    return start == reader_unread(reader).length && !reader->at_end &&
           !reader_input_arrives(reader, PATIENCE_MILLISECONDS);
}

// The last comment is itself the header if it has as many cells as the row below it.
static void consider(HeaderSearch *search, const Reader *reader, const CandidateRow *candidate) {
    CandidateRow *usual = &search->usual;
    if (!search->settled) {
        search->settled = candidate->kind == ROW_PLAIN;
        bool fits = usual->kind == ROW_COMMENT && usual->filled >= candidate->filled &&
                    usual->filled <= candidate->width;
        if (!search->settled || !fits || candidate->found > usual->found)
            *usual = *candidate;
    }
    search->rows += !may_be_comment(reader, candidate) || (search->settled && search->best.found);
    if (candidate->found > search->best.found)
        search->best = *candidate;
}

static bool search_rows(Table *table, Reader *reader, HeaderSearch *search) {
    Glimpse row = {0};
    while (search->rows <= TITLE_ROWS && !(search->settled && search->best.found == search->expected)) {
        if (search->usual.found && search->settled && would_wait(reader, row.next))
            break;
        if (!(input_is_delimited(&table->cx->settings) ? csv_glimpse : glimpse_line)(table->record, reader,
                                                                                     row.next, &row))
            return false;
        if (row.next == row.start)
            break;
        CandidateRow candidate = judge(table, reader, row, search->expected);
        if (candidate.kind != ROW_EMPTY)
            consider(search, reader, &candidate);
    }
    return true;
}

static const CandidateRow *choose_header(const HeaderSearch *search) {
    const CandidateRow *usual = &search->usual, *best = &search->best;
    if (best->found == search->expected)
        return usual->found == search->expected ? usual : best;
    return usual->found || best->found < FEWEST_TELLING_NAMES ? usual : best;
}

static void skip_to(Table *table, Reader *reader, Glimpse header_row) {
    Text above = text_slice(reader_unread(reader), 0, header_row.start);
    buffer_append(&table->header.above, above);
    reader->next += above.length;
    reader_new_batch(reader);
    reader->scanned = (size_t)(reader->next - reader->block.bytes);
    reader->csv.fenced = memmem(above.bytes, above.length, MARKDOWN_FENCE, strlen(MARKDOWN_FENCE)) != NULL;

    char terminator = (char)(input_is_delimited(&table->cx->settings) ? reader->csv.scan.terminator
                                                                      : table->record->rule.byte);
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
    if (!(input_is_delimited(&table->cx->settings) ? csv_open(table->record, reader, &table->header.above)
                                                   : rows_check_signature(table->record, reader)))
        return false;
    HeaderSearch search = {.expected = header_count_expected(table, NULL)};
    if (!search_rows(table, reader, &search))
        return false;
    if (search.usual.kind == ROW_EMPTY)
        return true;
    Glimpse header = choose_header(&search)->row;
    reader->csv.scan.separator = header.separator;
    skip_to(table, reader, header);
    if (header.start > search.usual.row.start)
        tell_of_title(table, reader);
    return true;
}
