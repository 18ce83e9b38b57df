#include "runtime/base/dialect.h"

static const Extension extensions[] = {
#define EXTENSION(dialect, name, is_safe) {name, DIALECT_##dialect, is_safe},
    EXTENSIONS(EXTENSION)
#undef EXTENSION
};

const Extension *extension_named(Text name) {
    for (size_t i = 0; i < COUNT_OF(extensions); i++)
        if (text_is(name, extensions[i].name))
            return &extensions[i];
    return NULL;
}

const Extension *extension_of(Dialect dialect) {
    return dialect >= extensions[0].dialect ? &extensions[dialect - extensions[0].dialect] : NULL;
}

const Extension *extension_refused(const Settings *settings) {
    for (size_t i = 0; settings->safe && i < COUNT_OF(extensions); i++)
        if (!extensions[i].is_safe && dialect_is_in_force(settings, extensions[i].dialect))
            return &extensions[i];
    return NULL;
}
