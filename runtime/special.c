#include "runtime/special.h"

#include "runtime/array/element.h"
#include "runtime/format/format.h"
#include "runtime/record/record.h"
#include "runtime/value/convert.h"

const SpecialInfo special_table[SPECIAL_COUNT] = {
#define SPECIAL(name, dialect, initial) {#name, DIALECT_##dialect, false},
#define SPECIAL_ARRAY(name, dialect) {#name, DIALECT_##dialect, true},
#include "runtime/special.def"
};

Special special_find(Text name) {
    for (Special special = 0; special < NOT_SPECIAL; special++)
        if (name.length && special_table[special].name[0] == name.bytes[0] &&
            text_is(name, special_table[special].name))
            return special;
    return NOT_SPECIAL;
}

void specials_start(Runtime *rt) {
#define NUMBER(number) value_of_number(number)
#define STRING(literal) value_of_string(string_from_bytes(rt, literal, sizeof(literal) - 1))
#define SPECIAL(name, dialect, initial) rt->specials[SPECIAL_##name] = (initial);
#define SPECIAL_ARRAY(name, dialect) rt->specials[SPECIAL_##name] = value_of_array(array_new(rt));
#include "runtime/special.def"

    if (rt->settings.output_csv)
        value_store(rt, &rt->specials[SPECIAL_OFS], STRING(","));
    for (Special special = 0; special < NOT_SPECIAL; special++)
        if (value_holds_string(rt->specials[special]))
            rt->special_texts[special] = value_to_string(rt, rt->specials[special]);
    rt->usual_subsep = true;
}

void specials_free(Runtime *rt) {
    for (Special special = 0; special < NOT_SPECIAL; special++) {
        value_release(rt, rt->specials[special]);
        if (rt->special_texts[special])
            string_release(rt, rt->special_texts[special]);
    }
}

Value special_get(Runtime *rt, Special special) {
    if (special == SPECIAL_NF)
        return value_of_number((double)record_field_count(rt));
    if (special == SPECIAL_NR || special == SPECIAL_FNR)
        return value_of_number((double)(special == SPECIAL_NR ? rt->nr : rt->fnr));
    return special == SPECIAL_RT ? record_terminator(rt) : rt->specials[special];
}

// NF, NR and FNR hold whole numbers.
static int64_t take_count(Runtime *rt, Value value) {
    double number = value_to_number(rt, value);
    value_release(rt, value);
    if (number > -(double)EXACT_INTEGER_LIMIT && number < (double)EXACT_INTEGER_LIMIT)
        return (int64_t)number;
    return number > 0 ? EXACT_INTEGER_LIMIT : -EXACT_INTEGER_LIMIT;
}

static void store_with_text(Runtime *rt, Special special, Value value) {
    String *text = value_to_string(rt, value);
    string_release(rt, rt->special_texts[special]);
    rt->special_texts[special] = text;
    value_store(rt, &rt->specials[special], value);
}

void special_set(Runtime *rt, Special special, Value value) {
    switch (special) {
    case SPECIAL_NF: record_set_field_count(rt, take_count(rt, value)); break;
    case SPECIAL_NR: rt->nr = take_count(rt, value); break;
    case SPECIAL_FNR: rt->fnr = take_count(rt, value); break;
    case SPECIAL_RT: record_set_terminator(rt, value); break;
    case SPECIAL_FS:
    case SPECIAL_RS:
    case SPECIAL_OFS:
    case SPECIAL_FPAT:
    case SPECIAL_FIELDWIDTHS:
        record_special_changing(rt, special);
        store_with_text(rt, special, value);
        record_special_changed(rt, special);
        break;
    case SPECIAL_CONVFMT:
        record_special_changing(rt, special);
        store_with_text(rt, special, value);
        formats_changed(rt, special);
        record_special_changed(rt, special);
        break;
    case SPECIAL_OFMT:
        store_with_text(rt, special, value);
        formats_changed(rt, special);
        break;
    case SPECIAL_ORS:
    case SPECIAL_SUBSEP:
        store_with_text(rt, special, value);
        rt->usual_subsep = text_is(special_text(rt, SPECIAL_SUBSEP), "\034");
        break;
    case SPECIAL_IGNORECASE:
        record_special_changing(rt, special);
        rt->ignore_case = value_is_true(rt, value);
        value_store(rt, &rt->specials[special], value);
        record_special_changed(rt, special);
        break;
    case SPECIAL_RSTART:
    case SPECIAL_RLENGTH:
    case SPECIAL_FILENAME:
    case SPECIAL_ARGC:
    case SPECIAL_ARGIND:
    case SPECIAL_ERRNO: value_store(rt, &rt->specials[special], value); break;
    case SPECIAL_ARGV:
    case SPECIAL_ENVIRON:
    case SPECIAL_PROCINFO:
    case SPECIAL_SYMTAB:
    case SPECIAL_FUNCTAB:
    case SPECIAL_HEADER:
    case NOT_SPECIAL: runtime_fail(rt, "cannot assign to an array");
    }
}

void special_set_errno(Runtime *rt, int error) {
    const char *message = error ? strerror(error) : "";
    special_set(rt, SPECIAL_ERRNO, value_of_string(string_from_c_string(rt, message)));
    if (rt->usage & USES_PROCINFO) {
        Value *cell = element_text(rt, special_array(rt, SPECIAL_PROCINFO), TEXT_LITERAL("errno"));
        value_store(rt, cell, value_of_number(error));
    }
}
