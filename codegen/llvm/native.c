// The NATIVE operations, each of which is an LLVM instruction or a few. Building these directly spares a
// numeric loop the reading and inlining of any bitcode. One that is missing here is an error, never a guess.
#include "codegen/llvm/translator.h"

#include "runtime/array/array.h"
#include "runtime/value/integer.h"

typedef struct Operands {
    Translator *t;
    LLVMBuilderRef builder;
    LLVMValueRef a, b, c;
    LLVMTypeRef result;
} Operands;

typedef struct Native {
    LLVMValueRef (*build)(const Operands *o, uint64_t detail);
    uint64_t detail;
} Native;

static LLVMValueRef integer(const Operands *o, uint64_t value) {
    return constant_64(o->t->module, value);
}

static LLVMValueRef bits_of(const Operands *o, LLVMValueRef value) {
    return word_of(o->t->module, value);
}

static LLVMValueRef as_double(const Operands *o, LLVMValueRef bits) {
    return from_word(o->t->module, bits, STORAGE_NUMBER);
}

// Arithmetic and comparison

static LLVMValueRef binary(const Operands *o, uint64_t opcode) {
    return LLVMBuildBinOp(o->builder, (LLVMOpcode)opcode, o->a, o->b, "");
}

static LLVMValueRef exact(const Operands *o, uint64_t opcode) {
    LLVMValueRef value = binary(o, opcode);
    if (LLVMIsAInstruction(value))
        LLVMSetNSW(value, true);
    return value;
}

// With one operand, it is compared with zero.
static LLVMValueRef compare_numbers(const Operands *o, uint64_t predicate) {
    return LLVMBuildFCmp(o->builder, (LLVMRealPredicate)predicate, o->a,
                         o->b ? o->b : LLVMConstNull(LLVMTypeOf(o->a)), "");
}

static LLVMValueRef compare_integers(const Operands *o, uint64_t predicate) {
    return LLVMBuildICmp(o->builder, (LLVMIntPredicate)predicate, o->a,
                         o->b ? o->b : LLVMConstNull(LLVMTypeOf(o->a)), "");
}

static LLVMValueRef flip_truth(const Operands *o, uint64_t mask) {
    return LLVMBuildXor(o->builder, o->a, LLVMConstInt(o->result, mask, false), "");
}

// Flips the sign by LLVMXor, or clears it by LLVMAnd. LLVM would merge an `fneg` or a `fabs` with the
// arithmetic around it, and so change the sign of a NaN.
static LLVMValueRef mask_sign(const Operands *o, uint64_t opcode) {
    LLVMValueRef mask = opaque(o->t, as_double(o, integer(o, opcode == LLVMAnd ? ~SIGN_BIT : SIGN_BIT)));
    return as_double(o,
                     LLVMBuildBinOp(o->builder, (LLVMOpcode)opcode, bits_of(o, o->a), bits_of(o, mask), ""));
}

// The second operand may be poison where the first is false.
static LLVMValueRef second_if_first(const Operands *o, uint64_t otherwise) {
    return LLVMBuildSelect(o->builder, o->a, o->b, LLVMConstInt(o->result, otherwise, false), "");
}

static LLVMValueRef within(const Operands *o, uint64_t predicate) {
    return LLVMBuildICmp(o->builder, (LLVMIntPredicate)predicate, LLVMBuildSub(o->builder, o->a, o->b, ""),
                         LLVMBuildSub(o->builder, o->c, o->b, ""), "");
}

static LLVMValueRef intrinsic(const Operands *o, uint64_t operation) {
    static const char *const NAMES[] = {[OP_sqrt] = "llvm.sqrt",
                                        [OP_truncate] = "llvm.trunc",
                                        [OP_floor] = "llvm.floor",
                                        [OP_ceil] = "llvm.ceil",
                                        [OP_round] = "llvm.round"};
    unsigned id = LLVMLookupIntrinsicID(NAMES[operation], strlen(NAMES[operation]));
    LLVMValueRef callee = LLVMGetIntrinsicDeclaration(o->t->module->llvm, id, &(LLVMTypeRef){o->result}, 1);
    return module_call(o->t->module, callee, &(LLVMValueRef){o->a}, 1);
}

// The second operand if it compares so with the first, or if the first is NaN. The inner choice is the one
// that x86's `minsd` and `maxsd` make.
static LLVMValueRef extreme(const Operands *o, uint64_t predicate) {
    LLVMValueRef is_beyond = LLVMBuildFCmp(o->builder, (LLVMRealPredicate)predicate, o->b, o->a, "");
    LLVMValueRef is_missing = LLVMBuildFCmp(o->builder, LLVMRealUNO, o->a, o->a, "");
    return LLVMBuildSelect(o->builder, is_missing, o->b,
                           LLVMBuildSelect(o->builder, is_beyond, o->b, o->a, ""), "");
}

// Tests for NaN. The operand is a number, or a dynamic value, which is a NaN unless it holds a number.
static LLVMValueRef compare_with_itself(const Operands *o, uint64_t predicate) {
    LLVMValueRef number = as_double(o, o->a);
    return LLVMBuildFCmp(o->builder, (LLVMRealPredicate)predicate, number, number, "");
}

static LLVMValueRef has_magnitude(const Operands *o, uint64_t bits) {
    return LLVMBuildFCmp(o->builder, LLVMRealOEQ, mask_sign(o, LLVMAnd), as_double(o, integer(o, bits)), "");
}

// Changes of representation

static LLVMValueRef cast(const Operands *o, uint64_t opcode) {
    return LLVMBuildCast(o->builder, (LLVMOpcode)opcode, o->a, o->result, "");
}

// Out of range the result is arbitrary, but it is one value, which can be checked.
static LLVMValueRef cast_anyhow(const Operands *o, uint64_t opcode) {
    return LLVMBuildFreeze(o->builder, cast(o, opcode), "");
}

// Whether the integer `b` is safe and converts back to the number `a`. Its spare high bits are dropped first,
// so one that is out of range converts to something else, and one comparison tests both.
static LLVMValueRef is_safe_integer(const Operands *o, uint64_t spare_bits) {
    LLVMValueRef safe = LLVMBuildAShr(o->builder, LLVMBuildShl(o->builder, o->b, integer(o, spare_bits), ""),
                                      integer(o, spare_bits), "");
    LLVMValueRef number = LLVMBuildSIToFP(o->builder, safe, LLVMTypeOf(o->a), "");
    return LLVMBuildICmp(o->builder, LLVMIntEQ, bits_of(o, number), bits_of(o, o->a), "");
}

static LLVMValueRef zero_if(const Operands *o, uint64_t bits) {
    LLVMValueRef matches = LLVMBuildICmp(o->builder, LLVMIntEQ, bits_of(o, o->a), integer(o, bits), "");
    return LLVMBuildSelect(o->builder, matches, LLVMConstNull(o->result), o->a, "");
}

static LLVMValueRef bits_below(const Operands *o, uint64_t bits) {
    return LLVMBuildICmp(o->builder, LLVMIntULT, bits_of(o, o->a), integer(o, bits), "");
}

static LLVMValueRef differs_from(const Operands *o, uint64_t bits) {
    return LLVMBuildICmp(o->builder, LLVMIntNE, o->a, integer(o, bits), "");
}

static LLVMValueRef add_tag(const Operands *o, uint64_t tag) {
    return LLVMBuildOr(o->builder, bits_of(o, o->a), integer(o, tag << TAG_SHIFT), "");
}

static LLVMValueRef drop_tag(const Operands *o, uint64_t shift) {
    return LLVMBuildIntToPtr(o->builder,
                             LLVMBuildAnd(o->builder, o->a, integer(o, ((uint64_t)1 << shift) - 1), ""),
                             o->result, "");
}

// Memory

static LLVMValueRef member(const Operands *o, uint64_t offset) {
    return byte_address(o->t->module, o->a, offset, "");
}

static LLVMValueRef load_member(const Operands *o, uint64_t offset) {
    return LLVMBuildLoad2(o->builder, o->result, member(o, offset), "");
}

static LLVMValueRef load_count(const Operands *o, uint64_t offset) {
    const Module *module = o->t->module;
    return LLVMBuildZExt(o->builder, LLVMBuildLoad2(o->builder, module->int32, member(o, offset), ""),
                         module->int64, "");
}

static LLVMValueRef store_member(const Operands *o, uint64_t offset) {
    return LLVMBuildStore(o->builder, o->b, member(o, offset));
}

static LLVMValueRef item_of(const Operands *o, LLVMValueRef items, uint64_t size) {
    LLVMValueRef index = o->b;
    return LLVMBuildInBoundsGEP2(o->builder, LLVMArrayType2(o->t->module->byte, size), items, &index, 1, "");
}

static LLVMValueRef item(const Operands *o, uint64_t size) {
    return item_of(o, o->a, size);
}

static LLVMValueRef has_kind(const Operands *o, uint64_t strictest) {
    LLVMValueRef is_strict = LLVMBuildICmp(o->builder, LLVMIntEQ, o->b, integer(o, strictest), "");
    LLVMValueRef unset =
        LLVMBuildSelect(o->builder, is_strict, load_count(o, offsetof(Window, unset)), integer(o, 0), "");
    LLVMValueRef misfits = LLVMBuildOr(o->builder, load_count(o, offsetof(Window, holes)),
                                       load_count(o, offsetof(Window, others)), "");
    return LLVMBuildIsNull(o->builder, LLVMBuildOr(o->builder, misfits, unset, ""), "");
}

static LLVMValueRef make_cell(const Operands *o, uint64_t offset) {
    LLVMValueRef items = LLVMBuildLoad2(o->builder, o->t->module->pointer, member(o, offset), "");
    LLVMValueRef cell =
        LLVMBuildInsertValue(o->builder, LLVMGetPoison(o->result), item_of(o, items, sizeof(Value)), 0, "");
    return LLVMBuildInsertValue(o->builder, cell, o->a, 1, "");
}

static LLVMValueRef extract(const Operands *o, uint64_t index) {
    return LLVMBuildExtractValue(o->builder, o->a, (unsigned)index, "");
}

static LLVMValueRef row_at(const Operands *o, uint64_t size) {
    return LLVMBuildSelect(o->builder, LLVMBuildICmp(o->builder, LLVMIntULT, o->b, o->c, ""), item(o, size),
                           byte_address(o->t->module, o->t->rt, offsetof(Runtime, no_row), ""), "");
}

static const Native NATIVES[OPERATION_COUNT] = {
    [OP_add] = {binary, LLVMFAdd},
    [OP_subtract] = {binary, LLVMFSub},
    [OP_multiply] = {binary, LLVMFMul},
    [OP_divide_nonzero] = {binary, LLVMFDiv},
    [OP_negate] = {mask_sign, LLVMXor},
    [OP_absolute] = {mask_sign, LLVMAnd},
    [OP_minimum] = {extreme, LLVMRealOLT},
    [OP_maximum] = {extreme, LLVMRealOGT},
    [OP_sqrt] = {intrinsic, OP_sqrt},
    [OP_truncate] = {intrinsic, OP_truncate},
    [OP_floor] = {intrinsic, OP_floor},
    [OP_ceil] = {intrinsic, OP_ceil},
    [OP_round] = {intrinsic, OP_round},
    [OP_add_integers] = {exact, LLVMAdd},
    [OP_subtract_integers] = {exact, LLVMSub},
    [OP_multiply_integers] = {exact, LLVMMul},
    [OP_quotient] = {binary, LLVMUDiv},
    [OP_remainder] = {binary, LLVMURem},
    [OP_and_integers] = {binary, LLVMAnd},
    [OP_or_integers] = {binary, LLVMOr},
    [OP_xor_integers] = {binary, LLVMXor},
    [OP_shift_left_integers] = {binary, LLVMShl},
    [OP_shift_right_integers] = {binary, LLVMAShr},

    [OP_invert] = {flip_truth, 1},
    [OP_less] = {compare_numbers, LLVMRealOLT},
    [OP_at_most] = {compare_numbers, LLVMRealOLE},
    [OP_equal] = {compare_numbers, LLVMRealOEQ},
    [OP_number_is_true] = {compare_numbers, LLVMRealUNE},
    [OP_is_nan] = {compare_with_itself, LLVMRealUNO},
    [OP_is_infinite] = {has_magnitude, INFINITY_BITS},
    [OP_less_integers] = {compare_integers, LLVMIntSLT},
    [OP_at_most_integers] = {compare_integers, LLVMIntSLE},
    [OP_equal_integers] = {compare_integers, LLVMIntEQ},
    [OP_integer_is_true] = {compare_integers, LLVMIntNE},
    [OP_below] = {compare_integers, LLVMIntULT},
    [OP_is_found] = {compare_integers, LLVMIntNE},
    [OP_are_distinct] = {compare_integers, LLVMIntNE},
    [OP_both] = {second_if_first, false},
    [OP_implies] = {second_if_first, true},
    [OP_within] = {within, LLVMIntULE},
    [OP_is_safe_integer] = {is_safe_integer, SAFE_SPARE_BITS},
    [OP_is_small_positive] = {bits_below, SAFE_LIMIT_BITS},
    [OP_is_number] = {compare_with_itself, LLVMRealORD},
    [OP_is_present] = {differs_from, ABSENT_BITS},

    [OP_bool_to_integer] = {cast, LLVMZExt},
    [OP_integer_to_number] = {cast, LLVMSIToFP},
    [OP_number_as_integer] = {cast, LLVMFPToSI},
    [OP_number_to_safe] = {cast_anyhow, LLVMFPToSI},
    [OP_zero_if_unset] = {zero_if, UNSET_BITS},
    [OP_number_as_optional] = {cast, LLVMBitCast},
    [OP_optional_as_number] = {cast, LLVMBitCast},
    [OP_box_number] = {cast, LLVMBitCast},
    [OP_box_optional] = {cast, LLVMBitCast},
    [OP_give_number] = {cast, LLVMBitCast},
    [OP_give_optional] = {cast, LLVMBitCast},
    [OP_unbox_number] = {cast, LLVMBitCast},
    [OP_unbox_optional] = {cast, LLVMBitCast},
    [OP_box_string] = {add_tag, TAG_STRING},
    [OP_give_string] = {add_tag, TAG_STRING},
    [OP_box_array] = {add_tag, TAG_ARRAY},
    [OP_unbox_string] = {drop_tag, TAG_SHIFT},
    [OP_unbox_array] = {drop_tag, TAG_SHIFT},

    [OP_dense_window] = {member, offsetof(Array, dense)},
    [OP_row_at] = {row_at, sizeof(Window)},
    [OP_window_base] = {load_member, offsetof(Window, base)},
    [OP_window_size] = {load_count, offsetof(Window, size)},
    [OP_window_items] = {load_member, offsetof(Window, items)},
    [OP_has_kind] = {has_kind, ELEMENTS_NUMBERS},
    [OP_window_cell] = {make_cell, offsetof(Window, items)},
    [OP_cell_address] = {extract, 0},
    [OP_address_at] = {item, sizeof(Value)},
    [OP_load_value] = {load_member, 0},
    [OP_store_number] = {store_member, 0},
};

LLVMValueRef translate_native(Translator *t, const Node *node, const LLVMValueRef *operands) {
    Native native = NATIVES[node->operation];
    if (!native.build) {
        fprintf(stderr, "jitawk: internal error: `%s` is NATIVE but has no translation\n",
                operation_table[node->operation].name);
        abort();
    }
    Operands o = {t, t->builder, operands[0], operands[1], operands[2], t->module->types[node->storage]};
    return native.build(&o, native.detail);
}
