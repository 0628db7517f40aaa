/* Runs functions that know nothing of groups inside a grouped verb. */
#include "core/lang/evaluate.h"
#include "core/table/convert.h"
#include "core/table/take.h"

const dy_column *dy_spread(dy_context *cx, const dy_frame *frame, const dy_value *value) {
    if (value->owners)
        return dy_fail_null(cx, "this gives several values for each group, where one for each "
                                "group or for each row is needed");
    if (!value->per_group || !frame->groups)
        return value->column;
    return dy_column_lookup(cx, value->column, frame->groups->ids);
}

const dy_value *dy_group_by_group(dy_context *cx, const dy_column *column,
                                  const dy_groups *groups) {
    dy_group_members members;
    if (!dy_list_members(cx, groups, &members))
        return NULL;
    dy_value *value =
        dy_value_of_column(cx, dy_column_take(cx, column, members.rows, groups->rows));
    if (!value)
        return NULL;
    value->per_group = true;
    value->owners = dy_retain(dy_column_take(cx, groups->ids, members.rows, groups->rows));
    return value->owners ? value : NULL;
}

/* Tells a column from a constant that happens to be as long. */
static bool reads_data(const dy_frame *frame, const dy_node *node) {
    if (node->kind == DY_NODE_NAME)
        return dy_frame_knows(frame, node->name);
    bool reads = node->kind == DY_NODE_CALL && node->count == 0;
    for (size_t i = 0; !reads && i < node->count; i++)
        reads = reads_data(frame, node->children[i]);
    return reads;
}

static bool value_varies(const dy_value *value, size_t rows) {
    bool varies = (value->column && (value->per_group || value->column->length == rows)) ||
                  (value->table && value->table->rows == rows);
    for (size_t i = 0; !varies && i < value->count; i++)
        varies = value_varies(value->items[i], rows);
    return varies;
}

bool dy_argument_varies(const dy_call *call, const dy_argument *argument) {
    size_t rows = call->frame->groups->rows;
    if (!value_varies(argument->value, rows))
        return false;
    if (argument->value->per_group)
        return true;
    return argument->node ? reads_data(call->frame, argument->node)
                          : argument == call->arguments || rows != 1;
}

static bool evaluate_arguments(dy_call *call) {
    for (size_t i = 0; i < call->count; i++)
        if (!dy_argument_value(call, &call->arguments[i]))
            return false;
    return true;
}

/* The same call without groups, on other values. */
static const dy_value *run_on(const dy_call *call, const dy_value *const *values) {
    dy_frame frame = {.workspace = call->frame->workspace};
    dy_call plain = *call;
    plain.frame = &frame;
    plain.arguments = dy_alloc(call->cx, 2 * call->count, sizeof *plain.arguments);
    plain.dot_count = 0;
    if (!plain.arguments || dy_failed(call->cx))
        return NULL;
    plain.dots = plain.arguments + call->count;
    for (size_t i = 0; i < call->count; i++) {
        plain.arguments[i] = call->arguments[i];
        plain.arguments[i].value = values[i];
        if (!plain.arguments[i].parameter)
            plain.dots[plain.dot_count++] = plain.arguments[i];
    }
    const dy_value *value = call->function->run(&plain);
    return dy_failed(call->cx) ? NULL : value;
}

/* The first value that belongs to `group` or a later one. */
static size_t first_owned(const dy_column *owners, size_t group) {
    size_t low = 0;
    for (size_t high = owners->length; low < high;) {
        size_t middle = (low + high) / 2;
        if ((size_t)dy_get_integer(owners, middle) < group)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

const dy_value *dy_group_part(dy_context *cx, const dy_value *value, const dy_groups *groups,
                              const dy_group_members *members, size_t group) {
    const int32_t *rows = members->rows + members->starts[group];
    size_t count = (size_t)(members->starts[group + 1] - members->starts[group]);
    if (!value_varies(value, groups->rows))
        return value;
    if (value->per_group) {
        size_t start = value->owners ? first_owned(value->owners, group) : group;
        size_t end = value->owners ? first_owned(value->owners, group + 1) : group + 1;
        return dy_value_of_column(cx, dy_column_slice(cx, value->column, start, end - start));
    }
    if (value->column)
        return dy_value_of_column(cx, dy_column_take(cx, value->column, rows, count));
    if (value->table)
        return dy_value_of_table(cx, dy_table_take(cx, value->table, rows, count));
    const dy_value **items = dy_alloc(cx, value->count, sizeof *items);
    for (size_t i = 0; items && i < value->count; i++)
        if (!(items[i] = dy_group_part(cx, value->items[i], groups, members, group)))
            return NULL;
    return items ? dy_value_of_list(cx, items, value->count, value->names) : NULL;
}

static const dy_column *run_group(const dy_call *call, const bool *varies,
                                  const dy_group_members *members, size_t group) {
    dy_context *cx = call->cx;
    dy_scope scope = dy_scope_open(cx);
    const dy_value **values = dy_alloc(cx, call->count, sizeof *values);
    for (size_t i = 0; values && i < call->count; i++) {
        const dy_value *value = call->arguments[i].value;
        values[i] =
            varies[i] ? dy_group_part(cx, value, call->frame->groups, members, group) : value;
    }
    const dy_value *result = values && dy_proceed(cx) ? run_on(call, values) : NULL;
    if (result && result->kind != DY_VALUE_COLUMN)
        result = dy_fail_null(cx, "%s() gives %s for each group, where values are needed",
                              call->function->name, dy_value_describe(result));
    return dy_scope_return(cx, scope, result ? result->column : NULL);
}

/* One value from each group is a statistic, one for each of its rows a transformation. */
static const dy_value *combine(dy_context *cx, const dy_column *const *parts,
                               const dy_groups *groups, const dy_group_members *members) {
    bool single = true, by_row = true;
    for (size_t group = 0; group < groups->count; group++) {
        single = single && parts[group]->length == 1;
        by_row = by_row && parts[group]->length ==
                               (size_t)(members->starts[group + 1] - members->starts[group]);
    }
    const dy_column *all = dy_column_concat(cx, parts, groups->count);
    if (!all)
        return NULL;
    if (by_row && !single) {
        int32_t *places = dy_alloc(cx, groups->rows, sizeof *places);
        for (size_t i = 0; places && i < groups->rows; i++)
            places[members->rows[i]] = (int32_t)i;
        return places ? dy_value_of_column(cx, dy_column_take(cx, all, places, groups->rows))
                      : NULL;
    }
    dy_value *value = dy_value_of_column(cx, all);
    dy_column *owners = single ? NULL : dy_column_new(cx, DY_INTEGER, DY_INT32, all->length);
    if (dy_failed(cx) || !value)
        return NULL;
    for (size_t group = 0, at = 0; owners && group < groups->count; group++)
        for (size_t end = at + parts[group]->length; at < end; at++)
            ((int32_t *)owners->data)[at] = (int32_t)group;
    value->per_group = true;
    value->owners = dy_retain(owners);
    return value;
}

const dy_value *dy_run_each_group(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_groups *groups = call->frame->groups;
    bool *varies = dy_alloc(cx, call->count, sizeof *varies), any = false;
    const dy_value **values = dy_alloc(cx, call->count, sizeof *values);
    if (!varies || !values || !evaluate_arguments(call))
        return NULL;
    for (size_t i = 0; i < call->count; i++) {
        values[i] = call->arguments[i].value;
        varies[i] = dy_argument_varies(call, &call->arguments[i]);
        any = any || varies[i];
    }
    if (!any)
        return run_on(call, values);
    dy_group_members members;
    const dy_column **parts = dy_alloc(cx, groups->count, sizeof *parts);
    if (!parts || !dy_list_members(cx, groups, &members))
        return NULL;
    for (size_t group = 0; group < groups->count; group++) {
        if (!(parts[group] = run_group(call, varies, &members, group)))
            return NULL;
        if (!cx->owns_progress)
            dy_progress(cx, group, groups->count);
    }
    return combine(cx, parts, groups, &members);
}

const dy_value *dy_run_by_row(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_value **values = dy_alloc(cx, call->count, sizeof *values);
    if (!values || !evaluate_arguments(call))
        return NULL;
    bool per_group = false, per_row = false;
    for (const dy_argument *each = call->arguments; each < call->arguments + call->count; each++) {
        if (each->value->owners)
            return dy_run_each_group(call);
        per_group = per_group || each->value->per_group;
        per_row = per_row || (!each->value->per_group && dy_argument_varies(call, each));
    }
    for (size_t i = 0; i < call->count; i++) {
        const dy_value *value = call->arguments[i].value;
        values[i] = !value->per_group
                        ? value
                        : dy_value_of_column(cx, per_row ? dy_spread(cx, call->frame, value)
                                                         : value->column);
    }
    const dy_value *result = run_on(call, values);
    if (!result || !result->column || !per_group || per_row)
        return result;
    dy_value *marked = dy_value_of_column(cx, result->column);
    if (marked)
        marked->per_group = result->column->length == call->frame->groups->count;
    return marked;
}

const dy_value *dy_run_grouped(dy_call *call) {
    switch (call->function->mode) {
    case DY_CALL_EACH_GROUP:
        return dy_run_each_group(call);
    case DY_CALL_BY_ROW:
        return dy_run_by_row(call);
    default:
        return call->function->run(call);
    }
}
