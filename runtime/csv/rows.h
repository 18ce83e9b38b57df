// Reading the rows of a CSV file, as people save them: with a byte-order mark, in UTF-16, with any line
// ends, with a first line that names the separator.
#pragma once

#include "runtime/csv/utf16.h"
#include "runtime/record/scan.h"
#include "runtime/value/value.h"

typedef struct Reader Reader;

// A Reader's state under --csv.
typedef struct CsvSource {
    bool opened;          // the start of the file has been examined
    bool guess_separator; // from the first row, unless -F or the file names one
    CsvScan scan;
    Utf16Decoder utf16;
} CsvSource;
