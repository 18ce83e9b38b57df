// CSV in and out across tiny buffers, the forms that people save it in, named columns, and the messages.
#include "runtime/array/element.h"
#include "runtime/lifecycle.h"
#include "runtime/record/csv.h"
#include "runtime/record/split.h"
#include "runtime/table/header.h"
#include "runtime/table/table.h"
#include "tests/unit/generate_text.h"
#include "tests/unit/records.h"

#include <sys/wait.h>

enum { ROUNDS = 4000, LARGEST_TINY_READ = 9 };

static const Settings with_header = {.csv = true, .header = true, .utf8 = true};
static Buffer generated, actual, expected;

static void transcribe(Settings settings, Text input, size_t read_size) {
    Runtime *rt = runtime_new(settings);
    if (settings.fs_given)
        set_special(rt, SPECIAL_FS, "|");
    Reader *reader = reader_over(rt, input, read_size);
    if (settings.header) {
        table_begin_file(&rt->table, reader, false);
        Array *names = special_array(&rt->cx, SPECIAL_HEADER);
        for (size_t i = 1; i <= array_length(names); i++)
            note(&actual, string_text(value_as_string(element_integer_get(&rt->cx, names, (int64_t)i))));
        buffer_append_byte(&actual, '\n');
    }
    transcribe_fields(rt, reader, &actual);
    close_reader(rt, reader);
    CHECK(runtime_free(rt) == 0);
}

static void check_random_text(void) {
    Text input = generate_text(&generated,
                               PIECES(",", ",", "\"", "\"\"", "\n", "\r\n", "a", "é", "a longer piece"), 120);
    if (transcribe_csv_slowly(input, &expected)) {
        transcribe((Settings){.csv = true}, input,
                   1 + random_below(random_below(2) ? LARGEST_TINY_READ : 300));
        CHECK_SAME(&actual, &expected, input);
    }
    buffer_clear(&expected);
}

static void check_round_trip(void) {
    Runtime *rt = runtime_new((Settings){.output_csv = true});
    Buffer file = {0};
    for (size_t rows = random_below(6); rows > 0; rows--) {
        record_set_field_count(&rt->record, 0);
        for (int64_t i = 1, count = 1 + (int64_t)random_below(5); i <= count; i++) {
            Text cell = generate_text(&generated, PIECES(",", "\"", "\n", "\r", " ", "a", "more text"), 6);
            field_set_text(&rt->record, i, cell);
            note(&expected, cell);
        }
        record_print(&rt->record, &file);
        buffer_append_byte(&file, '\n');
        buffer_append_byte(&expected, '\n');
    }
    runtime_free(rt);
    transcribe((Settings){.csv = true}, buffer_text(&file), 1 + random_below(LARGEST_TINY_READ));
    CHECK_SAME(&actual, &expected, buffer_text(&file));
    buffer_free(&file);
}

static void check_form(Settings settings, Text input, const char *transcript) {
    for (size_t size = 1; size <= input.length + 1; size++) {
        transcribe(settings, input, size);
        buffer_printf(&expected, "%s", transcript);
        CHECK_SAME(&actual, &expected, input);
    }
}

static void check_saved_forms(void) {
    const Text forms[] = {
        TEXT_LITERAL("a,b\né,😀\n"),
        TEXT_LITERAL("\xEF\xBB\xBF\"a\",b\r\né,\"😀\"\r\n"),
        TEXT_LITERAL("a,b\ré,😀\r"),
        TEXT_LITERAL("sep=:\r\na:b\r\né:😀"),
        TEXT_LITERAL("\"sep=;\"\na;b\né;😀"),
        TEXT_LITERAL("\n\r\n;\na;b\n\n;;\né;😀\n;\n"),
        TEXT_LITERAL("\"a\"\t\"b\"\né\t😀\n"),
        TEXT_LITERAL("\xFF\xFE"
                     "a\0\t\0b\0\r\0\n\0\xE9\0\t\0\x3D\xD8\0\xDE"),
        TEXT_LITERAL("\xFE\xFF\0a\0,\0b\0\n\0\xE9\0,\xD8\x3D\xDE\0\0\n"),
    };
    for (size_t i = 0; i < COUNT_OF(forms); i++)
        check_form(with_header, forms[i], "<a><b>\n<é><😀>\n");

    check_form(with_header, text_of("a;b, net\n1,5;2\n"), "<a><b, net>\n<1,5><2>\n");
    check_form(with_header, text_of("\"a;;\",b\n1,2\n"), "<a;;><b>\n<1><2>\n");
    check_form(with_header, text_of(""), "\n");
    check_form((Settings){.csv = true}, text_of("\xEF\xBB,a;b\n\n"), "<\xEF\xBB><a;b>\n\n");
    check_form((Settings){.csv = true},
               TEXT_LITERAL("\xFF\xFE\0\xDC"
                            "a\0\0\xD8"
                            "b\0c"),
               "<\uFFFDa\uFFFDb\uFFFD>\n");
    check_form((Settings){.csv = true, .fs_given = true}, text_of("\"a|b\"|c,d\n"), "<a|b><c,d>\n");
    check_form((Settings){.header = true, .fs_given = true}, text_of("|\na|b\n\n||\n|\"2\n"),
               "<a><b>\n<><\"2>\n");
    check_form((Settings){.header = true}, text_of(" a b\n \n1 2\n"), "<a><b>\n<1><2>\n");
}

static void check_columns_and_conversion(void) {
    Runtime *rt = runtime_new((Settings){.csv = true, .header = true, .output_csv = true});
    const char *files[] = {"n,N, Unit Price\n1,2,\"3\"\n", "Unit Price;x;N\n3;\"a,\"\"b\";2\n"};
    Array *array = array_new(&rt->cx.heap);
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        Reader *reader = reader_over(rt, text_of(files[i]), 5);
        table_begin_file(&rt->table, reader, false);
        CHECK(reader_next_record(&rt->record, reader));
        CHECK(field_number(&rt->record, header_constant_column(&rt->table, 1, TEXT_LITERAL("unit price"))) ==
              3);
        CHECK(field_number(&rt->record, header_constant_column(&rt->table, 0, TEXT_LITERAL("N"))) == 2);
        CHECK(split_default(&rt->record, field_text(&rt->record, 0), array, 0) == 3);
        record_print(&rt->record, &actual);
        field_set_text(&rt->record, 1, TEXT_LITERAL("\n"));
        note(&actual, field_text(&rt->record, 0));
        close_reader(rt, reader);
    }
    CHECK(text_is(string_text(value_as_string(element_integer_get(&rt->cx, array, 2))), "a,\"b"));
    buffer_printf(&expected, "1,2,\"3\"<\"\n\",2,3>3,\"a,\"\"b\",2<\"\n\",\"a,\"\"b\",2>");
    CHECK_SAME(&actual, &expected, text_of("conversion"));
    array_release(&rt->cx.heap, array);
    CHECK(runtime_free(rt) == 0);
}

// Rows read ahead from one file must not be split at the separator of another.
static void check_two_files_at_once(void) {
    Runtime *rt = runtime_new((Settings){.csv = true});
    Reader *first = reader_over(rt, text_of("sep=;\r\n1,;2\r\n1,;2\r\n1,;2\r\n1,;2\r\n"), 4096);
    Reader *second = reader_over(rt, text_of("x,y;\nx,y;\nx,y;\nx,y;\n"), 4096);
    for (Text line; reader_next_record(&rt->record, first);) {
        CHECK(reader_next(&rt->record, second, &line) == READ_RECORD &&
              text_is(field_text(&rt->record, 2), "2"));
        record_set_input(&rt->record, line);
        CHECK(text_is(field_text(&rt->record, 2), "y;"));
    }
    close_reader(rt, first);
    close_reader(rt, second);
    runtime_free(rt);
}

// What a process says on stderr when it sums a column.
static const char *messages_for(const char *input, const char *column) {
    static char messages[1024];
    int descriptor = memfd_create("messages", 0);
    pid_t child = fork();
    if (child == 0) {
        dup2(descriptor, STDERR_FILENO);
        Runtime *rt = runtime_new(with_header);
        Reader *reader = reader_over(rt, text_of(input), 4096);
        table_begin_file(&rt->table, reader, false);
        buffer_printf(buffer_clear(&generated), "%s", column);
        while (reader_next_record(&rt->record, reader))
            field_number(&rt->record, header_column(&rt->table, buffer_text(&generated)));
        _exit(0);
    }
    waitpid(child, NULL, 0);
    ssize_t length = pread(descriptor, messages, sizeof messages - 1, 0);
    messages[length > 0 ? length : 0] = '\0';
    close(descriptor);
    return messages;
}

static void check_messages(void) {
    static const struct {
        const char *input, *column, *message;
    } examples[] = {
        {"a,b\n1,\"x\ny\"\n\"2\n\",\"open\nmore\n", "a", "input:5: the quoted field"},
        {"sep=;\ra;b\r\"open", "a", "input:3: the quoted field"},
        {"a,b\n1,2\n", "c", "no column is named \"c\"; the columns are \"a\", \"b\"\n"},
        {"a,a\n1,2\n", "a", "more than one column is named \"a\""},
        {"ab,AB\n1,2\n", "Ab", "more than one column is named \"Ab\""},
        {"Sales\nin 2026\n\nitem;price\n", "Price", "looks like the real header: item;price"},
        {"a;b\n\"x\ny\";1\nz;1,5\n", "b", "input:4: the field \"1,5\" is used as a number and reads as 1,"},
        {"a,b\n\"1,234.50\",2\n", "a", "\"1,234.50\""},
        {"a,b\n-$12,2\n", "a", "\"-$12\""},
        {"a,b\n1 234 €,2\n", "a", "\"1 234 €\""},
    };
    for (size_t i = 0; i < COUNT_OF(examples); i++) {
        const char *messages = messages_for(examples[i].input, examples[i].column);
        CHECK_THAT(strstr(messages, examples[i].message), "expected '%s' in '%s'", examples[i].message,
                   messages);
    }
    CHECK(!strstr(messages_for("a\n$1\n$2\n", "a"), "$2"));
    CHECK(!*messages_for("a\n12\n 1.5e3 \nnone yet\n2026-12-21\n12 kg\n12%\n$\n", "a"));
}

int main(void) {
    for (int round = 0; round < ROUNDS; round++) {
        check_random_text();
        check_round_trip();
    }
    check_saved_forms();
    check_columns_and_conversion();
    check_two_files_at_once();
    check_messages();
    return checks_finish();
}
