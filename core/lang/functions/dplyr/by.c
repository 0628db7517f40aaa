#include "core/lang/functions/dplyr/by.h"

#include "core/lang/arguments/select.h"
#include "core/lang/eval/evaluate.h"

static const char *by_parameter(const dy_call *call) {
    return dy_has_parameter(call, "by") ? "by" : ".by";
}

static const dy_table *with_groups(dy_context *cx, const dy_table *table, const dy_groups *groups) {
    dy_table *copy = dy_failed(cx) ? NULL : dy_table_copy(cx, table);
    if (copy)
        dy_table_set_groups(copy, groups);
    return copy;
}

const dy_table *dy_arg_data_by(dy_call *call) {
    dy_context *cx = call->cx;
    const char *by = by_parameter(call);
    const dy_table *data = dy_arg_table(call, ".data");
    if (!data || !dy_arg_given(call, by))
        return data;
    if (data->roles.groups)
        return dy_arg_error(call, by, "cannot be used on a grouped table; see ungroup()");
    const dy_selection *chosen = dy_select(call, data, dy_find_argument(call, by), 1);
    const dy_table *keys = chosen ? dy_table_select(cx, data, chosen) : NULL;
    if (!keys || keys->count == 0)
        return keys ? data : NULL;
    return with_groups(cx, data, dy_group(cx, keys, DY_GROUPS_FIRST_SEEN));
}

const dy_table *dy_without_by(dy_call *call, const dy_table *table) {
    return table && dy_arg_given(call, by_parameter(call)) ? with_groups(call->cx, table, NULL)
                                                           : table;
}
