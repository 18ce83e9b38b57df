// A libFuzzer target for CSV. The first byte chooses the size of a read and the second the form of the file.
// The reader must agree with a plain state machine, and what --output-csv writes must read back the same.
#include "runtime/lifecycle.h"
#include "runtime/table/header.h"
#include "runtime/table/table.h"
#include "tests/unit/records.h"

#include <setjmp.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum { CONTROL_BYTES = 2, COMPARE = 1, HEADER = 2, BASE_SCANNER = 4, NAMES = 8 };

static void check_against_state_machine(Runtime *rt, Text input, size_t read_size) {
    Buffer file = {0}, expected = {0}, actual = {0}, written = {0};
    buffer_printf(&file, "first\n"); // which rules out other encodings, separators and line ends
    buffer_append_bytes(&file, input.bytes, input.length);
    if (transcribe_csv_slowly(buffer_text(&file), &expected)) {
        Reader *reader = reader_over(rt, buffer_text(&file), read_size);
        transcribe_fields(rt, reader, &actual);
        close_reader(rt, reader);
        if (!text_equal(buffer_text(&actual), buffer_text(&expected)))
            abort();

        reader = reader_over(rt, buffer_text(&file), read_size);
        while (reader_next_record(&rt->record, reader)) {
            record_set_field_count(&rt->record, record_field_count(&rt->record));
            record_print(&rt->record, &written);
            buffer_append_byte(&written, '\n');
        }
        close_reader(rt, reader);
        if (!transcribe_csv_slowly(buffer_text(&written), buffer_clear(&actual)) ||
            !text_equal(buffer_text(&actual), buffer_text(&expected)))
            abort();
    }
    buffer_free(&file);
    buffer_free(&expected);
    buffer_free(&actual);
    buffer_free(&written);
}

static void resume(void *jump) {
    longjmp(jump, 1);
}

// Any bytes at all, which may end in an error, such as that for an open quote.
static void read_anything(Runtime *rt, Text input, size_t read_size) {
    Reader *reader = reader_over(rt, input, read_size);
    jmp_buf jump;
    rt->before_exit = resume;
    rt->exit_context = jump;
    if (!setjmp(jump)) {
        if (rt->cx.settings.header)
            table_begin_file(&rt->table, reader, false);
        while (reader_next_record(&rt->record, reader))
            for (int64_t i = record_field_count(&rt->record); i >= 0; i--)
                field_number(&rt->record, i);
    }
    rt->before_exit = NULL;
    close_reader(rt, reader);
}

// Run it with -close_fd_mask=2 to silence the diagnostics.
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size < CONTROL_BYTES)
        return -1;
    Text input = {(const char *)data + CONTROL_BYTES, size - CONTROL_BYTES};
    Runtime *rt = runtime_new((Settings){.csv = true, .output_csv = true, .header = data[1] & HEADER});
    if (data[1] & BASE_SCANNER)
        rt->record.scanner = scanner_base();
    if (data[1] & NAMES) { // so that the header is looked for below a title
        header_declare_name(&rt->table, TEXT_LITERAL("a"), COLUMN_EXPECTED);
        header_declare_name(&rt->table, TEXT_LITERAL("b"), COLUMN_EXPECTED);
    }
    (data[1] & COMPARE ? check_against_state_machine : read_anything)(rt, input, (size_t)data[0] + 1);
    if (runtime_free(rt))
        abort();
    return 0;
}
