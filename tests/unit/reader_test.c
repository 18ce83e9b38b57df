// Readers with tiny buffers, which put every separator and character on every side of an edge, against a
// search of the whole input by libc's regexes.
#include "runtime/lifecycle.h"
#include "runtime/stream/supply.h"
#include "tests/unit/generate_text.h"
#include "tests/unit/records.h"

#include <errno.h>
#include <fcntl.h>
#include <regex.h>

enum { ROUNDS = 4000, MOST_PIECES = 60, SECONDS_ALLOWED = 60 };

// Values of RS, each with the terminator it stands for as a regex over bytes.
static const struct {
    const char *rs, *terminator;
} rules[] = {
    {"\n", "\n"},       {"a", "a"},         {".", "[.]"},        {"", "\n\n+|\n$"},
    {"\r?\n", "\r?\n"}, {"ab", "ab"},       {"a+", "a+"},        {"a|ab|abab", "a|ab|abab"},
    {"a*", "a+"},       {"é", "é"},         {"[é€]+", "(é|€)+"}, {"a[^b]*b", "a[^b]*b"},
    {"^a|b", "^a|b"},   {"a$|bb", "a$|bb"},
};
static regex_t terminators[COUNT_OF(rules)];

static Buffer generated, actual, expected;

// Takes the next record from `*rest`, which is a C string. False at its end.
static bool next_slowly(size_t rule, const char *input, const char **rest, Text *line, Text *terminator) {
    if (!rules[rule].rs[0])
        *rest += strspn(*rest, "\n");
    if (!**rest)
        return false;
    regmatch_t match;
    if (regexec(&terminators[rule], *rest, 1, &match, *rest == input ? 0 : REG_NOTBOL) != 0)
        match.rm_so = match.rm_eo = (regoff_t)strlen(*rest);
    *line = (Text){*rest, (size_t)match.rm_so};
    *terminator = (Text){*rest + match.rm_so, (size_t)(match.rm_eo - match.rm_so)};
    *rest += match.rm_eo;
    return true;
}

// Mixes records with lines for getline, which must leave $0 and its fields as they were.
static void check_random_input(bool change_rs) {
    Runtime *rt = runtime_new((Settings){.utf8 = true});
    rt->cx.usage = random_below(2) ? USES_RT : 0;
    Text input = generate_text(&generated, PIECES("a", "b", "ab", "\n", "\n", "\r\n", ".", "é", "€", "x y"),
                               MOST_PIECES);
    const char *start = buffer_c_string(&generated), *rest = start;
    input.bytes = start;
    Reader *reader = reader_over(rt, input, random_below(4) ? 1 + random_below(9) : 4096);

    size_t rule = 0;
    Text record = text_of("");
    for (bool first = true, more = true; more; first = false) {
        if (first || (change_rs && !random_below(3))) {
            rule = random_below(COUNT_OF(rules));
            set_special(rt, SPECIAL_RS, rules[rule].rs);
        }
        Text line = text_of(""), wanted = line, terminator = line;
        more = next_slowly(rule, start, &rest, &wanted, &terminator);
        if (random_below(3)) {
            CHECK(reader_next_record(&rt->record, reader) == more);
            record = more ? wanted : record;
        } else if (CHECK(reader_next(&rt->record, reader, &line) == (more ? READ_RECORD : READ_END)) &&
                   more) {
            note(&actual, line);
            note(&expected, wanted);
        }
        note(&actual, field_text(&rt->record, 0));
        note(&expected, record);
        if (more && rt->cx.usage & USES_RT) {
            note(&actual, string_text(value_as_string(record_terminator(&rt->record))));
            note(&expected, terminator);
        }
    }
    close_reader(rt, reader);
    note(&actual, field_text(&rt->record, 0));
    note(&expected, record);
    CHECK_SAME(&actual, &expected, input);
    CHECK(runtime_free(rt) == 0);
}

static void check_fields_outlive_the_block(void) {
    Runtime *rt = runtime_new((Settings){0});
    Reader *reader = reader_over(rt, text_of("one two three\nfour five six\nseven eight nine\n"), 4);
    CHECK(reader_next_record(&rt->record, reader));
    field_set_text(&rt->record, 2, TEXT_LITERAL("2"));
    for (Text line; reader_next(&rt->record, reader, &line) == READ_RECORD;)
        CHECK(text_is(field_text(&rt->record, 3), "three") &&
              text_is(field_text(&rt->record, 0), "one 2 three"));
    close_reader(rt, reader);
    CHECK(text_is(field_text(&rt->record, 1), "one"));
    CHECK(runtime_free(rt) == 0);
}

// The pipe stays open, so a reader that waited for more would hang until the alarm.
static void check_prompt(Settings settings, const char *rs, const char *input) {
    Runtime *rt = runtime_new(settings);
    set_special(rt, SPECIAL_RS, rs);
    int ends[2];
    CHECK(pipe(ends) == 0);
    Reader *reader = supply_new_reader(&rt->streams, ends[0], text_of("pipe"));
    for (int round = 0; round < 3; round++) {
        CHECK(write(ends[1], input, strlen(input)) > 0);
        CHECK(reader_next_record(&rt->record, reader) && text_is(field_text(&rt->record, 0), "a"));
    }
    close(ends[1]);
    CHECK(!reader_next_record(&rt->record, reader));
    close_reader(rt, reader);
    runtime_free(rt);
}

// Searching again from the start after each small read would outlast the alarm.
static void check_long_record(const char *rs) {
    enum { LENGTH = 16 << 20, READ_SIZE = 256 };
    Runtime *rt = runtime_new((Settings){0});
    set_special(rt, SPECIAL_RS, rs);
    buffer_append_repeated(buffer_clear(&generated), 'a', LENGTH);
    Reader *reader = reader_over(rt, buffer_text(&generated), READ_SIZE);
    CHECK(reader_next_record(&rt->record, reader) && field_text(&rt->record, 1).length == LENGTH);
    close_reader(rt, reader);
    runtime_free(rt);
}

static void check_failure(void) {
    Runtime *rt = runtime_new((Settings){0});
    Reader *reader = supply_new_reader(&rt->streams, open(".", O_RDONLY), text_of("."));
    Text line;
    CHECK(reader_next(&rt->record, reader, &line) == READ_FAILED && errno == EISDIR);
    close_reader(rt, reader);
    runtime_free(rt);
}

int main(void) {
    alarm(SECONDS_ALLOWED);
    for (size_t i = 0; i < COUNT_OF(rules); i++)
        CHECK(regcomp(&terminators[i], rules[i].terminator, REG_EXTENDED) == 0);
    for (int round = 0; round < ROUNDS; round++)
        check_random_input(round % 2);
    check_fields_outlive_the_block();
    check_prompt((Settings){0}, "\n", "a\n");
    check_prompt((Settings){0}, "", "a\n\n");
    check_prompt((Settings){0}, "\r?\n", "a\r\n");
    check_prompt((Settings){.csv = true}, "\n", "a\n");
    check_long_record("\n");
    check_long_record("");
    check_long_record("a+b");
    check_failure();
    return checks_finish();
}
