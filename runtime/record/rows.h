// Reading the rows of a CSV file as people save them: with a byte-order mark, in UTF-16, with any line ends,
// with a first line that names the separator.
#pragma once

#include "runtime/record/reader.h"

// The separators that a header row may reveal. Of two that occur equally often the earlier wins, since
// names hold commas more often than semicolons or tabs.
#define CSV_USUAL_SEPARATORS "\t;,"

#define UTF8_BYTE_ORDER_MARK "\xEF\xBB\xBF"

// reader_next under --csv. The row keeps its quotes and loses its line end. A quote left open is fatal.
ReadResult csv_next_row(Record *record, Reader *reader, Text *row);

// The line of the file, from 1, of a byte that is in the reader's block and has been scanned.
uint64_t csv_line_of(const Reader *reader, const char *byte);
