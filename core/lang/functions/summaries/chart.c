/* The numbers that the explorer's charts draw. */
#include "core/summary/chart/chart.h"

#include "core/lang/arguments/select.h"
#include "core/lang/functions/results.h"
#include "core/lang/functions/topics.h"
#include "core/stats/breaks.h"
#include "core/stats/sample.h"
#include "core/table/take.h"

static const struct {
    dy_table *(*compute)(dy_context *cx, const dy_chart_input *input);
    int64_t most_bins; /* 0 for a chart without bins */
} charts[] = {
    [DY_HISTOGRAM] = {dy_chart_histogram, DY_MAX_BINS},
    [DY_BAR_CHART] = {dy_chart_bars, 0},
    [DY_BOX_PLOT] = {dy_chart_boxes, 0},
    [DY_SCATTER_PLOT] = {dy_chart_points, 10000},
    [DY_LINE_CHART] = {dy_chart_lines, 1000000},
};

typedef struct {
    dy_table *variables;
    dy_table *logs_of; /* see dy_value_of_chart */
} chart_variables;

static bool add_column(dy_context *cx, const dy_table *data, const dy_node *node, const char *name,
                       const dy_column *column, const chart_variables *to) {
    const dy_node *inner =
        dy_node_is_call(node, "log10") && node->count == 1 ? node->children[0] : NULL;
    bool logged = dy_names_column(inner, data);
    return dy_table_add_unique(cx, to->variables, name, column) &&
           dy_table_add_unique(cx, to->logs_of, logged ? inner->name : name,
                               logged ? dy_table_column(data, inner->name) : column);
}

/* A column of the data, or an expression of its columns, under the name that was typed. */
static bool add_variable(dy_call *call, const dy_table *data, const dy_node *node,
                         const chart_variables *to) {
    dy_context *cx = call->cx;
    if (!node)
        return dy_fail(cx, "%s() needs the columns to chart, written as code",
                       call->function->name);
    const dy_value *value = dy_evaluate_in(call, data, node);
    const char *name = dy_node_name(cx, node, NULL);
    if (!value || !name)
        return false;
    if (value->kind == DY_VALUE_COLUMN && value->column->length == data->rows)
        return add_column(cx, data, node, name, value->column, to);
    dy_set_error(cx, DY_INVALID, "%s must give one value for each row of the data", name);
    dy_place_error(cx, node);
    return false;
}

static bool read_variables(dy_call *call, const dy_table *data, chart_variables *to) {
    int chart = call->function->variant;
    const dy_node *y = dy_arg_node(call, "y");
    bool has_y =
        chart == DY_SCATTER_PLOT || chart == DY_LINE_CHART || (y && y->kind != DY_NODE_NULL);
    *to = (chart_variables){dy_table_new(call->cx, data->rows), dy_table_new(call->cx, data->rows)};
    bool ok = !dy_failed(call->cx) && add_variable(call, data, dy_arg_node(call, "x"), to) &&
              (!has_y || add_variable(call, data, y, to));
    for (size_t i = 0; ok && i < call->dot_count; i++)
        ok = add_variable(call, data, call->dots[i].node, to);
    return ok;
}

static const dy_value *run_chart(dy_call *call) {
    const dy_table *data = dy_arg_table(call, "data");
    dy_keys by;
    if (!data || !dy_refuse_named_dots(call) || !dy_arg_keys(call, "by", data, &by))
        return NULL;
    int64_t most_bins = charts[call->function->variant].most_bins;
    dy_chart_input input = {.keys = by.keys};
    if (!by.keys && data->roles.groups)
        input.keys = dy_keys_at(call->cx, data->roles.groups, data->roles.groups->ids);
    chart_variables named;
    if (!read_variables(call, data, &named))
        return NULL;
    input.variables = named.variables;
    input.by_size = dy_has_parameter(call, "sort") && dy_arg_flag(call, "sort");
    input.weights = dy_arg_variable(call, "w", data, data->rows, NULL);
    input.bins = most_bins ? (size_t)dy_arg_integer(call, "bins", 2, most_bins) : 0;
    if (dy_failed(call->cx) || !dy_check_weights(call->cx, input.weights))
        return NULL;
    dy_chart_kind kind = (dy_chart_kind)call->function->variant;
    return dy_value_of_chart(call->cx, kind, charts[kind].compute(call->cx, &input), &input,
                             named.logs_of);
}

const dy_function dy_chart_functions[] = {
    {.name = "chart_histogram",
     .parameters = "data, x, by = NULL, w = NULL, bins = 30",
     .ignores_groups = true,
     .ignores_units = true,
     .help =
         "Counts the values of x in at most `bins` round intervals, each without its upper end.",
     .example = "chart_histogram(wlddev, LIFEEX, by = ~ OECD)",
     .run = run_chart,
     .variant = DY_HISTOGRAM,
     .mode = DY_CALL_ONCE},
    {.name = "chart_bars",
     .parameters = "data, x, y = NULL, by = NULL, w = NULL, sort = FALSE",
     .ignores_groups = true,
     .ignores_units = true,
     .help = "Counts the rows with each value of x, and gives their mean of y; `sort` puts the "
             "longest first.",
     .example = "chart_bars(wlddev, region, LIFEEX, w = ~ POP)",
     .run = run_chart,
     .variant = DY_BAR_CHART,
     .mode = DY_CALL_ONCE},
    {.name = "chart_boxes",
     .parameters = "data, x, ..., by = NULL, w = NULL",
     .help = "Gives the quartiles, Tukey's whiskers and the extremes of each variable.",
     .example = "chart_boxes(wlddev, LIFEEX, GINI, by = ~ income)",
     .run = run_chart,
     .variant = DY_BOX_PLOT,
     .mode = DY_CALL_ONCE},
    {.name = "chart_points",
     .parameters = "data, x, y, by = NULL, bins = 500",
     .help = "Thins a scatter plot to the first point in each cell of a grid, with a count.",
     .example = "chart_points(wlddev, log10(PCGDP), LIFEEX, bins = 10)",
     .run = run_chart,
     .variant = DY_SCATTER_PLOT,
     .mode = DY_CALL_ONCE},
    {.name = "chart_lines",
     .parameters = "data, x, y, ..., by = NULL, w = NULL, bins = 2000",
     .help = "Gives the mean of each y along x, which is merged into at most `bins` steps.",
     .example = "chart_lines(wlddev, year, LIFEEX, by = ~ income, w = ~ POP)",
     .run = run_chart,
     .variant = DY_LINE_CHART,
     .mode = DY_CALL_ONCE},
    {0},
};
