#include "runtime/special.h"

#include "runtime/array/element.h"
#include "runtime/bignum/bignum.h"
#include "runtime/format/format.h"
#include "runtime/record/record.h"
#include "runtime/value/convert.h"

void specials_start(Runtime *rt) {
#define NUMBER(number) value_of_number(number)
#define STRING(literal) value_of_string(string_from_bytes(&rt->cx.heap, literal, sizeof(literal) - 1))
#define SPECIAL(name, dialect, initial) rt->cx.specials[SPECIAL_##name] = (initial);
#define SPECIAL_ARRAY(name, dialect) \
    rt->cx.specials[SPECIAL_##name] = value_of_array(array_new(&rt->cx.heap));
#include "runtime/value/special.def"

    if (rt->cx.settings.tsv) {
        value_store(&rt->cx.heap, &rt->cx.specials[SPECIAL_FS], STRING("\t"));
        value_store(&rt->cx.heap, &rt->cx.specials[SPECIAL_OFS], STRING("\t"));
    }
    if (rt->cx.settings.output_csv)
        value_store(&rt->cx.heap, &rt->cx.specials[SPECIAL_OFS], STRING(","));
    for (Special special = 0; special < NOT_SPECIAL; special++)
        if (value_holds_string(rt->cx.specials[special]))
            rt->cx.special_texts[special] = value_to_string(&rt->cx, rt->cx.specials[special]);
    rt->cx.usual_subsep = true;
}

void specials_free(Runtime *rt) {
    for (Special special = 0; special < NOT_SPECIAL; special++) {
        value_release(&rt->cx.heap, rt->cx.specials[special]);
        if (rt->cx.special_texts[special])
            string_release(&rt->cx.heap, rt->cx.special_texts[special]);
    }
}

// NF, NR and FNR hold whole numbers.
static int64_t take_count(Runtime *rt, Value value) {
    double number = value_to_number(&rt->cx, value);
    value_release(&rt->cx.heap, value);
    if (number > -(double)EXACT_INTEGER_LIMIT && number < (double)EXACT_INTEGER_LIMIT)
        return (int64_t)number;
    if (rt->cx.settings.bignum)
        runtime_fail(rt, "NF, NR and FNR must be below 2^53, even with -M");
    return number > 0 ? EXACT_INTEGER_LIMIT : -EXACT_INTEGER_LIMIT;
}

static void store_with_text(Runtime *rt, Special special, Value value) {
    String *text = value_to_string(&rt->cx, value);
    string_release(&rt->cx.heap, rt->cx.special_texts[special]);
    rt->cx.special_texts[special] = text;
    value_store(&rt->cx.heap, &rt->cx.specials[special], value);
}

void special_set(Runtime *rt, Special special, Value value) {
    switch (special) {
    case SPECIAL_NF: record_set_field_count(&rt->record, take_count(rt, value)); break;
    case SPECIAL_NR: rt->record.nr = take_count(rt, value); break;
    case SPECIAL_FNR: rt->record.fnr = take_count(rt, value); break;
    case SPECIAL_RT: record_set_terminator(&rt->record, value); break;
    case SPECIAL_FS:
    case SPECIAL_RS:
    case SPECIAL_OFS:
    case SPECIAL_FPAT:
    case SPECIAL_FIELDWIDTHS:
        record_special_changing(&rt->record, special);
        store_with_text(rt, special, value);
        record_special_changed(&rt->record, special);
        break;
    case SPECIAL_CONVFMT:
        record_special_changing(&rt->record, special);
        store_with_text(rt, special, value);
        formats_changed(&rt->formats, special);
        record_special_changed(&rt->record, special);
        break;
    case SPECIAL_OFMT:
        store_with_text(rt, special, value);
        formats_changed(&rt->formats, special);
        break;
    case SPECIAL_ORS:
    case SPECIAL_SUBSEP:
    case SPECIAL_inplace_suffix:
    case SPECIAL_INPLACE_SUFFIX:
        store_with_text(rt, special, value);
        rt->cx.usual_subsep = text_is(special_text(&rt->cx, SPECIAL_SUBSEP), "\034");
        break;
    case SPECIAL_IGNORECASE:
        record_special_changing(&rt->record, special);
        rt->cx.ignore_case = value_is_true(&rt->cx, value);
        value_store(&rt->cx.heap, &rt->cx.specials[special], value);
        record_special_changed(&rt->record, special);
        break;
    case SPECIAL_PREC:
    case SPECIAL_ROUNDMODE:
        value_store(&rt->cx.heap, &rt->cx.specials[special], value);
        if (rt->cx.bignums.state) // a worker is given every special variable, even without -M
            (special == SPECIAL_PREC ? bignums_precision_changed : bignums_rounding_changed)(&rt->cx);
        break;
    case SPECIAL_RSTART:
    case SPECIAL_RLENGTH:
    case SPECIAL_FILENAME:
    case SPECIAL_ARGC:
    case SPECIAL_FNM_NOMATCH:
    case SPECIAL_ARGIND:
    case SPECIAL_inplace_enable:
    case SPECIAL_ERRNO: value_store(&rt->cx.heap, &rt->cx.specials[special], value); break;
    case SPECIAL_ARGV:
    case SPECIAL_ENVIRON:
    case SPECIAL_PROCINFO:
    case SPECIAL_SYMTAB:
    case SPECIAL_FNM:
    case SPECIAL_FUNCTAB:
    case SPECIAL_HEADER:
    case NOT_SPECIAL: runtime_fail(rt, "cannot assign to an array");
    }
}
