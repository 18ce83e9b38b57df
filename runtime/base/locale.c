#include "runtime/base/locale.h"

#include "runtime/base/compiler.h"
#include "runtime/base/source.h"

#include <langinfo.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <wctype.h>

// The locale has multibyte characters that are not UTF-8, and none has been met yet.
static atomic_bool owes_warning;

// Whether the environment chooses a locale other than C for the category with that variable.
static bool is_chosen(const char *category) {
    const char *variables[] = {"LC_ALL", category, "LANG"};
    for (size_t i = 0; i < COUNT_OF(variables); i++) {
        const char *name = getenv(variables[i]);
        if (name && *name)
            return strcmp(name, "C") != 0 && strcmp(name, "POSIX") != 0;
    }
    return false;
}

Encoding locale_set_characters(void) {
    if (!is_chosen("LC_CTYPE") || !setlocale(LC_CTYPE, ""))
        return ENCODING_BYTES;
    if (strcasecmp(nl_langinfo(CODESET), "UTF-8") == 0)
        return ENCODING_UTF8;
    owes_warning = MB_CUR_MAX > 1;
    return MB_CUR_MAX == 1 ? ENCODING_EIGHT_BIT : ENCODING_BYTES;
}

bool locale_has_turkic_case(void) {
    return towupper(L'i') != L'I';
}

void locale_check_text(Text text) {
    if (LIKELY(!atomic_load_explicit(&owes_warning, memory_order_relaxed)))
        return;
    unsigned char seen = 0;
    for (size_t i = 0; i < text.length; i++)
        seen |= (unsigned char)text.bytes[i];
    if (seen >= 0x80 && atomic_exchange(&owes_warning, false))
        sources_say(NULL, NO_POSITION, SEVERITY_WARNING,
                    "%s text is taken as bytes, so a character may be cut apart; convert it to UTF-8, or "
                    "give -b if bytes will do",
                    nl_langinfo(CODESET));
}

static locale_t open_category(int mask, const char *category) {
    return is_chosen(category) ? newlocale(mask, "", (locale_t)0) : (locale_t)0;
}

NumericLocale locale_numeric(void) {
    NumericLocale numeric = {.point = "."};
    locale_t locale = open_category(LC_NUMERIC_MASK, "LC_NUMERIC");
    if (locale) {
        snprintf(numeric.point, LOCALE_MARK_SIZE, "%s", nl_langinfo_l(RADIXCHAR, locale));
        snprintf(numeric.separator, LOCALE_MARK_SIZE, "%s", nl_langinfo_l(THOUSEP, locale));
        snprintf(numeric.group_sizes, LOCALE_MARK_SIZE, "%s", nl_langinfo_l(GROUPING, locale));
        freelocale(locale);
    }
    return numeric;
}

locale_t locale_open_time(void) {
    locale_t base = is_chosen("LC_TIME") ? duplocale(LC_GLOBAL_LOCALE) : (locale_t)0; // %^ needs its LC_CTYPE
    locale_t locale = base ? newlocale(LC_TIME_MASK, "", base) : (locale_t)0;
    if (base && !locale)
        freelocale(base);
    return locale;
}
