// Builds a module's CodeMap, from which a fatal error finds the calls that led to it: see
// runtime/base/call_stack.h. The marks are made by the assembler, since only it knows where a call ends up.
#include "codegen/llvm/translator.h"

#include <stddef.h>

// Subsection 0 has the table's label, 1 has its marks and 2 has its end.
#define IN_MARKS(subsection) ".pushsection .rodata.awk_calls,\"a\",%progbits\n.subsection " #subsection "\n"
#define MARKS_LABEL "awk_call_marks"

// Positions are numbered across all the modules of a process, which are made one at a time.
static Position next_inlined = FIRST_INLINED_POSITION;

static Position position_of_call(Translator *t, Origin call);

// NO_POSITION for the unit's own code.
static Position position_of_enclosing_call(Translator *t, Origin origin) {
    if (!origin.inlined_call)
        return NO_POSITION;
    Position *known = &t->inlined_calls[origin.inlined_call - 1];
    if (*known == NO_POSITION)
        *known = position_of_call(t, t->graph->inlined_calls.items[origin.inlined_call - 1]);
    return *known;
}

Position position_for_errors(Translator *t, Origin origin) {
    Position call = origin.position == NO_POSITION ? NO_POSITION : position_of_enclosing_call(t, origin);
    if (call == NO_POSITION)
        return origin.position;
    VECTOR_PUSH(t->module->inlined, (InlinedPosition){origin.position, call});
    return next_inlined++;
}

// A call that the program did not write, such as a dispatcher's, has no position of its own. It takes that of
// the call that it is inlined in.
static Position position_of_call(Translator *t, Origin call) {
    const IrProgram *ir = t->module->ir;
    uint32_t callee = ir->functions.items[call.function]->code.items[call.instruction].function;
    return ir_call_position(ir, callee, call.position) == NO_POSITION ? position_of_enclosing_call(t, call)
                                                                      : position_for_errors(t, call);
}

static void add_mark(Translator *t, Position position) {
    const char *text =
        arena_printf(&t->graph->arena, "1:\n%s.long 1b - ., %u\n.popsection", IN_MARKS(1), position);
    LLVMTypeRef type = LLVMFunctionType(t->module->types[STORAGE_VOID], NULL, 0, false);
    LLVMValueRef code =
        LLVMGetInlineAsm(type, text, strlen(text), "", 0, true, false, LLVMInlineAsmDialectATT, false);
    LLVMBuildCall2(t->builder, type, code, NULL, 0, "");
    t->module->has_marks = true;
}

LLVMValueRef build_marked_call(Translator *t, const Node *call, LLVMTypeRef type, LLVMValueRef callee,
                               LLVMValueRef *arguments, unsigned count) {
    Position position = t->module->marks_calls ? position_of_call(t, call->origin) : NO_POSITION;
    if (position != NO_POSITION)
        add_mark(t, NO_POSITION);
    LLVMValueRef result = LLVMBuildCall2(t->builder, type, callee, arguments, count, "");
    LLVMSetTailCallKind(result, LLVMTailCallKindNoTail); // endless recursion must reach the limit, not spin
    if (position != NO_POSITION)
        add_mark(t, position);
    return result;
}

LLVMValueRef module_code_map(Module *module, const char *name) {
    if (!module->has_marks && !module->inlined.count)
        return NULL;
    static const char TABLE[] =
        IN_MARKS(0) ".balign 4\n" MARKS_LABEL ":\n.subsection 2\n.long 0, 0\n.popsection\n";
    LLVMSetModuleInlineAsm2(module->llvm, TABLE, strlen(TABLE));
    LLVMValueRef marks = LLVMAddGlobal(module->llvm, module->int32, MARKS_LABEL);
    LLVMSetVisibility(marks, LLVMHiddenVisibility);

    size_t count = module->inlined.count;
    Text bytes = {(const char *)module->inlined.items, count * sizeof(InlinedPosition)};
    LLVMValueRef inlined = module_bytes(module, bytes, "inlined");
    LLVMSetAlignment(inlined, _Alignof(InlinedPosition));

    LLVMValueRef members[] = {LLVMConstNull(module->pointer), marks, inlined,
                              LLVMConstInt(module->int32, next_inlined - count, false),
                              LLVMConstInt(module->int32, count, false)};
    _Static_assert(offsetof(CodeMap, first_inlined) == 3 * sizeof(void *), "the members above");
    return module_add_global(module, name,
                             LLVMConstStructInContext(module->context, members, COUNT_OF(members), false));
}
