// What the files of the lowering share.
//
// Lowering an expression gives an Operand, in whatever form is cheapest to have: a variable is just named, a
// field is just its index, a substring is a view. Its consumer converts it. Such an operand is borrowed, and
// is valid only until the next side effect. To *hold* it is to make a copy that outlasts one.
//
// The temporaries that own a reference are listed, and are released when the statement or the branch ends.
#pragma once

#include "codegen/ir/element.h"
#include "codegen/lower/lower.h"
#include "runtime/base/memory.h"

typedef struct Operand {
    Ref ref;
    Storage storage;
    Type type;
    Ref whole;      // for TEXT that may be part of a STRING: that string, which lives as long
    bool is_field;  // it stands for a field, and `ref` is only that field's index
    bool is_shared; // it will be used again, so its register and its reference must stay
} Operand;

// Where break or continue goes, and how many owned temporaries outlive the jump.
typedef struct Exit {
    Label label;
    size_t owned;
} Exit;

// A hidden global that ENTRY_SETUP makes from text: a string or a regex.
typedef struct Literal {
    Ref global;
    Operand text;
} Literal;

// A hidden global that holds a constant under -M. See bignum.c.
typedef struct BignumConstant {
    Ref global;
    const Expr *expr;
} BignumConstant;

// How many temporaries of each storage the statements being lowered have taken from their pools.
typedef struct Temporaries {
    uint32_t in_use[STORAGE_COUNT];
} Temporaries;

// A for-in that is being lowered. See for_in.c.
typedef struct ForIn {
    const Expr *variable;
    const Stmt *body;
    Operand keys;
    bool defers;               // its variable is assigned after the loop, not on each iteration
    const struct ForIn *outer; // the next loop outwards that defers
} ForIn;

// Most constants are small integers, such as field numbers, so each of these is made only once.
enum { SMALL_INTEGERS = 64 };

// The state of the whole lowering.
typedef struct Lowering {
    const Types *types;
    LowerOptions options;
    IrProgram ir;
    Arena scratch;
    VECTOR(Literal) literals;
    VECTOR(BignumConstant) bignum_constants;
    uint32_t bignum_setup;            // the function that sets them
    VECTOR(const Instance *) pending; // called, but not yet lowered
    uint32_t *function_numbers;       // by Instance.number; 0 until it is asked for
    uint32_t next_file;               // the function that opens the next input file, or 0 until it is needed
    uint32_t dispatchers[8];          // likewise for indirect calls, by their number of arguments
    Ref small_integers[SMALL_INTEGERS]; // the constant for each, once one has been made
    int64_t column_count;               // numbers each @"name", for the runtime to remember its column
    int64_t site_count;  // numbers each constant subscript, for it to remember where that was found
    int64_t regex_sites; // likewise each pattern that has constant ends
    IrFunction spare;    // only its `code` and `labels`, which start_function lends out

    // Of the function being lowered
    IrFunction *function;
    const Instance *instance; // NULL in one that the program did not write
    Ref *locals;              // by Variable.index
    Ref result;
    Position position;
    VECTOR(Ref) pools[STORAGE_COUNT]; // the registers that serve as temporaries
    Temporaries temporaries;
    VECTOR(Ref) owned;    // the temporaries that own a reference; one given away leaves a gap
    VECTOR(size_t) ranks; // by register: where it is in `owned`, counting from 1; or 0
    Exit at_break, at_continue;
    const ForIn *deferring;           // the innermost for-in that defers, or NULL
    Label leave, unwind, next_record; // where `return`, `exit` and `next` go
    int64_t region;                   // the current one, for --profile
} Lowering;

static inline Type type_at(const Lowering *l, const Expr *expr) {
    return l->instance->facts[expr->index].type;
}

// builder.c: instructions, registers and constants

Ref new_variable(Lowering *l, const char *name, Storage storage);
Ref new_global(Lowering *l, const char *name, Storage storage);
Register variable_register(const char *name, const VariableType *variable); // with what inference found
Operand new_temporary(Lowering *l, Storage storage, Type type);
bool is_temporary(const Lowering *l, Ref ref);

static inline Operand operand_of(const Lowering *l, Ref ref, Type type) {
    return (Operand){.ref = ref, .storage = ir_storage(&l->ir, l->function, ref), .type = type};
}

Operand integer_constant(Lowering *l, int64_t integer);
Operand number_constant(Lowering *l, double number);
Operand bool_constant(Lowering *l, bool truth);
Operand text_constant(Lowering *l, Text text);
Operand unset_constant(Lowering *l);
Operand constant_in(Lowering *l, Operand operand, Storage storage); // the same bits in another storage
Operand literal(Lowering *l, Operand text, Storage storage);        // a STRING or REGEX, made at set-up

static inline Operand with_type(Operand operand, Type type) {
    operand.type = type;
    return operand;
}

// The operand as a value that is never produced, such as the result of a function that always exits.
// Inference lets any variable take such a value, so whatever is computed from one must be one too.
static inline Operand never_made(Operand operand) {
    return with_type(operand, type_of_kinds(0));
}

static inline bool is_constant(Operand operand) {
    return operand.ref.space == SPACE_CONSTANT && !operand.is_field;
}

static inline bool is_constant_text(Operand operand) {
    return is_constant(operand) && operand.storage == STORAGE_TEXT;
}

static inline bool may_be_number(Operand operand) {
    return !operand.is_field && (operand.type.kinds & KINDS_NUMBER);
}

static inline Slot constant_value(const Lowering *l, Operand operand) {
    return l->ir.constants.items[operand.ref.index].value;
}

// Emits an operation on operands that are already as it needs them, into a new temporary or into `result`.
Operand emit(Lowering *l, Operation operation, const Ref *operands);
void emit_into(Lowering *l, Ref result, Operation operation, const Ref *operands);
#define EMIT(l, operation, ...) emit(l, operation, (Ref[MAX_OPERANDS]){__VA_ARGS__})

// `to = from`, in the same storage. If that is counted, `from` gives up a reference and `to` has none.
void emit_transfer(Lowering *l, Ref to, Operand from);
Operand emit_call(Lowering *l, uint32_t function, const Operand *arguments, Type type);
void emit_release(Lowering *l, Ref ref);
void emit_return(Lowering *l, Ref value);

Label new_label(Lowering *l, const char *name);
void place_label(Lowering *l, Label label);
void emit_jump(Lowering *l, Label label);
void emit_loop(Lowering *l, Label label, Position position);
void emit_branch(Lowering *l, Operand condition, Label then, Label otherwise);
void emit_jump_if(Lowering *l, Operand condition, Label then, const char *otherwise_name);

// The code that follows runs only if the condition holds, until the caller places the label that is returned.
Label emit_if(Lowering *l, Operand condition, const char *then_name, const char *end_name);

// The list of temporaries that own a reference. The first three emit nothing, and ignore any other Ref.
bool is_owned(const Lowering *l, Ref ref);
void mark_owned(Lowering *l, Ref ref);
void mark_unowned(Lowering *l, Ref ref);
void release_since(Lowering *l, size_t owned); // releases all but the first `owned`, and unlists them
void emit_exit(Lowering *l, Exit exit);        // a jump, with releases on that path alone

// Under --profile, the code from here on is charged to a new region, or again to an earlier one.
void enter_new_region(Lowering *l, const char *what, Position position);
void enter_region(Lowering *l, int64_t region);

// convert.c: conversions between storages

Operand convert_slowly(Lowering *l, const Operand *operand, Storage storage);

static ALWAYS_INLINE Operand convert(Lowering *l, Operand operand, Storage storage) {
    bool is_ready = operand.storage == storage && !operand.is_field && operand.type.kinds;
    return is_ready ? operand : convert_slowly(l, &operand, storage);
}

// To INTEGER if it is one already, else NUMBER.
static ALWAYS_INLINE Operand convert_numeric(Lowering *l, Operand operand) {
    bool integer =
        !operand.is_field && (operand.storage == STORAGE_INTEGER || operand.storage == STORAGE_BOOL);
    return convert(l, operand, integer ? STORAGE_INTEGER : STORAGE_NUMBER);
}

// Converts the operand and, if that storage is counted, gives it a reference of its own to pass on.
Operand own(Lowering *l, Operand operand, Storage storage);

// Returns the operand's present value in a form that later side effects cannot change or free.
Operand hold(Lowering *l, Operand operand);

// An owned value of that storage, for a variable that nothing will read yet.
Operand blank_value(Lowering *l, Storage storage);

static inline Operand hold_if(Lowering *l, bool effects_follow, Operand operand) {
    return effects_follow ? hold(l, operand) : operand;
}

// Emits an operation after converting each operand to its role.
Operand apply(Lowering *l, Operation operation, const Operand *operands);
#define APPLY(l, operation, ...) apply(l, operation, (Operand[MAX_OPERANDS]){__VA_ARGS__})

// text.c: concatenation, print and printf

// A part of some text to be built.
typedef struct Piece {
    Operand operand;
    bool starts_item, is_whole_item; // an item is one expression of a list, and may be several pieces
} Piece;

typedef struct Pieces {
    Piece *items;
    size_t count;
} Pieces;

Pieces lower_pieces(Lowering *l, const Expr *list);
Operand join_pieces(Lowering *l, Pieces pieces, Special separator); // valid until the next operation
Operand concatenate(Lowering *l, Pieces pieces);                    // a STRING
Operand lower_sprintf(Lowering *l, const Expr *call);               // likewise
void lower_print(Lowering *l, const Stmt *stmt);

// place.c: variables, fields and elements

typedef enum PlaceKind {
    PLACE_VARIABLE,
    PLACE_SPECIAL,
    PLACE_FIELD,
    PLACE_ELEMENT,
    PLACE_SYMBOL,
    PLACE_KEY, // a variable that stands for the current key of a for-in, and is only read
} PlaceKind;

// Something assignable, with its subscripts or index evaluated.
typedef struct Place {
    PlaceKind kind;
    Position position;
    Type type;    // of what it holds
    Operand base; // the variable, the Special, the field's index, the array or the keys
    Pieces key;
} Place;

Place lower_place(Lowering *l, const Expr *expr);
Place lower_target(Lowering *l, const Expr *expr); // a place that is to be assigned
Place record_place(Lowering *l);                   // $0
Operand load_record(Lowering *l);
void hold_place(Lowering *l, Place *place);
Operand load_place(Lowering *l, const Place *place); // a scalar or an array
Operand lower_load(Lowering *l, const Expr *expr);   // finds the place and loads it
void store_place(Lowering *l, const Place *place, Operand value);
Operand lower_array(Lowering *l, const Expr *expr);
Operand lower_assignment(Lowering *l, const Expr *expr, bool value_is_used);

// If the expression is a dynamic variable, replaces its value with the operation's result.
void rewrite_variable(Lowering *l, const Expr *expr, Operation operation);

// If the expression is a variable that typeof() looks at, records that it has now been used as a scalar.
void note_scalar_use(Lowering *l, const Expr *expr);

// subscript.c

Pieces lower_subscript(Lowering *l, const Expr *list);
Operand access_element(Lowering *l, const Place *place, Access access, const Operand *number);
Operand element_exists(Lowering *l, const Place *place);
void delete_element(Lowering *l, const Place *place);
Operand lower_membership(Lowering *l, const Expr *expr);

// for_in.c

ForIn start_for_in(Lowering *l, const Stmt *loop);
void enter_for_in_body(Lowering *l, const ForIn *loop);
void finish_for_in(Lowering *l, const ForIn *loop);

// The KEYS of the for-in whose current key this expression stands for, or NULL if it is anything else.
const Operand *keys_behind(const Lowering *l, const Expr *expr);

// regex.c

// A regex is lowered in two steps. lower_regex evaluates the pattern, or as much of it as can change, to an
// operand that may be held. find_regex makes that a REGEX, which is valid only until the next is found.
Operand lower_regex(Lowering *l, const Expr *pattern);
Operand find_regex(Lowering *l, const Expr *pattern, Operand lowered);
Operand lower_matches(Lowering *l, Operand subject, const Expr *pattern, Position position); // a BOOL

// reuse.c

// Lowers `target = value` if that has the form `s = s x`. Otherwise emits nothing and returns false.
bool lower_reuse(Lowering *l, const Expr *target, const Expr *value);

// expression.c

Operand lower(Lowering *l, const Expr *expr);          // a scalar
Operand lower_anything(Lowering *l, const Expr *expr); // a scalar or an array
Operand lower_numeric(Lowering *l, const Expr *expr);  // an INTEGER or a NUMBER
Operand lower_for_text(Lowering *l, const Expr *expr); // a scalar that is about to be converted to a string
Operand lower_typed_regex(Lowering *l, const Expr *expr);
void lower_for_effect(Lowering *l, const Expr *expr);
Operand require_scalar(Lowering *l, Operand operand);
Operand arithmetic(Lowering *l, Operator kind, Operand left, Operand right);
bool any_effects(const Expr *list);
const Expr *last_with_effects(const Expr *list); // or NULL

// condition.c

Operand lower_test(Lowering *l, const Expr *expr); // a BOOL
void lower_branch(Lowering *l, const Expr *expr, Label then, Label otherwise);
Operand compare(Lowering *l, Relation relation, Operand left, Operand right); // not RELATION_UNEQUAL
Operand strings_equal(Lowering *l, Operand left, Operand right);

// bignum.c: arithmetic under -M

static inline bool has_bignums(const Lowering *l) {
    return l->types->program->settings.bignum;
}

bool needs_bignums(const Lowering *l, const Expr *expr); // whether the next two are for this expression
Operand lower_bignum(Lowering *l, const Expr *expr);
Operand lower_bignum_update(Lowering *l, const Expr *expr, bool value_is_used);
void call_bignum_constants(Lowering *l);
void lower_bignum_constants(Lowering *l); // once all the program's code has been lowered

// call.c

Operand lower_call(Lowering *l, const Expr *call);
Operand lower_indirect_call(Lowering *l, const Expr *call);
Operand lower_split(Lowering *l, const Expr *call, bool count_is_used);
Operand lower_builtin(Lowering *l, const Expr *call);
Operand lower_getline(Lowering *l, const Expr *expr);

// After a call that may have run `next`, `nextfile` or `exit`: leaves the current function if it did.
void check_unwinding(Lowering *l);
void open_next_file(Lowering *l, Label again, Label exhausted);

// Whether a call has to pass this parameter. One that is always assigned before it is read is a plain local.
static inline bool is_passed(const VariableType *parameter) {
    return parameter->array || parameter->initial_is_read;
}

// statement.c

void lower_stmt(Lowering *l, const Stmt *stmt);

// needs.c

// Tells the prefilter what a record must contain for the rules to act on it. False if they may act on any.
bool declare_needs(Lowering *l, const Stmt *rules);

// function.c

uint32_t new_function(Lowering *l, const char *name, Storage result);

// Code is emitted into one function at a time, between these two. Every function is built in the same vectors
// and then gets copies of the exact size, which spares a long program much allocation.
void start_function(Lowering *l, uint32_t number, const Instance *instance);
void finish_function(Lowering *l); // emits its return

// The number of an instance's function. Its body waits for lower_pending.
uint32_t function_for(Lowering *l, const Instance *instance);
void lower_pending(Lowering *l);

// program.c

uint32_t next_file_function(Lowering *l);

// dispatch.c: calls by name

Operand emit_indirect_call(Lowering *l, Operand name, const Operand *arguments, size_t count); // takes them
void lower_entry_dispatcher(Lowering *l);
void lower_call_dispatchers(Lowering *l); // after all that may call them
