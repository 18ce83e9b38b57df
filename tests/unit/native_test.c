// Compiles each NATIVE row of the table of operations by itself, in both tiers, and compares the code with
// the row's meaning in C on every combination of edge values. A new row is covered as it stands, unless it is
// undefined for some operands: then it needs a line in is_defined.
#include "codegen/ir/guess.h"
#include "codegen/opt/program.h"
#include "config.h"
#include "runtime/array/array.h"
#include "runtime/lifecycle.h"
#include "runtime/meanings.h"
#include "tests/unit/check.h"

#include <dlfcn.h>
#include <float.h>
#include <limits.h>
#include <math.h>
#include <unistd.h>

// Edge values

enum { CELLS = 4 };

typedef VECTOR(Slot) Slots;

// What the operands that are pointers point to.
static struct {
    Value cells[CELLS];
    Window windows[CELLS];
    Array array;
} fixture;

static void reset_fixture(void) {
    memset(&fixture, 0, sizeof fixture);
    for (uint32_t i = 0; i < CELLS; i++) {
        fixture.cells[i] = i == 1 ? VALUE_UNSET : i == 2 ? (Value){ABSENT_BITS} : value_of_number(i + 0.5);
        fixture.windows[i] = (Window){fixture.cells, i * INT64_C(1000) - 1, i ? CELLS : UINT32_MAX,
                                      .others = i & 1, .unset = i & 2};
    }
    fixture.array.dense = fixture.windows[1];
}

static void add_numbers(Slots *slots) {
    static const double MAGNITUDES[] = {
        0,          DBL_TRUE_MIN, 0.49999999999999994, 0.5,    1,      1.5,    2.5,     3,        0x1p31,
        0x1p51 - 1, 0x1p51,       0x1p52 - 0.5,        0x1p53, 0x1p63, 0x1p64, DBL_MAX, INFINITY, NAN};
    for (size_t i = 0; i < COUNT_OF(MAGNITUDES); i++) {
        VECTOR_PUSH(*slots, (Slot){.number = MAGNITUDES[i]});
        VECTOR_PUSH(*slots, (Slot){.number = -MAGNITUDES[i]});
    }
}

static void add_integers(Slots *slots) {
    static const int BITS[] = {0, 1, 2, 6, 31, 32, 51, 53, 62};
    for (size_t i = 0; i < COUNT_OF(BITS); i++) {
        int64_t power = INT64_C(1) << BITS[i];
        VECTOR_PUSH(*slots, (Slot){.integer = power - 1});
        VECTOR_PUSH(*slots, (Slot){.integer = power});
        VECTOR_PUSH(*slots, (Slot){.integer = -power});
    }
    VECTOR_PUSH(*slots, (Slot){.integer = INT64_MAX});
    VECTOR_PUSH(*slots, (Slot){.integer = INT64_MIN});
}

// Beside a pointer an integer is an index. A storage that is missing here fails the test of its rows.
static Slots edge_values(Runtime *rt, Storage storage, bool is_index) {
    Slots slots = {0};
    if (storage == STORAGE_NUMBER || storage == STORAGE_OPTIONAL || storage == STORAGE_VALUE)
        add_numbers(&slots);
    if (storage == STORAGE_OPTIONAL || storage == STORAGE_VALUE)
        VECTOR_PUSH(slots, (Slot){.value = VALUE_UNSET});
    if (storage == STORAGE_VALUE) {
        VECTOR_PUSH(slots, (Slot){.value = {ABSENT_BITS}});
        VECTOR_PUSH(slots, (Slot){.value = value_of_string(rt->cx.heap.empty)});
        VECTOR_PUSH(slots, (Slot){.value = value_of_array(&fixture.array)});
    }
    if (storage == STORAGE_INTEGER && !is_index)
        add_integers(&slots);
    for (size_t i = 0; i < CELLS; i++) {
        if ((storage == STORAGE_INTEGER && is_index) || (storage == STORAGE_BOOL && i < 2))
            VECTOR_PUSH(slots, (Slot){.integer = (int64_t)i});
        else if (storage == STORAGE_WINDOW)
            VECTOR_PUSH(slots, (Slot){.window = &fixture.windows[i]});
        else if (storage == STORAGE_ADDRESS)
            VECTOR_PUSH(slots, (Slot){.address = &fixture.cells[i]});
        else if (storage == STORAGE_CELL)
            VECTOR_PUSH(slots, (Slot){.cell = {&fixture.cells[i], &fixture.windows[i]}});
    }
    if (storage == STORAGE_STRING)
        VECTOR_PUSH(slots, (Slot){.string = rt->cx.heap.empty});
    if (storage == STORAGE_ARRAY) {
        VECTOR_PUSH(slots, (Slot){.array = &fixture.array});
        VECTOR_PUSH(slots, (Slot){.array = NULL});
    }
    return slots;
}

// What the lowering or the optimiser has proved before it uses a row.
static bool is_defined(Operation operation, const Slot *operands) {
    const OperationInfo *info = &operation_table[operation];
    int64_t a = operands[0].integer;
    int64_t b = operands[1].integer;
    int64_t result = 0;
    switch (operation) {
    case OP_add_integers: return !__builtin_add_overflow(a, b, &result);
    case OP_subtract_integers: return !__builtin_sub_overflow(a, b, &result);
    case OP_multiply_integers: return !__builtin_mul_overflow(a, b, &result);
    case OP_quotient:
    case OP_remainder: return a >= 0 && b > 0;
    case OP_shift_left_integers: return a >= 0 && b >= 0 && b < 64 && a <= INT64_MAX >> b;
    case OP_shift_right_integers: return b >= 0 && b < 64;
    case OP_within: return b <= operands[2].integer;
    case OP_number_as_integer:
    case OP_number_to_safe: return fabs(operands[0].number) < 0x1p63;
    case OP_is_safe_integer: // of a number and its conversion, which is arbitrary if it is out of range
        return !(fabs(operands[0].number) < 0x1p63) || b == (int64_t)operands[0].number;
    default:
        return role_storage(info->operands[0]) != STORAGE_ARRAY || operands[0].array ||
               operation == OP_is_found;
    }
}

// The two forms of a row

#define LOAD_OPERAND(role, name, index) \
    Role_##role name;                   \
    memcpy((void *)&(name), &operands[index], sizeof(Role_##role));
#define EVALUATE(role, meaning) meaning
#define EVALUATE_AND_STORE(role, meaning) \
    Role_##role value = (meaning);        \
    memcpy(result, (const void *)&value, sizeof(Role_##role))

// NOLINTNEXTLINE(readability-function-size): it is the table
static void evaluate(Runtime *rt, Operation operation, const Slot *operands, Slot *result) {
#define OPERATION(name, role, roles, effects, meaning)                                    \
    if (((effects) & NATIVE) && operation == OP_##name) {                                 \
        EACH_OPERAND(LOAD_OPERAND, roles)                                                 \
        BY_RESULT(role, EVALUATE, EVALUATE_AND_STORE, EVALUATE_AND_STORE)(role, meaning); \
    }
#include "runtime/operations.def"
}

// A function that applies the row to its parameters, and stores the result in a global of that storage.
static IrFunction *function_of(IrProgram *ir, Operation operation) {
    const OperationInfo *info = &operation_table[operation];
    IrFunction *function = ARENA_NEW(&ir->arena, IrFunction);
    *function = (IrFunction){info->name, .parameter_count = info->operand_count};
    Instruction instruction = {IR_OPERATE, (uint16_t)operation};
    if (info->result != ROLE_VOID)
        instruction.result = ref_to(SPACE_GLOBAL, role_storage(info->result));
    for (size_t i = 0; i < info->operand_count; i++) {
        VECTOR_PUSH(function->registers, (Register){"operand", role_storage(info->operands[i])});
        instruction.operands[i] = ref_to(SPACE_LOCAL, i);
    }
    VECTOR_PUSH(function->code, instruction);
    VECTOR_PUSH(function->code, (Instruction){IR_RETURN});
    return function;
}

// Comparing them

static void compare_once(Runtime *rt, Operation operation, NativeEntry *code, Slot *operands) {
    const OperationInfo *info = &operation_table[operation];
    Storage storage = role_storage(info->result);
    Slot expected = {.text = {0}};
    reset_fixture();
    evaluate(rt, operation, operands, &expected);
    Value expected_cells[CELLS];
    memcpy(expected_cells, fixture.cells, sizeof expected_cells);

    Slot globals[STORAGE_COUNT];
    memset(globals, 0, sizeof globals);
    reset_fixture();
    code(rt, globals, operands, 0);
    Slot found = globals[storage];
    bool is_same = found.integer == expected.integer && found.text.length == expected.text.length;
    if (storage == STORAGE_NUMBER && info->operand_count == 2 && isnan(operands[0].number) &&
        isnan(operands[1].number))
        is_same = isnan(found.number) && isnan(expected.number); // C does not say which of the two it is
    CHECK_THAT(is_same && memcmp(expected_cells, fixture.cells, sizeof expected_cells) == 0,
               "%s(%#llx, %#llx, %#llx) is %#llx in C and %#llx compiled", info->name,
               (long long)operands[0].integer, (long long)operands[1].integer, (long long)operands[2].integer,
               (long long)expected.integer, (long long)found.integer);
}

// Tries every value of the operands from `index` on, and returns how many combinations were defined.
static size_t compare_from(Runtime *rt, Operation operation, NativeEntry *code, Slot *operands,
                           size_t index) {
    const OperationInfo *info = &operation_table[operation];
    if (index == info->operand_count) {
        if (!is_defined(operation, operands))
            return 0;
        compare_once(rt, operation, code, operands);
        return 1;
    }
    Storage first = role_storage(info->operands[0]);
    Slots values = edge_values(rt, role_storage(info->operands[index]),
                               first == STORAGE_WINDOW || first == STORAGE_ADDRESS);
    size_t count = 0;
    FOR_EACH_ITEM(value, values) {
        operands[index] = *value;
        count += compare_from(rt, operation, code, operands, index + 1);
    }
    free(values.items);
    return count;
}

static void test_tier(Runtime *rt, const Backend *backend, Jit *jit, Optimiser *optimiser, Tier tier) {
    const IrProgram *ir = optimiser->program.ir;
    Batch batch = {ir, memory_allocate_zeroed(ir->functions.count, sizeof(Body)), ir->functions.count};
    for (uint32_t i = 0; i < batch.count; i++)
        batch.bodies[i] =
            (Body){optimise(optimiser, (Unit){i, WHOLE_FUNCTION}, tier, false), .is_entered = true};
    Buffer error = {0};
    bool is_compiled = backend->compile(jit, &batch, &error);
    CHECK_THAT(is_compiled, "%s", buffer_c_string(&error));
    for (size_t i = 0; is_compiled && i < batch.count; i++) {
        Operation operation = ir->functions.items[i]->code.items[0].operation;
        Slot operands[MAX_OPERANDS] = {0};
        for (int is_usual = false; is_usual <= true; is_usual++) {
            rt->cx.usual_subsep = is_usual;
            CHECK_THAT(compare_from(rt, operation, batch.bodies[i].code, operands, 0), "%s was never tried",
                       operation_table[operation].name);
        }
    }
    buffer_free(&error);
    batch_free(&batch);
}

// The module is in the directory above this program's.
static const Backend *load_backend(void) {
    char executable[PATH_MAX] = {0};
    CHECK(readlink("/proc/self/exe", executable, sizeof executable - 1) > 0);
    Buffer path = {0};
    buffer_printf(&path, "%.*s/../" JITAWK_MODULE_NAME, (int)(strrchr(executable, '/') - executable),
                  executable);
    void *module = dlopen(buffer_c_string(&path), RTLD_LAZY);
    buffer_free(&path);
    return CHECK_THAT(module, "%s", module ? "" : dlerror()) ? dlsym(module, "jitawk_backend") : NULL;
}

static void fail_in_llvm(const char *message) {
    fprintf(stderr, "%s\n", message);
    abort();
}

int main(void) {
    IrProgram ir = {0};
    for (int storage = 0; storage < STORAGE_COUNT; storage++)
        VECTOR_PUSH(ir.globals, (Register){"result", (Storage)storage});
    for (Operation operation = 0; operation < OPERATION_COUNT; operation++)
        if ((operation_table[operation].effects & NATIVE) && operation != OP_forget) // which no graph has
            VECTOR_PUSH(ir.functions, function_of(&ir, operation));
    CHECK(ir.functions.count > 0);

    Buffer error = {0};
    const Backend *backend = JITAWK_HAS_LLVM ? load_backend() : NULL;
    Jit *jit = backend ? backend->open((JitOptions){.on_fatal_error = fail_in_llvm}, &error) : NULL;
    if (backend && CHECK_THAT(jit, "%s", buffer_c_string(&error))) {
        Runtime *rt = runtime_new((Settings){0});
        FunctionProfile *profiles = guess_profiles(&ir, NULL, 0);
        Optimiser *optimiser = optimiser_new(&ir, profiles, true);
        optimiser->passes_off = UINT64_MAX;
        optimiser->verifies = false; // these functions keep no rules of ownership
        test_tier(rt, backend, jit, optimiser, TIER_QUICK);
        test_tier(rt, backend, jit, optimiser, TIER_FULL);
        optimiser_free(optimiser);
        profiles_free(profiles, ir.functions.count);
        runtime_free(rt);
        backend->close(jit);
    }
    buffer_free(&error);
    ir_free(&ir);
    return checks_finish();
}
