// The ' flag, which separates thousands as the environment's locale does. The locale is opened on first
// use and on the side, so the decimal point stays '.'.
#include "runtime/base/utf8.h"
#include "runtime/format/format.h"
#include "runtime/format/layout.h"
#include "runtime/format/numeric.h"

#include <langinfo.h>
#include <limits.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>

static const Grouping *locale_grouping(Formats *formats) {
    Grouping *grouping = &formats->grouping;
    if (grouping->loaded)
        return grouping;
    grouping->loaded = true;
    locale_t locale = newlocale(LC_NUMERIC_MASK, "", (locale_t)0);
    if (locale) {
        snprintf(grouping->separator, sizeof grouping->separator, "%s", nl_langinfo_l(THOUSEP, locale));
        snprintf(grouping->sizes, sizeof grouping->sizes, "%s", nl_langinfo_l(GROUPING, locale));
        freelocale(locale);
    }
    return grouping;
}

// Whether a separator goes before the last `digits` digits. The final size repeats; CHAR_MAX ends them.
static bool starts_group(const Grouping *grouping, size_t digits) {
    for (const char *next = grouping->sizes; *next > 0 && *next != CHAR_MAX; next++) {
        size_t size = (size_t)*next;
        if (digits <= size || next[1] == '\0')
            return digits % size == 0;
        digits -= size;
    }
    return false;
}

// Lays out `plain`, which is a sign, zeroes, digits, and perhaps a fraction and an exponent.
static void put_grouped(Buffer *buffer, FormatSpec spec, const Grouping *grouping, const char *plain) {
    Parts parts = {.prefix = (uint8_t)plain[0], .prefix_length = strspn(plain, "+- ")};
    const char *digits = plain + parts.prefix_length;
    size_t count = strspn(digits, "0123456789");
    for (; count > 1 && *digits == '0'; count--, digits++)
        parts.zeroes++;

    Text separator = text_of(grouping->separator);
    size_t separators = 0;
    for (size_t left = 1; left < count; left++)
        separators += starts_group(grouping, left);
    parts.bytes = strlen(digits) + separators * separator.length;
    parts.characters = strlen(digits) + separators * utf8_count(separator);

    Layout layout = layout_open(buffer, spec, parts);
    char *out = layout.body;
    for (; count > 1; count--) {
        *out++ = *digits++;
        if (starts_group(grouping, count - 1))
            out = mempcpy(out, separator.bytes, separator.length);
    }
    memcpy(out, digits, (size_t)(layout.body_end - out));
    layout_close(layout);
}

void format_grouped(Formats *formats, Buffer *buffer, FormatSpec spec, double number) {
    const Grouping *grouping = locale_grouping(formats);
    spec.flags &= (uint8_t)~FORMAT_GROUPED;
    if (!grouping->separator[0] || !strchr("diufg", format_letter(spec)) || !isfinite(number)) {
        format_number(formats, buffer, spec, number);
        return;
    }
    FormatSpec unpadded = spec;
    unpadded.width = 0;
    format_number(formats, buffer_clear(&formats->ungrouped), unpadded, number);
    if (!format_is_floating(spec) && spec.precision != NO_PRECISION)
        spec.flags &= (uint8_t)~FORMAT_ZERO;
    put_grouped(buffer, spec, grouping, buffer_c_string(&formats->ungrouped));
}
