// Finds line ends and field separators with vector instructions, SCAN_WINDOW bytes at a time. A Scanner is
// one instruction set's version of the loops in scan_kernels.inc, and all of them give the same answers.
// Every text is padded, and nothing is allocated.
#pragma once

#include "runtime/base/byte_set.h"
#include "runtime/regex/required_literal.h"

#include <stdint.h>

enum {
    SCAN_WINDOW = 64,     // bytes examined at once, one for each bit of a mask
    SCAN_LINE_BATCH = 64, // enough to spread the cost of a call, and little to redo when RS changes
};

// What separates fields. Each kernel reads the member it needs.
typedef struct Delimiter {
    char byte;
    const ByteSet *set; // of at most BYTE_SET_RANGES ranges
} Delimiter;

// Stores up to `limit` fields, at least one if there are any, of a text that is not empty. It starts at
// `*offset`, which is 0 at first, and leaves there the place to resume: SCAN_FINISHED if the text is used up.
typedef size_t FieldKernel(const Delimiter *delimiter, Text text, size_t *offset, Text *fields, size_t limit);
#define SCAN_FINISHED SIZE_MAX

// The line ends found by one call, which stops early when it has a batch.
typedef struct LineEnds {
    size_t count;
    const char *at[SCAN_LINE_BATCH + SCAN_WINDOW];
} LineEnds;

// Where a scan of CSV stands. A quote opens only at the start of a field, or doubles the one just closed.
typedef struct CsvScan {
    char separator, terminator;
    bool ignores_quotes; // a quote is a byte like any other, as in TSV
    bool quoted;         // inside quotes
    bool may_open;       // a quote here would open
    uint64_t lines;      // terminators passed, in quotes or not

    // If `counts`, finding rows also counts their separators.
    bool counts;
    size_t separators; // of the row that has not ended yet
    size_t widest;     // the most that any row of the last batch has
} CsvScan;

enum { MOST_SOUGHT = 8 }; // each slows a search, which soon gains nothing over testing each line

// A test of one byte of a RequiredLiteral, which is some text that the prefilter searches for (see
// regex/required_literal.h).
typedef struct Probe {
    uint8_t offset, mask, value;
} Probe;

// A required literal, and the bytes of it to test first.
typedef struct Sought {
    RequiredLiteral literal;
    Probe probes[LITERAL_PROBES];
} Sought;

// A search for whichever of several required literals comes first.
typedef struct Search {
    Sought items[MOST_SOUGHT];
    size_t count;
} Search;

typedef struct Scanner {
    // These two return how many bytes they examined.
    size_t (*lines)(char terminator, Text text, LineEnds *ends);
    size_t (*csv_rows)(CsvScan *scan, Text text, LineEnds *ends);

    // The offset where it stopped: at the first required literal, or else within the last window of the text.
    // It adds the terminators before that to `*lines`.
    size_t (*search)(const Search *search, char terminator, Text text, int64_t *lines);

    FieldKernel *at_byte;       // each `byte` separates
    FieldKernel *at_class;      // each byte of `set` separates
    FieldKernel *at_class_runs; // the fields are the runs of bytes outside `set`, so none is empty
    FieldKernel *at_blanks;     // the default FS
    FieldKernel *at_csv;        // each `byte` outside quotes separates; fields keep their quotes
} Scanner;

// Padding covers only half a window, so when the second half holds no text the first is loaded again.
static inline const char *scan_second_half(const char *window, size_t available) {
    return window + (size_t)(available > SCAN_WINDOW / 2) * (SCAN_WINDOW / 2);
}

// Each bit becomes the parity of the bits up to and including it.
static inline uint64_t scan_running_parity(uint64_t mask) {
    mask ^= mask << 1;
    mask ^= mask << 2;
    mask ^= mask << 4;
    mask ^= mask << 8;
    mask ^= mask << 16;
    return mask ^ mask << 32;
}

extern const Scanner scanner_portable;
const Scanner *scanner_base(void); // SSE2 or NEON, or else the portable one
const Scanner *scanner_avx2(void); // NULL unless this processor has it

// The fastest, unless the environment variable JITAWK_SCANNER says "portable" or "base".
const Scanner *scanner_choose(void);
