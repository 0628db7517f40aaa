/* Box plots: quartiles from the quantile kernel, then one pass for the whiskers. */
#include "core/summary/chart.h"

#include "core/stats/quantile.h"
#include "core/table/take.h"

#include <math.h>

enum { MIN, LOW, Q1, MEDIAN, Q3, HIGH, MAX, PARTS };

typedef struct {
    int64_t *counts;
    double *parts[PARTS];
} boxes;

static void add_value(const boxes *all, size_t box, double value) {
    double *const *parts = all->parts;
    double reach = 1.5 * (parts[Q3][box] - parts[Q1][box]);
    all->counts[box]++;
    parts[MIN][box] = fmin(parts[MIN][box], value);
    parts[MAX][box] = fmax(parts[MAX][box], value);
    if (value >= parts[Q1][box] - reach)
        parts[LOW][box] = fmin(parts[LOW][box], value);
    if (value <= parts[Q3][box] + reach)
        parts[HIGH][box] = fmax(parts[HIGH][box], value);
}

static bool add_values(dy_context *cx, const dy_sample *sample, const boxes *all, size_t first) {
    double value_buffer[DY_BLOCK], weight_buffer[DY_BLOCK];
    int32_t id_buffer[DY_BLOCK];
    for (size_t start = 0; start < sample->column->length; start += DY_BLOCK) {
        if (start % DY_PIECE == 0 && !dy_proceed(cx))
            return false;
        size_t count = dy_block_size(start, sample->column->length);
        const double *values = dy_read_doubles(sample->column, start, count, value_buffer);
        const double *weights =
            sample->weights ? dy_read_doubles(sample->weights, start, count, weight_buffer) : NULL;
        const int32_t *ids =
            sample->groups ? dy_read_ids(sample->groups->ids, start, count, id_buffer) : NULL;
        for (size_t i = 0; i < count; i++)
            if (!isnan(values[i]) && (!weights || weights[i] > 0))
                add_value(all, first + (ids ? (size_t)ids[i] : 0), values[i]);
    }
    return true;
}

/* Fills a box for each group of the sample, from the box `first` on. */
static bool measure(dy_context *cx, const dy_sample *sample, const boxes *all, size_t first) {
    static const double probabilities[] = {0.25, 0.5, 0.75};
    const double *quartiles = dy_quantiles(cx, sample, probabilities, 3, DY_QUANTILE_TYPE_7);
    if (!quartiles)
        return false;
    for (size_t group = 0; group < dy_sample_group_count(sample); group++)
        for (size_t part = 0; part < PARTS; part++)
            all->parts[part][first + group] =
                part >= Q1 && part <= Q3 ? quartiles[group * 3 + part - Q1] : NAN;
    return add_values(cx, sample, all, first);
}

/* Variable and the keys, with a row for each group of each variable. */
static dy_table *name_boxes(dy_context *cx, const dy_table *variables, const dy_groups *groups) {
    size_t each = groups ? groups->count : 1;
    dy_table *table = dy_table_new(cx, each * variables->count);
    dy_column *names = table ? dy_column_of_pool(cx, DY_TEXT, variables->names) : NULL;
    if (!names || !dy_table_add(cx, table, "Variable", dy_column_repeat(cx, names, each, 1)))
        return NULL;
    for (size_t i = 0; groups && i < groups->keys->count; i++)
        if (!dy_table_add_unique(
                cx, table, dy_table_name(groups->keys, i),
                dy_column_repeat(cx, groups->keys->columns[i], 1, variables->count)))
            return NULL;
    return table;
}

dy_table *dy_chart_boxes(dy_context *cx, const dy_chart_input *input) {
    static const char *const names[PARTS] = {"Min", "Low", "Q1", "Median", "Q3", "High", "Max"};
    const dy_table *variables = input->variables;
    dy_sample sample = {.weights = input->weights};
    sample.groups = input->keys ? dy_group(cx, input->keys, DY_GROUPS_SORTED) : NULL;
    dy_table *table = dy_failed(cx) ? NULL : name_boxes(cx, variables, sample.groups);
    if (!table)
        return NULL;
    boxes all = {.counts = dy_alloc_zero(cx, table->rows, sizeof(int64_t))};
    for (size_t part = 0; part < PARTS; part++)
        all.parts[part] = dy_alloc(cx, table->rows, sizeof(double));
    if (dy_failed(cx))
        return NULL;

    for (size_t i = 0; i < variables->count; i++) {
        sample.column = variables->columns[i];
        if (!dy_type_is_numeric(sample.column->type))
            return dy_fail_null(cx, "`%s` is a %s column, and a box plot needs numbers",
                                dy_table_name(variables, i), dy_type_name(sample.column->type));
        if (!measure(cx, &sample, &all, i * dy_sample_group_count(&sample)))
            return NULL;
    }
    if (!dy_table_add_unique(cx, table, "N",
                             dy_column_of_integers(cx, DY_INTEGER, all.counts, table->rows)))
        return NULL;
    for (size_t part = 0; part < PARTS; part++)
        if (!dy_table_add_unique(
                cx, table, names[part],
                dy_column_wrap(cx, DY_DOUBLE, DY_FLOAT64, table->rows, all.parts[part])))
            return NULL;
    return table;
}
