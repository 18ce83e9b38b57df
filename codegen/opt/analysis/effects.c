#include "codegen/opt/analysis/effects.h"

#include "codegen/opt/analysis/program.h"

static const Summary *summary_of(const Graph *graph, const Node *node) {
    return node->kind == NODE_CALL ? &graph->program->summaries[node->index] : NULL;
}

Effects node_effects(const Graph *graph, const Node *node) {
    if (node->kind == NODE_OPERATE)
        return operation_table[node->operation].effects;
    const Summary *summary = summary_of(graph, node);
    return summary ? summary->effects : PURE;
}

bool global_is_fixed(const IrProgram *ir, uint32_t global) {
    const Register *variable = &ir->globals.items[global];
    return variable->storage == STORAGE_ARRAY || variable->is_literal;
}

bool node_reads_global(const Graph *graph, const Node *node, uint32_t global) {
    const Summary *summary = summary_of(graph, node);
    return (node_effects(graph, node) & REENTERS) || (summary && set_has(summary->reads, global));
}

bool node_writes_global(const Graph *graph, const Node *node, uint32_t global) {
    const Summary *summary = summary_of(graph, node);
    return ((node_effects(graph, node) & REENTERS) && !global_is_fixed(graph->ir, global)) ||
           (summary && set_has(summary->writes, global));
}

bool node_consumes(const Node *node, size_t index) {
    if (node->kind == NODE_OPERATE)
        return role_is_owned(operation_table[node->operation].operands[index]);
    return node->kind != NODE_SNAPSHOT && node->kind != NODE_GUARD &&
           storage_is_counted(input(node, index)->storage);
}

bool node_may_run_program(const Graph *graph, const Node *node) {
    return node->kind == NODE_CALL || (node_effects(graph, node) & REENTERS);
}

bool node_may_fail(const Graph *graph, const Node *node) {
    return node_effects(graph, node) & (graph->ir->has_subarrays ? FAILS | LOCATED : FAILS);
}

static bool counts_references(const OperationInfo *info) {
    bool owned = role_is_owned(info->result);
    for (size_t i = 0; i < info->operand_count; i++)
        owned |= role_is_owned(info->operands[i]);
    return owned && !(info->effects & NATIVE);
}

bool node_is_repeatable(const Graph *graph, const Node *node) {
    switch (node->kind) {
    case NODE_OPERATE: {
        Effects effects = node_effects(graph, node);
        return node->rematerialised || (!effects_written(effects) && !(effects & ALLOCATES) &&
                                        !counts_references(&operation_table[node->operation]));
    }
    case NODE_STORE:
    case NODE_CALL:
    case NODE_RETURN:
    case NODE_EXIT: return false;
    case NODE_CONSTANT:
    case NODE_PARAMETER:
    case NODE_PHI:
    case NODE_LOAD:
    case NODE_SNAPSHOT:
    case NODE_GUARD:
    case NODE_HOTNESS:
    case NODE_JUMP:
    case NODE_BRANCH: break;
    }
    return true;
}
