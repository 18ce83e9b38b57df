// The names of variables and functions, which the parser and the runtime both meet.
#pragma once

#include "runtime/base/text.h"

// `awk::x` is another way to write `x`.
static inline Text name_without_default_namespace(Text name) {
    size_t prefix = sizeof "awk::" - 1;
    bool qualified = name.length > prefix && text_starts_with(name, "awk::");
    return qualified ? text_slice(name, prefix, name.length) : name;
}
