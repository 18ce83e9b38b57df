#include "runtime/stream/input.h"
#include "runtime/stream/status.h"

#include "runtime/array/element.h"
#include "runtime/array/keys.h"
#include "runtime/base/signature.h"
#include "runtime/stream/descriptor.h"
#include "runtime/stream/directory.h"
#include "runtime/stream/edit.h"
#include "runtime/stream/output.h"
#include "runtime/stream/progress.h"
#include "runtime/stream/stream.h"
#include "runtime/stream/supply.h"
#include "runtime/table/keep.h"
#include "runtime/table/table.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

// Walking ARGV.

// The least integer subscript above `index`, or EXACT_INTEGER_LIMIT.
static int64_t least_index_above(Streams *streams, Array *array, int64_t index) {
    int64_t least = EXACT_INTEGER_LIMIT;
    Keys *keys = keys_of(&streams->cx->heap, array);
    while (keys_remain(keys)) {
        String *key = keys_next(streams->cx, keys);
        int64_t integer = 0;
        if (number_to_integer(string_to_number(key), &integer) && integer > index && integer < least &&
            element_integer_exists(streams->cx, array, integer))
            least = integer;
        string_release(&streams->cx->heap, key);
    }
    keys_free(&streams->cx->heap, keys);
    return least;
}

// Steps over a gap while that is cheaper than looking through the whole array, so that neither many
// deleted elements nor a huge ARGC takes long.
static int64_t next_index(Streams *streams, Array *array, int64_t index) {
    for (size_t steps = array_length(array); steps && index + 1 < EXACT_INTEGER_LIMIT; steps--)
        if (element_integer_exists(streams->cx, array, ++index))
            return index;
    return least_index_above(streams, array, index);
}

// The first operand after `*index` that is not empty, which moves there; or NULL.
static String *next_operand(Streams *streams, int64_t *index) {
    Array *operands = special_array(streams->cx, SPECIAL_ARGV);
    double count = value_to_number(streams->cx, streams->cx->specials[SPECIAL_ARGC]);
    while ((double)*index + 2 <= count) {
        int64_t next = next_index(streams, operands, *index);
        if (next == EXACT_INTEGER_LIMIT || (double)next + 1 > count)
            break;
        *index = next;
        String *operand = value_to_string(streams->cx, element_integer_get(streams->cx, operands, next));
        if (operand->length)
            return operand;
        string_release(&streams->cx->heap, operand);
    }
    return NULL;
}

static String *next_file_name(Streams *streams) {
    Input *input = &streams->input;
    for (String *operand; (operand = next_operand(streams, &input->index));) {
        special_store(streams->cx, SPECIAL_ARGIND, value_of_number((double)input->index));
        if (streams->cx->settings.operands_are_files ||
            !streams->cx->program.assign(streams->cx->program.runtime, string_text(operand)))
            return operand;
        string_release(&streams->cx->heap, operand);
    }
    return input->name ? NULL : string_from_text(&streams->cx->heap, TEXT_LITERAL("-"));
}

// The size of the files that ARGV names. An assignment counts for nothing, since there is no such file.
static int64_t total_size(Streams *streams) {
    struct stat status;
    int64_t total = 0;
    int64_t index = 0;
    for (String *operand; (operand = next_operand(streams, &index));
         string_release(&streams->cx->heap, operand)) {
        char *path = memory_copy_string(string_bytes(operand), operand->length);
        if (stat(path, &status) == 0 && S_ISREG(status.st_mode))
            total += status.st_size;
        free(path);
    }
    return !total && fstat(STDIN_FILENO, &status) == 0 && S_ISREG(status.st_mode) ? status.st_size : total;
}

// Opening and closing.

// The operand is most likely still in its first place, so the search starts there.
static bool was_given(const Input *input, Text name) {
    for (int i = 0; i < input->operand_count; i++)
        if (text_is(name, input->operands[(input->index - 1 + i) % input->operand_count]))
            return true;
    return false;
}

// Plain awk reads any bytes, so both the name and the contents must say that the file is compressed. The
// table modes go by the contents alone, as they read them.
static void warn_if_compressed(Streams *streams, const Reader *reader) {
    static const char suffixes[][sizeof ".zstd"] = {".gz", ".bgz", ".zst", ".zstd", ".xz", ".bz2"};
    const Settings *settings = &streams->cx->settings;
    const char *suffix = strrchr(reader->name, '.');
    if (!suffix || settings->decompress || input_has_rows(settings) || settings->header)
        return;
    for (size_t i = 0; i < COUNT_OF(suffixes); i++) {
        Signature signature = strcasecmp(suffix, suffixes[i]) == 0 ? signature_of_file(reader->descriptor)
                                                                   : (Signature){FILE_PLAIN};
        if (signature_is_compression(signature))
            report_warning(&streams->cx->reporter, "\"%s\" is %s, and is read as it is; %s", reader->name,
                           signature.description, signature.remedy);
    }
}

static int open_reader(Streams *streams, Text name) {
    Input *input = &streams->input;
    if (streams->cx->settings.in_place && streams->cx->settings.safe)
        report_fatal(&streams->cx->reporter, "-safe does not allow editing in place");
    bool is_standard = descriptor_named(name, STDIN_FILENO) == STDIN_FILENO;
    if (streams->cx->settings.sandbox && !is_standard && !was_given(input, name)) {
        input->error = EPERM; // so that no record of this file is named
        report_fatal(&streams->cx->reporter,
                     "--sandbox does not allow reading \"%.*s\", which is not on the command line",
                     TEXT_ARGUMENTS(name));
    }
    if (is_standard) {
        edit_begin(streams, "-", STDIN_FILENO);
        input->reader = supply_standard_input(streams);
        return 0;
    }
    char *path = memory_copy_string(name.bytes, name.length);
    int descriptor = descriptor_open(streams, (Text){path, name.length}, O_RDONLY);
    if (descriptor < 0)
        input->reader = directory_open_instead(streams, (Text){path, name.length});
    int error = input->reader ? 0 : errno;
    free(path);
    if (descriptor < 0)
        return error;
    input->reader = supply_file_reader(streams, descriptor, name);
    warn_if_compressed(streams, input->reader);
    edit_begin(streams, input->reader->name, descriptor);
    return 0;
}

static void close_reader(Streams *streams) {
    Reader *reader = streams->input.reader;
    streams->input.reader = NULL;
    if (reader && reader != streams->standard_input) {
        streams->table->reader = NULL;
        descriptor_discard(reader->descriptor);
        reader_free(streams->record, reader);
    }
}

// Takes `name`.
static void open_file(Streams *streams, String *name) {
    Input *input = &streams->input;
    if (input->name)
        string_release(&streams->cx->heap, input->name);
    input->name = name;
    streams->record->fnr = 0;
    special_store(streams->cx, SPECIAL_FILENAME, value_of_string(string_retain(name)));

    input->error = open_reader(streams, string_text(name));
    input->open = !input->error;
    if (input->error) {
        special_set_errno(streams->cx, input->error);
        return;
    }
    special_store(streams->cx, SPECIAL_ERRNO, value_of_string(string_retain(streams->cx->heap.empty)));
    input->files_opened++;
    input->reader->pause_at = input->first_pause;
    table_begin_file(streams->table, input->reader, input->edit.path != NULL);
}

void input_write_header(Streams *streams) {
    keep_write(streams->table, &streams->output.buffer, string_text(streams->input.name));
    stream_commit(streams, &streams->output);
}

// A table from which nothing was printed still has its header. It is flushed, so as to come above rows
// that went to a command such as sort.
static void finish_table(Streams *streams) {
    Kept *kept = &streams->table->kept;
    if (kept->due && !kept->written.count) {
        input_write_header(streams);
        output_flush(streams, &streams->output);
    }
    kept->due = false;
}

bool input_open_next(Streams *streams) {
    Input *input = &streams->input;
    streams->cx->reporter.position = NO_POSITION;
    if (streams->cx->settings.progress && !input->name && isatty(STDERR_FILENO))
        progress_start(&input->progress, total_size(streams));
    while (!input->exhausted) {
        String *name = next_file_name(streams);
        if (input->edit.path)
            finish_table(streams);
        edit_commit(streams); // only now, since in gawk the assignments that follow a file may set its suffix
        if (!name)
            break;
        open_file(streams, name);
        if (input->open || (streams->cx->usage & USES_BEGINFILE))
            return true;
        input_confirm(streams);
    }
    return false;
}

void input_confirm(Streams *streams) {
    Input *input = &streams->input;
    if (!input->error)
        return;
    streams->cx->reporter.position = NO_POSITION;
    Text name = string_text(input->name);
    if (input->operand_hint && text_is(name, input->operands[0]))
        streams->cx->reporter.hint = input->operand_hint;
    else if (input->error == ENOENT && name.length > 1 && name.bytes[0] == '-')
        streams->cx->reporter.hint =
            "an option such as -F goes before the program; what follows is taken for files";
    if (input->error != EISDIR)
        report_fatal(&streams->cx->reporter, "cannot open \"%.*s\" for reading: %s", TEXT_ARGUMENTS(name),
                     strerror(input->error));
    report_warning(&streams->cx->reporter, "\"%.*s\" is a directory: skipped", TEXT_ARGUMENTS(name));
    input->error = 0;
}

void input_skip_file(Streams *streams) {
    streams->input.error = 0;
    close_reader(streams);
}

void input_close(Streams *streams) {
    close_reader(streams);
    streams->input.open = false;
}

bool input_read_line(Streams *streams) {
    Input *input = &streams->input;
    ReadResult result =
        input->reader ? reader_next(streams->record, input->reader, &streams->last_line) : READ_END;
    if (UNLIKELY(result == READ_FAILED))
        reader_fail(streams->record, input->reader);
    if (result == READ_END)
        return false;
    streams->record->nr++;
    streams->record->fnr++;
    return true;
}

// Replacing a file that `exit` left half read would lose the rest of it.
void input_finish(Streams *streams, int exit_status) {
    Input *input = &streams->input;
    progress_erase(&input->progress);
    finish_table(streams);
    if (!input->edit.path)
        return;
    Text unread;
    if (exit_status || (input->reader && reader_next(streams->record, input->reader, &unread) != READ_END)) {
        edit_cancel(streams);
        streams->cx->reporter.position = NO_POSITION;
        report_warning(&streams->cx->reporter,
                       "\"%.*s\" is left as it was, because the program exited while editing it",
                       TEXT_ARGUMENTS(string_text(input->name)));
    }
    input_close(streams);
    edit_commit(streams);
    input->exhausted = true;
}

void input_free(Streams *streams) {
    close_reader(streams);
    edit_cancel(streams);
    if (streams->input.name)
        string_release(&streams->cx->heap, streams->input.name);
}

bool input_describe(const Streams *streams, Text *file, int64_t *record) {
    const Input *input = &streams->input;
    if (!input->name || input->error)
        return false;
    *file = string_text(input->name);
    *record = streams->record->fnr;
    return true;
}
