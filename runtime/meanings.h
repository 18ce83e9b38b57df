// Includes every header that the rows of operations.def and builtins.def call into. Code that expands those
// rows to C, such as the interpreter, includes this.
#pragma once

#include "runtime/array/boxed.h"
#include "runtime/array/claim.h"
#include "runtime/array/element.h"
#include "runtime/array/keys.h"
#include "runtime/array/lease.h"
#include "runtime/array/sort.h"
#include "runtime/builtin/math.h"
#include "runtime/builtin/text.h"
#include "runtime/builtin/time.h"
#include "runtime/builtins.h"
#include "runtime/format/format.h"
#include "runtime/handover.h"
#include "runtime/linkage.h"
#include "runtime/record/csv.h"
#include "runtime/record/field.h"
#include "runtime/record/split.h"
#include "runtime/regex/regex.h"
#include "runtime/regex/substitute.h"
#include "runtime/special.h"
#include "runtime/stack.h"
#include "runtime/stream/command.h"
#include "runtime/stream/input.h"
#include "runtime/stream/stream.h"
#include "runtime/table/header.h"
#include "runtime/value/case.h"
#include "runtime/value/characters.h"
#include "runtime/value/dynamic.h"
#include "runtime/value/integer.h"
#include "runtime/value/join.h"

// BY_RESULT(role, NOTHING, TRUTH, OTHER) is the macro name that suits a result in that role.
#define BY_RESULT(role, nothing, truth, other) SECOND_OF(RESULT_IS_##role(nothing, truth), other, )
#define RESULT_IS_VOID(nothing, truth) , nothing
#define RESULT_IS_BOOL(nothing, truth) , truth
#define SECOND_OF(...) SECOND_OF_(__VA_ARGS__)
#define SECOND_OF_(first, second, ...) second
