#include "runtime/value/special_table.h"

const SpecialInfo special_table[SPECIAL_COUNT] = {
#define SPECIAL(name, dialect, initial) {#name, DIALECT_##dialect, false},
#define SPECIAL_ARRAY(name, dialect) {#name, DIALECT_##dialect, true},
#define SPECIAL_QUALIFIED(namespace, name, dialect, initial) \
    {#namespace "::" #name, DIALECT_##dialect, false},
#include "runtime/value/special.def"
};

Special special_find(Text name) {
    for (Special special = 0; special < NOT_SPECIAL; special++)
        if (name.length && special_table[special].name[0] == name.bytes[0] &&
            text_is(name, special_table[special].name))
            return special;
    return NOT_SPECIAL;
}
