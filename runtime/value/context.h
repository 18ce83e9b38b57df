// The Context: what an operation on values may need, whichever part of the runtime it belongs to. That is a
// heap, somewhere to report an error, the settings, the special variables and room to work in.
//
// It knows nothing of records or streams. The two things that it asks of the layers above, spelling a
// fraction and calling the program, go through pointers that those layers fill in.
#pragma once

#include "runtime/base/buffer.h"
#include "runtime/base/locale.h"
#include "runtime/base/settings.h"
#include "runtime/value/character_index.h"
#include "runtime/value/special_table.h"
#include "runtime/value/string.h"

// What the compiler found that the program can observe; the runtime skips the work for the rest.
typedef enum Usage {
    USES_TYPEOF = 1 << 0,
    USES_RT = 1 << 1,
    USES_PROCINFO = 1 << 2,
    USES_ENVIRON = 1 << 3,
    USES_BEGINFILE = 1 << 4,
    USES_FIELD_ASSIGNMENT = 1 << 5, // or one to NF, so $0 may be joined again with OFS
    USES_COMMAND_LINE = 1 << 6,     // PROCINFO["argv"]
    USES_BIGNUMS = 1 << 7,          // -M
    USES_STICKY_CONVFMT = 1 << 8,   // a number may keep the text that it was first converted to
} Usage;

typedef enum Unwind { UNWIND_NONE, UNWIND_NEXT, UNWIND_NEXTFILE, UNWIND_EXIT } Unwind;

// The words of a subscript with several parts, while it is built. See runtime/array/tuple.h.
typedef VECTOR(uint64_t) TupleBuilder;

// The last text that was parsed to such words.
typedef struct ParsedTuple {
    Buffer text;
    TupleBuilder builder;
    Text key;
} ParsedTuple;

// Places in the program that use a constant subscript are numbered modulo this.
enum { SUBSCRIPT_SITES = 512 };

typedef struct Formats Formats;
typedef struct Runtime Runtime;

// The running program, for a part of the runtime that has only a name. See linkage.h for what each does.
typedef struct ProgramAccess {
    Runtime *runtime;
    bool (*assign)(Runtime *runtime, Text assignment);
    int64_t (*find_function)(Runtime *runtime, Text name);
    Value (*call)(Runtime *runtime, int64_t function, const Value *arguments, size_t count);
} ProgramAccess;

typedef struct BignumState BignumState;
typedef struct FormatSpec FormatSpec;

// The numbers of -M, for the layers below runtime/bignum/. It is all zeroes without -M.
typedef struct Bignums {
    BignumState *state;
    int64_t precision; // PREC, in bits

    // These take a value with TAG_BIGNUM. The number is the nearest double.
    double (*to_number)(Context *cx, Value bignum);
    void (*append)(Context *cx, Buffer *buffer, Value bignum, Special format);

    // These take any scalars, as numbers. The order has the sign of `left - right`.
    double (*order)(Context *cx, Value left, Value right);
    void (*format)(Context *cx, Buffer *buffer, FormatSpec spec, Value value);
} Bignums;

struct Context {
    Reporter reporter;
    int unwinding;     // an Unwind: why the functions now running must return at once
    bool ignore_case;  // IGNORECASE is true
    bool usual_subsep; // SUBSEP is "\034"
    unsigned usage;    // Usage flags
    Settings settings;

    Buffer scratch; // any operation may overwrite it, unless it is given it as an argument or reads from it
    Buffer digits;  // where a number is spelled on its way to becoming a String or a subscript
    Buffer work[2]; // for a built-in function; unlike `scratch`, never an argument
    size_t kept_start, kept_end; // see regex_substitute
    TupleBuilder tuple;
    Heap heap;

    Value last_decimal;        // the short decimal that was last made into a string
    String *last_decimal_text; // that string, owned

    Value specials[SPECIAL_COUNT];        // all but NF, NR, FNR and RT: see special_get
    String *special_texts[SPECIAL_COUNT]; // as strings, those that separate or format
    VECTOR(Value) arguments;              // owned; for calls whose shape is known only at run time
    CharacterIndexes characters;

    Formats *formats;
    void (*append_by_format)(Formats *formats, Buffer *buffer, double number, Special format);
    ProgramAccess program;
    Bignums bignums;

    ParsedTuple parsed_tuple;
    uint32_t site_hints[SUBSCRIPT_SITES]; // where each site last found its key; any value is safe
};

// Starts a Context that is all zeroes. Its owner then connects it to the layers above.
void context_start(Context *cx, Settings settings);

// Returns how many strings and arrays were still allocated.
size_t context_free(Context *cx);

// Releases and pops all but the first `kept` of cx->arguments.
void context_drop_arguments(Context *cx, size_t kept);

static inline Text special_text(const Context *cx, Special special) {
    return string_text(cx->special_texts[special]);
}

static inline Array *special_array(const Context *cx, Special special) {
    return value_as_array(cx->specials[special]);
}

// Takes `value`. Only for a variable that nothing in the runtime acts on, such as RSTART or ERRNO.
static inline void special_store(Context *cx, Special special, Value value) {
    value_store(&cx->heap, &cx->specials[special], value);
}
