// The string built-ins, against versions that walk one character at a time.
#include "runtime/base/utf8.h"
#include "runtime/builtin/text.h"
#include "runtime/record/field.h"
#include "runtime/record/record.h"
#include "runtime/special.h"
#include "runtime/value/case.h"
#include "runtime/value/string.h"
#include "tests/unit/check.h"

#include <locale.h>
#include <math.h>
#include <wctype.h>

enum { ROUNDS = 20000, STRINGS = CHARACTER_INDEXES + 3 };

static Runtime *rt;

// Mostly ASCII or mostly not, with broken sequences, and letters whose cases differ in length.
static String *random_string(size_t pieces) {
    static const char *const others[] = {"é", "É", "€", "😀", "ı", "Ⱥ", "\xC3", "\xA9", "\xE2\x82", "\xFF"};
    uint64_t rarity = 1ULL << random_below(12);
    Buffer *buffer = buffer_clear(&rt->cx.scratch);
    for (; pieces; pieces--) {
        const char *other = others[random_below(COUNT_OF(others))];
        if (random_below(rarity))
            buffer_append_byte(buffer, "aAzZ@[`{"[random_below(9)]);
        else
            buffer_append_bytes(buffer, other, strlen(other));
    }
    return string_from_text(&rt->cx.heap, buffer_text(buffer));
}

static size_t skip(Text text, int64_t characters) {
    size_t at = 0;
    for (; characters > 0 && at < text.length; characters--)
        at += rt->cx.settings.utf8 ? utf8_decode(text.bytes + at, text.length - at).length : 1;
    return at;
}

static int64_t length_slowly(Text text) {
    return (int64_t)(rt->cx.settings.utf8 ? utf8_count(text) : text.length);
}

static Text substring_slowly(Text text, int64_t start, int64_t count) {
    text = text_slice(text, skip(text, start - 1), text.length);
    return text_slice(text, 0, skip(text, count));
}

static int64_t random_argument(Text text) {
    static const int64_t edges[] = {-(1LL << 62), -1, 0, 1, 1, 2, EXACT_INTEGER_LIMIT, 1LL << 62};
    return random_below(3) ? (int64_t)random_below(text.length + 3) : edges[random_below(COUNT_OF(edges))];
}

// Trims a few characters from either end, or takes any part. A second owner must see no change.
static String *narrow_at_random(String *string) {
    String *copy = string_from_text(&rt->cx.heap, string_text(string));
    Text text = string_text(copy);
    String *shared = random_below(8) ? NULL : string_retain(string);
    int64_t start = random_below(16) ? (int64_t)random_below(40) : random_argument(text);
    int64_t count =
        random_below(16) ? length_slowly(text) - (int64_t)random_below(40) : random_argument(text);
    string = string_narrow(&rt->cx, string, start, count);
    CHECK(text_equal(string_text(string), substring_slowly(text, start, count)));
    CHECK(!shared || text_equal(string_text(shared), text));
    if (shared)
        string_release(&rt->cx.heap, shared);
    string_release(&rt->cx.heap, copy);
    return string;
}

// Strings are replaced, extended and narrowed as the test goes, so stale indexes would show.
static void test_string_characters(void) {
    String *strings[STRINGS];
    for (size_t i = 0; i < STRINGS; i++)
        strings[i] = random_string(0);
    for (int i = 0; i < 5 * ROUNDS; i++) {
        String **string = &strings[random_below(1 + random_below(STRINGS))];
        if (random_below(8) == 0) {
            string_release(&rt->cx.heap, *string);
            *string = random_string(random_below(2) ? 100 : random_below(1500));
        } else if (random_below(16) == 0) {
            *string = string_append(&rt->cx.heap, *string, TEXT_LITERAL("\xA9"));
        } else if (random_below(2)) {
            *string = narrow_at_random(*string);
        }
        Text text = string_text(*string);
        int64_t start = random_argument(text);
        int64_t count = random_argument(text);
        CHECK(text_equal(string_substring(&rt->cx, *string, start, count),
                         substring_slowly(text, start, count)));
        CHECK(text_equal(text_substring(&rt->cx, text, start, count), substring_slowly(text, start, count)));
        CHECK(random_below(2) || string_characters(&rt->cx, *string) == length_slowly(text));
    }
    for (size_t i = 0; i < STRINGS; i++)
        string_release(&rt->cx.heap, strings[i]);
}

// A string that has moved over its first bytes has that much less room, and returns memory as it shrinks.
static void test_string_as_queue(void) {
    enum { LENGTH = 4000 };
    String *string = random_string(0);
    for (int i = 0; i < 5 * LENGTH; i++) {
        string = string_append(&rt->cx.heap, string, (Text){&"abcdefg"[i % 7], 1});
        if (i >= LENGTH) {
            CHECK(string->bytes[0] == "abcdefg"[(i - LENGTH) % 7]);
            string = string_narrow(&rt->cx, string, 2, LENGTH);
        }
    }
    while (string->length > 1)
        string = string_narrow(&rt->cx, string, 2, LENGTH);
    CHECK(string->size_class <= STRING_SMALL_CLASSES);
    string_release(&rt->cx.heap, string);
}

// Each string is likely to get the memory of the one before, and so to be narrowed to the very same place.
static void test_narrowing_onto_an_old_index(void) {
    for (int round = 0; round < 2 * CHARACTER_INDEXES; round++) {
        Buffer *buffer = buffer_clear(&rt->cx.scratch);
        for (int i = 0; i < 1000; i++)
            buffer_append(buffer, i <= round ? TEXT_LITERAL("é") : TEXT_LITERAL("ab"));
        String *string = string_from_text(&rt->cx.heap, buffer_text(buffer));
        int64_t length = string_characters(&rt->cx, string);
        string = string_narrow(&rt->cx, string, 2, length);
        CHECK(string_characters(&rt->cx, string) == length - 1);
        string_release(&rt->cx.heap, string);
    }
}

static void test_record_characters(void) {
    for (int i = 0; i < ROUNDS; i++) {
        String *line = random_string(200);
        record_set_input(&rt->record, text_slice(string_text(line), 0, 200));
        string_release(&rt->cx.heap, line);
        for (size_t from = 0; from < 3; from++) {
            Text text = text_slice(field_text(&rt->record, 0), from, 200);
            int64_t start = random_argument(text);
            int64_t count = random_argument(text);
            CHECK(text_equal(text_substring(&rt->cx, text, start, count),
                             substring_slowly(text, start, count)));
            CHECK(text_characters(&rt->cx, text) == length_slowly(text));
        }
    }
}

// From both ends at once, in a String and in the record. Quadratic cost would take hours.
static void test_long_walks(void) {
    enum { LENGTH = 500001 };
    String *string = random_string(0);
    for (int i = 0; i < LENGTH; i++)
        string = string_append(&rt->cx.heap, string, i % 2 ? TEXT_LITERAL("a") : TEXT_LITERAL("€"));
    record_set_input(&rt->record, string_text(string));
    Text line = field_text(&rt->record, 0);
    int64_t matches = 0;
    for (int64_t i = 1; i <= string_characters(&rt->cx, string); i++) {
        int64_t mirror = text_characters(&rt->cx, line) + 1 - i;
        matches +=
            text_equal(string_substring(&rt->cx, string, i, 1), string_substring(&rt->cx, string, mirror, 1));
        matches += text_is(text_substring(&rt->cx, line, mirror, 1), i % 2 ? "€" : "a");
    }
    CHECK(matches == (int64_t)2 * LENGTH);
    string_release(&rt->cx.heap, string);
}

static String *change_slowly(Text text, wint_t (*change)(wint_t)) {
    Buffer *buffer = buffer_clear(&rt->cx.scratch);
    for (size_t length = 0; text.length; text = text_slice(text, length, text.length)) {
        length = skip(text, 1);
        uint32_t code = utf8_decode(text.bytes, length).code;
        char bytes[UTF8_MAX_BYTES];
        buffer_append_bytes(buffer, bytes,
                            utf8_encode(code < UTF8_INVALID_BASE ? change(code) : code, bytes));
    }
    return string_from_text(&rt->cx.heap, buffer_text(buffer));
}

static int64_t index_slowly(Text text, Text part) {
    for (int64_t start = 1; start <= length_slowly(text) + 1; start++)
        if (text_equal(substring_slowly(text, start, length_slowly(part)), part))
            return start;
    return 0;
}

static void check_case_and_index(Text text, Text part) {
    String *made[] = {change_slowly(text, towlower), change_slowly(part, towlower),
                      change_slowly(text, towupper), text_to_lower(&rt->cx, text),
                      text_to_upper(&rt->cx, text)};
    Text lower = string_text(made[0]);
    Text lower_part = string_text(made[1]);
    CHECK(text_equal(string_text(made[3]), lower) &&
          string_characters(&rt->cx, made[3]) == length_slowly(lower));
    CHECK(text_equal(string_text(made[4]), string_text(made[2])));
    CHECK((text_compare_folded(&rt->cx, text, part) == 0) == text_equal(lower, lower_part));

    CHECK(text_index(&rt->cx, text, part) == index_slowly(text, part));
    rt->cx.ignore_case = true;
    CHECK(text_index(&rt->cx, text, part) == index_slowly(lower, lower_part));
    rt->cx.ignore_case = false;
    for (size_t i = 0; i < COUNT_OF(made); i++)
        string_release(&rt->cx.heap, made[i]);
}

static void test_case_and_index(void) {
    for (int i = 0; i < ROUNDS; i++) {
        String *text = random_string(random_below(i % 2 ? 3 : 40));
        String *part = random_string(random_below(3));
        check_case_and_index(string_text(text), string_text(part));
        string_release(&rt->cx.heap, text);
        string_release(&rt->cx.heap, part);
    }
    CHECK(text_compare_folded(&rt->cx, TEXT_LITERAL("_"), TEXT_LITERAL("A")) < 0);
    CHECK(text_compare_folded(&rt->cx, TEXT_LITERAL("Ab"), TEXT_LITERAL("a")) > 0);
    CHECK((text_compare_folded(&rt->cx, TEXT_LITERAL("É"), TEXT_LITERAL("é")) == 0) == rt->cx.settings.utf8);
}

static void check_string(String *found, Text expected) {
    CHECK(text_equal(string_text(found), expected));
    string_release(&rt->cx.heap, found);
}

static void test_extensions(void) {
    CHECK(character_code(TEXT_LITERAL("é")) == 0xC3 && character_code(TEXT_LITERAL("")) == 0);
    check_string(character_from_code(&rt->cx.heap, 256 + 65), TEXT_LITERAL("A"));

    FILE *file = tmpfile();
    CHECK(file != NULL);
    if (!file)
        return;
    String *contents = random_string(200000);
    fwrite(contents->bytes, 1, contents->length, file);
    fflush(file);
    buffer_printf(buffer_clear(&rt->cx.scratch), "/dev/fd/%d", fileno(file));
    check_string(file_contents(&rt->cx, buffer_text(&rt->cx.scratch)), string_text(contents));
    string_release(&rt->cx.heap, contents);
    fclose(file);
    check_string(file_contents(&rt->cx, TEXT_LITERAL(".")), TEXT_LITERAL(""));
    CHECK(value_as_string(special_get(rt, SPECIAL_ERRNO))->length > 0);
}

int main(void) {
    CHECK(substring_start(2.9) == 2 && substring_start(NAN) <= 1 && substring_start(-INFINITY) <= 1);
    CHECK(substring_count(0.9) == 0 && substring_count(NAN) == 0 &&
          substring_count(1e30) == EXACT_INTEGER_LIMIT);
    CHECK(setlocale(LC_CTYPE, "C.UTF-8") != NULL);
    for (int utf8 = 0; utf8 <= 1; utf8++) {
        rt = runtime_new((Settings){.utf8 = utf8});
        test_string_characters();
        test_string_as_queue();
        test_narrowing_onto_an_old_index();
        test_record_characters();
        test_case_and_index();
        test_extensions();
        if (utf8)
            test_long_walks();
        CHECK(runtime_free(rt) == 0);
    }
    return checks_finish();
}
