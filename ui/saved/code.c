#include "ui/saved/code.h"

bool ui_code_uses(const dy_node *node, const char *name) {
    for (size_t i = 0; i < node->count; i++)
        if (ui_code_uses(node->children[i], name))
            return true;
    return dy_node_is_name(node) && strcmp(node->name, name) == 0;
}

const char *ui_code_string(const dy_node *node) {
    return node && node->kind == DY_NODE_CONSTANT ? dy_node_word(node) : NULL;
}
