#include "runtime/table/name.h"

#include "runtime/base/utf8.h"
#include "runtime/value/case.h"

enum {
    WINDOWS_EURO = 0x80,
    WINDOWS_APOSTROPHE = 0x92,
    EURO = 0x20AC,
    APOSTROPHE = 0x2019,
    NO_BREAK_SPACE = 0xA0,
    NARROW_NO_BREAK_SPACE = 0x202F,
    BYTE_ORDER_MARK = 0xFEFF, // outside --csv it stays in the first name, as invisible as a blank
};

// Takes the first character off the name. A byte that is not UTF-8 is read as Windows-1252, which is Latin-1
// but for a few signs.
static uint32_t take_character(Text *name) {
    Utf8Character character = utf8_decode(name->bytes, name->length);
    uint32_t byte = (unsigned char)name->bytes[0];
    *name = text_slice(*name, character.length, name->length);
    if (character.length > 1)
        return character.code;
    if (byte == WINDOWS_EURO)
        return EURO;
    return byte == WINDOWS_APOSTROPHE ? APOSTROPHE : byte;
}

static bool is_blank(uint32_t code) {
    return code == ' ' || code == '\t' || code == '\r' || code == '\n' || code == NO_BREAK_SPACE ||
           code == NARROW_NO_BREAK_SPACE || code == BYTE_ORDER_MARK;
}

// The name in UTF-8, with one space between its words and none around them.
static Text tidy(Buffer *room, Text name) {
    buffer_clear(room);
    for (bool gap = false; name.length;) {
        uint32_t code = take_character(&name);
        if (!is_blank(code)) {
            if (gap)
                buffer_append_byte(room, ' ');
            char *end = buffer_reserve(room, UTF8_MAX_BYTES);
            room->length += utf8_encode(code, end);
        }
        gap = is_blank(code) && room->length;
    }
    return buffer_text(room);
}

bool names_are_alike(Context *cx, Buffer room[2], Text left, Text right) {
    return text_compare_folded(cx, tidy(&room[0], left), tidy(&room[1], right)) == 0;
}

bool name_is_blank(Text name) {
    while (name.length)
        if (!is_blank(take_character(&name)))
            return false;
    return true;
}
