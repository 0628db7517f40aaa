#include "core/lang/arguments/panel.h"

#include "core/group/order.h"
#include "core/lang/eval/evaluate.h"

bool dy_arg_times(dy_call *call, const char *parameter, const dy_table *data, size_t rows,
                  dy_keys *times) {
    if (data) {
        if (dy_arg_keys(call, parameter, data, times) && times->keys && times->used->count == 0)
            times->used = dy_columns_named_in(call->cx, data, dy_arg_node(call, parameter));
        return !dy_failed(call->cx);
    }
    const dy_value *value = dy_arg(call, parameter);
    if (value && value->per_group)
        dy_arg_error(call, parameter, "needs a value for each row, not one for each group");
    if (value && value->column && value->column->length != rows)
        dy_arg_error(call, parameter, "has %zu values, but the data has %zu", value->column->length,
                     rows);
    const dy_table *nothing = dy_failed(call->cx) ? NULL : dy_table_new(call->cx, rows);
    return nothing && dy_arg_keys(call, parameter, nothing, times);
}

const dy_index *dy_choose_panel(dy_call *call, const dy_index *own, const dy_groups *groups,
                                const dy_table *times, size_t rows) {
    bool given = dy_arg_given(call, "g") || dy_arg_given(call, "by");
    bool by_row = dy_arg_choice(call, "shift") == 1;
    if (dy_failed(call->cx))
        return NULL;
    if (own && !given && dy_index_rows(own) == rows) {
        if (!times && !by_row)
            return own;
        groups = own->units;
    }
    return dy_index_over(call->cx, rows, groups, times);
}

const dy_index *dy_arg_series_panel(dy_call *call, const dy_value *x, size_t rows) {
    const dy_groups *groups = dy_arg_groups(call, "g", rows);
    dy_keys times;
    if (dy_failed(call->cx) || !dy_arg_times(call, "t", NULL, rows, &times))
        return NULL;
    return dy_choose_panel(call, x->index, groups, times.keys, rows);
}

const dy_index *dy_arg_index(dy_call *call, const char *parameter) {
    const dy_value *x = dy_arg(call, parameter);
    if (!x || !x->table)
        return x ? x->index : NULL;
    const dy_table *data = call->frame->data;
    const dy_node *node = dy_arg_node(call, parameter);
    const dy_function *maker = dy_function_called(node);
    bool gathered = maker && maker->gathers_columns && data && data->rows == x->table->rows &&
                    dy_reads_rows(call->frame, node);
    return gathered ? data->roles.index : x->table->roles.index;
}

static const dy_groups *crossed(dy_context *cx, const dy_groups *a, const dy_groups *b) {
    if (!a || !b)
        return a ? a : b;
    dy_table *keys = dy_table_of(cx, "a", a->ids);
    return keys && dy_table_add(cx, keys, "b", b->ids) ? dy_group(cx, keys, DY_GROUPS_UNSPECIFIED)
                                                       : NULL;
}

bool dy_arg_course(dy_call *call, const char *parameter, size_t rows, dy_cumulation *course) {
    const dy_value *x = dy_arg(call, parameter);
    const dy_index *index = dy_arg_index(call, parameter);
    if (!x)
        return false;
    const dy_groups *own = x->table ? x->table->roles.groups : NULL;
    *course = (dy_cumulation){.groups = own ? own : dy_verb_groups(call, rows)};
    if (!index || dy_index_rows(index) != rows)
        return true;
    course->groups = crossed(call->cx, course->groups, index->units);
    if (index->periods)
        course->order = dy_order(call->cx, &(dy_sort_key){.column = index->periods}, 1);
    return !dy_failed(call->cx);
}

const dy_column *dy_arg_fill(dy_call *call) {
    const dy_value *fill = dy_arg_given(call, "fill") ? dy_arg(call, "fill") : NULL;
    if (!fill || (fill->column && fill->column->length == 1))
        return fill ? fill->column : NULL;
    return dy_arg_error(call, "fill", "must be a single value, not %s%s", dy_value_describe(fill),
                        fill->index ? "; an indexed table gives the unit and the time itself" : "");
}
