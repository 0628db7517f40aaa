/* BY and dapply: any function, by groups, columns or rows. */
#include "core/lang/eval/evaluate.h"
#include "core/lang/functions/columnwise.h"
#include "core/lang/functions/results.h"
#include "core/lang/functions/topics.h"
#include "core/table/concat.h"
#include "core/table/take.h"

enum { AS_LIST = 2, AS_MATRIX }; /* among the choices of `return` */

typedef struct {
    dy_call *call;
    const dy_function *function;
    dy_argument *arguments; /* a place for the data, then `...` */
    const dy_groups *groups;
} application;

/* Further arguments may use the columns of `table`, if there is one. */
static bool open_application(dy_call *call, const dy_table *table, application *job) {
    *job = (application){.call = call, .function = dy_arg_function(call, "FUN")};
    job->arguments = dy_arg_forwarded(call, table);
    return job->function && job->arguments;
}

static const dy_value *apply(const application *job, const dy_column *column, const char *name) {
    dy_context *cx = job->call->cx;
    job->arguments[0] = (dy_argument){.value = dy_value_of_column(cx, column)};
    const dy_value *value =
        dy_apply(job->call, job->function, job->groups, job->arguments, job->call->dot_count + 1);
    if (value && !value->column)
        value = dy_fail_null(cx, "%s() gives %s, where values are needed", job->function->name,
                             dy_value_describe(value));
    if (value && job->groups && !value->per_group && value->column->length != job->groups->rows)
        value = dy_fail_null(cx, "%s() gives values neither for each group nor for each row",
                             job->function->name);
    if (!value && name && cx->error.status == DY_INVALID)
        dy_prefix_error(cx, "column `%s`", name);
    return value;
}

/* How many values every group has, which must be the same number. */
static size_t common_count(const application *job, const dy_value *value) {
    size_t length = value->column->length;
    size_t each = length / dy_max_size(1, job->groups->count);
    bool even = each * job->groups->count == length;
    for (size_t i = 0; even && value->owners && i < length; i++)
        even = (size_t)dy_get_integer(value->owners, i) == i / each;
    if (!even)
        dy_set_error(job->call->cx, DY_INVALID, "%s() does not give equally many values each time",
                     job->function->name);
    return even ? each : 0;
}

/* A column for each of the values that a group has, named by the function or else by number. */
static bool add_wide(const application *job, const dy_value *value, const char *prefix,
                     const char *unnamed, dy_table *table) {
    dy_context *cx = job->call->cx;
    size_t each = common_count(job, value);
    int32_t *rows = dy_alloc(cx, table->rows, sizeof *rows);
    for (size_t k = 0; rows && k < each; k++) {
        for (size_t g = 0; g < table->rows; g++)
            rows[g] = (int32_t)(g * each + k);
        const char *own = dy_value_name(value, k);
        const char *name = own ? dy_format(cx, "%s%s", prefix, own)
                               : dy_format(cx, "%s%s%zu", prefix, unnamed, k + 1);
        if (!name || !dy_table_add_unique(cx, table, name,
                                          dy_column_take(cx, value->column, rows, table->rows)))
            return false;
    }
    return !dy_failed(cx);
}

static const dy_value *apply_by_group(const application *job, const dy_column *column,
                                      const char *name) {
    const dy_value *value = apply(job, column, name);
    if (!value || value->per_group)
        return value;
    bool in_place = dy_arg_flag(job->call, "reorder") && !dy_arg_flag(job->call, "expand.wide");
    return in_place ? value : dy_group_by_group(job->call->cx, value->column, job->groups);
}

/* The group's name, and the function's own after it; NULL, without an error, if there are none. */
static const dy_column *result_names(const application *job, const dy_value *value, bool wide) {
    dy_context *cx = job->call->cx;
    if (!dy_arg_flag(job->call, "use.g.names") || !value || !value->per_group ||
        (value->owners && !wide && !value->names))
        return NULL;
    const dy_column *groups = dy_group_names(cx, job->groups);
    if (!groups || wide || !value->owners)
        return groups;
    const char **names = dy_alloc(cx, value->column->length, sizeof *names);
    for (size_t i = 0; names && i < value->column->length; i++) {
        const char *group =
            dy_get_text(groups, (size_t)dy_get_integer(value->owners, i), NULL).data;
        names[i] = dy_format(cx, "%s.%s", group ? group : "NA", dy_value_name(value, i));
    }
    return dy_failed(cx) ? NULL : dy_column_of_strings(cx, names, value->column->length);
}

static const dy_value *table_value(dy_context *cx, const char *title, const dy_column *names,
                                   const dy_table *table) {
    if (!table || dy_failed(cx))
        return NULL;
    return names ? dy_matrix_value(cx, title, names, table) : dy_value_of_table(cx, table);
}

static const dy_value *column_by_group(const application *job, const dy_column *column) {
    dy_context *cx = job->call->cx;
    const dy_value *value = apply_by_group(job, column, NULL);
    bool wide = value && value->owners && dy_arg_flag(job->call, "expand.wide");
    const dy_column *names = result_names(job, value, wide);
    if (!value || dy_failed(cx))
        return NULL;
    if (!wide)
        return names ? dy_value_of_named(cx, value->column, names)
                     : dy_value_of_column(cx, value->column);
    dy_table *table = dy_table_new(cx, job->groups->count);
    return table && add_wide(job, value, "", "V", table) ? table_value(cx, "group", names, table)
                                                         : NULL;
}

/* An empty table with as many rows as the results have, after a grouped table's keys. */
static dy_table *start_table(const application *job, const dy_columnwise *plan,
                             const dy_value *first, bool wide) {
    dy_context *cx = job->call->cx;
    if (first && !first->per_group)
        return plan->result;
    const dy_column *owners = first && !wide ? first->owners : NULL;
    if (dy_arg_flag(job->call, "keep.group_vars") &&
        dy_arg_choice(job->call, "return") != AS_MATRIX)
        return dy_keys_at(cx, job->groups, owners);
    return dy_table_new(cx, owners ? owners->length : job->groups->count);
}

static const dy_value *table_by_group(const application *job, const dy_columnwise *plan) {
    dy_context *cx = job->call->cx;
    bool wide = dy_arg_flag(job->call, "expand.wide");
    const dy_value *first = NULL;
    dy_table *table = plan->columns->count == 0 ? start_table(job, plan, NULL, wide) : NULL;
    for (size_t i = 0; i < plan->columns->count; i++) {
        size_t position = plan->columns->positions[i];
        const char *name = dy_table_name(plan->table, position);
        const dy_value *value = apply_by_group(job, plan->table->columns[position], name);
        if (!value)
            return NULL;
        if (i == 0) {
            first = value;
            table = start_table(job, plan, first, wide);
        }
        const char *prefix = dy_format(cx, "%s.", name);
        if (!table || !prefix)
            return NULL;
        bool added = wide && value->owners ? add_wide(job, value, prefix, "V", table)
                                           : dy_table_add_unique(cx, table, name, value->column);
        if (!added)
            return NULL;
    }
    const dy_table *keys = job->groups->keys;
    return table_value(cx, keys->count == 1 ? dy_table_name(keys, 0) : "group",
                       result_names(job, first, wide), table);
}

static const dy_groups *arg_sorted_groups(dy_call *call, size_t rows) {
    if (!dy_arg_given(call, "g"))
        return dy_arg_error(call, "g", "needs something to group by");
    return dy_arg_ordered_groups(
        call, "g", rows, dy_arg_flag(call, "sort") ? DY_GROUPS_SORTED : DY_GROUPS_FIRST_SEEN);
}

/* The function's result, of whatever kind, for each group. */
static const dy_value *list_by_group(const application *job, const dy_column *column) {
    dy_context *cx = job->call->cx;
    const dy_groups *groups = job->groups;
    size_t count = job->call->dot_count + 1;
    dy_group_members members;
    const dy_value **items = dy_alloc(cx, groups->count, sizeof *items);
    dy_argument *parts = dy_alloc(cx, count, sizeof *parts);
    job->arguments[0] = (dy_argument){.value = dy_value_of_column(cx, column)};
    if (dy_failed(cx) || !dy_list_members(cx, groups, &members))
        return NULL;
    for (size_t group = 0; group < groups->count; group++) {
        dy_scope scope = dy_scope_open(cx);
        for (size_t i = 0; i < count; i++)
            parts[i] = (dy_argument){
                .name = job->arguments[i].name,
                .value = dy_group_part(cx, job->arguments[i].value, groups, &members, group)};
        items[group] =
            dy_scope_return(cx, scope, dy_apply(job->call, job->function, NULL, parts, count));
        if (!items[group])
            return NULL;
    }
    bool named = dy_arg_flag(job->call, "use.g.names");
    return dy_value_of_list(cx, items, groups->count, named ? dy_group_names(cx, groups) : NULL);
}

static const dy_value *lists_by_group(const application *job, const dy_table *table) {
    dy_context *cx = job->call->cx;
    const dy_value **items = dy_alloc(cx, table->count, sizeof *items);
    if (!items)
        return NULL;
    for (size_t i = 0; i < table->count; i++)
        items[i] = dy_arg_flag(job->call, "expand.wide") ? column_by_group(job, table->columns[i])
                                                         : list_by_group(job, table->columns[i]);
    return dy_value_of_list(cx, items, table->count, dy_column_of_pool(cx, DY_TEXT, table->names));
}

static const dy_value *run_by(dy_call *call) {
    const dy_value *x = dy_arg(call, "x");
    const dy_table *table = x && !x->column ? dy_arg_values(call, "x") : NULL;
    application job;
    bool as_list = dy_arg_choice(call, "return") == AS_LIST;
    if (!x || !open_application(call, table, &job))
        return NULL;
    if (!table) {
        const dy_column *column = dy_arg_column(call, "x");
        job.groups = column ? arg_sorted_groups(call, column->length) : NULL;
        if (!job.groups)
            return NULL;
        return as_list ? list_by_group(&job, column) : column_by_group(&job, column);
    }
    dy_columnwise plan = {.table = table, .ignore_index = true};
    if (dy_has_parameter(call, "g")) {
        plan.groups = arg_sorted_groups(call, table->rows);
        plan.columns = dy_selection_others(call->cx, NULL, table->count);
        plan.result = dy_table_like(call->cx, table);
    } else {
        dy_columnwise_open(call, table, NULL, &plan);
    }
    job.groups = plan.groups;
    if (dy_failed(call->cx))
        return NULL;
    if (!as_list)
        return table_by_group(&job, &plan);
    table = dy_table_select(call->cx, table, plan.columns);
    return table ? lists_by_group(&job, table) : NULL;
}

static const dy_value *apply_to_columns(const application *job, const dy_table *table) {
    dy_context *cx = job->call->cx;
    dy_table *result = table->count == 0 ? dy_table_like(cx, table) : NULL;
    const dy_column *names = NULL;
    for (size_t i = 0; i < table->count; i++) {
        const dy_value *value = apply(job, table->columns[i], dy_table_name(table, i));
        if (!value)
            return NULL;
        if (i == 0) {
            size_t rows = value->column->length;
            result = rows == table->rows ? dy_table_like(cx, table) : dy_table_new(cx, rows);
            names = value->names;
        }
        if (!result || !dy_table_add(cx, result, dy_table_name(table, i), value->column))
            return NULL;
    }
    if (result && result->rows == 1 && dy_arg_flag(job->call, "drop"))
        return dy_row_value(cx, result);
    return table_value(cx, "name", names, result);
}

/* The columns are put end to end, and each row of the table becomes a group. */
static const dy_value *apply_to_rows(application *job, const dy_table *table) {
    dy_context *cx = job->call->cx;
    if (table->count == 0)
        return dy_arg_error(job->call, "X", "has no columns");
    dy_column *all = dy_column_concat(cx, table->columns, table->count);
    const dy_column *numbers = all ? dy_column_counting(cx, table->rows) : NULL;
    if (!numbers || !dy_column_set_label(cx, all, NULL))
        return NULL;

    const dy_column *rows = dy_column_repeat(cx, numbers, 1, table->count);
    job->groups = rows ? dy_group_column(cx, rows, DY_GROUPS_SORTED) : NULL;
    const dy_value *value = job->groups ? apply(job, all, NULL) : NULL;
    dy_table *result = value ? dy_table_like(cx, table) : NULL;
    if (!result)
        return NULL;
    if (value->per_group && !value->owners && dy_arg_flag(job->call, "drop"))
        return dy_value_of_column(cx, value->column);
    if (value->per_group)
        add_wide(job, value, "", job->function->name, result);
    for (size_t i = 0; !value->per_group && i < table->count; i++)
        dy_table_add(cx, result, dy_table_name(table, i),
                     dy_column_slice(cx, value->column, i * table->rows, table->rows));
    return table_value(cx, NULL, NULL, result);
}

static const dy_value *run_dapply(dy_call *call) {
    const dy_table *table = dy_arg_values(call, "X");
    bool by_row = dy_arg_integer(call, "MARGIN", 1, 2) == 1;
    dy_arg_choice(call, "return"); /* a matrix is a table too */
    application job;
    if (!table || !open_application(call, table, &job))
        return NULL;
    return by_row ? apply_to_rows(&job, table) : apply_to_columns(&job, table);
}

#define RETURN ", return = c(\"same\", \"vector\", \"list\", \"matrix\", \"data.frame\")"
#define OPTIONS "reorder = TRUE, expand.wide = FALSE, parallel = FALSE, mc.cores = 1"

const dy_function dy_apply_functions[] = {
    {"BY", NULL, "x, g, FUN, ..., use.g.names = TRUE, sort = option, " OPTIONS RETURN,
     .grouped_parameters =
         "x, FUN, ..., keep.group_vars = TRUE, use.g.names = FALSE, " OPTIONS RETURN,
     .inert = "parallel mc.cores",
     .help = "Applies any function to each group of a column, or of every column of a table.",
     .example = "BY(wlddev$LIFEEX, wlddev$income, fquantile, expand.wide = TRUE)", .run = run_by,
     .mode = DY_CALL_ONCE, .groups_itself = true},
    {"dapply", NULL,
     "X, FUN, ..., MARGIN = 2, parallel = FALSE, mc.cores = 1, "
     "return = c(\"same\", \"matrix\", \"data.frame\"), drop = TRUE",
     .inert = "parallel mc.cores return",
     .help = "Applies any function to each column of a table, or with `MARGIN = 1` to each row.",
     .example = "dapply(fselect(wlddev, PCGDP:POP), fquantile)", .run = run_dapply,
     .mode = DY_CALL_ONCE, .verb = true},
    {0},
};
