// Numbers as the environment's locale writes them: with its decimal point and, for the ' flag, its separator
// of thousands. A number is first formatted in the usual way, and then laid out again with those marks.
#include "runtime/base/utf8.h"
#include "runtime/format/layout.h"
#include "runtime/format/numeric.h"

#include <limits.h>
#include <math.h>

// Whether a separator goes before the last `digits` digits. The final size repeats; CHAR_MAX ends them.
static bool starts_group(const char *sizes, size_t digits) {
    for (const char *next = sizes; *next > 0 && *next != CHAR_MAX; next++) {
        size_t size = (size_t)*next;
        if (digits <= size || next[1] == '\0')
            return digits % size == 0;
        digits -= size;
    }
    return false;
}

void format_with_marks(Formats *formats, Buffer *buffer, FormatSpec spec, const char *plain) {
    if (!formats->locale.point[0])
        formats->locale = locale_numeric();
    const NumericLocale *locale = &formats->locale;
    Parts parts = {.prefix_length = strspn(plain, "+- ") + (format_letter(spec) == 'a' ? strlen("0x") : 0)};
    memcpy(&parts.prefix, plain, parts.prefix_length);
    const char *digits = plain + parts.prefix_length;
    size_t count = strspn(digits, "0123456789");
    for (; count > 1 && *digits == '0'; count--, digits++)
        parts.zeroes++;

    bool is_grouped = (spec.flags & FORMAT_GROUPED) && strchr("diufg", format_letter(spec));
    const char *sizes = is_grouped ? locale->group_sizes : "";
    size_t separators = 0;
    for (size_t left = 1; left < count; left++)
        separators += starts_group(sizes, left);
    Text separator = text_of(locale->separator);
    bool has_point = digits[count] == '.';
    Text point = text_of(has_point ? locale->point : "");
    Text rest = text_of(digits + count + has_point);
    parts.bytes = count + separators * separator.length + point.length + rest.length;
    parts.characters = count + separators * utf8_count(separator) + has_point + rest.length;

    Layout layout = layout_open(buffer, spec, parts);
    char *out = layout.body;
    while (count) {
        *out++ = *digits++;
        if (--count && starts_group(sizes, count))
            out = mempcpy(out, separator.bytes, separator.length);
    }
    memcpy(mempcpy(out, point.bytes, point.length), rest.bytes, rest.length);
    layout_close(layout);
}

void format_localised(Formats *formats, Buffer *buffer, FormatSpec spec, double number) {
    void (*format_plainly)(Buffer *, FormatSpec, double) =
        format_is_floating(spec) ? format_floating : format_integer;
    if (!isfinite(number) || strchr("ox", format_letter(spec))) {
        format_plainly(buffer, spec, number);
        return;
    }
    FormatSpec unpadded = spec;
    unpadded.width = 0;
    format_plainly(buffer_clear(&formats->plain), unpadded, number);
    if (!format_is_floating(spec) && spec.precision != NO_PRECISION)
        spec.flags &= (uint8_t)~FORMAT_ZERO;
    format_with_marks(formats, buffer, spec, buffer_c_string(&formats->plain));
}
