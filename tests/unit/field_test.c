// Splitting by every kind of rule, for records and for split(), and assignment against an eager model.
#include "runtime/array/element.h"
#include "runtime/lifecycle.h"
#include "runtime/record/split.h"
#include "runtime/regex/cache.h"
#include "runtime/special.h"
#include "tests/unit/generate_text.h"
#include "tests/unit/records.h"

#include <regex.h>

enum { ROUNDS = 1500, STEPS = 30000, MODEL_FIELDS = 12, MODEL_WIDTH = 16 };

static Runtime *rt;
static Buffer generated, actual, expected;

static void set_record(const char *text) {
    buffer_printf(buffer_clear(&rt->cx.scratch), "%s", text);
    record_set_input(&rt->record, buffer_text(&rt->cx.scratch));
}

static void note_record(void) {
    field_text(&rt->record, (int64_t)random_below(5));
    for (int64_t i = 1; i <= record_field_count(&rt->record); i++)
        note(&actual, field_text(&rt->record, i));
}

static void note_elements(Array *array, int64_t first, int64_t last) {
    for (int64_t i = first; i <= last; i++) {
        buffer_append_byte(&actual, '<');
        value_append(&rt->cx, &actual, element_integer_get(&rt->cx, array, i), SPECIAL_CONVFMT);
        buffer_append_byte(&actual, '>');
    }
}

static void expect(const char *transcript, const char *input) {
    buffer_printf(&expected, "%s", transcript);
    CHECK_SAME(&actual, &expected, text_of(input));
}

static void note_slowly(const regex_t *separator, const char *text) {
    regmatch_t match;
    if (!*text)
        return;
    for (; regexec(separator, text, 1, &match, 0) == 0; text += match.rm_eo)
        note(&expected, (Text){text, (size_t)match.rm_so});
    note(&expected, text_of(text));
}

// `meaning` is the separator as a regex over bytes.
static void check_separator(const char *fs, const char *meaning) {
    regex_t separator;
    CHECK(regcomp(&separator, meaning, REG_EXTENDED) == 0);
    set_special(rt, SPECIAL_FS, fs);
    Array *array = array_new(&rt->cx.heap);
    for (int round = 0; round < ROUNDS; round++) {
        generate_text(&generated, PIECES(",", ":", "|", " ", "a", "17", "é", "\n", "long words"),
                      1 + random_below(90));
        const char *text = buffer_c_string(&generated);
        record_expect_fields(&rt->record, (int64_t)random_below(6) - 1);
        set_record(text);
        note_record();
        note_slowly(&separator, text);
        if (rt->record.rule.ending != ENDING_PARAGRAPH) {
            note_elements(array, 1, split_default(&rt->record, buffer_text(&generated), array, 0));
            note_slowly(&separator, text);
        }
        CHECK_SAME(&actual, &expected, text_of(text));
    }
    array_release(&rt->cx.heap, array);
    regfree(&separator);
}

static void check_separators(void) {
    check_separator(",", ",");
    check_separator("|", "[|]");
    check_separator("[,:]", "[,:]");
    check_separator("[,: ]+", "[,: ]+");
    check_separator("[,:|acegikmo]", "[,:|acegikmo]");
    check_separator(", *|::", ", *|::");
    check_separator(",*", ",+");
    check_separator("é", "é");
    set_special(rt, SPECIAL_RS, "");
    check_separator(":", "[:\n]");
    check_separator(":+", ":+");
    rt->cx.settings.posix = true;
    check_separator(":+", ":+|\n");
    rt->cx.settings.posix = false;
    set_special(rt, SPECIAL_RS, "\n");
}

static void check_examples(void) {
    static const struct {
        Special special;
        const char *rule, *record, *fields;
    } examples[] = {
        {SPECIAL_FS, " ", " \ta\rb \n c ", "<a\rb><c>"},
        {SPECIAL_FS, "", "aé\xFF€", "<a><é><\xFF><€>"},
        {SPECIAL_FS, "^a", "aab", "<><ab>"},
        {SPECIAL_FPAT, "([^,]*)|(\"[^\"]+\")", "a,,\"b,c\",", "<a><><\"b,c\"><>"},
        {SPECIAL_FPAT, "a*", "éaaxéax", "<><aa><><a><>"},
        {SPECIAL_FPAT, "a*", "", ""},
        {SPECIAL_FPAT, "^a|b", "xabaxa", "<b><a>"},
        {SPECIAL_FIELDWIDTHS, "2 1:3 1:*", "aécd€fghij", "<aé><d€f><hij>"},
        {SPECIAL_FIELDWIDTHS, " 2\t1:+3 1:* ", "abc", "<ab><>"},
        {SPECIAL_FIELDWIDTHS, "3 2", "éé", "<éé>"},
        {SPECIAL_FIELDWIDTHS, "1 1", "abcdefghijklm", "<a><b>"},
    };
    for (size_t i = 0; i < COUNT_OF(examples); i++) {
        set_special(rt, examples[i].special, examples[i].rule);
        set_record(examples[i].record);
        set_special(rt, SPECIAL_FS, "b"); // too late for this record
        note_record();
        expect(examples[i].fields, examples[i].record);
    }

    set_special(rt, SPECIAL_FS, "[x]");
    special_set(rt, SPECIAL_IGNORECASE, value_of_number(1));
    set_record("aXbxc");
    special_set(rt, SPECIAL_IGNORECASE, value_of_number(0));
    note_record();
    expect("<a><b><c>", "IGNORECASE");
    set_special(rt, SPECIAL_FS, " ");
}

static void check_split(void) {
    Array *array = array_new(&rt->cx.heap), *gaps = array_new(&rt->cx.heap);
    note_elements(
        array, 1,
        split_with_gaps(&rt->record, TEXT_LITERAL(" a  b"), array, rt->cx.specials[SPECIAL_FS], gaps));
    CHECK(array_length(gaps) == 2);
    note_elements(gaps, 0, 1);
    expect("<a><b>< ><  >", "blanks");

    note_elements(array, 1,
                  patsplit(&rt->record, TEXT_LITERAL("aaxxa"), array,
                           regex_cached(&rt->regexes, TEXT_LITERAL("a+")), gaps));
    CHECK(array_length(gaps) == 3);
    note_elements(gaps, 0, 2);
    expect("<aa><a><><xx><>", "patsplit");

    Text element = string_text(value_as_string(element_integer_get(&rt->cx, array, 1)));
    note_elements(array, 1,
                  split_with_gaps(&rt->record, element, array, value_of_string(rt->cx.heap.empty), NULL));
    expect("<a><a>", "an element of the array");
    array_release(&rt->cx.heap, array);
    array_release(&rt->cx.heap, gaps);
}

static void check_types(void) {
    set_record("10 abc 0.0");
    CHECK(field_order_number(&rt->record, 1, 9) == 1 && field_order_number(&rt->record, 2, 9) == 1);
    CHECK(field_order_number(&rt->record, 4, 0) == -1 && field_number(&rt->record, INT64_MAX) == 0);
    CHECK(field_is_true(&rt->record, 2) && !field_is_true(&rt->record, 3) && !field_is_true(&rt->record, 4));
    CHECK(field_order_value(&rt->record, 3, VALUE_UNSET) == 0 && field_index(&rt->record, -0.5) == 0);
    field_set_text(&rt->record, 1, field_text(&rt->record, 1));
    field_set_text(&rt->record, 3, field_text(&rt->record, 3));
    CHECK(field_order_number(&rt->record, 1, 9) == -1 && field_is_true(&rt->record, 3));
    field_set_text(&rt->record, 0, field_text(&rt->record, 1));
    CHECK(field_order_number(&rt->record, 0, 9) == -1 && field_order_number(&rt->record, 1, 9) == 1 &&
          field_number(&rt->record, 0) == 10);

    set_special(rt, SPECIAL_OFMT, "%.2f");
    field_set(&rt->record, 2, value_of_number(3.14159265));
    note(&actual, field_text(&rt->record, 2));
    note(&actual, field_text(&rt->record, 0));
    set_special(rt, SPECIAL_CONVFMT, "%.3f");
    note(&actual, field_text(&rt->record, 2));
    field_print(&rt->record, &actual, 2);
    expect("<3.14159><10 3.14159><3.142>3.14", "a number");
    CHECK(field_number(&rt->record, 2) == 3.14159265);
}

// A record that is joined again at every assignment.
typedef struct Model {
    char fields[MODEL_FIELDS + 1][MODEL_WIDTH];
    int64_t count;
    Buffer text;
} Model;

static void model_resize(Model *model, int64_t count) {
    for (; model->count < count; model->count++)
        model->fields[model->count + 1][0] = '\0';
    model->count = count;
    buffer_clear(&model->text);
    for (int64_t i = 1; i <= count; i++)
        buffer_printf(&model->text, "%.*s%s", i > 1 ? (int)special_text(&rt->cx, SPECIAL_OFS).length : 0,
                      special_text(&rt->cx, SPECIAL_OFS).bytes, model->fields[i]);
}

static void model_set(Model *model, int64_t index, Text text) {
    char copy[MODEL_WIDTH];
    snprintf(copy, sizeof copy, "%.*s", TEXT_ARGUMENTS(text));
    model_resize(model, index > model->count ? index : model->count);
    memcpy(model->fields[index], copy, sizeof copy);
    model_resize(model, model->count);
}

static Text model_get(const Model *model, int64_t index) {
    return index ? text_of(index <= model->count ? model->fields[index] : "") : buffer_text(&model->text);
}

static void change_at_random(Model *model) {
    int64_t index = 1 + (int64_t)random_below(MODEL_FIELDS), other = 1 + (int64_t)random_below(MODEL_FIELDS);
    switch (random_below(5)) {
    case 0:
        set_record(" p  q r ");
        *model = (Model){{"", "p", "q", "r"}, 3, model->text};
        buffer_printf(buffer_clear(&model->text), " p  q r ");
        break;
    case 1:
        field_set(&rt->record, index, value_of_number(2.5));
        model_set(model, index, text_of("2.500"));
        break;
    case 2:
        field_set_text(&rt->record, index, field_text(&rt->record, other));
        model_set(model, index, model_get(model, other));
        break;
    case 3:
        record_set_field_count(&rt->record, index - 1);
        model_resize(model, index - 1);
        break;
    default: set_special(rt, SPECIAL_OFS, index % 3 == 0 ? "--" : index % 3 == 1 ? ":" : " ");
    }
}

// Views taken early must survive the reads after them, and reading must leave the scratch buffer alone.
static void check_assignments(void) {
    Model model = {0};
    set_record("");
    for (int step = 0; step < STEPS; step++) {
        change_at_random(&model);
        buffer_printf(buffer_clear(&rt->cx.scratch), "kept");
        Text views[4];
        size_t count = random_below(COUNT_OF(views) + 1);
        for (size_t i = 0; i < count; i++) {
            int64_t index = random_below(3) ? (int64_t)random_below(MODEL_FIELDS + 2) : 0;
            views[i] = field_text(&rt->record, index);
            note(&expected, model_get(&model, index));
        }
        CHECK(random_below(2) || record_field_count(&rt->record) == model.count);
        for (size_t i = 0; i < count; i++)
            note(&actual, views[i]);
        CHECK_SAME(&actual, &expected, buffer_text(&model.text));
        CHECK(text_is(buffer_text(&rt->cx.scratch), "kept"));
    }
    buffer_free(&model.text);
}

int main(void) {
    rt = runtime_new((Settings){.utf8 = true});
    check_separators();
    check_examples();
    check_split();
    check_types();
    check_assignments();
    CHECK(runtime_free(rt) == 0);
    return checks_finish();
}
