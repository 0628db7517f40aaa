/* The columns of a table and the items of a list, as `$` and `[[` give them. */
#include "core/lang/eval/evaluate.h"
#include "core/summary/model/items.h"

const dy_value *dy_member_at(dy_context *cx, const dy_value *owner, size_t position) {
    if (owner->kind == DY_VALUE_LIST)
        return dy_hold(cx, owner->items[position]);
    if (!owner->per_group)
        return dy_column_value(cx, owner->table, position);
    dy_value *value = dy_value_of_column(cx, owner->table->columns[position]);
    if (value)
        value->per_group = true;
    return value;
}

size_t dy_member_position(const dy_value *owner, const char *name) {
    if (owner->kind == DY_VALUE_TABLE)
        return dy_table_find(owner->table, name);
    for (size_t i = 0; i < owner->count; i++)
        if (dy_value_name(owner, i) && strcmp(dy_value_name(owner, i), name) == 0)
            return i;
    return DY_NO_COLUMN;
}

const dy_value *dy_member(dy_context *cx, const dy_value *owner, const char *name) {
    if (owner->kind != DY_VALUE_TABLE && owner->kind != DY_VALUE_LIST)
        return dy_fail_null(cx, "`$` needs a table or a list, not %s", dy_value_describe(owner));
    /* A model is the table of its terms, and has R's parts besides. */
    const dy_value *parts = dy_model_items(cx, owner);
    if (parts && dy_member_position(parts, name) != DY_NO_COLUMN)
        owner = parts;
    size_t position = owner->kind == DY_VALUE_TABLE ? dy_table_require(cx, owner->table, name)
                                                    : dy_member_position(owner, name);
    if (position != DY_NO_COLUMN)
        return dy_member_at(cx, owner, position);
    dy_nearest nearest = {.wanted = name};
    for (size_t i = 0; i < owner->count; i++)
        if (dy_value_name(owner, i))
            dy_nearest_offer(&nearest, dy_value_name(owner, i));
    return dy_fail_null(cx, "the list has no item `%s`%s", name, dy_nearest_hint(cx, &nearest));
}

/* A column has no members, so in pay$pay the first is the table, even among its own columns. */
static const dy_value *evaluate_owner(dy_context *cx, const dy_frame *frame, const dy_node *node) {
    const dy_value *held =
        dy_node_is_name(node) ? dy_workspace_get(frame->workspace, node->name) : NULL;
    return held ? dy_hold(cx, held) : dy_evaluate(cx, frame, node);
}

const dy_value *dy_evaluate_member(dy_context *cx, const dy_frame *frame, const dy_node *node) {
    const dy_value *owner = evaluate_owner(cx, frame, node->children[0]);
    const dy_node *name = node->children[1];
    if (!owner)
        return NULL;
    if (owner->function && dy_node_is_name(node->children[0]))
        return dy_unknown_name(cx, frame, node->children[0]);
    const dy_value *member = dy_member(cx, owner, name->name);
    if (owner->table)
        dy_place_error(cx, name);
    return member;
}
