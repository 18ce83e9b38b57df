// Every scanner against plain loops over bytes, on text with no more than its padding after it.
#include "runtime/record/scan.h"
#include "tests/unit/generate_text.h"
#include "tests/unit/records.h"

enum { ROUNDS = 4000, MOST_PIECES = 300, MOST_AT_ONCE = 12 };

static Buffer generated, actual, expected;

static void note_fields(FieldKernel *kernel, Delimiter delimiter, Text text) {
    for (size_t offset = 0; offset != SCAN_FINISHED;) {
        Text fields[MOST_AT_ONCE];
        size_t limit = 1 + random_below(MOST_AT_ONCE);
        size_t count = kernel(&delimiter, text, &offset, fields, limit);
        CHECK(count == limit || (count < limit && offset == SCAN_FINISHED));
        for (size_t i = 0; i < count; i++)
            note(&actual, fields[i]);
    }
}

// Whether each byte lies outside quotes, where a quote opens after one of `boundaries`.
static void mark_bare_bytes(Text text, const char *boundaries, bool *bare) {
    bool quoted = false, may_open = true;
    for (size_t i = 0; i < text.length; i++) {
        bool toggles = text.bytes[i] == '"' && (quoted || may_open);
        quoted ^= toggles;
        may_open = toggles || strchr(boundaries, text.bytes[i]);
        bare[i] = !quoted;
    }
}

static void check_fields(FieldKernel *kernel, const char *separators, bool keep_empty, const bool *bare,
                         Text text) {
    ByteSet set = {0};
    for (const char *byte = separators; *byte; byte++)
        set.has[(unsigned char)*byte] = true;
    byte_set_finish(&set);
    note_fields(kernel, (Delimiter){separators[0], &set}, text);
    for (size_t start = 0, end = 0; end <= text.length; end++) {
        if (end < text.length && !(byte_set_has(&set, text.bytes[end]) && (!bare || bare[end])))
            continue;
        if (keep_empty || end > start)
            note(&expected, text_slice(text, start, end));
        start = end + 1;
    }
    CHECK_SAME(&actual, &expected, text);
}

// `bare` is NULL for plain lines. The text is offered in parts of random length.
static void check_lines(const Scanner *scanner, const bool *bare, Text text) {
    CsvScan scan = {.separator = ',', .terminator = '\n', .may_open = true};
    for (size_t at = 0; at < text.length;) {
        LineEnds ends;
        Text part = text_slice(text, at, at + 1 + random_below(text.length - at));
        at += bare ? scanner->csv_rows(&scan, part, &ends) : scanner->lines('\n', part, &ends);
        for (size_t i = 0; i < ends.count; i++)
            buffer_printf(&actual, "%td ", ends.at[i] - text.bytes);
    }
    uint64_t lines = 0;
    for (size_t i = 0; i < text.length; i++) {
        lines += text.bytes[i] == '\n';
        if (text.bytes[i] == '\n' && (!bare || bare[i]))
            buffer_printf(&expected, "%zu ", i);
    }
    CHECK_SAME(&actual, &expected, text);
    CHECK(!bare || (scan.lines == lines && scan.quoted == !bare[text.length - 1]));
}

static void check_scanner(const Scanner *scanner, Text text) {
    check_fields(scanner->at_byte, ",", true, NULL, text);
    check_fields(scanner->at_byte, "\xFF", true, NULL, text);
    check_fields(scanner->at_class, ",ab\xFF", true, NULL, text);
    check_fields(scanner->at_class_runs, ",ab\xFF", false, NULL, text);
    check_fields(scanner->at_blanks, " \t\n", false, NULL, text);
    check_lines(scanner, NULL, text);

    bool *bare = memory_allocate(text.length);
    mark_bare_bytes(text, ",", bare);
    check_fields(scanner->at_csv, ",", true, bare, text);
    mark_bare_bytes(text, ",\n", bare);
    check_lines(scanner, bare, text);
    free(bare);
}

static void check_choice(void) {
    setenv("JITAWK_SCANNER", "portable", 1);
    CHECK(scanner_choose() == &scanner_portable);
    setenv("JITAWK_SCANNER", "base", 1);
    CHECK(scanner_choose() == scanner_base());
    unsetenv("JITAWK_SCANNER");
    CHECK(scanner_choose() == (scanner_avx2() ? scanner_avx2() : scanner_base()));
}

int main(void) {
    const char *const *mixtures[] = {
        PIECES(",", "\"", "\n", " ", "\t", "a", "b", "c", "\xFF", "\r"),
        PIECES(",", "\n", "\n", "\n"),
        PIECES(" ", ",\"", "\",", "\n", "cccccccccccccccccccccccccccccccccccccccc", "ccc",
               "                    "),
    };
    const Scanner *scanners[] = {&scanner_portable, scanner_base(), scanner_avx2()};
    for (size_t round = 0; round < ROUNDS; round++) {
        Text text =
            generate_text(&generated, mixtures[round % COUNT_OF(mixtures)], 1 + random_below(MOST_PIECES));
        if (!text.length)
            continue;
        char *exact = memory_allocate(text.length + TEXT_PADDING);
        memcpy(exact, text.bytes, text.length);
        for (size_t i = 0; i < TEXT_PADDING; i++)
            exact[text.length + i] = ",\"\n c"[random_below(5)];
        for (size_t i = 0; i < COUNT_OF(scanners); i++)
            if (scanners[i])
                check_scanner(scanners[i], (Text){exact, text.length});
        free(exact);
    }
    check_choice();
    return checks_finish();
}
