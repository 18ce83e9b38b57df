#include "runtime/base/source.h"

#include "runtime/base/utf8.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

// A longer source line is shown as a window of this many bytes on each side of the caret.
enum { EXCERPT_REACH = 100 };

Position sources_add(Sources *sources, Text name, Text text) {
    size_t start = NO_POSITION + 1;
    if (sources->files.count) {
        const SourceFile *last = &sources->files.items[sources->files.count - 1];
        start = last->start + last->text.length + 1;
    }
    if (start + text.length >= UINT32_MAX)
        memory_exhausted();
    VECTOR_PUSH(sources->files, (SourceFile){name, text, (Position)start});
    return (Position)start;
}

void sources_free(Sources *sources) {
    free(sources->files.items);
    *sources = (Sources){0};
}

Location sources_locate(const Sources *sources, Position position) {
    assert(position != NO_POSITION && sources->files.count);
    const SourceFile *file = &sources->files.items[sources->files.count - 1];
    while (file->start > position)
        file--;

    const char *at = file->text.bytes + (position - file->start);
    const char *end = file->text.bytes + file->text.length;
    const char *start = file->text.bytes;
    size_t line = 1;
    for (const char *newline; (newline = memchr(start, '\n', (size_t)(at - start))); line++)
        start = newline + 1;

    const char *stop = at;
    while (stop < end && *stop != '\n' && *stop != '\r')
        stop++;
    size_t offset = (size_t)(at - start);
    return (Location){
        file->name, line, utf8_count((Text){start, offset}) + 1, {start, (size_t)(stop - start)}, offset};
}

static bool wants_colour(void) {
    const char *refusal = getenv("NO_COLOR");
    const char *terminal = getenv("TERM");
    return isatty(STDERR_FILENO) && !(refusal && *refusal) && !(terminal && strcmp(terminal, "dumb") == 0);
}

static void print_excerpt(Location location, const char *caret) {
    Text line = location.line_text;
    size_t offset = location.line_offset;
    size_t start = offset > EXCERPT_REACH ? offset - EXCERPT_REACH : 0;
    size_t end = line.length - offset > EXCERPT_REACH ? offset + EXCERPT_REACH : line.length;
    fprintf(stderr, "  %.*s\n", TEXT_ARGUMENTS(text_slice(line, start, end)));

    char margin[EXCERPT_REACH];
    int width = 0;
    for (size_t at = start; at < offset; at += utf8_decode(line.bytes + at, offset - at).length)
        margin[width++] = line.bytes[at] == '\t' ? '\t' : ' ';
    fprintf(stderr, "  %.*s%s\n", width, width ? margin : "", caret);
}

void sources_report(const Sources *sources, Position position, Severity severity, const char *format,
                    va_list arguments) {
    static const struct {
        const char *plain, *coloured;
    } labels[] = {
        [SEVERITY_ERROR] = {"error: ", "\033[1;31merror:\033[0m "},
        [SEVERITY_WARNING] = {"warning: ", "\033[1;35mwarning:\033[0m "},
        [SEVERITY_NOTE] = {"note: ", "\033[1;36mnote:\033[0m "},
    };
    bool colour = wants_colour();
    Location location = {0};
    fputs("jitawk: ", stderr);
    if (position != NO_POSITION) {
        location = sources_locate(sources, position);
        fprintf(stderr, "%.*s:%zu:%zu: ", TEXT_ARGUMENTS(location.file), location.line, location.column);
    }
    fputs(colour ? labels[severity].coloured : labels[severity].plain, stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    if (position != NO_POSITION)
        print_excerpt(location, colour ? "\033[1;32m^\033[0m" : "^");
}

void sources_say(const Sources *sources, Position position, Severity severity, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    sources_report(sources, position, severity, format, arguments);
    va_end(arguments);
}

int sources_print_place(const Sources *sources, Position position, FILE *out) {
    Location location = sources_locate(sources, position);
    int width = sources->files.count > 1 ? fprintf(out, "%.*s:", TEXT_ARGUMENTS(location.file)) : 0;
    return width + fprintf(out, "%zu:%zu", location.line, location.column);
}
