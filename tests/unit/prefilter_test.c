// The prefilter, against testing each line: it skips no line that matches, and nearly all of the others.
#include "runtime/lifecycle.h"
#include "runtime/record/prefilter.h"
#include "runtime/regex/regex.h"
#include "tests/unit/check.h"

#include <locale.h>

enum { LINES = 3000 };

static Runtime *rt;

// Lines of many lengths, made of near misses, with one of the rare words in a few.
static Text generate(Buffer *buffer, char terminator) {
    static const char *const common[] = {"zebr", "ebra", "zebrA", " 50", "03 ", "é", "x", "0123456789abcdef"};
    static const char *const rare[] = {"zebra", " 503 ", "ZEBRA", "yak7", "€uro", "okapi"};
    for (int line = 0; line < LINES; line++) {
        for (uint64_t words = random_below(random_below(20) ? 8 : 80); words; words--)
            buffer_printf(buffer, "%s,",
                          random_below(1000) ? common[random_below(COUNT_OF(common))]
                                             : rare[random_below(COUNT_OF(rare))]);
        buffer_append_byte(buffer, terminator);
    }
    return buffer_text(buffer);
}

static Text take_line(Text *text, char terminator) {
    size_t end = (size_t)((const char *)memchr(text->bytes, terminator, text->length) - text->bytes);
    Text line = text_slice(*text, 0, end);
    *text = text_slice(*text, end + 1, text->length);
    return line;
}

// Returns how many lines got through without matching, or -1 if the prefilter would not search.
static int64_t filter_lines(const Scanner *scanner, const char *pattern, char terminator) {
    Buffer buffer = {0};
    Text text = generate(&buffer, terminator);
    Regex *regex = regex_new(&rt->cx, text_of(pattern));
    String *source = string_from_c_string(&rt->cx.heap, pattern);
    Prefilter filter = {0};
    prefilter_add_need(&filter, &rt->cx, NEED_MATCH, value_of_string(source));
    bool ready = false;
    for (int batch = 0; batch < 100; batch++)
        ready = prefilter_is_ready(&filter, &rt->cx, scanner, text);

    int64_t wasted = ready ? 0 : -1;
    while (ready && text.length) {
        Skipped skipped = prefilter_skip(&filter, scanner, terminator, text);
        const char *stop = text.bytes + skipped.bytes;
        for (; skipped.lines; skipped.lines--)
            CHECK(!regex_matches(&rt->cx, regex, take_line(&text, terminator)));
        CHECK(text.bytes == stop && text.length);
        wasted += !regex_matches(&rt->cx, regex, take_line(&text, terminator));
    }
    prefilter_free(&filter, &rt->cx);
    string_release(&rt->cx.heap, source);
    regex_release(regex);
    buffer_free(&buffer);
    return wasted;
}

static void test_scanner(const Scanner *scanner) {
    static const char *const selective[] = {
        " 503 ",
        "[yY]ak[0-9]",
        "€uro",
        "yak|okapi|€uro",
        "^.*x,(yak|okapi)[0-9,]",
        "x+.*okapi,$",
        "0123456789abcdef,okapi,0123456789abcdef,x",
    };
    for (size_t i = 0; i < COUNT_OF(selective); i++) {
        int64_t wasted = filter_lines(scanner, selective[i], i % 2 ? '\n' : '\0');
        CHECK(wasted >= 0 && wasted < LINES / 30);
    }
    CHECK(filter_lines(scanner, "zebra", '\n') >= 0);
    CHECK(filter_lines(scanner, "zebra|^$", '\n') == -1);
    CHECK(filter_lines(scanner, "(zebra)?", '\n') == -1);
    CHECK(filter_lines(scanner, "a|b|c|d|e|f|g|h|i", '\n') == -1);
}

int main(void) {
    CHECK(setlocale(LC_CTYPE, "C.UTF-8") != NULL);
    for (int variant = 0; variant < 4; variant++) {
        rt = runtime_new((Settings){.utf8 = variant % 2});
        rt->cx.ignore_case = variant / 2;
        test_scanner(&scanner_portable);
        test_scanner(scanner_base());
        if (scanner_avx2())
            test_scanner(scanner_avx2());
        CHECK(runtime_free(rt) == 0);
    }
    return checks_finish();
}
