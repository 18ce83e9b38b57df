// Files, commands and the main input, driven as compiled code drives them, in a folder of their own.
#include "runtime/array/element.h"
#include "runtime/environment.h"
#include "runtime/lifecycle.h"
#include "runtime/linkage.h"
#include "runtime/record/field.h"
#include "runtime/special.h"
#include "runtime/stream/command.h"
#include "runtime/stream/input.h"
#include "runtime/stream/stream.h"
#include "tests/unit/check.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <glob.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { FEW_DESCRIPTORS = 24, MANY_FILES = 100, PRINTS = 60000, READ_SIZE = 4096 };

#define T(literal) TEXT_LITERAL(literal)

static Runtime *start(Settings settings, unsigned usage) {
    Runtime *rt = runtime_new(settings);
    linkage_start(rt, NULL, NULL, NULL);
    runtime_declare_usage(rt, usage);
    return rt;
}

static void finish(Runtime *rt) {
    runtime_finish(rt);
    CHECK(runtime_free(rt) == 0);
}

static void print_to(Runtime *rt, Stream *stream, Text line) {
    buffer_append(stream_buffer(stream), line);
    buffer_append_byte(stream_buffer(stream), '\n');
    stream_commit(&rt->streams, stream);
}

static void print(Runtime *rt, Redirection redirection, Text name, Text line) {
    print_to(rt, stream_output(&rt->streams, redirection, name), line);
}

static bool reads(Runtime *rt, Redirection redirection, Text name, const char *line) {
    return stream_getline(&rt->streams, redirection, name) == 1 &&
           text_is(stream_last_line(&rt->streams), line);
}

static void create(const char *path, const char *contents) {
    FILE *file = fopen(path, "w");
    if (!file || fputs(contents, file) < 0 || fclose(file))
        abort();
}

static Buffer contents_of(const char *path) {
    Buffer contents = {0};
    int descriptor = open(path, O_RDONLY);
    ssize_t count = 0;
    while (descriptor >= 0 && (count = read(descriptor, buffer_reserve(&contents, READ_SIZE), READ_SIZE)) > 0)
        contents.length += (size_t)count;
    if (descriptor >= 0)
        close(descriptor);
    return contents;
}

static bool holds(const char *path, const char *expected) {
    Buffer contents = contents_of(path);
    bool same = text_is(buffer_text(&contents), expected);
    buffer_free(&contents);
    return same;
}

static void set_preference(Runtime *rt, Text key, double number) {
    element_text_set(&rt->cx, special_array(&rt->cx, SPECIAL_PROCINFO), key, number);
}

// More files than descriptors, against a model that keeps each file's contents in memory.

static Text numbered(Buffer *buffer, const char *prefix, uint64_t number) {
    buffer_printf(buffer_clear(buffer), "%s%llu", prefix, (unsigned long long)number);
    return buffer_text(buffer);
}

static void write_many(Runtime *rt, Buffer *models) {
    Buffer name = {0};
    Buffer line = {0};
    for (int i = 0; i < PRINTS; i++) {
        uint64_t file = random_below(MANY_FILES);
        print(rt, REDIRECT_WRITE, numbered(&name, "many", file), numbered(&line, "line ", random_bits()));
        buffer_printf(&models[file], "%s\n", line.bytes);
        if (random_below(50) == 0)
            CHECK(stream_flush_named(&rt->streams, buffer_text(&name)) == 0);
        if (random_below(PRINTS / 5) == 0)
            CHECK(reads(rt, REDIRECT_FROM_PIPE, T("echo up"), "up") &&
                  stream_close(&rt->streams, T("echo up")) == 0);
    }
    CHECK(streams_flush_all(&rt->streams) == 0);
    buffer_free(&name);
    buffer_free(&line);
}

static void read_many(Runtime *rt, const Buffer *models) {
    Buffer name = {0};
    size_t offsets[MANY_FILES] = {0};
    for (int i = 0; i < 2 * PRINTS; i++) {
        uint64_t file = random_below(MANY_FILES);
        const char *next = models[file].bytes + offsets[file];
        Text expected = {next, strcspn(next, "\n")};
        int64_t result = stream_getline(&rt->streams, REDIRECT_READ, numbered(&name, "many", file));
        CHECK(*next ? result == 1 && text_equal(stream_last_line(&rt->streams), expected) : result == 0);
        offsets[file] += *next ? expected.length + 1 : 0;
    }
    buffer_free(&name);
}

static void test_many_files(void) {
    struct rlimit usual;
    getrlimit(RLIMIT_NOFILE, &usual);
    CHECK(setrlimit(RLIMIT_NOFILE, &(struct rlimit){FEW_DESCRIPTORS, usual.rlim_max}) == 0);
    Runtime *rt = start((Settings){0}, 0);
    Buffer models[MANY_FILES] = {0};
    write_many(rt, models);
    read_many(rt, models);

    // More commands than there are spare descriptors: the files have to make room.
    Buffer name = {0};
    for (uint64_t i = 0; i < FEW_DESCRIPTORS / 2; i++)
        CHECK(reads(rt, REDIRECT_FROM_PIPE, numbered(&name, "echo up #", i), "up"));
    finish(rt);
    setrlimit(RLIMIT_NOFILE, &usual);
    for (uint64_t i = 0; i < MANY_FILES; i++) {
        CHECK(holds(numbered(&name, "many", i).bytes, models[i].bytes));
        buffer_free(&models[i]);
    }
    buffer_free(&name);
}

static void test_files(void) {
    Runtime *rt = start((Settings){0}, 0);
    create("file", "old\n");
    print(rt, REDIRECT_WRITE, T("file"), T("a"));
    print(rt, REDIRECT_APPEND, T("file"), T("b"));
    CHECK(stream_close(&rt->streams, T("file")) == 0);
    CHECK(stream_close(&rt->streams, T("file")) == -1);
    print(rt, REDIRECT_APPEND, T("file"), T("c"));
    CHECK(command_run(&rt->streams, T("cp file copy")) == 0 && holds("copy", "a\nb\nc\n"));
    CHECK(stream_output(&rt->streams, REDIRECT_WRITE, T("/dev/fd/1")) ==
          stream_standard_output(&rt->streams));
    CHECK(stream_getline(&rt->streams, REDIRECT_READ, T("absent")) == -1);
    CHECK(stream_getline(&rt->streams, REDIRECT_READ, T(".")) == -1);
    CHECK(stream_getline(&rt->streams, REDIRECT_READ, T("file\0.txt")) == -1);

    Buffer own = {0};
    int descriptor = stream_output(&rt->streams, REDIRECT_WRITE, T("file"))->descriptor;
    CHECK(stream_getline(&rt->streams, REDIRECT_READ, numbered(&own, "/dev/fd/", (uint64_t)descriptor)) ==
          -1);
    CHECK(command_run(&rt->streams, numbered(&own, "test -e /dev/fd/", (uint64_t)descriptor)) == 1);
    buffer_free(&own);
    finish(rt);
}

static void test_commands(void) {
    Runtime *rt = start((Settings){0}, USES_ENVIRON);
    CHECK(command_run(&rt->streams, T("exit 3")) == 3);
    CHECK(command_run(&rt->streams, T("kill -PIPE $$")) == 256 + SIGPIPE);
    element_text_set(&rt->cx, special_array(&rt->cx, SPECIAL_ENVIRON), T("ANSWER"), 42);
    CHECK(command_run(&rt->streams, T("exit $ANSWER")) == 42);

    print(rt, REDIRECT_COPROCESS, T("cat"), T("ping"));
    CHECK(reads(rt, REDIRECT_COPROCESS, T("cat"), "ping"));
    print(rt, REDIRECT_COPROCESS, T("sort"), T("b\na"));
    CHECK(stream_close_end(&rt->streams, T("sort"), T("to")) == 0);
    CHECK(reads(rt, REDIRECT_COPROCESS, T("sort"), "a") && reads(rt, REDIRECT_COPROCESS, T("sort"), "b"));
    CHECK(stream_getline(&rt->streams, REDIRECT_COPROCESS, T("sort")) == 0);
    CHECK(stream_close_end(&rt->streams, T("sort"), T("from")) == 0 &&
          stream_close(&rt->streams, T("sort")) == -1);

    Stream *gone = stream_output(&rt->streams, REDIRECT_TO_PIPE, T("exit 4"));
    waitid(P_PID, (id_t)gone->process, &(siginfo_t){0}, WEXITED | WNOWAIT);
    print_to(rt, gone, T("unread"));
    CHECK(stream_close(&rt->streams, T("exit 4")) == 4);

    print(rt, REDIRECT_TO_PIPE, T("sort >> order"), T("older"));
    print(rt, REDIRECT_TO_PIPE, T("sort >>order"), T("newer"));
    finish(rt);
    CHECK(holds("order", "newer\nolder\n"));
}

static void test_preferences(void) {
    Runtime *rt = start((Settings){0}, USES_PROCINFO);
    set_preference(rt, T("NONFATAL"), 1);
    print(rt, REDIRECT_WRITE, T("absent/file"), T("lost"));
    CHECK(text_is(string_text(value_as_string(special_get(rt, SPECIAL_ERRNO))), strerror(ENOENT)));
    print(rt, REDIRECT_WRITE, T("/dev/full"), T("lost"));
    CHECK(stream_close(&rt->streams, T("/dev/full")) == -1);

    set_preference(rt, T("sort\034READ_TIMEOUT"), 5);
    print(rt, REDIRECT_COPROCESS, T("sort"), T("held back"));
    CHECK(stream_getline(&rt->streams, REDIRECT_COPROCESS, T("sort")) == -1);
    set_preference(rt, T("RETRY"), 1);
    CHECK(stream_getline(&rt->streams, REDIRECT_COPROCESS, T("sort")) == -2);

    set_preference(rt, T("pty"), 1);
    print(rt, REDIRECT_COPROCESS, T("tr a-z A-Z"), T("line"));
    CHECK(reads(rt, REDIRECT_COPROCESS, T("tr a-z A-Z"), "LINE"));
    CHECK(stream_close_end(&rt->streams, T("tr a-z A-Z"), T("to")) == 0);
    CHECK(stream_getline(&rt->streams, REDIRECT_COPROCESS, T("tr a-z A-Z")) == 0);
    finish(rt);
}

// The main input.

static bool next_record(Runtime *rt) {
    while (!input_read_record(&rt->streams, &rt->record)) {
        if (input_is_open(&rt->streams))
            input_close(&rt->streams);
        if (!input_open_next(&rt->streams))
            return false;
        input_confirm(&rt->streams);
    }
    return true;
}

static void test_operands(void) {
    create("one", "a\nb\n");
    create("two", "c");
    Runtime *rt = start((Settings){0}, USES_BEGINFILE);
    environment_set_arguments(rt, "awk", 5, (char *[]){"absent", "deleted", "", "NR=10", "one"});
    Array *operands = special_array(&rt->cx, SPECIAL_ARGV);
    element_value_delete(&rt->cx, operands, value_of_number(2));
    cell_exchange(element_integer(&rt->cx, operands, 4000000000),
                  value_of_string(string_from_text(&rt->cx.heap, T("two"))));
    special_set(rt, SPECIAL_ARGC, value_of_number(1e300));

    CHECK(input_open_next(&rt->streams) && !input_is_open(&rt->streams));
    input_skip_file(&rt->streams);
    input_confirm(&rt->streams);
    CHECK(next_record(rt) && rt->record.nr == 11 && rt->record.fnr == 1);
    CHECK(input_read_line(&rt->streams) && text_is(stream_last_line(&rt->streams), "b") &&
          text_is(field_text(&rt->record, 0), "a"));
    CHECK(next_record(rt) && rt->record.nr == 13 && rt->record.fnr == 1);
    CHECK(value_as_number(special_get(rt, SPECIAL_ARGIND)) == 4000000000);
    CHECK(!next_record(rt) && !next_record(rt) && text_is(field_text(&rt->record, 0), "c"));
    finish(rt);
}

// What ends the process is run in a child, with standard output and error in the files of those names.

static int status_of(Settings settings, void (*program)(Runtime *rt)) {
    pid_t child = fork();
    if (child == 0) {
        if (!freopen("stdout", "w", stdout) || !freopen("stderr", "w", stderr))
            abort();
        setvbuf(stderr, NULL, _IONBF, 0);
        Runtime *rt = start(settings, 0);
        environment_set_arguments(rt, "awk", 1, (char *[]){"edited"});
        program(rt);
        _exit(runtime_finish(rt));
    }
    int status = 0;
    waitpid(child, &status, 0);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
}

static bool said(const char *part) {
    Buffer message = contents_of("stderr");
    bool found = strstr(buffer_c_string(&message), part) != NULL;
    buffer_free(&message);
    return found;
}

static void fill_disk(Runtime *rt) {
    print_to(rt, stream_standard_output(&rt->streams), T("before"));
    print(rt, REDIRECT_WRITE, T("/dev/full"), T("x"));
}

static void flood_command(Runtime *rt) {
    for (;;) {
        print(rt, REDIRECT_TO_PIPE, T("true"), T("x"));
        streams_flush_all(&rt->streams);
    }
}

static void lose_reader(Runtime *rt) {
    int ends[2];
    if (pipe(ends) < 0 || close(ends[0]) < 0 || dup2(ends[1], STDOUT_FILENO) < 0)
        abort();
    print_to(rt, stream_standard_output(&rt->streams), T("x"));
}

static void test_failures(void) {
    CHECK(status_of((Settings){0}, fill_disk) == 2 && said(strerror(ENOSPC)) && holds("stdout", "before\n"));
    CHECK(status_of((Settings){0}, flood_command) == 2 && said(strerror(EPIPE)));
    CHECK(status_of((Settings){0}, lose_reader) == -SIGPIPE && holds("stderr", ""));
    CHECK(status_of((Settings){.safe = true}, fill_disk) == 2 && said("-safe"));
    CHECK(status_of((Settings){.safe = true}, flood_command) == 2 && said("-safe"));
}

static void edit_one_record(Runtime *rt) {
    next_record(rt);
    print_to(rt, stream_standard_output(&rt->streams), T("new"));
    streams_flush_all(&rt->streams);
}

static void edit_and_fail(Runtime *rt) {
    edit_one_record(rt);
    runtime_fail(rt, "on purpose");
}

static void edit_all(Runtime *rt) {
    special_set(rt, SPECIAL_inplace_suffix, value_of_string(string_from_text(&rt->cx.heap, T("~"))));
    while (next_record(rt))
        print_to(rt, stream_standard_output(&rt->streams), T("new"));
    input_finish(&rt->streams, 0);
    print_to(rt, stream_standard_output(&rt->streams), T("end"));
}

static void test_editing(void) {
    Settings settings = {.in_place = true};
    create("edited", "a\nb\n");
    chmod("edited", 0751);
    CHECK(status_of(settings, edit_and_fail) == 2 && holds("edited", "a\nb\n") && holds("stdout", ""));
    CHECK(status_of(settings, edit_one_record) == 0 && holds("edited", "a\nb\n") && said("left as it was"));
    CHECK(status_of(settings, edit_all) == 0 && holds("edited", "new\nnew\n") && holds("stdout", "end\n"));
    CHECK(holds("edited~", "a\nb\n"));
    struct stat status;
    CHECK(stat("edited", &status) == 0 && (status.st_mode & ALLPERMS) == 0751);
    glob_t litter;
    CHECK(glob(".jitawk*", 0, NULL, &litter) == GLOB_NOMATCH);
    globfree(&litter);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk) {
    (void)status, (void)type, (void)walk;
    return remove(path);
}

int main(void) {
    char folder[] = "/tmp/jitawk-stream-test-XXXXXX";
    if (!mkdtemp(folder) || chdir(folder) < 0)
        abort();
    test_many_files();
    test_files();
    test_commands();
    test_preferences();
    test_operands();
    test_failures();
    test_editing();
    nftw(folder, remove_entry, 1, FTW_DEPTH | FTW_PHYS);
    return checks_finish();
}
