/* Runs functions that know nothing of groups inside a grouped verb. */
#include "core/group/index.h"
#include "core/group/named.h"
#include "core/group/order.h"
#include "core/group/relabel.h"
#include "core/lang/arguments/select.h"
#include "core/lang/eval/evaluate.h"
#include "core/table/concat.h"
#include "core/table/take.h"

const dy_column *dy_spread(dy_context *cx, const dy_frame *frame, const dy_value *value) {
    value = dy_pad_picked(cx, frame, value);
    if (!value)
        return NULL;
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

const dy_value *dy_share_with_groups(dy_context *cx, const dy_frame *frame, const dy_node *node,
                                     const dy_value *value) {
    const dy_groups *groups = frame->groups;
    if (!groups || !value || !value->column || value->column->length == 1 ||
        dy_reads_rows(frame, node) ||
        (value->column->length == groups->rows && dy_names_data(frame, node)))
        return value;
    dy_value *shared =
        dy_value_of_column(cx, dy_column_repeat(cx, value->column, 1, groups->count));
    int32_t *numbers = dy_rows_in_turn(cx, groups->count);
    if (!shared || !numbers)
        return NULL;
    const dy_column *ids = dy_column_wrap(cx, DY_INTEGER, DY_INT32, groups->count, numbers);
    if (!ids)
        return NULL;
    shared->per_group = true;
    shared->owners = dy_retain(dy_column_repeat(cx, ids, value->column->length, 1));
    return shared->owners ? shared : NULL;
}

static bool value_varies(const dy_value *value, size_t rows) {
    if (value->column)
        return value->per_group || value->column->length == rows;
    if (value->table)
        return value->per_group || value->table->rows == rows;
    for (size_t i = 0; i < value->count; i++)
        if (value_varies(value->items[i], rows))
            return true;
    return false;
}

bool dy_argument_varies(const dy_call *call, const dy_argument *argument) {
    size_t rows = call->frame->groups->rows;
    if (!value_varies(argument->value, rows))
        return false;
    if (argument->value->per_group)
        return true;
    if (argument->node) {
        /* BY() and across() pass the data as a value, and split what goes with it, such as weights.
         */
        bool applied = !call->arguments[0].node;
        return dy_reads_rows(call->frame, argument->node) ||
               (applied && dy_names_data(call->frame, argument->node));
    }
    /* Of values that were passed to a table of one row, only the first is the data. */
    return rows != 1 || argument == call->arguments;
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
    dy_call *plain = dy_failed(call->cx) ? NULL : dy_call_with_values(call, &frame, values);
    const dy_value *value = plain ? call->function->run(plain) : NULL;
    return dy_failed(call->cx) ? NULL : value;
}

static size_t group_size(const dy_group_members *members, size_t group) {
    return (size_t)(members->starts[group + 1] - members->starts[group]);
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
    size_t count = group_size(members, group);
    if (!value_varies(value, groups->rows))
        return value;
    if (value->per_group && value->table) {
        const dy_table *row = dy_table_take(cx, value->table, &(int32_t){(int32_t)group}, 1);
        return row && value->type == &dy_rows_result ? dy_row_value(cx, row)
                                                     : dy_value_of_table(cx, row);
    }
    if (value->per_group) {
        size_t start = value->owners ? first_owned(value->owners, group) : group;
        size_t end = value->owners ? first_owned(value->owners, group + 1) : group + 1;
        const dy_column *names = value->owners ? value->names : NULL;
        return dy_value_of_named(cx, dy_column_slice(cx, value->column, start, end - start),
                                 dy_column_slice(cx, names, start, end - start));
    }
    if (value->column)
        return dy_value_of_column(cx, dy_column_take(cx, value->column, rows, count));
    if (value->table)
        return dy_value_of_table(cx, dy_table_take(cx, value->table, rows, count));
    const dy_value **items = dy_alloc(cx, value->count, sizeof *items);
    if (!items)
        return NULL;
    for (size_t i = 0; i < value->count; i++)
        items[i] = dy_group_part(cx, value->items[i], groups, members, group);
    return dy_value_of_list(cx, items, value->count, value->names);
}

/* Either a call whose arguments are evaluated for all groups, or code that is not evaluated yet. */
typedef struct {
    dy_context *cx;
    const dy_frame *frame;
    const char *name; /* of the function, for errors */
    dy_group_members members;

    dy_call *call;
    const bool *varies; /* by argument */

    const dy_node *node;
    const dy_table *columns; /* those that the code names */
    bool indexed;            /* whether the last group's result had a panel index */
} each_group;

/* A function of the user's may take lags, so its share of a panel is a panel. */
static const dy_value *argument_part(const each_group *job, const dy_value *value, size_t group) {
    const dy_group_members *members = &job->members;
    const dy_value *part = dy_group_part(job->cx, value, job->frame->groups, members, group);
    if (!part || !job->call->function->code || !value->index || value->per_group)
        return part;
    const dy_index *index = dy_index_take(
        job->cx, value->index, members->rows + members->starts[group], group_size(members, group));
    return index ? dy_indexed_value(job->cx, part->column, index) : NULL;
}

/* Runs the call on the group's share of its arguments. */
static const dy_value *run_on_part(const each_group *job, size_t group) {
    const dy_call *call = job->call;
    const dy_value **values = dy_alloc(job->cx, call->count, sizeof *values);
    if (!values)
        return NULL;
    for (size_t i = 0; i < call->count; i++) {
        values[i] = call->arguments[i].value;
        if (job->varies[i])
            values[i] = argument_part(job, values[i], group);
    }
    return run_on(call, values);
}

/* One of the groups, as the only group of its own rows. */
static const dy_groups *lone_group(dy_context *cx, const dy_groups *groups, size_t group,
                                   size_t rows) {
    const dy_column *zero = dy_column_of_integers(cx, DY_INTEGER, &(int64_t){0}, 1);
    const dy_table *keys = dy_table_take(cx, groups->keys, &(int32_t){(int32_t)group}, 1);
    return dy_groups_of(cx, dy_column_repeat(cx, zero, rows, 1), keys, groups->order);
}

/* The workspace as one group sees it: of a statistic that a block has named, only its own value. */
static dy_workspace *own_locals(const each_group *job, size_t group) {
    dy_workspace *all = job->frame->workspace;
    if (!job->frame->has_locals)
        return all;
    dy_workspace *own = dy_workspace_local(job->cx, all);
    if (own)
        own->outer = all;
    for (size_t i = 0; own && i < all->count; i++)
        if (all->values[i]->per_group &&
            !dy_workspace_set(
                job->cx, own, dy_workspace_name(all, i),
                dy_group_part(job->cx, all->values[i], job->frame->groups, &job->members, group)))
            return NULL;
    return own;
}

/* Evaluates the code on the group's rows alone. */
static const dy_value *evaluate_within(const each_group *job, size_t group) {
    dy_context *cx = job->cx;
    const dy_frame *outer = job->frame;
    size_t count = group_size(&job->members, group);
    const int32_t *rows = job->members.rows + job->members.starts[group];
    dy_table *data = dy_table_take(cx, job->columns, rows, count);
    if (data && outer->data->roles.index)
        dy_table_set_index(data, dy_index_take(cx, outer->data->roles.index, rows, count));
    dy_frame frame = {.workspace = own_locals(job, group),
                      .data = data,
                      .groups = lone_group(cx, outer->groups, group, count),
                      .parent = outer,
                      .in_function = outer->in_function,
                      .alone = true,
                      .group = group};
    return dy_evaluate(cx, &frame, job->node);
}

/* A function that could sweep its result over the rows, but is not asked to. */
static bool is_statistic(dy_call *call) {
    return call && call->function->sweep && !dy_arg_given(call, call->function->sweep);
}

static const dy_value *group_result(const each_group *job, size_t group) {
    if (!dy_proceed(job->cx))
        return NULL;
    return job->call ? run_on_part(job, group) : evaluate_within(job, group);
}

static const dy_value *group_values(const each_group *job, const dy_value *result) {
    dy_context *cx = job->cx;
    if (!result)
        return NULL;
    if (result->kind != DY_VALUE_COLUMN)
        return dy_fail_null(cx, "%s() gives %s for each group, where values are needed", job->name,
                            dy_value_describe(result));
    /* fsum(na_rm(x)) is empty where x is all missing, and the group must not vanish for that. */
    if (result->column->length == 0 && is_statistic(job->call))
        return dy_value_of_column(cx, dy_column_of_missing(cx, result->column, 1));
    return result;
}

/* `stacked` has a value for each row, one group after another. */
static const dy_value *in_row_order(dy_context *cx, const dy_column *stacked,
                                    const dy_group_members *members) {
    int32_t *places = dy_alloc(cx, stacked->length, sizeof *places);
    if (!places)
        return NULL;
    for (size_t i = 0; i < stacked->length; i++)
        places[members->rows[i]] = (int32_t)i;
    return dy_value_of_column(cx, dy_column_take(cx, stacked, places, stacked->length));
}

static const dy_column *owners_of(dy_context *cx, const dy_column *const *parts, size_t count,
                                  size_t length) {
    dy_column *owners = dy_column_new(cx, DY_INTEGER, DY_INT32, length);
    if (!owners)
        return NULL;
    int32_t *next = owners->data;
    for (size_t group = 0; group < count; group++)
        for (size_t i = 0; i < parts[group]->length; i++)
            *next++ = (int32_t)group;
    return owners;
}

/* As c(low = min(x), high = max(x)) has. NULL, without an error, unless every group has names. */
static const dy_column *stacked_names(dy_context *cx, const dy_column *const *names, size_t count) {
    for (size_t group = 0; group < count; group++)
        if (!names[group])
            return NULL;
    return dy_column_concat(cx, names, count);
}

/* One value from each group is a statistic, one for each of its rows a transformation. */
static const dy_value *combine(dy_context *cx, const dy_column *const *parts,
                               const dy_column *const *names, size_t count,
                               const dy_group_members *members) {
    bool single = true, by_row = true;
    for (size_t group = 0; group < count; group++) {
        single = single && parts[group]->length == 1;
        by_row = by_row && parts[group]->length == group_size(members, group);
    }
    const dy_column *stacked = dy_column_concat(cx, parts, count);
    /* A label that one group has lost must not come back from another. */
    for (size_t group = 0; group < count; group++)
        stacked = dy_drop_unshared_labels(cx, stacked, parts[group]);
    if (!stacked)
        return NULL;
    if (by_row && !single)
        return in_row_order(cx, stacked, members);
    dy_value *value = dy_value_of_column(cx, stacked);
    if (!value)
        return NULL;
    value->per_group = true;
    if (!single) {
        value->owners = dy_retain(owners_of(cx, parts, count, stacked->length));
        value->names = dy_retain(stacked_names(cx, names, count));
    }
    return dy_failed(cx) ? NULL : value;
}

static const dy_value *run_groups(each_group *job) {
    dy_context *cx = job->cx;
    const dy_groups *groups = job->frame->groups;
    const dy_column **parts = dy_alloc(cx, groups->count, sizeof *parts);
    const dy_column **names = dy_alloc(cx, groups->count, sizeof *names);
    if (!parts || !names || !dy_list_members(cx, groups, &job->members))
        return NULL;
    for (size_t group = 0; group < groups->count; group++) {
        dy_scope scope = dy_scope_open(cx);
        const dy_value *result = group_result(job, group);
        if (result && job->frame->alone && (!result->column || result->names))
            return dy_scope_return(cx, scope, result);
        job->indexed = result && result->index;
        result = dy_scope_return(cx, scope, group_values(job, result));
        if (!result)
            return NULL;
        parts[group] = result->column;
        names[group] = result->names;
        if (!cx->owns_progress)
            dy_progress(cx, group, groups->count);
    }
    return combine(cx, parts, names, groups->count, &job->members);
}

const dy_value *dy_run_each_group(dy_call *call) {
    bool *varies = dy_alloc(call->cx, call->count, sizeof *varies);
    const dy_value **values = dy_alloc(call->cx, call->count, sizeof *values);
    if (!varies || !values || !evaluate_arguments(call))
        return NULL;
    bool any_varies = false;
    for (size_t i = 0; i < call->count; i++) {
        values[i] = call->arguments[i].value;
        varies[i] = dy_argument_varies(call, &call->arguments[i]);
        any_varies = any_varies || varies[i];
    }
    if (!any_varies)
        return run_on(call, values);
    return run_groups(
        &(each_group){call->cx, call->frame, call->function->name, .call = call, .varies = varies});
}

/* Data from outside the table, such as other$x, goes by row too if it has a value for each. */
static bool goes_by_row(const dy_call *call, const dy_argument *argument) {
    if (dy_argument_varies(call, argument))
        return true;
    return argument->node && !dy_has_word(call->function->searched, argument->parameter) &&
           value_varies(argument->value, call->frame->groups->rows) &&
           dy_names_data(call->frame, argument->node);
}

const dy_value *dy_pair_each_group(dy_call *call) {
    if (!evaluate_arguments(call))
        return NULL;
    bool by_row = false;
    for (size_t i = 0; i < call->count; i++)
        by_row = by_row ||
                 (!call->arguments[i].value->per_group && goes_by_row(call, &call->arguments[i]));
    for (size_t i = 0; by_row && i < call->count; i++) {
        dy_argument *argument = &call->arguments[i];
        if (!dy_has_word(call->function->searched, argument->parameter))
            argument->value = dy_pad_picked(call->cx, call->frame, argument->value);
    }
    return dy_failed(call->cx) ? NULL : dy_run_each_group(call);
}

static const dy_value *run_by_row(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_value **values = dy_alloc(cx, call->count, sizeof *values);
    if (!values || !evaluate_arguments(call))
        return NULL;
    bool per_group = false, per_row = false;
    for (size_t i = 0; i < call->count; i++) {
        values[i] = call->arguments[i].value;
        if (values[i]->per_group)
            per_group = true;
        else if (goes_by_row(call, &call->arguments[i]))
            per_row = true;
    }
    for (size_t i = 0; i < call->count; i++)
        if (values[i]->per_group)
            values[i] = dy_value_of_column(cx, per_row ? dy_spread(cx, call->frame, values[i])
                                                       : values[i]->column);
    const dy_value *result = run_on(call, values);
    if (!result || !per_group || per_row || (!result->column && !result->table))
        return result;
    dy_value *marked = result->table ? dy_value_of_table(cx, result->table)
                                     : dy_value_of_column(cx, result->column);
    size_t length = result->table ? result->table->rows : result->column->length;
    if (marked)
        marked->per_group = length == call->frame->groups->count;
    return marked;
}

const dy_value *dy_evaluate_each_group(dy_context *cx, const dy_frame *frame, const dy_node *node) {
    const dy_selection *named = dy_columns_named_in(cx, frame->data, node);
    each_group job = {cx, frame, node->name, .node = node,
                      .columns = named ? dy_table_select(cx, frame->data, named) : NULL};
    const dy_value *value = dy_failed(cx) ? NULL : run_groups(&job);
    if (!value || value->per_group)
        return value;
    /* It is one more column of the verb's rows, unless the code took its index away. Functions that
     * know nothing of groups pass none on, so their results do not show that. */
    const dy_function *function = dy_function_called(node);
    bool indexed = job.indexed || !function || function->mode == DY_CALL_ONCE;
    return dy_indexed_value(cx, value->column, indexed ? frame->data->roles.index : NULL);
}

const dy_value *dy_run_grouped(dy_call *call) {
    dy_call_mode mode = dy_plan_call(call);
    if (dy_failed(call->cx))
        return NULL;
    if (mode == DY_CALL_EACH_GROUP)
        return call->function->mode == DY_CALL_BY_ROW ? dy_pair_each_group(call)
                                                      : dy_run_each_group(call);
    return mode == DY_CALL_BY_ROW ? run_by_row(call) : call->function->run(call);
}
