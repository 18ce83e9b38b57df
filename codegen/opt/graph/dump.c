#include "codegen/opt/graph/dump.h"

static void dump_value(const Node *node, FILE *out) {
    if (node->kind == NODE_CONSTANT)
        ir_dump_constant(&(Constant){node->constant, node->storage}, out);
    else
        fprintf(out, "%%%s%s%u", node->name ? node->name : "",
                node->name && node->name[strlen(node->name) - 1] != '.' ? "." : "", node->id);
}

static void dump_inputs(const Node *node, FILE *out) {
    for (size_t i = 0; i < node->input_count; i++) {
        fputs(i ? ", " : " ", out);
        dump_value(input(node, i), out);
    }
}

static void dump_block_name(const Block *block, const char *before, FILE *out) {
    fprintf(out, "%s%s.%u", before, block->name, block->order);
}

static void dump_snapshot(const Graph *graph, const Node *node, FILE *out) {
    size_t next = 0;
    fputs("snapshot", out);
    for (const Frame *frame = node->places.frame; frame; frame = frame->caller) {
        const IrFunction *function = graph->ir->functions.items[frame->function];
        fprintf(out, " %s+%u", function->name, frame->instruction);
        for (uint32_t i = 0; i < frame->register_count; i++) {
            const char *name = function->registers.items[frame->registers[i]].name;
            name ? fprintf(out, " %s=", name) : fprintf(out, " %u=", frame->registers[i]);
            dump_value(input(node, next++), out);
        }
    }
    for (uint32_t i = 0; i < node->places.global_count; i++) {
        fprintf(out, " @%s=", graph->ir->globals.items[node->places.globals[i]].name);
        dump_value(input(node, next++), out);
    }
}

static void dump_guard(const Node *node, FILE *out) {
    fputs("guard ", out);
    dump_value(input(node, GUARD_VALUE), out);
    fputs(" if ", out);
    dump_value(input(node, GUARD_CONDITION), out);
    fputs(" else ", out);
    dump_value(input(node, GUARD_SNAPSHOT), out);
}

// Returns whether its inputs are still to be printed.
static bool dump_mnemonic(const Graph *graph, const Node *node, FILE *out) {
    const IrProgram *ir = graph->ir;
    switch (node->kind) {
    case NODE_CONSTANT: dump_value(node, out); break;
    case NODE_PARAMETER: fputs("parameter", out); break;
    case NODE_PHI: fputs("phi", out); break;
    case NODE_OPERATE: fputs(operation_table[node->operation].name, out); break;
    case NODE_LOAD: fprintf(out, "load @%s", ir->globals.items[node->index].name); break;
    case NODE_STORE: fprintf(out, "store @%s", ir->globals.items[node->index].name); break;
    case NODE_CALL: fprintf(out, "call %s", ir->functions.items[node->index]->name); break;
    case NODE_SNAPSHOT: dump_snapshot(graph, node, out); return false;
    case NODE_GUARD: dump_guard(node, out); return false;
    case NODE_HOTNESS: fprintf(out, "hotness %u", node->index); break;
    case NODE_JUMP: fputs("jump", out); break;
    case NODE_BRANCH: fputs("branch", out); break;
    case NODE_RETURN: fputs("return", out); break;
    case NODE_EXIT: fputs("exit", out); break;
    }
    return true;
}

void graph_dump_node(const Graph *graph, const Node *node, FILE *out) {
    fputs("    ", out);
    if (node->storage != STORAGE_VOID || node->kind == NODE_SNAPSHOT || node->rematerialised) {
        dump_value(node, out);
        if (node->storage != STORAGE_VOID)
            fprintf(out, ": %s", storage_name(node->storage));
        fputs(node->rematerialised ? " = rematerialised " : " = ", out);
    }
    if (dump_mnemonic(graph, node, out))
        dump_inputs(node, out);
    for (size_t edge = 0;
         node->block && node == node->block->last && edge < block_successor_count(node->block); edge++)
        dump_block_name(node->block->successors[edge], edge || node->input_count ? ", " : " ", out);
    fputc('\n', out);
}

void graph_dump(const Graph *graph, FILE *out) {
    const char *name = graph->ir->functions.items[graph->unit.function]->name;
    if (graph->unit.loop == WHOLE_FUNCTION)
        fprintf(out, "function %s\n", name);
    else
        fprintf(out, "loop %s+%u\n", name, graph->unit.loop);
    FOR_EACH(block, graph->blocks) {
        dump_block_name(block, "", out);
        fputs(block->vectorise ? ": vector loop\n" : ":\n", out);
        FOR_EACH_NODE_OF(node, block)
            graph_dump_node(graph, node, out);
    }
    fputc('\n', out);
}
