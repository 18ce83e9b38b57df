#include "runtime/record/reader.h"

#include "runtime/base/locale.h"
#include "runtime/base/size.h"
#include "runtime/base/testing.h"
#include "runtime/record/rows.h"
#include "runtime/regex/regex.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    // Reads start small, for programs that take one line from each of many files, and double up to a size
    // that makes system calls rare yet leaves the block in the second-level cache.
    FIRST_READ = 8 << 10,
    LARGEST_READ = 64 << 10,

    // A regex RS searches again through all the text that it could not decide. Above this length that text
    // is doubled first, unless the input pauses for so many milliseconds, which keeps the total linear.
    LONG_UNDECIDED = 4 << 10,
    PAUSE_MILLISECONDS = 20,
};

static size_t largest_read_size(void) {
    size_t size = test_setting_number(TEST_BUFFER_SIZE, LARGEST_READ);
    return size ? smaller(size, LARGEST_READ) : LARGEST_READ;
}

Reader *reader_new(Record *record, Supply supply, int descriptor, Text name) {
    Reader *reader = memory_allocate_zeroed(1, sizeof *reader);
    reader->supply = supply;
    reader->descriptor = descriptor;
    reader->name = memory_copy_string(name.bytes, name.length);
    reader->largest_read_size = largest_read_size();
    reader->read_size = smaller(reader->largest_read_size, FIRST_READ);
    reader->next = buffer_reserve(&reader->block, reader->read_size);
    reader->at_start = true;
    reader->pause_at = NEVER_PAUSE;
    reader->edition = record->rule.edition;
    return reader;
}

void reader_free(Record *record, Reader *reader) {
    if (!reader)
        return;
    record_adopt(record, &reader->block);
    buffer_free(&reader->block);
    buffer_free(&reader->first_row);
    buffer_free(&reader->csv.utf16.pending);
    if (reader->supply.free)
        reader->supply.free(reader->supply.owner);
    free(reader->name);
    free(reader);
}

// Moves the unread bytes to the front: of another buffer, if $0 still needs this one.
static void discard_delivered(Record *record, Reader *reader) {
    Text unread = reader_unread(reader);
    size_t delivered = reader->block.length - unread.length;
    if (!delivered)
        return;
    if (record_adopt(record, &reader->block))
        buffer_reserve(&reader->block, unread.length);
    memmove(reader->block.bytes, unread.bytes, unread.length);
    reader->block.length = unread.length;
    reader->scanned = reader->scanned > delivered ? reader->scanned - delivered : 0;
    reader->discarded += delivered;
    reader->at_start = false;
}

void reader_move_to(Reader *reader, size_t offset, uint64_t line) {
    reader_new_batch(reader);
    reader->next = reader->block.bytes + offset;
    reader->scanned = offset;
    reader->at_start = false;
    reader->csv.scan.lines = line;
    reader->csv.scan.separators = 0;
    reader->csv.scan.quoted = false;
    reader->csv.scan.may_open = true;
}

bool reader_input_arrives(const Reader *reader, int milliseconds) {
    return poll(&(struct pollfd){.fd = reader->descriptor, .events = POLLIN}, 1, milliseconds) > 0;
}

bool reader_fill(Record *record, Reader *reader) {
    discard_delivered(record, reader);
    Buffer *block = &reader->block;
    char *room = buffer_reserve(block, reader->read_size);
    reader->next = block->bytes;

    ssize_t count = reader->supply.read(reader->supply.owner, reader, room, reader->read_size);
    if (count < 0)
        return false;
    locale_check_text((Text){room, (size_t)count});
    size_t start = block->length;
    block->length += (size_t)count;
    reader->at_end = count == 0;
    if ((size_t)count == reader->read_size && 2 * reader->read_size <= reader->largest_read_size)
        reader->read_size *= 2;
    if (reader->csv.utf16.order != NOT_UTF16) {
        utf16_convert(&reader->csv.utf16, block, start, reader->at_end);
        reader->next = block->bytes;
    }
    return true;
}

bool reader_fill_beyond(Record *record, Reader *reader, size_t count) {
    while (reader_unread(reader).length <= count && !reader->at_end)
        if (!reader_fill(record, reader))
            return false;
    return true;
}

// Delivers the unread bytes before `terminator`, and passes over it.
static ReadResult deliver(Record *record, Reader *reader, Span terminator, Text *line) {
    Text unread = reader_unread(reader);
    *line = text_slice(unread, 0, terminator.start);
    if (record->cx->usage & USES_RT)
        record_note_terminator(record, text_slice(unread, terminator.start, terminator.end));
    reader->next += terminator.end;
    return READ_RECORD;
}

static ReadResult deliver_rest(Record *record, Reader *reader, Text *line) {
    size_t length = reader_unread(reader).length;
    return length ? deliver(record, reader, (Span){length, length}, line) : READ_END;
}

static ReadResult next_line(Record *record, Reader *reader, Text *line) {
    while (reader->taken == reader->ends.count) {
        Text fresh = reader_unscanned(reader);
        if (fresh.length) {
            reader->scanned += record->scanner->lines(record->rule.byte, fresh, reader_new_batch(reader));
        } else if (reader->at_end) {
            return deliver_rest(record, reader, line);
        } else if (!reader_fill(record, reader)) {
            return READ_FAILED;
        }
    }
    if (!(record->cx->usage & USES_RT) && !reader->is_table)
        reader->quick_edition = reader->edition;
    size_t end = (size_t)(reader->ends.at[reader->taken++] - reader->next);
    return deliver(record, reader, (Span){end, end + 1}, line);
}

static bool skip_newlines(Record *record, Reader *reader) {
    for (;; reader->next++) {
        if (!reader_fill_beyond(record, reader, 0))
            return false;
        if (!reader_unread(reader).length || *reader->next != '\n')
            return true;
    }
}

// Widens `gap` over the newlines that follow it. Only RT needs that, and it may mean waiting.
static bool measure_gap(Record *record, Reader *reader, Span *gap) {
    for (;; gap->end++) {
        if (!reader_fill_beyond(record, reader, gap->end))
            return false;
        if (gap->end == reader_unread(reader).length || reader->next[gap->end] != '\n')
            return true;
    }
}

static ReadResult next_paragraph(Record *record, Reader *reader, Text *line) {
    if (!skip_newlines(record, reader))
        return READ_FAILED;
    for (size_t from = 0;;) {
        if (!reader_fill_beyond(record, reader, from))
            return READ_FAILED;
        Text unread = reader_unread(reader);
        if (from == unread.length)
            return deliver_rest(record, reader, line);
        const char *newline = memchr(unread.bytes + from, '\n', unread.length - from);
        from = newline ? (size_t)(newline - unread.bytes) + 1 : unread.length;
        if (!newline)
            continue;
        if (!reader_fill_beyond(record, reader, from))
            return READ_FAILED;
        if (from < reader_unread(reader).length && reader->next[from] != '\n')
            continue;
        Span gap = {from - 1, from};
        if (record->cx->usage & USES_RT && !measure_gap(record, reader, &gap))
            return READ_FAILED;
        reader->in_gap = true;
        return deliver(record, reader, gap, line);
    }
}

static bool fill_for_retry(Record *record, Reader *reader, size_t undecided) {
    size_t goal = reader_unread(reader).length + (undecided > LONG_UNDECIDED ? undecided : 0);
    do {
        if (!reader_fill(record, reader))
            return false;
    } while (!reader->at_end && reader_unread(reader).length < goal &&
             reader_input_arrives(reader, PAUSE_MILLISECONDS));
    return true;
}

static ReadResult next_before_match(Record *record, Reader *reader, Text *line) {
    for (Span match = {0};;) {
        Text unread = reader_unread(reader);
        bool at_start = reader->at_start && reader->next == reader->block.bytes;
        switch (regex_find_partial(record->cx, record->rule.regex, unread, match.start, at_start,
                                   reader->at_end, &match)) {
        case REGEX_FOUND: return deliver(record, reader, match, line);
        case REGEX_NONE: return deliver_rest(record, reader, line);
        case REGEX_NEEDS_MORE: break;
        }
        if (!fill_for_retry(record, reader, unread.length - match.start))
            return READ_FAILED;
    }
}

// RT is empty in both framings.
static COLD ReadResult next_by_framing(Record *record, Reader *reader, Text *line) {
    if (!reader_fill_beyond(record, reader, SIZE_MAX))
        return READ_FAILED;
    size_t left = reader_unread(reader).length;
    if (reader->framing == FRAMING_WHOLE) {
        reader->framing = FRAMING_BY_NUL; // even an empty file is one record, and then this finds the end
        return deliver(record, reader, (Span){left, left}, line);
    }
    if (!left)
        return READ_END;
    size_t length = strlen(reader->next);
    deliver(record, reader, (Span){length, length}, line);
    reader->next++;
    return READ_RECORD;
}

static ReadResult next_by_rule(Record *record, Reader *reader, Text *line) {
    if (UNLIKELY(reader->framing != FRAMING_BY_RULE))
        return next_by_framing(record, reader, line);
    const RecordRule *rule = &record->rule;
    if (UNLIKELY(reader->in_gap) && !skip_newlines(record, reader))
        return READ_FAILED;
    reader->in_gap = false;
    if (UNLIKELY(reader->edition != rule->edition) && rule->ending != ENDING_CSV) {
        reader->edition = rule->edition;
        reader_new_batch(reader);
        reader->scanned = (size_t)(reader->next - reader->block.bytes);
    }
    switch (rule->ending) {
    case ENDING_BYTE: return next_line(record, reader, line);
    case ENDING_PARAGRAPH: return next_paragraph(record, reader, line);
    case ENDING_REGEX: return next_before_match(record, reader, line);
    case ENDING_CSV: return csv_next_row(record, reader, line);
    }
    __builtin_unreachable();
}

ReadResult reader_next_slowly(Record *record, Reader *reader, Text *line) {
    ReadResult result = READ_END;
    do
        result = next_by_rule(record, reader, line);
    while (reader->is_table && result == READ_RECORD &&
           record->hooks->skips_row(record->table, reader, *line));
    return result;
}

void reader_fail(Record *record, const Reader *reader) {
    report_fatal(&record->cx->reporter, "cannot read %s: %s", reader->name, strerror(errno));
}

// Rows, and files with a header, may take the inline path for the rest of a batch if its rows all end alike
// and none is to be skipped, reshaped or warned of.
static void review_batch(Record *record, Reader *reader) {
    size_t returns = 0;
    const char *start = reader->next;
    for (size_t i = reader->taken; record->rule.ending == ENDING_CSV && i < reader->ends.count;
         start = reader->ends.at[i++] + 1)
        returns += reader->ends.at[i][-1] == '\r' && reader->ends.at[i] > start;
    if (returns != 0 && returns != reader->ends.count - reader->taken)
        return;
    reader->quick_trim = returns != 0;
    if (!reader->is_table || !record->hooks->needs_batch(record->table, reader))
        reader->quick_edition = record->rule.edition;
}

bool reader_next_record_slowly(Record *record, Reader *reader) {
    Text line;
    ReadResult result = reader_next_slowly(record, reader, &line);
    if (result == READ_FAILED)
        reader_fail(record, reader);
    record->watch_every_number = false;
    if (result == READ_END)
        return false;
    record_view_row(record, line);
    if (reader->is_table)
        record->hooks->review_row(record->table, reader);
    if (reader->taken == 1 && (record->rule.ending == ENDING_CSV || reader->is_table) &&
        !(record->cx->usage & USES_RT))
        review_batch(record, reader);
    return true;
}

// Returns whether it stopped at a whole line, which is then a batch by itself.
static bool skip_in_block(Record *record, Reader *reader) {
    char terminator = record->rule.byte;
    Skipped skipped = prefilter_skip(&record->prefilter, record->scanner, terminator, reader_unread(reader));
    record->nr += skipped.lines;
    record->fnr += skipped.lines;
    reader->next += skipped.bytes;
    const char *end = memchr(reader->next, terminator, reader_unread(reader).length);
    reader->ends.at[0] = end;
    reader->ends.count = end != NULL;
    reader->taken = 0;
    reader->scanned = end ? (size_t)(end + 1 - reader->block.bytes) : reader->block.length;
    return end;
}

// A line that needs more than one read is left to next_line, which looks at each byte only once.
void reader_skip_unneeded(Record *record, Reader *reader) {
    bool plain_lines = record->rule.ending == ENDING_BYTE && reader->quick_edition == record->rule.edition &&
                       !reader->is_table;
    if (!plain_lines || reader_is_due_to_pause(reader) ||
        !prefilter_is_ready(&record->prefilter, record->cx, record->scanner, buffer_text(&reader->block)))
        return;
    for (int64_t before = record->nr - 1; !skip_in_block(record, reader) && !reader->at_end &&
                                          record->nr != before && !reader_is_due_to_pause(reader);) {
        before = record->nr;
        if (!reader_fill(record, reader))
            reader_fail(record, reader);
    }
}
