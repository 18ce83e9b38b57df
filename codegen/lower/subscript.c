// Subscripts: choosing, from the parts and their types, which form of operation reaches an element. The forms
// are listed in runtime/array/element.h.
#include "codegen/lower/lowering.h"

#include "runtime/array/text_table.h"
#include "runtime/value/number.h"

// Evaluating

// Whether the item is a concatenation such as `x SUBSEP y`, which means what `x, y` does.
static bool is_joined_by_subsep(const Expr *item) {
    if (item->kind != EXPR_CONCATENATE)
        return false;
    bool found = false;
    bool starts_part = true;
    for (const Expr *piece = item->operands; piece; piece = piece->next) {
        bool separates = expr_is_special(piece, SPECIAL_SUBSEP);
        if (separates && (starts_part || !piece->next))
            return false;
        starts_part = separates;
        found |= separates;
    }
    return found;
}

static Pieces lower_joined_parts(Lowering *l, const Expr *item) {
    Pieces pieces = {ARENA_ARRAY(&l->scratch, Piece, item->operand_count), 0};
    bool starts = true;
    for (const Expr *piece = item->operands; piece; piece = piece->next) {
        bool separates = expr_is_special(piece, SPECIAL_SUBSEP);
        bool ends = !piece->next || expr_is_special(piece->next, SPECIAL_SUBSEP);
        if (!separates)
            pieces.items[pieces.count++] = (Piece){lower_for_text(l, piece), starts, starts && ends};
        starts = separates;
    }
    return pieces;
}

Pieces lower_subscript(Lowering *l, const Expr *list) {
    const Operand *keys = list->next ? NULL : keys_behind(l, list);
    if (keys) {
        Piece *piece = ARENA_NEW(&l->scratch, Piece);
        *piece = (Piece){*keys, true, true};
        return (Pieces){piece, 1};
    }
    bool subsep_is_fixed = !l->types->survey.assigned_specials[SPECIAL_SUBSEP];
    if (subsep_is_fixed && !list->next && !list->has_effects && is_joined_by_subsep(list))
        return lower_joined_parts(l, list);
    return lower_pieces(l, list);
}

// Tuples

static bool is_exact_integer(Type type) {
    return type_is_integer(type) && type.low >= (double)-EXACT_INTEGER_LIMIT &&
           type.high <= (double)EXACT_INTEGER_LIMIT;
}

// Adds a constant as the words that it comes to, if it is one part and there is room. Returns how many.
static size_t add_constant_part(Lowering *l, Text text, size_t room) {
    if (text_find_subsep(text) < text.length)
        return 0;
    TupleBuilder builder;
    tuple_builder_start(&builder);
    tuple_add_part(&builder, text);
    Text tuple = tuple_take(&builder);
    size_t count = tuple_word_count(tuple) <= room ? tuple_word_count(tuple) : 0;
    for (size_t i = 0; i < count; i++)
        APPLY(l, OP_part_word, integer_constant(l, (int64_t)tuple_word(tuple, i)));
    free(builder.items);
    return count;
}

// Returns how much of `room` it used: the words that were added without a check.
static size_t add_part(Lowering *l, Operand part, size_t room) {
    size_t words = is_constant_text(part) ? add_constant_part(l, constant_value(l, part).text, room) : 0;
    if (words)
        return words;
    if (!may_be_number(part))
        APPLY(l, OP_part_text, part);
    else
        APPLY(l, is_exact_integer(part.type) ? OP_part_integer : OP_part_value, part);
    return 1;
}

// There are at most TUPLE_ROOM pieces. Returns the number of operations that add a part.
static size_t build_tuple(Lowering *l, Pieces key) {
    size_t used = 0;
    for (size_t start = 0, end = 0; start < key.count; start = end) {
        while (++end < key.count && !key.items[end].starts_item)
            continue;
        Pieces item = {key.items + start, end - start};
        Operand part = item.count == 1 ? item.items[0].operand : join_pieces(l, item, NOT_SPECIAL);
        used += add_part(l, part, TUPLE_ROOM - used - (key.count - end));
    }
    return used;
}

// If the program assigns SUBSEP, keys are kept as text, so a tuple would be built only to be spelled out.
static bool chooses_own_subsep(const Lowering *l) {
    const Variable *subsep = l->types->program->specials[SPECIAL_SUBSEP];
    return subsep && subsep->assigned_by;
}

// Choosing the form. Each function returns the first of its operations, and leaves its operands in `keys`.

static Operation choose_for_constant(Lowering *l, Operand *keys) {
    Text text = constant_value(l, keys[0]).text;
    int64_t integer = 0;
    if (integer_recognize(text, &integer)) {
        keys[0] = integer_constant(l, integer);
        return OP_cell_integer;
    }
    if (text.length > SHORT_KEY || text_find_subsep(text) < text.length)
        return OP_cell_text;
    keys[1] = integer_constant(l, l->site_count++);
    return OP_cell_constant;
}

static Operation choose_for_one(Lowering *l, Operand *keys) {
    if (keys[0].storage == STORAGE_KEYS)
        return OP_cell_key;
    if (is_constant_text(keys[0]))
        return choose_for_constant(l, keys);
    if (!may_be_number(keys[0]))
        return OP_cell_text;
    return type_is_integer(keys[0].type) ? OP_cell_integer : OP_cell_value;
}

static Operation choose_for_several(Lowering *l, Pieces key, Operand *keys) {
    size_t items = 0;
    for (size_t i = 0; i < key.count; i++)
        items += key.items[i].starts_item;
    if (items > 1 && key.count <= TUPLE_ROOM && !chooses_own_subsep(l)) {
        keys[0] = integer_constant(l, (int64_t)build_tuple(l, key));
        return OP_cell_tuple;
    }
    keys[0] = join_pieces(l, key, SPECIAL_SUBSEP);
    return OP_cell_text;
}

static Operation choose_form(Lowering *l, Pieces key, Operand *keys) {
    for (size_t i = 0; i < key.count && i < 2; i++)
        keys[i] = key.items[i].operand;
    if (key.count == 1)
        return choose_for_one(l, keys);
    if (key.count > 2 || !key.items[1].starts_item || !may_be_number(keys[0]) || !may_be_number(keys[1]))
        return choose_for_several(l, key, keys);
    return type_is_integer(keys[0].type) && type_is_integer(keys[1].type) ? OP_cell_integers : OP_cell_values;
}

Operand access_element(Lowering *l, const Place *place, Access access, const Operand *number) {
    Operand operands[MAX_OPERANDS] = {place->base};
    l->position = place->position;
    Operation operation = (Operation)(choose_form(l, place->key, &operands[1]) + (unsigned)access);
    if (number)
        operands[operation_table[operation].operand_count - 1] = *number;
    return apply(l, operation, operands);
}

Operand element_exists(Lowering *l, const Place *place) {
    return EMIT(l, OP_is_present, access_element(l, place, ACCESS_PEEK, NULL).ref);
}

void delete_element(Lowering *l, const Place *place) {
    l->position = place->position;
    Operand key = place->key.items[0].operand;
    if (place->key.count == 1 && key.storage == STORAGE_KEYS)
        APPLY(l, OP_delete_key, place->base, key);
    else if (place->key.count == 1)
        APPLY(l, may_be_number(key) ? OP_delete_value : OP_delete_text, place->base, key);
    else if (choose_for_several(l, place->key, &key) == OP_cell_text)
        APPLY(l, OP_delete_text, place->base, key);
    else
        APPLY(l, OP_delete_tuple, place->base);
}

Operand lower_membership(Lowering *l, const Expr *expr) {
    const Expr *array = expr->operands;
    Place place = {PLACE_ELEMENT, .position = expr->position, .key = lower_subscript(l, array->next)};
    FOR_EACH_ITEM(piece, place.key)
        piece->operand = hold_if(l, array->has_effects, piece->operand);
    place.base = lower_array(l, array);
    return element_exists(l, &place);
}
