// The state that the files of runtime/stream/ share: the open files and commands, and the main input.
#pragma once

#include "runtime/base/buffer.h"
#include "runtime/stream/redirection.h"
#include "runtime/value/context.h"

#include <sys/queue.h>
#include <sys/types.h>

// A file or command that the program has named. It has a write end, a read end or, as a coprocess, both.
struct Stream {
    Buffer buffer;    // printed but not yet written
    size_t threshold; // the buffer is written once it holds more than this; 0 unless `pending`

    Redirection kind; // never REDIRECT_APPEND, which differs from REDIRECT_WRITE only in how it opens
    Text name;        // NUL-terminated, and padded if the stream is in the registry
    uint64_t hash;
    int descriptor;        // the write end, or the file that `<` reads; else NO_DESCRIPTOR
    struct Reader *reader; // the read end, or NULL
    Stream *standard;      // standard output or error, when the name is only an alias of it
    pid_t process;         // of a command

    bool unbuffered; // each print is written at once
    bool holds_back; // PROCINFO["BUFFERPIPE"]: a command that is written to as seldom as a file
    bool pending;    // it has unwritten output, and so is in one of the pending lists
    bool reopenable; // a regular file, whose descriptor may be taken away between uses
    bool terminal;   // a coprocess on a pseudo-terminal
    size_t batches;  // how many prints have found nothing waiting to be written
    int failure;     // an errno value that came at a moment when it could not be reported

    char *path;   // owned: where to reopen it, once chdir() has changed what its name means; else NULL
    ino_t inode;  // of a file that is read, to find the same one on reopening
    off_t offset; // and where reading goes on

    Stream *next_in_bucket;
    TAILQ_ENTRY(Stream) by_age, by_use, by_commit;
};

enum { NO_DESCRIPTOR = -1, RECENT_STREAMS = 31 };

typedef TAILQ_HEAD(StreamList, Stream) StreamList;

// How far --progress has got.
typedef struct Progress {
    bool enabled;
    bool visible;        // a report is on the terminal's current line
    double started, due; // seconds on the monotonic clock
    int64_t done, total; // bytes; the total is 0 when it is not known
} Progress;

// The file that -i inplace is rewriting.
typedef struct Edit {
    char *path;      // NULL between files
    Buffer backup;   // the path of the backup
    int descriptor;  // of the replacement
    int real_output; // standard output, set aside
    bool was_unbuffered;
} Edit;

// The walk through the files that ARGV names.
typedef struct Input {
    struct Reader *reader; // NULL when there are no records to read
    String *name;          // of the current or last file; NULL before the first
    int64_t index;         // of the last element of ARGV that was looked at
    int error;             // why the current file could not be opened, until input_confirm acts on it
    bool open;             // ENDFILE and input_close are still due
    bool exhausted;        // `exit` cut an in-place edit short, so no more files are opened
    char *const *operands; // as the command line gave them
    int operand_count;
    const char *operand_hint; // a note for when the first of them cannot be opened, or NULL
    uint64_t files_opened;
    uint64_t first_pause; // in bytes from the start of each file, or NEVER_PAUSE
    bool paused;          // input_read_for_rules has returned false although there may be more
    Edit edit;
    Progress progress;
} Input;

typedef struct Streams {
    Stream output, error;
    Stream discard; // takes what is printed to a stream that failed under PROCINFO["NONFATAL"]
    Input input;
    Text last_line;
    Stream *reading;               // during a getline that names one
    struct Reader *standard_input; // shared by all its names, so that none reads ahead of another

    Stream **buckets; // a power of two of them; each chain has the newest stream first
    size_t bucket_count, count;
    Stream *recent[RECENT_STREAMS];             // or NULL; see registry_recent
    StreamList all;                             // oldest first
    StreamList pending_files, pending_commands; // those with unwritten output: flushing skips the rest
    StreamList holders; // reopenable files that hold a descriptor, least recently used first
    size_t holder_count;
    size_t holder_limit;     // the most that there may be, or 0 until descriptors run short
    size_t descriptor_limit; // `ulimit -n`, or 0 until it is first needed

    Context *cx;
    struct Record *record; // receives the main input
    struct Table *table;
} Streams;
