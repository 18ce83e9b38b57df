// Counts are guessed from how deep in loops an instruction lies. What an operand or an element holds is
// guessed by following values from where they are made to where they are used, through variables, calls and
// arrays. Unlike type inference this need not be sound: it ignores initial values, and overflow.
#include "codegen/ir/guess.h"

#include "codegen/ir/element.h"
#include "codegen/ir/unit.h"
#include "runtime/array/window.h"

#include <math.h>

enum {
    GUESSED_CALLS = 16,      // of a function; a section runs once
    GUESSED_ITERATIONS = 16, // of a loop, unless its bounds say fewer
    MOST_RUNS = 1 << 30,
    ROUNDS = 6, // of following values through the program; each takes them at least one assignment further

    // Guesses are not worth their guards where more than one instruction in so many works on text or streams.
    INSTRUCTIONS_FOR_A_SLOW_ONE = 20,
};

typedef unsigned Kinds; // a set of the SEEN_ flags, MAYBE_WHOLE and STEPPING
enum {
    MAYBE_WHOLE = 1 << 8, // a number that may or may not be whole, such as a quotient
    STEPPING = 1 << 9,    // a variable that goes up or down by one, or a sum that has one in it
    FROM_OUTSIDE = SEEN_INPUT | SEEN_STRING,
};

// What is guessed of a register or a global. Arrays that may be one another share a set in a union-find
// forest, as do their subarrays and cells.
typedef struct Prediction {
    Kinds kinds;
    uint32_t set; // for an array or a cell

    // If this is the root of a set
    uint32_t parent;
    Kinds elements;
    bool is_sparse; // the program tests for its elements, or deletes them
} Prediction;

enum { FIRST_GLOBAL = 1 }; // among the predictions, since set 0 stands for no array

typedef struct Guesser {
    const IrProgram *ir;
    VECTOR(Prediction) predictions; // the globals, and then the registers of each function
    uint32_t *first_register;

    // The function that is being visited
    uint32_t number;
    const IrFunction *function;
    bool *was_read; // by register: since it was last assigned
} Guesser;

// Counts

// A loop such as `for (i = -1; i <= 1; i++)` starts with its constant bounds.
static double guess_iterations(const IrProgram *ir, const IrFunction *function, uint32_t top) {
    const Instruction *start = &function->code.items[top - (top > 0)];
    const Instruction *test = &function->code.items[top + 1];
    if (start->kind != IR_COPY || test->kind != IR_OPERATE ||
        (test->operation != OP_less_integers && test->operation != OP_at_most_integers) ||
        !ref_equal(test->operands[0], start->result) || start->operands[0].space != SPACE_CONSTANT ||
        test->operands[1].space != SPACE_CONSTANT)
        return GUESSED_ITERATIONS;
    double span = (double)ir->constants.items[test->operands[1].index].value.integer -
                  (double)ir->constants.items[start->operands[0].index].value.integer;
    return fmax(fmin(span + 1, GUESSED_ITERATIONS), 1);
}

// No count is zero, so no code is taken to be cold.
static uint32_t as_count(double runs) {
    return (uint32_t)fmin(ceil(runs), MOST_RUNS);
}

static void guess_counts(const IrProgram *ir, const IrFunction *function, double calls, Site *sites) {
    double *runs = memory_allocate_zeroed(function->code.count, sizeof *runs);
    for (size_t at = 0; at < function->code.count; at++)
        runs[at] = calls;
    for (uint32_t end = 0; end < function->code.count; end++) {
        if (function->code.items[end].kind != IR_LOOP)
            continue;
        double iterations = guess_iterations(ir, function, ir_loop_top(function, end));
        for (uint32_t at = ir_loop_top(function, end); at <= end; at++)
            runs[at] = fmin(runs[at] * iterations, MOST_RUNS);
    }
    for (size_t at = 0; at < function->code.count; at++) {
        const Instruction *instruction = &function->code.items[at];
        if (instruction->kind == IR_LOOP)
            sites[at].taken = as_count(runs[at]);
        if (instruction->kind != IR_BRANCH)
            continue;
        // An edge that leaves a loop is taken as often as the code there runs. Otherwise the two edges share
        // the runs equally.
        double taken = fmin(runs[at], runs[ir_label_instruction(function, instruction->target)]);
        double untaken = fmin(runs[at], runs[ir_label_instruction(function, instruction->otherwise)]);
        sites[at].taken = as_count(taken == untaken ? taken / 2 : taken);
        sites[at].untaken = as_count(taken == untaken ? untaken / 2 : untaken);
    }
    free(runs);
}

// Following values

static Prediction *variable_at(const Guesser *g, uint32_t function, Ref ref) {
    return &g->predictions
                .items[(ref.space == SPACE_LOCAL ? g->first_register[function] : FIRST_GLOBAL) + ref.index];
}

static Prediction *root_of(const Guesser *g, uint32_t set) {
    Prediction *all = g->predictions.items;
    while (all[set].parent != set)
        set = all[set].parent = all[all[set].parent].parent;
    return &all[set];
}

static void unite(const Guesser *g, uint32_t left, uint32_t right) {
    Prediction *a = root_of(g, left);
    Prediction *b = root_of(g, right);
    b->parent = a->parent;
    a->elements |= b->elements;
    a->is_sparse |= b->is_sparse;
}

static Prediction read_ref(const Guesser *g, Ref ref) {
    Storage storage = ir_storage(g->ir, g->function, ref);
    if (storage == STORAGE_INTEGER || storage == STORAGE_BOOL)
        return (Prediction){
            SEEN_WHOLE |
            (ref.space == SPACE_CONSTANT ? 0 : variable_at(g, g->number, ref)->kinds & STEPPING)};
    if (storage == STORAGE_TEXT || storage == STORAGE_STRING)
        return (Prediction){SEEN_STRING};
    if (ref.space != SPACE_CONSTANT)
        return ref.space == SPACE_NONE ? (Prediction){0} : *variable_at(g, g->number, ref);
    Value constant = g->ir->constants.items[ref.index].value.value;
    return (Prediction){value_is_number(constant) ? seen_in_number(value_as_number(constant)) : 0};
}

static void merge_into(const Guesser *g, Prediction *variable, Prediction value) {
    variable->kinds |= value.kinds;
    if (variable->set && value.set)
        unite(g, variable->set, value.set);
    else if (value.set)
        variable->set = value.set;
}

// A variable holds all that it is ever given. A temporary is used again for other things, so it forgets what
// it held once that has been read. Until then a second assignment is the other arm of a conditional.
static void write_ref(const Guesser *g, Ref ref, Prediction value) {
    if (ref.space == SPACE_NONE)
        return;
    Prediction *variable = variable_at(g, g->number, ref);
    if (ref.space == SPACE_LOCAL && !g->function->registers.items[ref.index].name && g->was_read[ref.index])
        variable->kinds = variable->set = 0;
    if (ref.space == SPACE_LOCAL)
        g->was_read[ref.index] = false;
    merge_into(g, variable, value);
}

static Kinds as_number(Kinds kinds) {
    return (kinds & (SEEN_NUMBER | MAYBE_WHOLE)) | (kinds & FROM_OUTSIDE ? MAYBE_WHOLE : 0);
}

// What kind of number an operation gives. `operands` is the union of its operands' kinds.
static Kinds number_from(Operation operation, Kinds operands) {
    switch (operation) {
    case OP_truncate:
    case OP_floor:
    case OP_ceil:
    case OP_round:
    case OP_bits_and:
    case OP_bits_or:
    case OP_bits_xor:
    case OP_shift_left:
    case OP_shift_right: return SEEN_WHOLE;
    case OP_divide:
    case OP_divide_nonzero:
    case OP_power:
    case OP_field_number: return as_number(operands) | MAYBE_WHOLE;
    case OP_rand:
    case OP_sqrt:
    case OP_exp:
    case OP_log:
    case OP_sin:
    case OP_cos: return SEEN_REAL;
    default: return operands ? as_number(operands) : MAYBE_WHOLE;
    }
}

static bool is_one(const Guesser *g, Ref ref) {
    const Constant *constant = ref.space == SPACE_CONSTANT ? &g->ir->constants.items[ref.index] : NULL;
    return constant && fabs(constant->storage == STORAGE_INTEGER ? (double)constant->value.integer
                                                                 : constant->value.number) == 1;
}

// Whether the result is STEPPING.
static bool steps(const Guesser *g, const Instruction *instruction, Kinds operands) {
    switch (instruction->operation) {
    case OP_add:
    case OP_subtract:
    case OP_add_integers:
    case OP_subtract_integers:
    case OP_add_rounding:
    case OP_subtract_rounding:
    case OP_count_up:
    case OP_count_down:
        return (operands & STEPPING) || (ref_equal(instruction->result, instruction->operands[0]) &&
                                         is_one(g, instruction->operands[1]));
    default: return (operands & STEPPING) && operation_table[instruction->operation].operand_count == 1;
    }
}

// Notes what an operation puts in its arrays.
static void follow_into_arrays(const Guesser *g, const Instruction *instruction) {
    const OperationInfo *info = &operation_table[instruction->operation];
    Element element = element_of(instruction->operation);
    for (size_t i = 0; i < info->operand_count; i++) {
        uint32_t set = read_ref(g, instruction->operands[i]).set;
        if (!set)
            continue;
        Prediction *array = root_of(g, set);
        if (element.access == ACCESS_PEEK || is_deletion(instruction->operation))
            array->is_sparse = true;
        if (!(effects_written(info->effects) & STATE_BITS(ELEMENTS)))
            continue;
        if (info->operands[i] == ROLE_FILLED_ARRAY || (info->effects & CLEARS && info->operand_count > 1))
            array->elements |= FROM_OUTSIDE;
        else if (info->operands[i] == ROLE_CELL || element.access == ACCESS_SET_NUMBER)
            array->elements |=
                read_ref(g, instruction->operands[info->operand_count - 1]).kinds & ~(Kinds)STEPPING;
    }
}

static Prediction result_of(const Guesser *g, const Instruction *instruction) {
    const OperationInfo *info = &operation_table[instruction->operation];
    Prediction first = info->operand_count ? read_ref(g, instruction->operands[0]) : (Prediction){0};
    Storage storage = role_storage(info->result);
    if (storage == STORAGE_ARRAY || storage == STORAGE_CELL || (info->effects & ALIASES))
        return first;
    bool reads_element = first.set && (effects_read(info->effects) & STATE_BITS(ELEMENTS));
    Kinds kinds = reads_element ? root_of(g, first.set)->elements : 0;
    for (size_t i = 0; i < info->operand_count && !reads_element; i++)
        kinds |= read_ref(g, instruction->operands[i]).kinds;
    if (storage != STORAGE_VALUE && (reads_element || (info->operand_count && !kinds)))
        return (Prediction){as_number(kinds)};
    if (storage != STORAGE_VALUE)
        return (Prediction){number_from(instruction->operation, kinds) |
                            (steps(g, instruction, kinds) ? STEPPING : 0)};
    if (reads_element || (info->effects & NATIVE) || info->operands[0] == ROLE_OWNED_VALUE)
        return (Prediction){kinds, first.set};
    return (Prediction){FROM_OUTSIDE};
}

static Prediction follow_call(const Guesser *g, const Instruction *call, Refs arguments) {
    for (uint32_t i = 0; i < arguments.count; i++)
        merge_into(g, variable_at(g, call->function, ref_to(SPACE_LOCAL, i)),
                   read_ref(g, arguments.items[i]));
    const IrFunction *callee = g->ir->functions.items[call->function];
    Ref returned = callee->code.items[callee->code.count - 1].operands[0];
    return returned.space == SPACE_LOCAL ? *variable_at(g, call->function, returned) : (Prediction){0};
}

static void follow(const Guesser *g, const Instruction *instruction) {
    Refs operands = ir_operands(g->ir, g->function, instruction);
    Prediction result = {0};
    if (instruction->kind == IR_OPERATE) {
        follow_into_arrays(g, instruction);
        result = result_of(g, instruction);
    } else if (instruction->kind == IR_CALL) {
        result = follow_call(g, instruction, operands);
    } else if (instruction->kind == IR_COPY || instruction->kind == IR_MOVE) {
        result = read_ref(g, operands.items[0]);
    }
    for (size_t i = 0; i < operands.count; i++)
        if (operands.items[i].space == SPACE_LOCAL)
            g->was_read[operands.items[i].index] = true;
    write_ref(g, instruction->result, result);
}

// What each site is said to have seen

static Seen as_seen(Kinds kinds) {
    return (Seen)(kinds | (kinds & MAYBE_WHOLE ? SEEN_NUMBER : 0));
}

// A number that may be whole is taken to be so in a subscript. Elsewhere it is left unsampled, so that the
// optimiser judges by how it is used. Text from outside is taken to be numeric where it meets a number.
static void guess_operands(const Guesser *g, const Instruction *instruction, Site *site) {
    const OperationInfo *info = &operation_table[instruction->operation];
    bool is_subscript =
        element_of(instruction->operation).key_count || instruction->operation == OP_part_value;
    bool meets_number = role_storage(info->result) == STORAGE_NUMBER;
    for (size_t i = 0; i < info->operand_count; i++)
        meets_number |= !(read_ref(g, instruction->operands[i]).kinds & FROM_OUTSIDE);
    for (size_t i = 0; i < info->operand_count; i++) {
        Kinds kinds = read_ref(g, instruction->operands[i]).kinds;
        Storage storage = role_storage(info->operands[i]);
        if (meets_number && (kinds & SEEN_INPUT))
            kinds &= ~(Kinds)SEEN_STRING;
        if (is_subscript && i <= element_of(instruction->operation).key_count && (kinds & MAYBE_WHOLE))
            kinds = (kinds & ~(Kinds)MAYBE_WHOLE) | SEEN_WHOLE;
        if (storage == STORAGE_VALUE)
            site->operands[i] = kinds == SEEN_STRING ? FROM_OUTSIDE : as_seen(kinds);
        else if (storage == STORAGE_NUMBER || storage == STORAGE_OPTIONAL)
            site->operands[i] = kinds & MAYBE_WHOLE && !(kinds & SEEN_REAL) ? 0 : as_seen(kinds);
    }
}

// The nearest instruction before `user` that assigns a temporary, or NULL for any other operand.
static const Instruction *maker_of(const Guesser *g, const Instruction *user, Ref ref) {
    if (ref.space != SPACE_LOCAL || g->function->registers.items[ref.index].name)
        return NULL;
    while (user > g->function->code.items && !ref_equal((--user)->result, ref))
        continue;
    return user;
}

// Whether the first `count` operands of two operations are written alike in the source.
static bool have_like_operands(const Guesser *g, const Instruction *a, const Instruction *b, size_t count,
                               int depth) {
    for (size_t i = 0; i < count; i++) {
        const Instruction *left = maker_of(g, a, a->operands[i]);
        const Instruction *right = maker_of(g, b, b->operands[i]);
        bool is_alike =
            left && right ? depth && left->kind == IR_OPERATE && right->kind == IR_OPERATE &&
                                left->operation == right->operation &&
                                have_like_operands(g, left, right,
                                                   operation_table[left->operation].operand_count, depth - 1)
                          : ref_equal(a->operands[i], b->operands[i]);
        if (!is_alike)
            return false;
    }
    return true;
}

// Whether the element that is being assigned was read shortly before, as when two are exchanged. If so, it
// exists already.
static bool was_just_read(const Guesser *g, const Instruction *access) {
    enum { DISTANCE = 40, DEPTH = 4 };
    Element element = element_of(access->operation);
    for (const Instruction *earlier = access;
         earlier > g->function->code.items && access - earlier < DISTANCE;) {
        Element other = (--earlier)->kind == IR_OPERATE ? element_of(earlier->operation) : (Element){0};
        if (element.key_count && other.form == element.form && other.access != ACCESS_SET_NUMBER &&
            have_like_operands(g, earlier, access, 1 + element.key_count, DEPTH))
            return true;
    }
    return false;
}

// What an access will find. An element that is read is taken to exist, though it may be unset. One that is
// only assigned is taken to be new.
static Seen guess_element(const Guesser *g, const Instruction *instruction) {
    const Prediction *array = root_of(g, read_ref(g, instruction->operands[0]).set);
    Access access = element_of(instruction->operation).access;
    const Instruction *use = instruction + 1;
    while (access == ACCESS_CELL && use->kind == IR_OPERATE &&
           !ref_equal(use->operands[0], instruction->result))
        use++;
    bool has_use = access == ACCESS_CELL && use->kind == IR_OPERATE;
    if (array->is_sparse)
        return SEEN_MISSING;
    if (has_use && use->operation == OP_subarray)
        return SEEN_ARRAY;
    Seen contents = array->elements ? as_seen(array->elements) : SEEN_NUMBER;
    if (access == ACCESS_SET_NUMBER || (has_use && operation_table[use->operation].result == ROLE_VOID))
        return contents | (was_just_read(g, instruction) ? SEEN_UNSET : SEEN_HOLE);
    if (access == ACCESS_GET && !(use->kind == IR_OPERATE && use->operation == OP_unbox_optional))
        return contents;
    return (Seen)((contents & SEEN_INPUT ? contents & ~SEEN_STRING : contents) | SEEN_UNSET);
}

// Whether a loop steps the last key of the access, which for a tuple is the part added just before it.
static bool walks_along_row(const Guesser *g, const Instruction *access) {
    Element element = element_of(access->operation);
    if (element.form != OP_cell_tuple)
        return read_ref(g, access->operands[element.key_count]).kinds & STEPPING;
    const Instruction *part = access - 1;
    while (part->kind == IR_OPERATE && (operation_table[part->operation].effects & NATIVE))
        part--;
    return part->kind == IR_OPERATE &&
           (part->operation == OP_part_integer || part->operation == OP_part_value) &&
           (read_ref(g, part->operands[0]).kinds & STEPPING);
}

static bool is_likely_dense(const Guesser *g, const Instruction *instruction) {
    Element element = element_of(instruction->operation);
    return element.form == OP_cell_tuple ? walks_along_row(g, instruction)
                                         : element_has_numeric_keys(element);
}

// Whether few enough of these instructions work on text or streams for guards to pay.
static bool is_numeric(const IrFunction *function, Extent extent) {
    size_t slow = 0;
    for (uint32_t at = extent.first; at < extent.end; at++) {
        const Instruction *instruction = &function->code.items[at];
        Effects effects =
            instruction->kind == IR_OPERATE ? operation_table[instruction->operation].effects : 0;
        slow += (effects_written(effects) & STATE_BITS(RECORD, BUFFERS, STREAMS, MATCH, LOG)) != 0;
    }
    return slow * INSTRUCTIONS_FOR_A_SLOW_ONE <= extent.end - extent.first;
}

// Marks the instructions that are worth guards: those of a numeric loop or function. Returns whether any is.
static bool find_numeric_code(const Guesser *g, bool *is_worth_guards) {
    bool has_any = false;
    for (uint32_t end = 0; end < g->function->code.count; end++) {
        bool is_unit = end == WHOLE_FUNCTION ? !g->function->runs_once && g->number != ENTRY_DISPATCH
                                             : g->function->code.items[end].kind == IR_LOOP;
        Extent extent = is_unit ? unit_extent(g->ir, (Unit){g->number, end}) : (Extent){0};
        if (is_unit && is_numeric(g->function, extent)) {
            memset(is_worth_guards + extent.first, true, extent.end - extent.first);
            has_any = true;
        }
    }
    return has_any;
}

// Follows the values through a function. Given sites, it fills them in as it goes.
static void visit(Guesser *g, uint32_t number, Site *sites) {
    g->number = number;
    g->function = g->ir->functions.items[number];
    g->was_read =
        memset(memory_allocate(g->function->registers.count + 1), true, g->function->registers.count);
    bool *is_worth_guards = memory_allocate_zeroed(g->function->code.count, sizeof(bool));
    bool speculates = sites && find_numeric_code(g, is_worth_guards);
    for (uint32_t at = 0; at < g->function->code.count; at++) {
        const Instruction *instruction = &g->function->code.items[at];
        if (sites && !speculates)
            sites[at].distrusted = UINT16_MAX;
        if (speculates && instruction->kind == IR_OPERATE) {
            guess_operands(g, instruction, &sites[at]);
            if (is_worth_guards[at] && is_likely_dense(g, instruction)) {
                sites[at].element = guess_element(g, instruction);
                // A window may well have holes, unless a loop walks along it.
                sites[at].kind = walks_along_row(g, instruction) ? ELEMENTS_OPTIONALS : ELEMENTS_ANYTHING;
            }
        }
        follow(g, instruction);
    }
    free(is_worth_guards);
    free(g->was_read);
}

// The whole program

// A dynamic global is taken to be a parameter from the command line, unless a loop or a function assigns it.
static void find_parameters(const Guesser *g) {
    for (size_t i = 0; i < g->ir->globals.count; i++)
        if (g->ir->globals.items[i].storage == STORAGE_VALUE)
            variable_at(g, 0, ref_to(SPACE_GLOBAL, i))->kinds = FROM_OUTSIDE;
    FOR_EACH_ITEM(each, g->ir->functions) {
        const IrFunction *function = *each;
        uint32_t repeats_from = function->runs_once ? UINT32_MAX : 0;
        for (uint32_t at = (uint32_t)function->code.count; at-- > 0;) {
            const Instruction *instruction = &function->code.items[at];
            if (instruction->kind == IR_LOOP && at < repeats_from)
                repeats_from = ir_loop_top(function, at);
            if (at >= repeats_from && instruction->result.space == SPACE_GLOBAL)
                variable_at(g, 0, instruction->result)->kinds = 0;
        }
    }
}

// Each array starts in a set of its own.
static void add_prediction(Guesser *g, Storage storage) {
    uint32_t index = (uint32_t)g->predictions.count;
    VECTOR_PUSH(g->predictions, (Prediction){.set = storage == STORAGE_ARRAY ? index : 0, .parent = index});
}

static Guesser start_guessing(const IrProgram *ir) {
    Guesser g = {ir, .first_register = memory_allocate_zeroed(ir->functions.count, sizeof(uint32_t))};
    add_prediction(&g, STORAGE_VOID); // set 0
    FOR_EACH_ITEM(global, ir->globals)
        add_prediction(&g, global->storage);
    for (size_t i = 0; i < ir->functions.count; i++) {
        g.first_register[i] = (uint32_t)g.predictions.count;
        FOR_EACH_ITEM(local, ir->functions.items[i]->registers)
            add_prediction(&g, local->storage);
    }
    find_parameters(&g);
    return g;
}

FunctionProfile *guess_profiles(const IrProgram *ir, const FunctionProfile *recorded, size_t recorded_count) {
    Guesser g = start_guessing(ir);
    for (int round = 0; round < ROUNDS; round++)
        for (uint32_t number = 0; number < ir->functions.count; number++)
            visit(&g, number, NULL);

    FunctionProfile *profiles = memory_allocate_zeroed(ir->functions.count, sizeof *profiles);
    for (uint32_t number = 0; number < ir->functions.count; number++) {
        const IrFunction *function = ir->functions.items[number];
        Site *sites = profiles[number].sites = memory_allocate_zeroed(function->code.count, sizeof(Site));
        if (number < recorded_count && recorded[number].sites) {
            memcpy(sites, recorded[number].sites, function->code.count * sizeof(Site));
            profiles[number].calls = recorded[number].calls;
        } else {
            profiles[number].calls = function->runs_once ? 1 : GUESSED_CALLS;
            guess_counts(ir, function, profiles[number].calls, sites);
            visit(&g, number, sites);
        }
    }
    free(g.predictions.items);
    free(g.first_register);
    return profiles;
}
