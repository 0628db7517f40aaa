/* qtab and proportions. */
#include "core/lang/eval/evaluate.h"
#include "core/lang/functions/topics.h"
#include "core/summary/qtab/qtab.h"
#include "core/table/concat.h"

static const dy_table *dimensions_of(dy_call *call) {
    dy_context *cx = call->cx;
    dy_table *dimensions = NULL;
    for (size_t i = 0; i < call->dot_count; i++) {
        dy_argument *argument = &call->dots[i];
        if (argument->name && strcmp(argument->name, "useNA") == 0)
            return dy_fail_null(cx, "%s() has no `useNA`: na.exclude = FALSE counts missing values",
                                call->function->name);
        const dy_value *value = dy_argument_value(call, argument);
        if (value && call->dot_count == 1 && (value->table || value->kind == DY_VALUE_LIST))
            return dy_value_table_form(cx, value);
        const dy_column *column = dy_require_column(cx, call->frame, value, argument->node);
        const char *name =
            argument->name ? argument->name : dy_node_name(cx, argument->node, "Var");
        if (!column || !name)
            return NULL;
        dimensions = dimensions ? dimensions : dy_table_new(cx, column->length);
        if (!dimensions || !dy_table_add_unique(cx, dimensions, name, column))
            return NULL;
    }
    return dimensions ? dimensions : dy_table_new(cx, 0);
}

/* The value of `dnn`, or what it gives for the dimensions if it is a function. */
static const dy_value *dnn_value(dy_call *call, const dy_table *dimensions) {
    const dy_value *dnn = dy_arg(call, "dnn");
    if (!dnn || !dnn->function)
        return dnn;
    dy_argument table = {.value = dy_value_of_table(call->cx, dimensions)};
    return table.value ? dy_apply(call, dnn->function, NULL, &table, 1) : NULL;
}

/* The strings of a text column or of a list of them; NULL for anything else. */
static const dy_column *strings_of(dy_context *cx, const dy_value *value) {
    const dy_table *listed = value->count > 0 ? dy_value_table_form(cx, value) : NULL;
    const dy_column *column =
        listed ? dy_column_concat(cx, listed->columns, listed->count) : value->column;
    return column && column->type == DY_TEXT ? column : NULL;
}

static bool is_word(const dy_column *strings, const char *word) {
    return strings && strings->length == 1 &&
           dy_text_equal(dy_get_text(strings, 0, NULL), dy_text_of(word));
}

/* `names` is from `dnn`, and NULL when that is. */
static const char *dimension_name(dy_context *cx, const dy_table *dimensions, size_t i,
                                  const dy_column *names) {
    const char *label = dimensions->columns[i]->label;
    if (is_word(names, "namlab"))
        return dy_format(cx, "%s: %s", dy_table_name(dimensions, i), label ? label : "");
    dy_text given = names ? dy_get_text(names, i, NULL) : (dy_text){0};
    return given.size ? given.data : dy_format(cx, "Var%zu", i + 1);
}

static const dy_table *apply_dnn(dy_call *call, const dy_table *dimensions) {
    dy_context *cx = call->cx;
    const dy_value *dnn = dnn_value(call, dimensions);
    const dy_column *names = dnn ? strings_of(cx, dnn) : NULL;
    if (!dnn || dy_failed(cx))
        return NULL;
    if (is_word(names, "auto"))
        return dimensions;
    bool one_each = names && names->length == dimensions->count;
    if (dnn->kind != DY_VALUE_NULL && !one_each && !is_word(names, "namlab"))
        return dy_arg_error(call, "dnn", "must give one name for each dimension");
    dy_table *renamed = dy_table_new(cx, dimensions->rows);
    for (size_t i = 0; renamed && i < dimensions->count; i++) {
        const char *name = dimension_name(cx, dimensions, i, names);
        if (!name || !dy_table_add_unique(cx, renamed, name, dimensions->columns[i]))
            return NULL;
    }
    return renamed;
}

typedef struct {
    dy_call *call;
    const dy_function *function;
    const dy_column *column;
    const dy_argument *extra;
    size_t extra_count;
} cell_function;

static const dy_column *apply_to_cells(void *data, const dy_groups *cells) {
    const cell_function *job = data;
    return dy_apply_by_group(job->call, job->function, job->column, cells, job->extra,
                             job->extra_count);
}

/* Says what the cells hold, and how they are computed. */
static void choose_content(dy_call *call, cell_function *job, dy_qtab_options *options) {
    dy_context *cx = call->cx;
    const char *name = dy_node_name(cx, dy_arg_node(call, "w"), "w");
    if (!name)
        return;
    if (!job->column) {
        options->content = "count";
        if (job->function)
            dy_arg_error(call, "wFUN", "needs `w`, the column to compute it of");
    } else if (job->function) {
        options->content = dy_format(cx, "%s of %s", job->function->name, name);
        options->statistic = apply_to_cells;
        options->data = job;
    } else {
        options->content = dy_format(cx, "sum of %s", name);
        options->weights = job->column;
        if (!dy_type_is_numeric(job->column->type) && job->column->type != DY_LOGICAL)
            dy_arg_error(call, "w", "must be numbers, not %s, unless there is a `wFUN`",
                         dy_type_name(job->column->type));
    }
    if (job->extra_count > 0 && !job->function)
        dy_arg_error(call, "wFUN.args", "needs a `wFUN`");
}

static const dy_value *run_qtab(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_table *given = dimensions_of(call);
    if (given && given->count == 0)
        return dy_fail_null(cx, "qtab() needs at least one column to tabulate");
    const dy_table *dimensions = given ? apply_dnn(call, given) : NULL;
    if (!dimensions)
        return NULL;
    cell_function job = {call, dy_arg_function(call, "wFUN"),
                         .column = dy_arg_variable(call, "w", NULL, dimensions->rows, NULL)};
    job.extra = dy_arg_list(call, "wFUN.args", &job.extra_count);
    dy_qtab_options options = {.first_seen = !dy_arg_flag(call, "sort"),
                               .keep_missing = !dy_arg_flag(call, "na.exclude"),
                               .drop = dy_arg_flag(call, "drop")};
    dy_arg_choice(call, "method"); /* every method gives the same table */
    choose_content(call, &job, &options);
    return dy_failed(cx) ? NULL : dy_cross_tabulate(cx, dimensions, &options);
}

static bool *margin_argument(dy_call *call, const dy_table *form, size_t dimensions) {
    bool *margin = dy_alloc_zero(call->cx, dimensions, sizeof *margin);
    const dy_column *given = dy_arg_column(call, "margin");
    for (size_t i = 0; margin && given && i < given->length; i++) {
        char buffer[DY_NUMBER_SIZE];
        const char *name = dy_get_text(given, i, buffer).data;
        size_t position = name ? dy_table_find(form, name) : DY_NO_COLUMN;
        if (name && dy_type_is_numeric(given->type)) {
            double number = dy_get_double(given, i);
            position =
                number >= 1 && number <= (double)dimensions ? (size_t)number - 1 : DY_NO_COLUMN;
        }
        if (position >= dimensions)
            return dy_arg_error(call, "margin", "the table has no dimension %s",
                                name ? name : "NA");
        margin[position] = true;
    }
    return dy_failed(call->cx) ? NULL : margin;
}

static const dy_value *run_proportions(dy_call *call) {
    const dy_value *table = dy_arg(call, "x");
    if (!table)
        return NULL;
    const dy_qtab *qtab = dy_qtab_of(table);
    if (!qtab || !dy_type_is_numeric(qtab->cells->type))
        return dy_arg_error(call, "x", "must be a cross-tab of numbers, as qtab() gives");
    const bool *margin = margin_argument(call, table->table, qtab->dimensions);
    return margin ? dy_qtab_proportions(call->cx, table, margin) : NULL;
}

const dy_function dy_crosstab_functions[] = {
    {.name = "qtab",
     .aliases = "qtable table",
     .parameters = "..., w = NULL, wFUN = NULL, wFUN.args = NULL, dnn = \"auto\", sort = option, "
                   "na.exclude = TRUE, drop = FALSE, method = c(\"auto\", \"radix\", \"hash\")",
     .divides_rows = true,
     .inert = "method",
     .help = "Cross-tabulates columns: counts, sums of weights, or any statistic of `w`.",
     .example = "with(wlddev, qtab(region, income, w = LIFEEX, wFUN = fmean))",
     .run = run_qtab},
    {.name = "proportions",
     .aliases = "prop.table",
     .parameters = "x, margin = NULL",
     .help = "A cross-tab as shares of its total, of its rows (1) or of its columns (2).",
     .example = "with(wlddev, qtab(region, income)) |> proportions(1)",
     .run = run_proportions,
     .mode = DY_CALL_ONCE},
    {0},
};
