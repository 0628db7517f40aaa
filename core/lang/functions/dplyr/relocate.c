#include "core/lang/functions/dplyr/relocate.h"

#include "core/lang/arguments/select.h"
#include "core/lang/eval/evaluate.h"

/* The position that the moved columns go in front of. */
static size_t destination(dy_call *call, const dy_table *table) {
    bool before = dy_arg_given(call, ".before"), after = dy_arg_given(call, ".after");
    if (before && after)
        dy_arg_error(call, ".after", "cannot be given with `.before`");
    if (before == after)
        return 0;
    const dy_selection *marks =
        dy_select(call, table, dy_find_argument(call, before ? ".before" : ".after"), 1);
    size_t place = before && marks && marks->count > 0 ? table->count : 0;
    for (size_t i = 0; marks && i < marks->count; i++)
        if (before ? marks->positions[i] < place : marks->positions[i] >= place)
            place = marks->positions[i] + after;
    return place;
}

const dy_selection *dy_relocation(dy_call *call, const dy_table *table, const dy_selection *moved) {
    dy_context *cx = call->cx;
    size_t place = destination(call, table), next = 0;
    const dy_selection *rest = dy_selection_others(cx, moved, table->count);
    dy_selection *order = dy_selection_new(cx, table->count);
    if (dy_failed(cx))
        return NULL;
    while (next < rest->count && rest->positions[next] < place)
        order->positions[order->count++] = rest->positions[next++];
    for (size_t i = 0; i < moved->count; i++)
        order->positions[order->count++] = moved->positions[i];
    while (next < rest->count)
        order->positions[order->count++] = rest->positions[next++];
    return order;
}
