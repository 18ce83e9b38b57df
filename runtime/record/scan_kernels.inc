// The scanner's loops, written once over 64-bit masks that have a bit for each byte of a window.
// The file that includes this defines, for its instruction set:
//
//     SCAN_TARGET               the attributes of a function that may use it
//     Window, window_load       up to SCAN_WINDOW bytes, of which `available` count and the rest are any
//     window_equal, window_in   the mask of the bytes that equal a byte, or are in a set
//     window_probe              the mask of the places in a whole window that the probes of a required
//     literal allow running_parity            scan_running_parity, or a faster way
//
// and gets KERNELS, the initialiser of a Scanner.

#define STEP SCAN_TARGET static ALWAYS_INLINE

// Lines per window that are stored without a test: more than usual, so that the loop for the rest is seldom
// entered and its branch well predicted.
enum { USUAL_LINES = 3 };

typedef enum Marks { MARK_BYTE, MARK_CLASS, MARK_BLANKS, MARK_CSV } Marks;

STEP size_t lowest(uint64_t mask) {
    return (size_t)__builtin_ctzll(mask);
}

STEP uint64_t first_bits(size_t count) {
    return ~(uint64_t)0 >> (SCAN_WINDOW - (count < SCAN_WINDOW ? count : SCAN_WINDOW));
}

// The bytes in quotes, given the quotes and the bytes after which a field may start. Parity would take a
// quote in the middle of a bare field (5" pipe) for an opening one, so those are struck out, left to right.
STEP uint64_t quoted_bytes(CsvScan *scan, uint64_t quotes, uint64_t boundaries, size_t available) {
    uint64_t quoted = running_parity(quotes) ^ -(uint64_t)scan->quoted;
    for (;;) {
        uint64_t stray = quotes & quoted & ~((boundaries | quotes) << 1 | scan->may_open);
        if (LIKELY(!stray))
            break;
        stray &= -stray;
        quotes ^= stray;
        quoted ^= -stray;
    }
    size_t last = (available < SCAN_WINDOW ? available : SCAN_WINDOW) - 1;
    scan->quoted = quoted >> last & 1;
    scan->may_open = (boundaries | quotes) >> last & 1;
    return quoted;
}

STEP size_t store_line_ends(const char **ends, const char *window, uint64_t mask) {
    size_t count = (size_t)__builtin_popcountll(mask);
#pragma GCC unroll 4
    for (size_t i = 0; i < USUAL_LINES; i++, mask &= mask - 1)
        ends[i] = window + lowest(mask | (uint64_t)1 << (SCAN_WINDOW - 1));
    for (size_t i = USUAL_LINES; UNLIKELY(mask); i++, mask &= mask - 1)
        ends[i] = window + lowest(mask);
    return count;
}

SCAN_TARGET static size_t find_lines(char terminator, Text text, LineEnds *ends) {
    size_t count = 0, at = 0;
    for (; at + SCAN_WINDOW <= text.length && count < SCAN_LINE_BATCH; at += SCAN_WINDOW) {
        uint64_t mask = window_equal(window_load(text.bytes + at, SCAN_WINDOW), terminator);
        count += store_line_ends(ends->at + count, text.bytes + at, mask);
    }
    if (at < text.length && count < SCAN_LINE_BATCH) {
        size_t available = text.length - at;
        uint64_t mask = window_equal(window_load(text.bytes + at, available), terminator);
        count += store_line_ends(ends->at + count, text.bytes + at, mask & first_bits(available));
        at = text.length;
    }
    ends->count = count;
    return at;
}

STEP void count_separators(CsvScan *scan, uint64_t separators, uint64_t row_ends) {
    for (; row_ends; row_ends &= row_ends - 1) {
        uint64_t in_row = separators & (row_ends ^ (row_ends - 1));
        size_t count = scan->separators + (size_t)__builtin_popcountll(in_row);
        scan->widest = count > scan->widest ? count : scan->widest;
        scan->separators = 0;
        separators ^= in_row;
    }
    scan->separators += (size_t)__builtin_popcountll(separators);
}

SCAN_TARGET static size_t find_csv_rows(CsvScan *state, Text text, LineEnds *ends) {
    CsvScan scan = *state;
    scan.widest = 0;
    size_t count = 0, at = 0;
    for (; at < text.length && count < SCAN_LINE_BATCH; at += SCAN_WINDOW) {
        size_t available = text.length - at;
        ScanWindow window = window_load(text.bytes + at, available);
        uint64_t lines = window_equal(window, scan.terminator) & first_bits(available);
        uint64_t quotes = scan.ignores_quotes ? 0 : window_equal(window, '"') & first_bits(available);
        uint64_t separators = window_equal(window, scan.separator) & first_bits(available);
        uint64_t quoted = quoted_bytes(&scan, quotes, lines | separators, available);
        if (scan.counts)
            count_separators(&scan, separators & ~quoted, lines & ~quoted);
        scan.lines += (uint64_t)__builtin_popcountll(lines);
        count += store_line_ends(ends->at + count, text.bytes + at, lines & ~quoted);
    }
    *state = scan;
    ends->count = count;
    return at < text.length ? at : text.length;
}

// The places in a whole window where a required literal starts. Only the first is sure to be reported.
STEP uint64_t literal_starts(const Sought *sought, const char *window) {
    uint64_t starts = window_probe(window, sought);
    while (UNLIKELY(starts) && !required_literal_is_at(&sought->literal, window + lowest(starts)))
        starts &= starts - 1;
    return starts;
}

STEP size_t search_for(const Sought *sought, size_t count, char terminator, Text text, int64_t *lines) {
    int64_t passed = 0;
    size_t at = 0;
    for (; at + SCAN_WINDOW < text.length; at += SCAN_WINDOW) {
        uint64_t ends = window_equal(window_load(text.bytes + at, SCAN_WINDOW), terminator);
        uint64_t starts = 0;
        for (size_t i = 0; i < count; i++)
            starts |= literal_starts(&sought[i], text.bytes + at);
        if (UNLIKELY(starts)) {
            passed += __builtin_popcountll(ends & ~starts & (starts - 1));
            at += lowest(starts);
            break;
        }
        passed += __builtin_popcountll(ends);
    }
    *lines += passed;
    return at;
}

// The bytes of a single required literal can stay in registers.
SCAN_TARGET static size_t find_required(const Search *search, char terminator, Text text, int64_t *lines) {
    return search->count == 1 ? search_for(search->items, 1, terminator, text, lines)
                              : search_for(search->items, search->count, terminator, text, lines);
}

// The separators in a window. `marks` is a constant wherever this is inlined.
STEP uint64_t separators(Marks marks, Delimiter delimiter, CsvScan *scan, const char *bytes,
                         size_t available) {
    ScanWindow window = window_load(bytes, available);
    uint64_t mask = 0;
    switch (marks) {
    case MARK_BYTE: mask = window_equal(window, delimiter.byte); break;
    case MARK_CLASS: mask = window_in(window, delimiter.set); break;
    case MARK_BLANKS:
        mask = window_equal(window, ' ') | window_equal(window, '\t') | window_equal(window, '\n');
        break;
    case MARK_CSV:
        mask = window_equal(window, delimiter.byte);
        mask &= ~quoted_bytes(scan, window_equal(window, '"') & first_bits(available), mask, available);
        break;
    }
    return mask & first_bits(available);
}

// Every separator ends one field and starts the next.
STEP size_t split_at_each(Marks marks, Delimiter delimiter, Text text, size_t *offset, Text *fields,
                          size_t limit) {
    CsvScan scan = {.may_open = true};
    const char *start = text.bytes + *offset;
    Text *field = fields;
    for (size_t at = *offset; at < text.length; at += SCAN_WINDOW) {
        const char *window = text.bytes + at;
        for (uint64_t mask = separators(marks, delimiter, &scan, window, text.length - at); mask;
             mask &= mask - 1) {
            const char *end = window + lowest(mask);
            *field++ = (Text){start, (size_t)(end - start)};
            start = end + 1;
            if (field == fields + limit) {
                *offset = (size_t)(start - text.bytes);
                return limit;
            }
        }
    }
    *field++ = (Text){start, (size_t)(text.bytes + text.length - start)};
    *offset = SCAN_FINISHED;
    return (size_t)(field - fields);
}

// The fields are the runs of other bytes. `*offset` rests on a separator, or at 0.
STEP size_t split_at_runs(Marks marks, Delimiter delimiter, Text text, size_t *offset, Text *fields,
                          size_t limit) {
    const char *open = NULL; // the start of a field that the last window did not finish
    Text *field = fields;
    for (size_t at = *offset; at < text.length; at += SCAN_WINDOW) {
        const char *window = text.bytes + at;
        size_t available = text.length - at;
        uint64_t words = ~separators(marks, delimiter, NULL, window, available) & first_bits(available);
        uint64_t after_word = words << 1 | (open != NULL);
        uint64_t starts = words & ~after_word;
        uint64_t ends = after_word & ~words;
        if (open && ends) {
            *field++ = (Text){open, (size_t)(window + lowest(ends) - open)};
            ends &= ends - 1;
            open = NULL;
        }
        for (; ends && field != fields + limit; starts &= starts - 1, ends &= ends - 1)
            *field++ = (Text){window + lowest(starts), lowest(ends) - lowest(starts)};
        if (field == fields + limit) {
            *offset = (size_t)(text_end(field[-1]) - text.bytes);
            return limit;
        }
        if (starts)
            open = window + lowest(starts);
    }
    if (open)
        *field++ = (Text){open, (size_t)(text.bytes + text.length - open)};
    *offset = SCAN_FINISHED;
    return (size_t)(field - fields);
}

#define DEFINE_FIELD_KERNEL(name, loop, marks)                                                          \
    SCAN_TARGET static size_t name(const Delimiter *delimiter, Text text, size_t *offset, Text *fields, \
                                   size_t limit) {                                                      \
        return loop(marks, *delimiter, text, offset, fields, limit);                                    \
    }
DEFINE_FIELD_KERNEL(split_at_byte, split_at_each, MARK_BYTE)
DEFINE_FIELD_KERNEL(split_at_class, split_at_each, MARK_CLASS)
DEFINE_FIELD_KERNEL(split_at_csv, split_at_each, MARK_CSV)
DEFINE_FIELD_KERNEL(split_at_class_runs, split_at_runs, MARK_CLASS)
DEFINE_FIELD_KERNEL(split_at_blanks, split_at_runs, MARK_BLANKS)

#define KERNELS                            \
    {.lines = find_lines,                  \
     .csv_rows = find_csv_rows,            \
     .search = find_required,              \
     .at_byte = split_at_byte,             \
     .at_class = split_at_class,           \
     .at_class_runs = split_at_class_runs, \
     .at_blanks = split_at_blanks,         \
     .at_csv = split_at_csv}
