// What the tests of records and CSV share: readers over text, transcripts, and slow, obviously right rules.
#pragma once

#include "runtime/record/field.h"
#include "runtime/record/reader.h"
#include "runtime/special.h"
#include "runtime/stream/supply.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

static inline void set_special(Runtime *rt, Special special, const char *text) {
    special_set(rt, special, value_of_string(string_from_bytes(&rt->cx.heap, text, strlen(text))));
}

// A reader of `input` that takes `size` bytes at a time.
static inline Reader *reader_over(Runtime *rt, Text input, size_t size) {
    char setting[32];
    snprintf(setting, sizeof setting, "%zu", size);
    setenv("JITAWK_BUFFER_SIZE", setting, 1);
    int descriptor = memfd_create("input", 0);
    if (descriptor < 0 || pwrite(descriptor, input.bytes, input.length, 0) != (ssize_t)input.length)
        abort();
    return supply_new_reader(&rt->streams, descriptor, text_of("input"));
}

static inline void close_reader(Runtime *rt, Reader *reader) {
    close(reader->descriptor);
    reader_free(&rt->record, reader);
}

// Tests compare transcripts, in which each piece of text is in angle brackets.
static inline void note(Buffer *transcript, Text text) {
    buffer_append_byte(transcript, '<');
    buffer_append_bytes(transcript, text.bytes, text.length);
    buffer_append_byte(transcript, '>');
}

// Notes every cell, with a newline after each row, as RFC 4180's state machine finds them in comma-separated
// text with LF or CRLF line ends. False if a quote is left open.
static inline bool transcribe_csv_slowly(Text text, Buffer *transcript) {
    enum { ROW_START, FIELD_START, BARE, QUOTED, AFTER_QUOTE } state = ROW_START;
    for (size_t i = 0; i < text.length; i++) {
        char byte = text.bytes[i];
        bool crlf = byte == '\r' && (i + 1 == text.length || text.bytes[i + 1] == '\n');
        if (state != QUOTED && (byte == '\n' || crlf)) {
            buffer_printf(transcript, "%s\n", state == ROW_START ? "" : ">");
            i += crlf;
            state = ROW_START;
            continue;
        }
        if (state == ROW_START) {
            buffer_append_byte(transcript, '<');
            state = FIELD_START;
        }
        if (byte == '"' && (state == FIELD_START || state == QUOTED)) {
            state = state == QUOTED ? AFTER_QUOTE : QUOTED;
        } else if (byte == ',' && state != QUOTED) {
            buffer_printf(transcript, "><");
            state = FIELD_START;
        } else {
            buffer_append_byte(transcript, byte);
            state = state == QUOTED || (state == AFTER_QUOTE && byte == '"') ? QUOTED : BARE;
        }
    }
    if (state != ROW_START)
        buffer_printf(transcript, ">\n");
    return state != QUOTED;
}

// The same transcript, of whatever the reader delivers.
static inline void transcribe_fields(Runtime *rt, Reader *reader, Buffer *transcript) {
    while (reader_next_record(&rt->record, reader)) {
        field_text(&rt->record, 2); // so that splitting stops and resumes, and a field is read twice
        for (int64_t i = 1; i <= record_field_count(&rt->record); i++)
            note(transcript, field_text(&rt->record, i));
        buffer_append_byte(transcript, '\n');
    }
}
