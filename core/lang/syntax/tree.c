#include "core/lang/syntax/tree.h"

#include "core/table/block.h"

const char *dy_node_text(dy_context *cx, const dy_node *node) {
    return dy_copy_text(cx, node->source + node->start, node->end - node->start);
}

void dy_place_error(dy_context *cx, const dy_node *node) {
    if (!node || !dy_failed(cx) || cx->error.line > 0)
        return;
    cx->error.line = node->line;
    cx->error.column = node->column;
}

void dy_unplace_error(dy_context *cx) {
    cx->error.line = cx->error.column = 0;
}

const char *dy_node_name(dy_context *cx, const dy_node *node, const char *fallback) {
    if (!node)
        return fallback;
    if (dy_node_is_call(node, "$") && node->count == 2)
        node = node->children[1];
    return node->kind == DY_NODE_NAME ? node->name : dy_node_text(cx, node);
}

const char *dy_node_word(const dy_node *node) {
    if (dy_node_is_name(node))
        return node->name;
    bool is_string = node && node->constant && node->constant->type == DY_TEXT;
    return is_string ? dy_get_text(node->constant, 0, NULL).data : NULL;
}

const dy_node *dy_node_argument(const dy_node *call, const char *name) {
    for (size_t i = 0; call && i < call->count; i++)
        if (call->children[i]->tag && strcmp(call->children[i]->tag, name) == 0)
            return call->children[i];
    return NULL;
}
