// The string built-ins, against versions that walk one character at a time.
#include "runtime/base/utf8.h"
#include "runtime/builtin/text.h"
#include "runtime/builtins.h"
#include "runtime/lifecycle.h"
#include "runtime/record/field.h"
#include "runtime/record/record.h"
#include "runtime/special.h"
#include "runtime/value/case.h"
#include "runtime/value/character_scan.h"
#include "runtime/value/join.h"
#include "runtime/value/long_string.h"
#include "tests/unit/check.h"

#include <locale.h>
#include <math.h>
#include <wctype.h>

enum { ROUNDS = 20000, STRINGS = SHORT_STRING_INDEXES + 3 };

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

// A string, and a copy of what it should hold.
typedef struct Modelled {
    String *string;
    Buffer model;
} Modelled;

// Takes the string.
static void assign(Modelled *target, String *string, const Buffer *model) {
    string_release(&rt->cx.heap, target->string);
    target->string = string;
    buffer_append(buffer_clear(&target->model), buffer_text(model));
}

// Trims a few characters from either end, or takes any part. Adds what that should be to the model.
static Text part_at_random(const Modelled *whole, Buffer *model) {
    Text text = buffer_text(&whole->model);
    int64_t start = random_below(16) ? (int64_t)random_below(4) : random_argument(text);
    int64_t count = random_below(16) ? length_slowly(text) - (int64_t)random_below(4) : random_argument(text);
    buffer_append(model, substring_slowly(text, start, count));
    return string_substring(&rt->cx, whole->string, start, count);
}

// Joins parts of some of the strings with scraps that may complete a character.
static String *join_at_random(const Modelled *strings, const Modelled *favourite, Buffer *model) {
    const Text scraps[] = {TEXT_LITERAL("\xA9"), TEXT_LITERAL("\xE2\x82"), TEXT_LITERAL("some ASCII")};
    Buffer *buffer = buffer_clear(&rt->cx.scratch);
    Value head = VALUE_UNSET;
    for (uint64_t pieces = 2 + random_below(2), place = random_below(pieces); pieces--;) {
        if (pieces == place || random_below(16) == 0) {
            const Modelled *whole = pieces == place ? favourite : &strings[random_below(STRINGS)];
            head = join_text(&rt->cx.heap, buffer, head, whole->string, part_at_random(whole, model));
        } else {
            Text scrap = scraps[random_below(COUNT_OF(scraps))];
            buffer_append(buffer, scrap);
            buffer_append(model, scrap);
        }
    }
    return join_finish(&rt->cx.heap, buffer, head);
}

static void change_at_random(Modelled *strings, Modelled *target, Buffer *model) {
    const Modelled *source = random_below(4) ? target : &strings[random_below(STRINGS)];
    uint64_t choice = random_below(32);
    if (choice == 0 || target->model.length > 4 * (size_t)LONG_STRING) {
        String *string = random_string(random_below(2) ? 100 : random_below(1000));
        buffer_append(model, string_text(string));
        assign(target, string, model);
    } else if (choice < 12) {
        assign(target, string_part(&rt->cx.heap, source->string, part_at_random(source, model)), model);
    } else if (choice < 24) {
        assign(target, join_at_random(strings, source, model), model);
    } else {
        Text tail = string_substring(&rt->cx, source->string, 2, (int64_t)random_below(9));
        tail = random_below(4) ? tail : TEXT_LITERAL("\xA9");
        buffer_append(&target->model, tail);
        target->string = string_append(&rt->cx.heap, target->string, tail);
    }
}

// Strings are cut from and joined to each other as the test goes, so it would show if one saw another change,
// or if an index were stale.
static void test_shared_strings(void) {
    Modelled strings[STRINGS] = {0};
    Buffer model = {0};
    for (size_t i = 0; i < STRINGS; i++)
        strings[i].string = random_string(0);
    for (int i = 0; i < 5 * ROUNDS; i++) {
        change_at_random(strings, &strings[random_below(1 + random_below(STRINGS))], buffer_clear(&model));
        const Modelled *checked = &strings[random_below(1 + random_below(STRINGS))];
        Text text = buffer_text(&checked->model);
        CHECK(text_equal(string_text(checked->string), text));
        CHECK(random_below(2) || string_characters(&rt->cx, checked->string) == length_slowly(text));
        int64_t start = random_argument(text);
        int64_t count = random_argument(text);
        Text expected = substring_slowly(text, start, count);
        CHECK(text_equal(string_substring(&rt->cx, checked->string, start, count), expected));
        CHECK(text_equal(text_substring(&rt->cx, text, start, count), expected));
        start -= (int64_t)random_below(5);
        CHECK(text_equal(string_substring(&rt->cx, checked->string, start, 2),
                         substring_slowly(text, start, 2)));
    }
    for (size_t i = 0; i < STRINGS; i++) {
        string_release(&rt->cx.heap, strings[i].string);
        buffer_free(&strings[i].model);
    }
    buffer_free(&model);
}

static bool part_shares_block(String *whole, size_t length) {
    String *part = string_part(&rt->cx.heap, whole, text_slice(string_text(whole), 1, 1 + length));
    bool shares = string_is_long(part) && string_block(part) == string_block(whole);
    string_release(&rt->cx.heap, part);
    return shares;
}

static void test_small_parts_keep_nothing_alive(void) {
    enum { LENGTH = 100 * LONG_STRING };
    String *whole = random_string(LENGTH);
    CHECK(part_shares_block(whole, LENGTH - 1));
    for (size_t taken = 0; taken < LENGTH; taken += LONG_STRING)
        CHECK(!part_shares_block(whole, LONG_STRING));
    string_release(&rt->cx.heap, whole);
}

static void test_one_byte_is_made_once(void) {
    String *first = string_from_text(&rt->cx.heap, TEXT_LITERAL("7"));
    String *second = string_from_text(&rt->cx.heap, TEXT_LITERAL("7"));
    CHECK(first == second);
    second = string_append(&rt->cx.heap, second, TEXT_LITERAL("8"));
    CHECK(text_is(string_text(first), "7") && text_is(string_text(second), "78"));
    string_release(&rt->cx.heap, first);
    string_release(&rt->cx.heap, second);
}

// Every kind of first and second byte, where validity changes, at every place in a block.
static void test_scanning_characters(void) {
    static const char edges[] =
        "a\x7F\x80\x8F\x90\x9F\xA0\xBF\xBF\x80\xC1\xC2\xDF\xE0\xE1\xED\xEF\xF0\xF1\xF4\xF5";
    for (int i = 0; i < 5 * ROUNDS; i++) {
        char bytes[3 * TEXT_PADDING];
        for (size_t at = 0; at < sizeof bytes; at++)
            bytes[at] = edges[random_below(sizeof edges - 1)];
        Text text = {bytes, random_below(sizeof bytes - TEXT_PADDING)};
        size_t count = random_below(text.length + 2);
        CHECK(characters_between(text, 0, text.length) == utf8_count(text));
        CHECK(characters_walk(text, 0, count) == utf8_skip(text, count));
    }
}

// Each phase replaces most strings with ones of other lengths, some of them long. None may lose its bytes,
// and the pool must stay far smaller than all the phases together.
static void test_pool_is_swept(void) {
    enum { COUNT = 8000, PHASES = 24, STEP = 20 };
    static String *strings[COUNT];
    Heap *heap = &rt->cx.heap;
    size_t damaged = 0;
    for (size_t phase = 0; phase <= PHASES; phase++) {
        for (size_t i = 0; i < COUNT; i++) {
            if (!strings[i] || (phase < PHASES && phase % 4 && random_below(30) == 0))
                continue;
            Text text = string_text(strings[i]);
            damaged += text.bytes[0] != (char)i || memcmp(text.bytes, text.bytes + 1, text.length - 1) != 0;
            string_release(heap, strings[i]);
            strings[i] = NULL;
        }
        for (size_t i = 0; phase < PHASES && i < COUNT; i++) {
            if (strings[i])
                continue;
            strings[i] = string_allocate(heap, 1 + phase * STEP + random_below(STEP));
            memset(string_bytes(strings[i]), (char)i, strings[i]->length);
        }
    }
    CHECK(damaged == 0);
    CHECK(heap->strings.size < (size_t)2 * COUNT * LONG_STRING);
}

static void test_record_characters(void) {
    for (int i = 0; i < ROUNDS; i++) {
        String *line = random_string(200);
        record_set_input(&rt->record, text_slice(string_text(line), 0, 200));
        string_release(&rt->cx.heap, line);
        for (size_t from = 0; from < 3; from++) {
            Text text = field_text(&rt->record, 0);
            text = text_slice(text, from, text.length - random_below(50));
            if (random_below(2))
                record_set_input(&rt->record, text);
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
    fwrite(string_bytes(contents), 1, contents->length, file);
    fflush(file);
    buffer_printf(buffer_clear(&rt->cx.scratch), "/dev/fd/%d", fileno(file));
    check_string(builtin_readfile(rt, buffer_text(&rt->cx.scratch)), string_text(contents));
    string_release(&rt->cx.heap, contents);
    fclose(file);
    check_string(builtin_readfile(rt, TEXT_LITERAL(".")), TEXT_LITERAL(""));
    CHECK(value_as_string(special_get(rt, SPECIAL_ERRNO))->length > 0);
}

int main(void) {
    CHECK(substring_start(2.9) == 2 && substring_start(NAN) <= 1 && substring_start(-INFINITY) <= 1);
    CHECK(substring_count(0.9) == 0 && substring_count(NAN) == 0 &&
          substring_count(1e30) == EXACT_INTEGER_LIMIT);
    CHECK(setlocale(LC_CTYPE, "C.UTF-8") != NULL);
    test_scanning_characters();
    for (int utf8 = 0; utf8 <= 1; utf8++) {
        rt = runtime_new((Settings){.utf8 = utf8});
        test_shared_strings();
        test_small_parts_keep_nothing_alive();
        test_one_byte_is_made_once();
        test_pool_is_swept();
        test_record_characters();
        test_case_and_index();
        test_extensions();
        if (utf8)
            test_long_walks();
        CHECK(runtime_free(rt) == 0);
    }
    return checks_finish();
}
