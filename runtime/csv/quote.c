#include "runtime/csv/quote.h"

Text csv_unquote(Text field, char *room) {
    if (field.length == 0 || field.bytes[0] != '"')
        return field;
    const char *next = field.bytes + 1, *end = field.bytes + field.length;
    const char *quote = memchr(next, '"', (size_t)(end - next));
    if (!quote || quote == end - 1)
        return (Text){next, (size_t)((quote ? quote : end) - next)};

    size_t length = 0;
    for (bool quoted = true; next < end; next++) {
        if (!quoted || *next != '"')
            room[length++] = *next;
        else if (next + 1 < end && next[1] == '"')
            room[length++] = *next++;
        else
            quoted = false;
    }
    return (Text){room, length};
}

void csv_quote_tail(Context *cx, Buffer *buffer, size_t mark, bool alone) {
    Text ofs = special_text(cx, SPECIAL_OFS);
    char separator = (char)(ofs.length ? ofs.bytes[0] : ',');
    bool needed = alone && mark == buffer->length;
    size_t quotes = 0;
    for (size_t i = mark; i < buffer->length; i++) {
        char byte = buffer->bytes[i];
        quotes += byte == '"';
        needed |= (byte == separator) | (byte == '\n') | (byte == '\r');
    }
    if (!needed && !quotes)
        return;

    size_t added = quotes + 2;
    char *from = buffer_reserve(buffer, added), *to = from + added;
    buffer->length += added;
    *--to = '"';
    while (from > buffer->bytes + mark) {
        *--to = *--from;
        if (*to == '"')
            *--to = '"';
    }
    *--to = '"';
}
