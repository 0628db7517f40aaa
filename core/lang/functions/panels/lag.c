/* Lags, differences, growth rates and cumulative sums of columns and tables. */
#include "core/stats/lag.h"

#include "core/base/headroom.h"
#include "core/base/limits.h"
#include "core/group/order.h"
#include "core/lang/arguments/panel.h"
#include "core/lang/functions/columnwise.h"
#include "core/lang/functions/topics.h"
#include "core/stats/cumulate.h"
#include "core/table/codebook.h"

#include <inttypes.h>
#include <math.h>

/* A function's variant is its kind, plus a flag for the operators. */
enum { LAG, LEAD, DIFFERENCE, LOG_DIFFERENCE, GROWTH, KIND = 7, OPERATOR = 8 };

/* Their product must be a lag that a locator takes. */
enum { HIGHEST_ORDER = 1000 };
#define LONGEST_LAG 1e15

typedef struct {
    bool shifts; /* plain lags, and no change */
    const int64_t *lags, *orders;
    size_t lag_count, order_count;
    dy_change change;
    const dy_column *fill;
    bool stubs;
    const dy_locator *locator;
} lag_plan;

static int64_t *arg_whole_numbers(dy_call *call, const char *parameter, double low, double high,
                                  size_t *count) {
    const double *numbers = dy_arg_numbers(call, parameter, count);
    if (dy_failed(call->cx))
        return NULL;
    if (*count == 0)
        return dy_arg_error(call, parameter, "needs at least one number");
    int64_t *wholes = dy_alloc(call->cx, *count, sizeof *wholes);
    for (size_t i = 0; wholes && i < *count; i++) {
        if (!(numbers[i] >= low && numbers[i] <= high) || numbers[i] != floor(numbers[i]))
            return dy_arg_error(call, parameter, "must be whole numbers from %.0f to %.0f", low,
                                high);
        wholes[i] = (int64_t)numbers[i];
    }
    return wholes;
}

static double arg_number_or(dy_call *call, const char *parameter, double otherwise) {
    return dy_arg_given(call, parameter) ? dy_arg_number(call, parameter) : otherwise;
}

static void read_change(dy_call *call, int kind, lag_plan *plan) {
    bool logs = kind == LOG_DIFFERENCE || dy_arg_flag(call, "log") || dy_arg_flag(call, "logdiff");
    plan->orders = arg_whole_numbers(call, "diff", 1, HIGHEST_ORDER, &plan->order_count);
    dy_change_kind plain = kind == GROWTH ? DY_CHANGE_GROWTH : DY_CHANGE_DIFFERENCE;
    plan->change = (dy_change){.kind = logs ? DY_CHANGE_LOG_DIFFERENCE : plain,
                               .rho = arg_number_or(call, "rho", 1),
                               .scale = arg_number_or(call, "scale", kind == GROWTH ? 100 : 1),
                               .power = arg_number_or(call, "power", 1),
                               .fill = (double)NAN};
    if (logs && plan->change.power != 1)
        dy_arg_error(call, "power", "does not apply to log differences; use `scale`");
    if (plan->fill && dy_type_is_coded(plan->fill->type))
        dy_arg_error(call, "fill", "must be a number");
    else if (plan->fill)
        plan->change.fill = dy_get_double(plan->fill, 0);
}

static bool read_plan(dy_call *call, bool on_table, lag_plan *plan) {
    int kind = call->function->variant & KIND;
    *plan = (lag_plan){.shifts = kind <= LEAD, .order_count = 1, .fill = dy_arg_fill(call)};
    int64_t *lags = arg_whole_numbers(call, "n", -LONGEST_LAG, LONGEST_LAG, &plan->lag_count);
    if (!lags)
        return false;
    for (size_t i = 0; kind == LEAD && i < plan->lag_count; i++)
        lags[i] = -lags[i];
    plan->lags = lags;
    if (!plan->shifts)
        read_change(call, kind, plan);
    if (dy_arg_given(call, "stubs") || call->function->variant & OPERATOR)
        plan->stubs = dy_arg_flag(call, "stubs");
    else
        plan->stubs = !on_table || plan->lag_count * plan->order_count > 1;
    return !dy_failed(call->cx);
}

/* "L2" or "F1" for a shift; "D1", "FG1", "L2QDlog2" and so on for a change. */
static const char *stub_of(dy_context *cx, const lag_plan *plan, int64_t lag, int64_t order) {
    const char *side = lag < 0 ? "F" : "L";
    int64_t distance = lag < 0 ? -lag : lag;
    if (plan->shifts)
        return dy_format(cx, "%s%" PRId64, side, distance);
    static const char *const kinds[] = {[DY_CHANGE_DIFFERENCE] = "D",
                                        [DY_CHANGE_LOG_DIFFERENCE] = "Dlog",
                                        [DY_CHANGE_GROWTH] = "G"};
    const char *quasi = plan->change.rho == 1 ? "" : "Q", *kind = kinds[plan->change.kind];
    if (distance == 1)
        return dy_format(cx, "%s%s%s%" PRId64, lag < 0 ? side : "", quasi, kind, order);
    return dy_format(cx, "%s%" PRId64 "%s%s%" PRId64, side, distance, quasi, kind, order);
}

/* `name` is NULL for a lone column, whose results go by their stubs. */
static const char *result_name(dy_context *cx, const lag_plan *plan, const char *name, int64_t lag,
                               int64_t order) {
    if (!plan->stubs)
        return name ? name : "V";
    if (lag == 0)
        return name ? name : "--";
    const char *stub = stub_of(cx, plan, lag, order);
    return stub && name ? dy_format(cx, "%s.%s", stub, name) : stub;
}

static const dy_column *compute(dy_context *cx, const lag_plan *plan, const dy_column *column,
                                int64_t lag, int64_t order) {
    if (plan->shifts) {
        const dy_column *shifted = dy_lag(cx, column, plan->locator, lag, plan->fill);
        return lag == 0 ? shifted : dy_without_label(cx, shifted);
    }
    dy_change change = plan->change;
    change.lag = lag;
    change.order = order;
    return dy_compute_change(cx, column, plan->locator, change);
}

static bool add_results(dy_context *cx, const lag_plan *plan, const char *name,
                        const dy_column *column, dy_table *result) {
    for (size_t i = 0; i < plan->lag_count; i++) {
        int64_t lag = plan->lags[i];
        for (size_t k = 0; k < (lag == 0 ? 1 : plan->order_count); k++) {
            dy_scope scope = dy_scope_open(cx);
            int64_t order = plan->shifts ? 1 : plan->orders[k];
            const char *full_name = result_name(cx, plan, name, lag, order);
            if (!full_name ||
                !dy_table_add_unique(cx, result, full_name, compute(cx, plan, column, lag, order)))
                return false;
            dy_scope_close(cx, scope);
        }
    }
    return true;
}

static bool admit_results(dy_context *cx, const lag_plan *plan, size_t rows, size_t columns) {
    double count = (double)columns * (double)plan->lag_count * (double)plan->order_count;
    if (count > (double)DY_MAX_COLUMNS)
        return dy_fail(cx, "%.0f columns would pass the limit of %zu", count, DY_MAX_COLUMNS);
    return plan->lag_count * plan->order_count == 1 ||
           dy_memory_admits(cx, count * (double)rows * sizeof(double), "a table of all those lags");
}

static bool locate(dy_call *call, const dy_index *panel, lag_plan *plan) {
    plan->locator = panel ? dy_locator_new(call->cx, panel) : NULL;
    return plan->locator != NULL;
}

static const dy_value *lag_column(dy_call *call, const dy_value *x, lag_plan *plan) {
    dy_context *cx = call->cx;
    const dy_column *column = dy_arg_column(call, "x");
    if (!column || !admit_results(cx, plan, column->length, 1) ||
        !locate(call, dy_arg_series_panel(call, x, column->length), plan))
        return NULL;
    dy_table *result = dy_table_new(cx, column->length);
    if (!result || !add_results(cx, plan, NULL, column, result))
        return NULL;
    if (result->count == 1)
        return dy_result_like(call, "x", result->columns[0]);
    dy_table_set_index(result, x->index);
    return dy_value_of_table(cx, result);
}

/* Time columns are kept as identifiers, and not transformed, where keep.ids is a parameter. */
static bool open_table(dy_call *call, const dy_table *table, const char *parameter,
                       dy_columnwise *columns, dy_keys *times) {
    if (!dy_arg_times(call, parameter, table, table->rows, times))
        return false;
    *columns = (dy_columnwise){.reserved = times->used};
    return dy_columnwise_open(call, table, NULL, columns);
}

static void *blame_column(dy_context *cx, const char *name) {
    if (cx->error.status == DY_INVALID)
        dy_prefix_error(cx, "column `%s`", name);
    return NULL;
}

static const dy_value *lag_table(dy_call *call, const dy_table *table, lag_plan *plan) {
    dy_context *cx = call->cx;
    dy_columnwise columns;
    dy_keys times;
    if (!open_table(call, table, "t", &columns, &times) ||
        !admit_results(cx, plan, table->rows, columns.columns->count) ||
        !locate(
            call,
            dy_choose_panel(call, dy_arg_index(call, "x"), columns.groups, times.keys, table->rows),
            plan))
        return NULL;
    for (size_t i = 0; i < columns.columns->count; i++) {
        size_t position = columns.columns->positions[i];
        const char *name = dy_table_name(table, position);
        if (!add_results(cx, plan, name, table->columns[position], columns.result))
            return blame_column(cx, name);
    }
    return dy_value_of_table(cx, columns.result);
}

static bool has_columns(const dy_value *x) {
    return x->kind == DY_VALUE_TABLE || x->kind == DY_VALUE_LIST;
}

static const dy_value *run_lag(dy_call *call) {
    const dy_value *x = dy_arg(call, "x");
    lag_plan plan;
    if (!x || !read_plan(call, has_columns(x), &plan))
        return NULL;
    if (!has_columns(x))
        return lag_column(call, x, &plan);
    const dy_table *table = dy_arg_values(call, "x");
    const dy_value *lags = table ? lag_table(call, table, &plan) : NULL;
    return lags ? dy_shaped_like(call->cx, x, lags->table) : NULL;
}

/* With check.o = FALSE, `o` is the order itself: every row's number once. */
static const int32_t *given_order(dy_call *call, const dy_table *keys) {
    const dy_column *column = keys->columns[0];
    int32_t *order = dy_alloc(call->cx, keys->rows, sizeof *order);
    bool *seen = dy_alloc_zero(call->cx, keys->rows, sizeof *seen);
    if (!order || !seen)
        return NULL;
    for (size_t at = 0; at < keys->rows; at++) {
        double row = dy_get_double(column, at) - 1;
        bool valid = keys->count == 1 && row >= 0 && row < (double)keys->rows && row == floor(row);
        if (!valid || seen[(size_t)row])
            return dy_arg_error(call, "o", "must hold each row's number once for check.o = FALSE");
        seen[(size_t)row] = true;
        order[at] = (int32_t)row;
    }
    return order;
}

static bool read_cumulation(dy_call *call, const dy_index *own, const dy_groups *groups,
                            const dy_table *keys, size_t rows, dy_cumulation *how) {
    const dy_index *panel = dy_choose_panel(call, own, groups, NULL, rows);
    if (!panel)
        return false;
    *how = (dy_cumulation){.groups = panel->units,
                           .keep_missing = !dy_arg_flag(call, "na.rm"),
                           .fill = dy_arg_flag(call, "fill")};
    if (keys && dy_arg_given(call, "check.o") && !dy_arg_flag(call, "check.o"))
        how->order = given_order(call, keys);
    else if (keys)
        how->order = dy_order_table(call->cx, keys, (dy_sort_key){0});
    else if (panel->periods)
        how->order = dy_order(call->cx, &(dy_sort_key){.column = panel->periods}, 1);
    return !dy_failed(call->cx);
}

static const dy_value *cumulate_table(dy_call *call, const dy_table *table) {
    dy_context *cx = call->cx;
    dy_columnwise columns;
    dy_keys order;
    dy_cumulation how;
    if (!open_table(call, table, "o", &columns, &order) ||
        !read_cumulation(call, dy_arg_index(call, "x"), columns.groups, order.keys, table->rows,
                         &how))
        return NULL;
    for (size_t i = 0; i < columns.columns->count; i++) {
        size_t position = columns.columns->positions[i];
        const char *name = dy_table_name(table, position);
        if (!dy_table_add_unique(cx, columns.result, name,
                                 dy_cumulate(cx, table->columns[position], how)))
            return blame_column(cx, name);
    }
    return dy_value_of_table(cx, columns.result);
}

static const dy_value *run_cumsum(dy_call *call) {
    const dy_value *x = dy_arg(call, "x");
    if (x && has_columns(x)) {
        const dy_table *table = dy_arg_values(call, "x");
        const dy_value *sums = table ? cumulate_table(call, table) : NULL;
        return sums ? dy_shaped_like(call->cx, x, sums->table) : NULL;
    }
    const dy_column *column = x ? dy_arg_column(call, "x") : NULL;
    if (!column)
        return NULL;
    const dy_groups *groups = dy_arg_groups(call, "g", column->length);
    dy_keys order;
    dy_cumulation how;
    if (dy_failed(call->cx) || !dy_arg_times(call, "o", NULL, column->length, &order) ||
        !read_cumulation(call, x->index, groups, order.keys, column->length, &how))
        return NULL;
    return dy_result_like(call, "x", dy_cumulate(call->cx, column, how));
}

/* The signatures differ only in what stands before the identifiers and what after them. */
#define SHIFT ", shift = c(\"time\", \"row\")"
#define FUNCTION_SIGNATURES(first, rest)                                                           \
    .parameters = first ", g = NULL, t = NULL, " rest ", stubs = TRUE",                            \
    .table_parameters = first ", g = NULL, t = NULL, " rest ", stubs = NULL",                      \
    .grouped_parameters = first ", t = NULL, " rest ", stubs = NULL, keep.ids = TRUE",             \
    .series_parameters = first ", " rest ", stubs = NULL" SHIFT ", g = NULL, t = NULL",            \
    .indexed_parameters = first ", " rest ", stubs = NULL" SHIFT, .run = run_lag,                  \
    .mode = DY_CALL_WITH_GROUPS, .groups = "g"
#define OPERATOR_SIGNATURES(first, rest)                                                           \
    .parameters = first ", g = NULL, t = NULL, " rest ", stubs = option",                          \
    .table_parameters = first ", by = NULL, t = NULL, cols = is.numeric, " rest                    \
                              ", stubs = option, keep.ids = TRUE",                                 \
    .grouped_parameters = first ", t = NULL, " rest ", stubs = option, keep.ids = TRUE",           \
    .series_parameters = first ", " rest ", stubs = option" SHIFT ", g = NULL, t = NULL",          \
    .indexed_parameters = first ", cols = is.numeric, " rest ", stubs = option" SHIFT              \
                                ", keep.ids = TRUE, by = NULL, t = NULL",                          \
    .run = run_lag, .mode = DY_CALL_WITH_GROUPS, .groups = "g"
#define LAGS "x, n = 1"
#define CHANGES "x, n = 1, diff = 1"
#define GROWTH_OPTIONS "fill = NA, logdiff = FALSE, scale = 100, power = 1"
#define SUM_OPTIONS "na.rm = option, fill = FALSE"

const dy_function dy_lag_functions[] = {
    {.name = "flag",
     .aliases = "lag",
     FUNCTION_SIGNATURES(LAGS, "fill = NA"),
     .help = "The value of the same unit `n` periods earlier, or later for a negative `n`.",
     .example = "fmutate(wlddev, before = flag(PCGDP, 1, iso3c, year))",
     .variant = LAG},
    {.name = "fdiff",
     .aliases = "diff",
     FUNCTION_SIGNATURES(CHANGES, "fill = NA, log = FALSE, rho = 1"),
     .help = "The value less `rho` times that of `n` periods earlier, taken `diff` times over.",
     .example = "fmutate(wlddev, gain = fdiff(LIFEEX, 10, g = iso3c, t = year))",
     .variant = DIFFERENCE},
    {.name = "fgrowth",
     .aliases = "growth",
     FUNCTION_SIGNATURES(CHANGES, GROWTH_OPTIONS),
     .help = "Growth in percent over `n` periods; `power = 1 / n` compounds it per period.",
     .example = "fmutate(wlddev, rate = fgrowth(PCGDP, 10, g = iso3c, t = year, power = 1 / 10))",
     .variant = GROWTH},
    {.name = "fcumsum",
     .aliases = "cumsum",
     .parameters = "x, g = NULL, o = NULL, " SUM_OPTIONS ", check.o = TRUE",
     .grouped_parameters = "x, o = NULL, " SUM_OPTIONS ", check.o = TRUE, keep.ids = TRUE",
     .series_parameters = "x, " SUM_OPTIONS SHIFT ", g = NULL, o = NULL",
     .indexed_parameters = "x, " SUM_OPTIONS SHIFT,
     .on_cells = true,
     .help = "The running sum within each group, in the order of `o`.",
     .example = "fmutate(wlddev, aid = fcumsum(ODA, iso3c, year))",
     .run = run_cumsum,
     .mode = DY_CALL_WITH_GROUPS,
     .groups = "g"},
    {.name = "L",
     OPERATOR_SIGNATURES(LAGS, "fill = NA"),
     .help = "Lags of a table's columns, named L1.x and so on, beside their identifiers.",
     .example = "L(wlddev, 0:2, PCGDP + LIFEEX ~ iso3c, ~ year)",
     .variant = OPERATOR | LAG},
    {.name = "F",
     OPERATOR_SIGNATURES(LAGS, "fill = NA"),
     .help = "Leads of a table's columns, named F1.x and so on, beside their identifiers.",
     .example = "F(wlddev, 1, PCGDP ~ iso3c, ~ year)",
     .variant = OPERATOR | LEAD},
    {.name = "D",
     OPERATOR_SIGNATURES(CHANGES, "fill = NA, rho = 1"),
     .help = "Differences of a table's columns, named D1.x and so on, beside their identifiers.",
     .example = "D(wlddev, 1, 1:2, LIFEEX ~ iso3c, ~ year)",
     .variant = OPERATOR | DIFFERENCE},
    {.name = "Dlog",
     OPERATOR_SIGNATURES(CHANGES, "fill = NA, rho = 1"),
     .help = "Differences of the logarithms of a table's columns, named Dlog1.x and so on.",
     .example = "Dlog(wlddev, by = PCGDP ~ iso3c, t = ~ year)",
     .variant = OPERATOR | LOG_DIFFERENCE},
    {.name = "G",
     OPERATOR_SIGNATURES(CHANGES, GROWTH_OPTIONS),
     .help = "Growth rates of a table's columns, named G1.x and so on, beside their identifiers.",
     .example = "wlddev |> findex_by(iso3c, year) |> G(c(1, 10), cols = \"PCGDP\")",
     .variant = OPERATOR | GROWTH},
    {0},
};
