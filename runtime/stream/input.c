#include "runtime/stream/input.h"

#include "runtime/array/element.h"
#include "runtime/array/keys.h"
#include "runtime/csv/header.h"
#include "runtime/linkage.h"
#include "runtime/stream/descriptor.h"
#include "runtime/stream/edit.h"
#include "runtime/stream/progress.h"
#include "runtime/stream/supply.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

// Walking ARGV.

// The least integer subscript above `index`, or EXACT_INTEGER_LIMIT.
static int64_t least_index_above(Runtime *rt, Array *array, int64_t index) {
    int64_t least = EXACT_INTEGER_LIMIT;
    Keys *keys = keys_of(rt, array);
    while (keys_remain(keys)) {
        String *key = keys_next(rt, keys);
        int64_t integer = 0;
        if (number_to_integer(string_to_number(key), &integer) && integer > index && integer < least &&
            element_integer_exists(rt, array, integer))
            least = integer;
        string_release(rt, key);
    }
    keys_free(rt, keys);
    return least;
}

// Steps over a gap while that is cheaper than looking through the whole array, so that neither many
// deleted elements nor a huge ARGC takes long.
static int64_t next_index(Runtime *rt, Array *array, int64_t index) {
    for (size_t steps = array_length(array); steps && index + 1 < EXACT_INTEGER_LIMIT; steps--)
        if (element_integer_exists(rt, array, ++index))
            return index;
    return least_index_above(rt, array, index);
}

// The first operand after `*index` that is not empty, which moves there; or NULL.
static String *next_operand(Runtime *rt, int64_t *index) {
    Array *operands = special_array(rt, SPECIAL_ARGV);
    double count = value_to_number(rt, special_get(rt, SPECIAL_ARGC));
    while ((double)*index + 2 <= count) {
        int64_t next = next_index(rt, operands, *index);
        if (next == EXACT_INTEGER_LIMIT || (double)next + 1 > count)
            break;
        *index = next;
        String *operand = value_to_string(rt, element_integer_get(rt, operands, next));
        if (operand->length)
            return operand;
        string_release(rt, operand);
    }
    return NULL;
}

static String *next_file_name(Runtime *rt) {
    Input *input = &rt->streams.input;
    for (String *operand; (operand = next_operand(rt, &input->index));) {
        special_set(rt, SPECIAL_ARGIND, value_of_number((double)input->index));
        if (rt->settings.operands_are_files || !linkage_assign(rt, string_text(operand)))
            return operand;
        string_release(rt, operand);
    }
    return input->name ? NULL : string_from_text(rt, TEXT_LITERAL("-"));
}

// The size of the files that ARGV names. An assignment counts for nothing, since there is no such file.
static int64_t total_size(Runtime *rt) {
    struct stat status;
    int64_t total = 0;
    int64_t index = 0;
    for (String *operand; (operand = next_operand(rt, &index)); string_release(rt, operand)) {
        char *path = memory_copy_string(operand->bytes, operand->length);
        if (stat(path, &status) == 0 && S_ISREG(status.st_mode))
            total += status.st_size;
        free(path);
    }
    return !total && fstat(STDIN_FILENO, &status) == 0 && S_ISREG(status.st_mode) ? status.st_size : total;
}

// Opening and closing.

static int open_reader(Runtime *rt, Text name) {
    Input *input = &rt->streams.input;
    if (rt->settings.in_place && rt->settings.safe)
        runtime_fail(rt, "-safe does not allow editing in place");
    if (descriptor_named(name, STDIN_FILENO) == STDIN_FILENO) {
        if (rt->settings.in_place)
            runtime_warn(rt, "standard input cannot be edited in place; the result goes to standard output");
        input->reader = supply_standard_input(rt);
        return 0;
    }
    char *path = memory_copy_string(name.bytes, name.length);
    int descriptor = descriptor_open(&rt->streams, (Text){path, name.length}, O_RDONLY);
    int error = descriptor < 0 ? errno : 0;
    free(path);
    if (error)
        return error;
    input->reader = reader_new(rt, descriptor, name);
    if (rt->settings.in_place)
        edit_begin(rt, input->reader->name, descriptor);
    return 0;
}

static void close_reader(Runtime *rt) {
    Reader *reader = rt->streams.input.reader;
    rt->streams.input.reader = NULL;
    if (reader && reader != rt->streams.standard_input) {
        descriptor_discard(reader->descriptor);
        reader_free(rt, reader);
    }
}

// Takes `name`.
static void open_file(Runtime *rt, String *name) {
    Input *input = &rt->streams.input;
    if (input->name)
        string_release(rt, input->name);
    input->name = name;
    rt->fnr = 0;
    special_set(rt, SPECIAL_FILENAME, value_of_string(string_retain(name)));

    input->error = open_reader(rt, string_text(name));
    input->open = !input->error;
    if (input->error) {
        special_set_errno(rt, input->error);
        return;
    }
    special_set(rt, SPECIAL_ERRNO, value_of_string(string_retain(rt->empty)));
    if (rt->settings.header)
        header_read(rt, input->reader);
}

bool input_open_next(Runtime *rt) {
    Input *input = &rt->streams.input;
    rt->position = NO_POSITION;
    if (rt->settings.progress && !input->name && isatty(STDERR_FILENO))
        progress_start(&input->progress, total_size(rt));
    while (!input->exhausted) {
        String *name = next_file_name(rt);
        if (!name)
            break;
        open_file(rt, name);
        if (input->open || (rt->usage & USES_BEGINFILE))
            return true;
        input_confirm(rt);
    }
    return false;
}

void input_confirm(Runtime *rt) {
    Input *input = &rt->streams.input;
    if (!input->error)
        return;
    rt->position = NO_POSITION;
    Text name = string_text(input->name);
    if (input->error != EISDIR)
        runtime_fail(rt, "cannot open \"%.*s\" for reading: %s", TEXT_ARGUMENTS(name),
                     strerror(input->error));
    runtime_warn(rt, "\"%.*s\" is a directory: skipped", TEXT_ARGUMENTS(name));
    input->error = 0;
}

void input_skip_file(Runtime *rt) {
    rt->streams.input.error = 0;
    close_reader(rt);
}

void input_close(Runtime *rt) {
    close_reader(rt);
    rt->streams.input.open = false;
    edit_commit(rt);
}

bool input_read_line(Runtime *rt) {
    Input *input = &rt->streams.input;
    ReadResult result = input->reader ? reader_next(rt, input->reader, &rt->streams.last_line) : READ_END;
    if (UNLIKELY(result == READ_FAILED))
        reader_fail(rt, input->reader);
    if (result == READ_END)
        return false;
    rt->nr++;
    rt->fnr++;
    return true;
}

// Replacing a file that `exit` left half read would lose the rest of it.
void input_finish(Runtime *rt) {
    Input *input = &rt->streams.input;
    progress_erase(&input->progress);
    if (!input->edit.path)
        return;
    Text unread;
    if (rt->exit_status || (input->reader && reader_next(rt, input->reader, &unread) != READ_END)) {
        edit_cancel(&rt->streams);
        rt->position = NO_POSITION;
        runtime_warn(rt, "\"%.*s\" is left as it was, because the program exited while editing it",
                     TEXT_ARGUMENTS(string_text(input->name)));
    }
    input_close(rt);
    input->exhausted = true;
}

void input_free(Runtime *rt) {
    close_reader(rt);
    edit_cancel(&rt->streams);
    if (rt->streams.input.name)
        string_release(rt, rt->streams.input.name);
}

bool input_describe(const Runtime *rt, Text *file, int64_t *record) {
    const Input *input = &rt->streams.input;
    if (!input->name || input->error)
        return false;
    *file = string_text(input->name);
    *record = rt->fnr;
    return true;
}
