// Recognises the kinds of file that are not text, such as gzip or a workbook, by their first bytes.
#pragma once

#include "runtime/base/text.h"

typedef enum FileKind {
    FILE_PLAIN,     // none of the others
    FILE_UNDECIDED, // the bytes so far could begin a signature
    FILE_GZIP,
    FILE_ZSTD,
    FILE_OTHERWISE_PACKED, // compressed or archived in a way that --decompress does not read
    FILE_BINARY_TABLE,     // a workbook or the like
} FileKind;

enum { LONGEST_SIGNATURE = 10 };

typedef struct Signature {
    FileKind kind;
    const char *description; // completes "the file is ..."
    const char *remedy;
} Signature;

// `start` need not be padded. It is FILE_UNDECIDED only if `more` says that the file may go on. No signature
// holds a line end, so a whole line of text is always decided.
Signature signature_of(Text start, bool more);
