#include "runtime/indirect.h"

#include "runtime/array/boxed.h"
#include "runtime/array/element.h"
#include "runtime/array/sort.h"
#include "runtime/bignum/bignum.h"
#include "runtime/builtin/math.h"
#include "runtime/builtin/text.h"
#include "runtime/builtin/time.h"
#include "runtime/builtins.h"
#include "runtime/format/format.h"
#include "runtime/json/string.h"
#include "runtime/linkage.h"
#include "runtime/record/field.h"
#include "runtime/record/split.h"
#include "runtime/regex/cache.h"
#include "runtime/regex/substitute.h"
#include "runtime/stream/command.h"
#include "runtime/stream/stream.h"
#include "runtime/value/case.h"
#include "runtime/value/characters.h"
#include "runtime/value/dynamic.h"

#include <assert.h>

// One call's arguments, and the strings made from them, which last as long as it does.
typedef struct BuiltinCall {
    Runtime *rt;
    const Value *arguments;
    size_t count;
    String *strings[MAX_OPERANDS];
} BuiltinCall;

// An argument in each role that a built-in's operand can have.

static Value argument_ANYTHING(BuiltinCall *call, size_t index) {
    assert(index < call->count);
    return call->arguments[index];
}

static Text argument_TEXT(BuiltinCall *call, size_t index) {
    call->strings[index] = value_to_string(&call->rt->cx, argument_ANYTHING(call, index));
    return string_text(call->strings[index]);
}

static double argument_NUMBER(BuiltinCall *call, size_t index) {
    return value_to_number(&call->rt->cx, argument_ANYTHING(call, index));
}

static bool argument_BOOL(BuiltinCall *call, size_t index) {
    return value_is_true(&call->rt->cx, argument_ANYTHING(call, index));
}

static Value argument_VALUE(BuiltinCall *call, size_t index) {
    value_require_scalar(&call->rt->cx, argument_ANYTHING(call, index));
    return argument_ANYTHING(call, index);
}

static Regex *argument_REGEX(BuiltinCall *call, size_t index) {
    return regex_cached(&call->rt->regexes, argument_TEXT(call, index));
}

static Array *argument_ARRAY(BuiltinCall *call, size_t index) {
    if (!value_is_array(argument_ANYTHING(call, index)))
        runtime_fail(call->rt, "expected an array as argument %zu of an indirect call, found a scalar",
                     index + 1);
    array_confirm(value_as_array(argument_ANYTHING(call, index)));
    return value_as_array(argument_ANYTHING(call, index));
}

#define argument_FILLED_ARRAY argument_ARRAY
#define argument_SORTED_ARRAY argument_ARRAY

static Value value_of_integer(int64_t integer) {
    return value_of_number((double)integer);
}

static Value value_itself(Value value) {
    return value;
}

#define BOX(result)                \
    _Generic(result,               \
        Value: value_itself,       \
        String *: value_of_string, \
        double: value_of_number,   \
        default: value_of_integer)(result)

#define ARGUMENT(role, name, index) Role_##role name = argument_##role(call, index);
#define FORM(name, spelling, dialect, least, most)
#define BUILTIN(name, spelling, dialect, result, operands, effects, meaning) \
    static Value call_##name(BuiltinCall *call) {                            \
        __attribute__((unused)) Runtime *rt = call->rt;                      \
        EACH_OPERAND(ARGUMENT, operands)                                     \
        Role_##result returned = (meaning);                                  \
        return BOX(returned);                                                \
    }
#include "runtime/builtins.def"

static Value call_operation(BuiltinCall *call, Operation operation) {
#define FORM(name, spelling, dialect, least, most)
#define BUILTIN(name, spelling, dialect, result, operands, effects, meaning) \
    if (operation == OP_##name)                                              \
        return call_##name(call);
#include "runtime/builtins.def"
    __builtin_unreachable();
}

static Value call_folding(BuiltinCall *call, Operation operation) {
    Value result = call_operation(call, operation);
    for (size_t i = operation_table[operation].operand_count; i < call->count; i++)
        result =
            call_operation(&(BuiltinCall){call->rt, (Value[]){result, call->arguments[i]}, 2}, operation);
    return result;
}

static Value call_substr(BuiltinCall *call) {
    Text subject = argument_TEXT(call, 0);
    int64_t count = call->count > 2 ? substring_count(argument_NUMBER(call, 2)) : EXACT_INTEGER_LIMIT;
    Text part = text_substring(&call->rt->cx, subject, substring_start(argument_NUMBER(call, 1)), count);
    return value_of_string(string_from_text(&call->rt->cx.heap, part));
}

static Value call_split(BuiltinCall *call) {
    Text subject = argument_TEXT(call, 0);
    Array *array = argument_ARRAY(call, 1);
    if (call->count == 2)
        return value_of_integer(split_default(&call->rt->record, subject, array, 0));
    Array *separators = call->count > 3 ? argument_ARRAY(call, 3) : NULL;
    return value_of_integer(
        split_with_gaps(&call->rt->record, subject, array, argument_VALUE(call, 2), separators));
}

// Only $0 can be the target, since arguments are passed by value.
static Value call_substitution(BuiltinCall *call, bool global) {
    Runtime *rt = call->rt;
    if (call->count > 2)
        runtime_fail(rt, "an indirect call of sub or gsub takes two arguments, and changes $0");
    Text replacement = argument_TEXT(call, 1);
    int64_t count =
        regex_substitute(&rt->cx, argument_REGEX(call, 0), field_text(&rt->record, 0), replacement, global);
    if (count)
        field_set_text(&rt->record, 0, buffer_text(&rt->cx.scratch));
    return value_of_integer(count);
}

// The arguments are still the last of rt->cx.arguments, and format_pushed pops all but the format.
static Value call_sprintf(BuiltinCall *call) {
    Runtime *rt = call->rt;
    format_pushed(&rt->formats, buffer_clear(&rt->cx.scratch), argument_TEXT(call, 0), call->count - 1);
    return value_of_string(string_from_text(&rt->cx.heap, buffer_text(&rt->cx.scratch)));
}

// Under -M.
static Value call_with_bignums(BuiltinCall *call, const Builtin *builtin) {
    Context *cx = &call->rt->cx;
    BignumFunction function = 0;
    if (!bignum_function_named(builtin->name, &function)) {
        Value result = call_operation(call, builtin->operation);
        return value_is_number(result) ? bignum_calculate(cx, BIGNUM_NUMBER, result, value_of_number(0))
                                       : result;
    }
    Value result = value_retain(argument_VALUE(call, 0));
    for (size_t i = 1; i == 1 || i < call->count; i++) {
        Value right = i < call->count ? argument_VALUE(call, i) : value_of_number(0);
        value_store(&cx->heap, &result, bignum_calculate(cx, function, result, right));
    }
    return result;
}

static Value call_builtin(BuiltinCall *call, const Builtin *builtin) {
    Runtime *rt = call->rt;
    switch (builtin->form) {
    case FORM_LENGTH:
        return value_of_integer(call->count ? value_length(&rt->cx, call->arguments[0])
                                            : text_characters(&rt->cx, field_text(&rt->record, 0)));
    case FORM_SUBSTR: return call_substr(call);
    case FORM_SPLIT: return call_split(call);
    case FORM_SUB: return call_substitution(call, false);
    case FORM_GSUB: return call_substitution(call, true);
    case FORM_SPRINTF: return call_sprintf(call);
    case NOT_A_FORM: break;
    }
    return rt->cx.settings.bignum ? call_with_bignums(call, builtin) : call_folding(call, builtin->operation);
}

// Without @load, the name of a function that the safe modes refuse would be a way round them.
static bool is_within_reach(const Runtime *rt, const Builtin *builtin) {
    const Extension *extension = extension_of(builtin->dialect);
    return !extension || extension->is_safe || dialect_is_in_force(&rt->cx.settings, builtin->dialect);
}

static Value builtin_call_named(Runtime *rt, Text name, const Value *arguments, size_t count) {
    bool known = false;
    for (const Builtin *builtin = builtin_table; builtin < builtin_table + builtin_count; builtin++) {
        if (!text_is(name_without_default_namespace(name), builtin->name) || !is_within_reach(rt, builtin))
            continue;
        known = true;
        if (count < (size_t)builtin->least || count > (size_t)builtin->most)
            continue;
        BuiltinCall call = {rt, arguments, count, {0}};
        Value result = call_builtin(&call, builtin);
        for (size_t i = 0; i < MAX_OPERANDS; i++)
            if (call.strings[i])
                string_release(&rt->cx.heap, call.strings[i]);
        return result;
    }
    if (known)
        runtime_fail(rt, "`%.*s` cannot be called with %zu argument%s", TEXT_ARGUMENTS(name), count,
                     count == 1 ? "" : "s");
    runtime_fail(rt, "cannot call `%.*s` indirectly: there is no such function", TEXT_ARGUMENTS(name));
}

Value call_named(Runtime *rt, Text name, size_t count) {
    size_t first = rt->cx.arguments.count - count;
    const Value *arguments = count ? &rt->cx.arguments.items[first] : NULL;
    int64_t function = linkage_find_function(rt, name);
    Value result = function >= 0 ? linkage_call(rt, function, arguments, count)
                                 : builtin_call_named(rt, name, arguments, count);
    context_drop_arguments(&rt->cx, first);
    return result;
}
