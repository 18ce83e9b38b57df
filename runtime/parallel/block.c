#include "runtime/parallel/block.h"

#include "runtime/base/locale.h"
#include "runtime/base/size.h"
#include "runtime/record/rows.h"
#include "runtime/table/table.h"

#include <stdlib.h>
#include <unistd.h>

enum { PAGE = 4096 };

bool cutter_suits(const Record *record, const Reader *reader) {
    if (reader->framing != FRAMING_BY_RULE || table_needs_main_thread(record->table, reader))
        return false;
    if (record->rule.ending == ENDING_CSV)
        return reader->csv.opened && reader->csv.utf16.order == NOT_UTF16;
    return record->rule.ending == ENDING_BYTE && !reader->in_gap;
}

void cutter_start(Cutter *cutter, const Record *record, const Reader *reader) {
    cutter->scanner = record->scanner;
    cutter->is_csv = record->rule.ending == ENDING_CSV;
    cutter->scan = cutter->is_csv ? reader->csv.scan
                                  : (CsvScan){.terminator = record->rule.byte, .ignores_quotes = true};
    cutter->scan.lines = cutter->is_csv ? csv_line_of(reader, reader->next) - 1 : 0;
    cutter->scan.quoted = cutter->scan.counts = false;
    cutter->scan.may_open = true;
    cutter->nr = record->nr;
    cutter->failed = false;
    buffer_reserve(buffer_clear(&cutter->carry), BLOCK_HEADROOM);
    buffer_append(&cutter->carry, reader_unread(reader));
}

void block_make_room(Buffer *bytes, size_t size) {
    buffer_reserve(buffer_clear(bytes), BLOCK_HEADROOM + PAGE + size);
}

void block_prepare(InputBlock *block, size_t size) {
    *block = (InputBlock){
        .bytes = block->bytes, .log = block->log, .output = block->output, .notices = block->notices};
    block->notices.count = 0;
    block_make_room(&block->bytes, size);
    block->bytes.length = block->fresh = BLOCK_HEADROOM;
}

void block_free(InputBlock *block) {
    buffer_free(&block->bytes);
    buffer_free(&block->log);
    buffer_free(&block->output);
    free(block->notices.items);
}

// After an error the main thread reads the same place again, and reports it.
void block_read_at(InputBlock *block, int descriptor, off_t offset, size_t size) {
    // On some processors the kernel's copy is four times slower if it moves bytes just a little further into
    // a page, as it would to a block from malloc. So they move by half a page.
    block->fresh = BLOCK_HEADROOM + ((size_t)offset + PAGE / 2 - (uintptr_t)block->bytes.bytes) % PAGE;
    ssize_t count = pread(descriptor, block->bytes.bytes + block->fresh, size, offset);
    count = count < 0 ? 0 : count;
    locale_check_text((Text){block->bytes.bytes + block->fresh, (size_t)count});
    block->bytes.length = block->fresh + (size_t)count;
    block->file_end = offset + count;
    block->is_last = (size_t)count < size;
}

// A search for nothing only counts, and stops within the last window.
static size_t count_terminators(const Cutter *cutter, Text text) {
    static const Search nothing;
    int64_t count = 0;
    size_t at = cutter->scanner->search(&nothing, cutter->scan.terminator, text, &count);
    for (; at < text.length; at++)
        count += text.bytes[at] == cutter->scan.terminator;
    return (size_t)count;
}

void block_survey(InputBlock *block, const Cutter *cutter) {
    Text fresh = block_fresh_bytes(block);
    block->terminators = count_terminators(cutter, fresh);
    block->has_quotes = !cutter->scan.ignores_quotes && memchr(fresh.bytes, '"', fresh.length);
}

// The whole records at the start of some text.
typedef struct Cut {
    size_t length, records;
} Cut;

// Quotes may hold line ends, and only a scan from the start of a row can tell.
static Cut cut_rows(const Cutter *cutter, Text text) {
    Cut cut = {0};
    CsvScan scan = cutter->scan;
    for (size_t at = 0; at < text.length;) {
        LineEnds ends;
        ends.count = 0;
        at += cutter->scanner->csv_rows(&scan, text_slice(text, at, text.length), &ends);
        cut.records += ends.count;
        if (ends.count)
            cut.length = (size_t)(ends.at[ends.count - 1] + 1 - text.bytes);
    }
    return cut;
}

void block_cut(InputBlock *block, Cutter *cutter) {
    Text carry = cutter->failed ? TEXT_LITERAL("") : buffer_text(&cutter->carry);
    block->start = block->end = block->fresh - carry.length;
    block->nr = block->end_nr = cutter->nr;
    block->start_line = block->end_line = cutter->scan.lines;
    if (cutter->failed)
        return;
    memcpy(block->bytes.bytes + block->start, carry.bytes, carry.length);

    char terminator = cutter->scan.terminator;
    Text text = text_slice(buffer_text(&block->bytes), block->start, block->bytes.length);
    size_t lines = block->terminators + count_terminators(cutter, carry);
    Cut cut = {0, lines};
    if (block->has_quotes || (!cutter->scan.ignores_quotes && memchr(carry.bytes, '"', carry.length)))
        cut = cut_rows(cutter, text);
    else if (lines)
        cut.length = (size_t)((const char *)memrchr(text.bytes, terminator, text.length) + 1 - text.bytes);

    Text rest = text_slice(text, cut.length, text.length);
    block->end += cut.length;
    block->end_nr = cutter->nr += (int64_t)cut.records;
    block->end_line = cutter->scan.lines += lines - count_terminators(cutter, rest);
    cutter->failed = rest.length >= BLOCK_HEADROOM;
    block->is_last |= cutter->failed;
    if (!cutter->failed)
        buffer_append(buffer_clear(&cutter->carry), rest);
}

void block_vacate(InputBlock *block, Buffer *spare) {
    if (block->needs_bytes)
        return;
    spare->length = block->bytes.length;
    memcpy(spare->bytes + block->last_start, block->bytes.bytes + block->last_start,
           spare->length - block->last_start);
    buffer_swap(&block->bytes, spare);
}
