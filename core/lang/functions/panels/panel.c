/* Summaries of a panel: its matrix and its shape, and the table of the whole topic. */
#include "core/lang/functions/panels/panel.h"

#include "core/base/limits.h"
#include "core/lang/arguments/select.h"
#include "core/lang/functions/topics.h"
#include "core/reshape/bind.h"
#include "core/stats/sample.h"
#include "core/summary/panel/participation.h"
#include "core/summary/panel/varying.h"
#include "core/summary/psmat/psmat.h"
#include "core/summary/transitions/transitions.h"
#include "core/table/take.h"

/* A balanced panel may be given by its number of units, whose rows then follow each other. */
static const dy_groups *equal_runs(dy_call *call, size_t rows) {
    dy_context *cx = call->cx;
    size_t count = (size_t)dy_arg_integer(call, "g", 1, (int64_t)dy_max_size(rows, 1));
    if (dy_failed(cx))
        return NULL;
    if (rows % count != 0)
        return dy_arg_error(call, "g", "%zu units do not divide %zu rows", count, rows);
    dy_pool *levels = dy_pool_new(cx);
    for (size_t i = 0; levels && i < count; i++) {
        char name[DY_NUMBER_SIZE + sizeof "GRP."] = "GRP.";
        dy_format_integer((int64_t)i + 1, name + strlen(name));
        if (dy_pool_add(cx, levels, dy_text_of(name)) < 0)
            return NULL;
    }
    const dy_column *names = levels ? dy_column_of_pool(cx, DY_FACTOR, levels) : NULL;
    const dy_column *runs = names ? dy_column_repeat(cx, names, rows / count, 1) : NULL;
    return runs ? dy_group_column(cx, runs, DY_GROUPS_SORTED) : NULL;
}

static bool read_series(dy_call *call, const dy_value *x, dy_panel_data *data) {
    const dy_table *table = dy_table_of(call->cx, "x", dy_arg_column(call, "x"));
    const dy_value *g = dy_arg(call, "g");
    if (!table || !g)
        return false;
    data->variables = table;
    if (g->kind == DY_VALUE_COLUMN && g->column->length == 1 && table->rows != 1 &&
        !dy_arg_given(call, "t")) {
        const dy_groups *units = equal_runs(call, table->rows);
        data->index = units ? dy_index_over(call->cx, table->rows, units, NULL) : NULL;
    } else {
        data->index = dy_arg_series_panel(call, x, table->rows);
    }
    return data->index != NULL;
}

static bool read_table(dy_call *call, const dy_table *table, dy_panel_data *data) {
    dy_context *cx = call->cx;
    dy_keys by, times;
    if (!dy_arg_keys(call, "by", table, &by) ||
        !dy_arg_times(call, "t", table, table->rows, &times))
        return false;
    const dy_groups *units =
        by.keys ? dy_group(cx, by.keys, dy_call_group_order(call)) : table->roles.groups;
    data->index = dy_choose_panel(call, table->roles.index, units, times.keys, table->rows);
    const dy_selection *chosen = by.left ? by.left : dy_arg_columns_or_all(call, "cols", table);
    bool named = by.left || dy_arg_given(call, "cols");

    dy_table *variables = dy_table_new(cx, table->rows);
    if (!data->index || !chosen || !variables || dy_failed(cx))
        return false;
    units = data->index->units;
    for (size_t i = 0; i < chosen->count; i++) {
        const char *name = dy_table_name(table, chosen->positions[i]);
        bool identifier = dy_table_column(data->index->keys, name) ||
                          (units && dy_table_column(units->keys, name));
        if ((!identifier || (named && chosen->count == 1)) &&
            !dy_table_add(cx, variables, name, table->columns[chosen->positions[i]]))
            return false;
    }
    data->variables = variables;
    return true;
}

bool dy_arg_panel_data(dy_call *call, dy_panel_data *data) {
    const dy_value *x = dy_arg(call, "x");
    if (!x)
        return false;
    return x->kind == DY_VALUE_TABLE ? read_table(call, x->table, data)
                                     : read_series(call, x, data);
}

static const dy_column *names_of(dy_context *cx, const dy_table *table) {
    return dy_column_of_pool(cx, DY_TEXT, table->names);
}

/* The matrices one below the other, after a column that names their variables. */
static const dy_value *stack_matrices(dy_context *cx, const dy_table *const *matrices,
                                      const dy_column *names) {
    const dy_table *bound = dy_bind_rows(cx, matrices, names->length, (dy_bind_options){0});
    dy_table *stack = bound ? dy_table_new(cx, bound->rows) : NULL;
    bool made = stack && dy_table_add(cx, stack, "Variable", dy_bind_ids(cx, matrices, names)) &&
                dy_table_add_all(cx, stack, bound);
    return made ? dy_value_of_table(cx, stack) : NULL;
}

static const dy_value *run_psmat(dy_call *call) {
    enum { DROP_NONE, DROP_ID, DROP_TIME, DROP_ALL };
    dy_context *cx = call->cx;
    dy_panel_data data;
    if (!dy_arg_panel_data(call, &data))
        return NULL;
    size_t count = data.variables->count;
    if (!data.index->units && !data.index->periods)
        return dy_fail_null(cx, "psmat() needs the units and the time, as in psmat(data, y ~ id, "
                                "~ year), or an index from findex_by()");
    if (count == 0)
        return dy_fail_null(cx, "psmat() has no variable to show");
    const dy_value *x = dy_arg(call, "x");
    bool indexed = data.index == (x->kind == DY_VALUE_TABLE ? x->table->roles.index : x->index);
    dy_psmat_options options = {.transpose = dy_arg_flag(call, "transpose"),
                                .every_period =
                                    indexed && dy_arg_choice(call, "drop.index.levels") < DROP_TIME,
                                .variables = count};
    bool as_list = dy_arg_given(call, "array") && !dy_arg_flag(call, "array");
    const dy_column *fill = dy_arg_fill(call), *names = names_of(cx, data.variables);
    const dy_table **matrices = dy_alloc(cx, count, sizeof *matrices);
    const dy_value **items = dy_alloc(cx, count, sizeof *items);
    dy_psmat_layout *layout = dy_failed(cx) ? NULL : dy_psmat_arrange(cx, data.index, options);
    if (!layout || !matrices || !items || !names)
        return NULL;
    for (size_t i = 0; i < count; i++) {
        items[i] = dy_psmat(cx, layout, data.variables->columns[i], fill);
        if (!items[i])
            return NULL;
        matrices[i] = items[i]->table;
    }
    if (count == 1)
        return items[0];
    return as_list ? dy_value_of_list(cx, items, count, names)
                   : stack_matrices(cx, matrices, names);
}

static const dy_participation *arg_participation(dy_call *call, dy_panel_data *data) {
    if (!dy_arg_table(call, "x") || !dy_arg_panel_data(call, data))
        return NULL;
    if (!data->index->periods)
        return dy_arg_error(call, "t", "is needed, as the table has no index with a time");
    return dy_participation_new(call->cx, data->index);
}

static const dy_value *run_psshape(dy_call *call) {
    dy_panel_data data;
    const dy_participation *panel = arg_participation(call, &data);
    return panel ? dy_value_of_table(call->cx, dy_panel_shape(call->cx, panel)) : NULL;
}

static const dy_value *run_psdescr(dy_call *call) {
    static const char *const names[] = {[DY_PANEL_SHAPE] = "shape",
                                        [DY_PANEL_PATTERNS] = "patterns",
                                        [DY_PANEL_PERIODS] = "periods",
                                        [DY_PANEL_VARYING] = "varying"};
    dy_context *cx = call->cx;
    size_t most = (size_t)dy_arg_integer(call, "patterns", 0, (int64_t)DY_MAX_ROWS);
    dy_panel_data data;
    const dy_participation *panel = dy_failed(cx) ? NULL : arg_participation(call, &data);
    if (!panel)
        return NULL;
    const dy_value *parts[] = {
        dy_value_of_table(cx, dy_panel_shape(cx, panel)),
        dy_value_of_table(cx, dy_panel_patterns(cx, panel, most)),
        dy_value_of_table(cx, dy_units_per_period(cx, panel)),
        dy_value_of_table(cx, dy_tabulate_variation(cx, data.variables, data.index->units))};
    dy_value *list = dy_value_of_list(cx, parts, DY_COUNT(parts),
                                      dy_column_of_strings(cx, names, DY_COUNT(names)));
    if (list)
        list->type = &dy_panel_result;
    return list;
}

static const dy_value *run_transitions(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_table *data = dy_arg_table(call, "data");
    if (data && (!data->roles.index || !data->roles.index->periods))
        return dy_arg_error(call, "data",
                            "needs a panel index with a time, as from findex_by(data, id, year)");
    size_t position = DY_NO_COLUMN;
    const dy_column *x = data ? dy_arg_variable(call, "x", data, data->rows, &position) : NULL;
    const dy_column *weights = x ? dy_arg_variable(call, "w", data, data->rows, NULL) : NULL;
    if (!x || dy_failed(cx) || !dy_check_weights(cx, weights))
        return NULL;
    if (data->roles.groups)
        dy_warn(cx, "pstrans() pools the table's groups; filter to see one");
    const char *name = position == DY_NO_COLUMN ? dy_node_name(cx, dy_arg_node(call, "x"), "x")
                                                : dy_table_name(data, position);
    return name ? dy_find_transitions(cx, name, x, data->roles.index, weights) : NULL;
}

#define DROP_LEVELS "drop.index.levels = c(\"none\", \"id\", \"time\", \"all\")"
#define MATRIX "transpose = FALSE, fill = NULL"
#define VARYING "any_group = TRUE, use.g.names = TRUE"
#define ACF_TYPE "type = c(\"correlation\", \"covariance\", \"partial\"), "
#define CCF_TYPE "type = c(\"correlation\", \"covariance\"), "
#define PLOT "plot = TRUE, gscale = TRUE"
#define ACF_SIGNATURES(type)                                                                       \
    .parameters = "x, g = NULL, t = NULL, lag.max = NULL, " type PLOT,                             \
    .table_parameters = "x, by = NULL, t = NULL, cols = is.numeric, lag.max = NULL, " type PLOT,   \
    .series_parameters = "x, lag.max = NULL, " type PLOT ", g = NULL, t = NULL",                   \
    .indexed_parameters =                                                                          \
        "x, cols = is.numeric, lag.max = NULL, " type PLOT ", by = NULL, t = NULL"

const dy_function dy_panel_functions[] = {
    {.name = "psmat",
     .parameters = "x, g = NULL, t = NULL, " MATRIX,
     .table_parameters = "x, by = NULL, t = NULL, cols = NULL, " MATRIX ", array = TRUE",
     .series_parameters = "x, " MATRIX ", " DROP_LEVELS ", g = NULL, t = NULL",
     .indexed_parameters =
         "x, cols = NULL, " MATRIX ", array = TRUE, " DROP_LEVELS ", by = NULL, t = NULL",
     .ignores_groups = true,
     .help = "A variable as a matrix of units by periods; several are stacked, or a list with "
             "`array = FALSE`.",
     .example = "psmat(wlddev, LIFEEX ~ country, ~ year)",
     .run = run_psmat,
     .mode = DY_CALL_ONCE},
    {.name = "psshape",
     .parameters = "x, by = NULL, t = NULL",
     .help = "Counts a panel's units, periods, gaps and repeats, and gives its step.",
     .example = "psshape(GGDC10S, ~ Country + Variable, ~ Year)",
     .run = run_psshape,
     .mode = DY_CALL_ONCE},
    {.name = "psdescr",
     .parameters = "x, by = NULL, t = NULL, cols = NULL, patterns = 10",
     .help = "A list of a panel's shape, its commonest patterns of participation, its units per "
             "period, and the variables that vary within units.",
     .example = "psdescr(GGDC10S, ~ Country + Variable, ~ Year)$patterns",
     .run = run_psdescr,
     .mode = DY_CALL_ONCE},
    {.name = "pstrans",
     .parameters = "data, x, w = NULL",
     .help = "Counts the units' moves between the categories of x from one period to the next, "
             "with their shares and spells.",
     .example = "findex_by(wlddev, iso3c, year) |> pstrans(LIFEEX > 70)",
     .run = run_transitions,
     .mode = DY_CALL_ONCE,
     .verb = true,
     .ignores_groups = true,
     .ignores_units = true},
    {.name = "varying",
     .parameters = "x, g = NULL, " VARYING,
     .table_parameters = "x, by = NULL, cols = NULL, " VARYING ", drop = TRUE",
     .grouped_parameters =
         "x, any_group = TRUE, use.g.names = FALSE, drop = TRUE, keep.group_vars = TRUE",
     .series_parameters = "x, effect = 1, " VARYING ", g = NULL",
     .indexed_parameters = "x, effect = 1, cols = NULL, " VARYING ", drop = TRUE, by = NULL",
     .help = "Whether a variable takes more than one value within any group, or within each.",
     .example = "varying(wlddev, ~ iso3c)",
     .run = dy_run_varying,
     .mode = DY_CALL_WITH_GROUPS,
     .groups = "g"},
    {.name = "psacf",
     ACF_SIGNATURES(ACF_TYPE),
     .help = "Autocorrelations of a panel series, standardised within units and pooled.",
     .example = "psacf(wlddev, LIFEEX ~ iso3c, ~ year)",
     .run = dy_run_autocorrelation,
     .variant = DY_RUN_ACF,
     .mode = DY_CALL_ONCE},
    {.name = "pspacf",
     ACF_SIGNATURES(""),
     .help = "Partial autocorrelations of a panel series.",
     .example = "pspacf(wlddev, PCGDP ~ iso3c, ~ year, lag.max = 6)",
     .run = dy_run_autocorrelation,
     .variant = DY_RUN_PACF,
     .mode = DY_CALL_ONCE},
    {.name = "psccf",
     .parameters = "x, y, g = NULL, t = NULL, lag.max = NULL, " CCF_TYPE PLOT,
     .series_parameters = "x, y, lag.max = NULL, " CCF_TYPE PLOT ", g = NULL, t = NULL",
     .help = "Correlations of `x` with `y` so many periods earlier, pooled over the units.",
     .example = "with(wlddev, psccf(PCGDP, LIFEEX, iso3c, year, lag.max = 5))",
     .run = dy_run_autocorrelation,
     .variant = DY_RUN_CCF,
     .mode = DY_CALL_ONCE},
    {0},
};
