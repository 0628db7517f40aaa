/* collap: aggregating every column by a function that suits its type. */
#include "core/reshape/collap.h"
#include "core/lang/arguments/select.h"
#include "core/lang/eval/evaluate.h"
#include "core/lang/functions/statistics/statistic.h"
#include "core/lang/functions/topics.h"
#include "core/stats/statistic.h"

enum { BY_FORMULA, BY_COLUMNS, BY_GROUPS };
enum { WIDE, LIST, LONG, LONG_REPEATED };

typedef struct {
    const char *name;
    const dy_function *function;
    bool weighted;
} aggregator;

typedef struct {
    dy_call *call;
    const dy_table *table;
    dy_keys keys;
    const dy_groups *groups;
    const dy_column *weights;
    size_t weight_position;
    dy_argument *arguments; /* a place for the data, then `...`, then the weights */
    dy_buffer *parts;       /* of dy_aggregate */
    bool ambiguous;         /* whether names need their function before them */
} aggregation;

/* A name that ends in _uw asks for no weights. */
static bool find_aggregator(dy_call *call, const char *name, aggregator *found) {
    dy_context *cx = call->cx;
    size_t size = name ? strlen(name) : 0;
    bool unweighted = size > 3 && strcmp(name + size - 3, "_uw") == 0;
    const char *stem = name ? name : "NA";
    if (unweighted)
        stem = dy_copy_text(cx, name, size - 3);
    *found =
        (aggregator){name, stem ? dy_function_named(cx, call->frame, stem) : NULL, !unweighted};
    return found->function != NULL;
}

static bool read_aggregator(dy_call *call, dy_argument *argument, aggregator *found) {
    const dy_node *node = argument->node;
    bool bare = node && node->kind == DY_NODE_NAME &&
                (dy_function_find(node->name) || !dy_frame_knows(call->frame, node->name));
    const dy_value *value = bare ? NULL : dy_argument_value(call, argument);
    if (bare) {
        find_aggregator(call, node->name, found);
    } else if (value && value->column && value->column->pool && value->column->length == 1) {
        find_aggregator(call, dy_get_text(value->column, 0, NULL).data, found);
    } else if (value) {
        const dy_function *function = dy_argument_function(call, argument);
        *found = (aggregator){function ? function->name : NULL, function, true};
    }
    dy_place_error(call->cx, node);
    if (argument->name && !argument->parameter)
        found->name = argument->name;
    return !dy_failed(call->cx);
}

/* The items of list(...), still as code where it is spelt out. */
static dy_argument *list_items(dy_call *call, const char *parameter, size_t *count) {
    const dy_node *node = dy_arg_node(call, parameter);
    if (node && (dy_node_is_call(node, "list") || dy_node_is_call(node, "c"))) {
        *count = node->count;
        return dy_node_arguments(call->cx, node);
    }
    const dy_argument *items = dy_arg_list(call, parameter, count);
    dy_argument *copy = items ? dy_alloc(call->cx, *count, sizeof *copy) : NULL;
    return copy ? memcpy(copy, items, *count * sizeof *copy) : NULL;
}

/* A function, a list of them, or their names. */
static const aggregator *arg_aggregators(dy_call *call, const char *parameter, size_t *count) {
    dy_argument *items = dy_find_argument(call, parameter);
    const dy_node *node = items ? items->node : NULL;
    bool spelt_out = node && (dy_node_is_call(node, "list") || dy_node_is_call(node, "c"));
    bool bare = node && node->kind == DY_NODE_NAME && !dy_frame_knows(call->frame, node->name);
    const dy_value *value = spelt_out || bare ? NULL : dy_arg(call, parameter);
    dy_argument usual = {.value = value};
    const dy_column *names = value && value->column && value->column->pool ? value->column : NULL;
    *count = names ? names->length : 1;
    if (spelt_out || (value && value->kind == DY_VALUE_LIST))
        items = list_items(call, parameter, count);
    aggregator *found = dy_failed(call->cx) ? NULL : dy_alloc(call->cx, *count, sizeof *found);
    for (size_t i = 0; found && i < *count; i++)
        if (names ? !find_aggregator(call, dy_get_text(names, i, NULL).data, &found[i])
                  : !read_aggregator(call, items ? &items[i] : &usual, &found[i]))
            return NULL;
    return found;
}

/* `...` goes to every function, but an option such as `ties` is meant only for those that have it.
 */
static bool is_for_other_statistics(const dy_function *statistic, const char *name) {
    if (!name || dy_function_takes(statistic, name))
        return false;
    for (const dy_function *other = dy_statistic_functions; other->name; other++)
        if (dy_function_takes(other, name))
            return true;
    return false;
}

/* `extra` arguments follow the data's place. */
static const dy_table *apply_statistic(const aggregation *job, aggregator by, const dy_table *table,
                                       size_t extra) {
    dy_context *cx = job->call->cx;
    dy_argument *arguments = dy_alloc(cx, extra + 1, sizeof *arguments);
    if (!arguments)
        return NULL;
    size_t count = 0;
    arguments[count++] = (dy_argument){.value = dy_value_of_table(cx, table)};
    for (size_t i = 1; i <= extra; i++) {
        const char *name = job->arguments[i].name;
        if (is_for_other_statistics(by.function, name))
            dy_warn(cx, "%s() has no argument `%s`, and runs without it", by.function->name, name);
        else
            arguments[count++] = job->arguments[i];
    }
    const dy_value *value = dy_apply(job->call, by.function, job->groups, arguments, count);
    if (value && (!value->table || value->table->rows != job->groups->count))
        return dy_fail_null(cx, "%s() does not give one value for each group", by.name);
    return value ? value->table : NULL;
}

static const dy_table *aggregate(const aggregation *job, aggregator by, const dy_table *table) {
    dy_call *call = job->call;
    dy_context *cx = call->cx;
    bool statistic = dy_is_statistic(by.function);
    bool weighted =
        job->weights && by.weighted &&
        (!statistic || dy_statistic_takes_weights((dy_statistic_kind)by.function->variant));
    size_t extra = call->dot_count + weighted;
    if (statistic)
        return apply_statistic(job, by, table, extra);
    dy_table *result = dy_table_new(cx, job->groups->count);
    for (size_t i = 0; result && i < table->count; i++)
        if (!dy_table_add(cx, result, dy_table_name(table, i),
                          dy_apply_by_group(call, by.function, table->columns[i], job->groups,
                                            job->arguments + 1, extra)))
            return NULL;
    return result;
}

/* `names` is NULL, or has a new name or NULL for each column. */
static bool add_part(aggregation *job, aggregator by, const dy_selection *columns,
                     const char *const *names, bool categorical) {
    dy_context *cx = job->call->cx;
    if (columns->count == 0)
        return true;
    dy_table *table = dy_table_new(cx, job->table->rows);
    size_t *places = dy_alloc(cx, columns->count, sizeof *places);
    for (size_t i = 0; table && places && i < columns->count; i++) {
        size_t position = columns->positions[i];
        const char *name = names && names[i] ? names[i] : dy_table_name(job->table, position);
        places[i] = position + 1;
        dy_table_add_unique(cx, table, name, job->table->columns[position]);
    }
    if (!table || dy_failed(cx))
        return false;
    dy_aggregate part = {by.name, aggregate(job, by, table), places, categorical};
    return part.values && dy_buffer_append(cx, job->parts, &part, sizeof part);
}

/* The columns that are left out as keys. One that is asked for by `cols` or the formula's left side
 * is aggregated too, unless the table is grouped by it. */
static const bool *find_key_columns(const aggregation *job) {
    dy_call *call = job->call;
    bool *is_key = dy_alloc_zero(call->cx, job->table->count, sizeof *is_key);
    bool asked = job->keys.left || dy_arg_given(call, "cols");
    if (!is_key || (asked && call->function->variant != BY_GROUPS))
        return is_key;
    for (size_t i = 0; i < job->keys.used->count; i++)
        is_key[job->keys.used->positions[i]] = true;
    /* Keys that come as a table or list stand in for the columns of the same names. */
    bool stand_in = job->keys.listed && dy_arg_flag(call, "keep.by");
    for (size_t i = 0; stand_in && i < job->keys.keys->count; i++) {
        size_t position = dy_table_find(job->table, dy_table_name(job->keys.keys, i));
        if (position != DY_NO_COLUMN)
            is_key[position] = true;
    }
    return is_key;
}

static bool add_by_type(aggregation *job) {
    dy_call *call = job->call;
    const dy_table *table = job->table;
    const dy_selection *chosen =
        job->keys.left ? job->keys.left : dy_arg_columns_or_all(call, "cols", table);
    const bool *is_key = chosen ? find_key_columns(job) : NULL;
    for (int categorical = 0; is_key && categorical < 2; categorical++) {
        size_t count;
        const aggregator *functions = arg_aggregators(call, categorical ? "catFUN" : "FUN", &count);
        dy_selection *columns = functions ? dy_selection_new(call->cx, table->count) : NULL;
        if (!columns)
            return false;
        for (size_t i = 0; i < chosen->count; i++) {
            size_t position = chosen->positions[i];
            if (!is_key[position] && position != job->weight_position &&
                dy_type_is_numeric(table->columns[position]->type) != categorical)
                columns->positions[columns->count++] = position;
        }
        job->ambiguous |= count > 1;
        for (size_t i = 0; i < count; i++)
            if (!add_part(job, functions[i], columns, NULL, categorical))
                return false;
    }
    return !dy_failed(call->cx);
}

/* Those given as in c(new = "old"). */
static const char **new_names(dy_context *cx, const dy_argument *item, size_t count) {
    const char **names = dy_alloc_zero(cx, count, sizeof *names);
    for (size_t i = 0; names && i < count; i++)
        if (item->node && dy_node_is_call(item->node, "c") && item->node->count == count)
            names[i] = item->node->children[i]->tag;
        else if (item->value && item->value->column && item->value->column->length == count)
            names[i] = dy_value_name(item->value, i);
    return names;
}

static bool add_custom(aggregation *job) {
    dy_call *call = job->call;
    dy_context *cx = call->cx;
    size_t count = 0;
    const dy_argument *items = list_items(call, "custom", &count);
    dy_pool *seen = items ? dy_pool_new(cx) : NULL;
    for (size_t i = 0; seen && i < count; i++) {
        aggregator by;
        if (!items[i].name) {
            dy_arg_error(call, "custom", "needs a function's name on every item");
            return false;
        }
        const dy_selection *columns = dy_select(call, job->table, &items[i], 1);
        const char **names = columns ? new_names(cx, &items[i], columns->count) : NULL;
        if (!names || !find_aggregator(call, items[i].name, &by) ||
            !add_part(job, by, columns, names, false))
            return false;
        size_t before = seen->count;
        for (size_t k = 0; k < columns->count; k++)
            dy_pool_add(
                cx, seen,
                dy_text_of(names[k] ? names[k] : dy_table_name(job->table, columns->positions[k])));
        job->ambiguous |= seen->count < before + columns->count;
    }
    return !dy_failed(cx);
}

/* The keys and the aggregated weights. Those of a grouped table always come first. */
static bool find_ids(const aggregation *job, bool prefix, dy_aggregate *ids) {
    dy_call *call = job->call;
    dy_context *cx = call->cx;
    bool grouped = call->function->variant == BY_GROUPS;
    bool inside = job->weight_position != DY_NO_COLUMN;
    size_t count = 0;
    const aggregator *functions =
        job->weights && dy_arg_flag(call, "keep.w") ? arg_aggregators(call, "wFUN", &count) : NULL;
    dy_table *values = dy_table_new(cx, job->groups->count);
    dy_table *weights = dy_table_new(cx, job->table->rows);
    size_t *places = dy_alloc_zero(cx, job->groups->keys->count + count, sizeof *places);
    const char *name =
        inside ? dy_table_name(job->table, job->weight_position) : dy_arg_name(call, "w", "w");
    if (!values || !weights || !places || dy_failed(cx) ||
        (functions && !dy_table_add(cx, weights, name, job->weights)))
        return false;
    if (dy_arg_flag(call, grouped ? "keep.group_vars" : "keep.by"))
        dy_table_add_all(cx, values, job->groups->keys);
    for (size_t i = 0; !grouped && i < job->keys.used->count; i++) {
        size_t position = job->keys.used->positions[i];
        size_t place = dy_table_find(values, dy_table_name(job->table, position));
        if (place != DY_NO_COLUMN)
            places[place] = position + 1;
    }
    for (size_t i = 0; functions && i < count; i++) {
        const dy_table *total =
            aggregate(job, (aggregator){functions[i].name, functions[i].function, false}, weights);
        const char *title =
            prefix || count > 1 ? dy_format(cx, "%s.%s", functions[i].name, name) : name;
        places[values->count] = inside && !grouped ? job->weight_position + 1 : 0;
        if (!total || !title || !dy_table_add_unique(cx, values, title, total->columns[0]))
            return false;
    }
    *ids = (dy_aggregate){.values = values, .places = places};
    return !dy_failed(cx);
}

static bool keys_of_columns(dy_context *cx, const dy_table *table, const dy_selection *columns,
                            dy_keys *keys) {
    keys->used = columns;
    keys->keys = columns ? dy_table_select(cx, table, columns) : NULL;
    return keys->keys != NULL;
}

static bool find_groups(aggregation *job) {
    dy_call *call = job->call;
    dy_context *cx = call->cx;
    const dy_table *table = job->table;
    if (call->function->variant == BY_GROUPS) {
        job->groups = table->roles.groups;
        if (!job->groups) {
            dy_arg_error(call, "X", "needs a grouped table; see fgroup_by()");
            return false;
        }
        job->keys.used = dy_key_columns(cx, table, job->groups->keys);
        return job->keys.used != NULL;
    }
    dy_collap_grouping how = {.sort = dy_arg_flag(call, "sort"),
                              .decreasing = dy_arg_flag(call, "decreasing"),
                              .missing_first = !dy_arg_flag(call, "na.last"),
                              .all_levels = !dy_arg_flag(call, "drop")};
    bool ok = call->function->variant == BY_COLUMNS
                  ? keys_of_columns(cx, table, dy_arg_columns(call, "by", table), &job->keys)
                  : dy_arg_keys(call, "by", table, &job->keys);
    if (!ok || !job->keys.keys || job->keys.keys->count == 0) {
        dy_arg_error(call, "by", "needs something to group by");
        return false;
    }
    job->groups = job->keys.groups ? job->keys.groups : dy_collap_groups(cx, job->keys.keys, how);
    return job->groups != NULL;
}

static bool find_weights(aggregation *job) {
    dy_call *call = job->call;
    const dy_node *node = dy_arg_node(call, "w");
    if (call->function->variant == BY_COLUMNS && node && node->kind == DY_NODE_CONSTANT) {
        const dy_selection *chosen = dy_arg_columns(call, "w", job->table);
        job->weight_position = chosen && chosen->count == 1 ? chosen->positions[0] : DY_NO_COLUMN;
        if (job->weight_position == DY_NO_COLUMN) {
            dy_arg_error(call, "w", "needs one column");
            return false;
        }
        job->weights = job->table->columns[job->weight_position];
    } else {
        job->weights =
            dy_arg_variable(call, "w", job->table, job->table->rows, &job->weight_position);
    }
    job->arguments = dy_arg_forwarded(call, NULL);
    if (!job->arguments || !dy_check_arg_weights(call, job->weights))
        return false;
    job->arguments[call->dot_count + 1] =
        (dy_argument){.name = "w", .value = dy_value_of_column(call->cx, job->weights)};
    return !dy_failed(call->cx);
}

static const dy_value *list_of_parts(dy_context *cx, const dy_collation *all) {
    const dy_value **items = dy_alloc(cx, all->count, sizeof *items);
    const char **names = dy_alloc(cx, all->count, sizeof *names);
    if (!items || !names)
        return NULL;
    for (size_t i = 0; i < all->count; i++) {
        dy_collation one = {
            .ids = all->ids, .parts = &all->parts[i], .count = 1, .prefix = all->prefix};
        names[i] = all->parts[i].function;
        items[i] = dy_value_of_table(cx, dy_collate_wide(cx, &one));
        if (!items[i])
            return NULL;
    }
    const dy_column *titles = dy_column_of_strings(cx, names, all->count);
    return titles ? dy_value_of_list(cx, items, all->count, titles) : NULL;
}

static const dy_value *run_collap(dy_call *call) {
    dy_context *cx = call->cx;
    aggregation job = {.call = call, .table = dy_arg_table(call, "X"), .parts = dy_buffer_new(cx)};
    int form = dy_arg_choice(call, "return");
    bool automatic = dy_arg_is_word(call, "give.names", "auto");
    dy_collation collation = {.keep_order = dy_arg_flag(call, "keep.col.order"),
                              .prefix = !automatic && dy_arg_flag(call, "give.names")};
    if (!job.table || !job.parts || !dy_buffer_reserve(cx, job.parts, 0) || !find_groups(&job) ||
        !find_weights(&job) ||
        !(dy_arg_given(call, "custom") ? add_custom(&job) : add_by_type(&job)) ||
        !find_ids(&job, collation.prefix, &collation.ids))
        return NULL;
    collation.parts = (const dy_aggregate *)(const void *)job.parts->data;
    collation.count = job.parts->size / sizeof(dy_aggregate);
    collation.numbered = !automatic && !collation.prefix && !dy_arg_given(call, "custom");
    collation.prefix |= automatic && job.ambiguous && form == WIDE;
    if (form == LIST)
        return list_of_parts(cx, &collation);
    return dy_value_of_table(cx, form == WIDE
                                     ? dy_collate_wide(cx, &collation)
                                     : dy_collate_long(cx, &collation, form == LONG_REPEATED));
}

#define FUNCTIONS "FUN = fmean, catFUN = fmode, cols = NULL, w = NULL, wFUN = fsum, custom = NULL"
#define KEPT "keep.w = TRUE, keep.col.order = TRUE"
#define RESULT                                                                                     \
    "parallel = FALSE, mc.cores = 2, return = c(\"wide\", \"list\", \"long\", \"long_dupl\"), "    \
    "give.names = \"auto\""
#define UNGROUPED                                                                                  \
    "X, by, " FUNCTIONS ", ..., keep.by = TRUE, " KEPT ", sort = option, decreasing = FALSE, "     \
    "na.last = TRUE, return.order = sort, method = \"auto\", drop = TRUE, " RESULT

const dy_function dy_collap_functions[] = {
    {"collap", NULL, UNGROUPED, .run = run_collap, .variant = BY_FORMULA, .mode = DY_CALL_ONCE,
     .verb = true, .inert = "return.order method parallel mc.cores", .ignores_groups = true,
     .ignores_units = true,
     .help = "One row for each group: numbers by `FUN`, other columns by `catFUN`, weights by "
             "`wFUN`, or each as `custom` says.",
     .example = "collap(wlddev, country + PCGDP + LIFEEX ~ income + decade, w = ~ POP)"},
    {"collapv", NULL, UNGROUPED, .run = run_collap, .variant = BY_COLUMNS, .mode = DY_CALL_ONCE,
     .verb = true, .inert = "return.order method parallel mc.cores", .ignores_groups = true,
     .ignores_units = true, .help = "collap with `by` and `w` as names or positions.",
     .example = "collapv(wlddev, \"region\", list(fmin, fmax), cols = c(\"PCGDP\", \"LIFEEX\"))"},
    {"collapg", NULL, "X, " FUNCTIONS ", keep.group_vars = TRUE, ..., " KEPT ", " RESULT,
     .run = run_collap, .variant = BY_GROUPS, .mode = DY_CALL_ONCE, .verb = true,
     .inert = "parallel mc.cores", .help = "collap for a grouped table.",
     .example = "wlddev |> fgroup_by(region, decade) |> collapg(w = POP)"},
    {0},
};
