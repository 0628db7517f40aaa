/* Box plots: quartiles from the quantile kernel, then one pass for the whiskers. */
#include "core/summary/chart/chart.h"

#include "core/stats/fold.h"
#include "core/stats/quantile.h"
#include "core/summary/finite.h"
#include "core/table/take.h"

#include <math.h>

enum { PARTS = 7 };

typedef struct {
    int64_t *counts;
    double *parts[PARTS];
} boxes;

typedef struct {
    int64_t count;
    double min, low, high, max;
} whiskers;

static void extend(whiskers *ends, whiskers more) {
    *ends =
        (whiskers){ends->count + more.count, fmin(ends->min, more.min), fmin(ends->low, more.low),
                   fmax(ends->high, more.high), fmax(ends->max, more.max)};
}

/* The detail is each group's three quartiles. */
static void add_values(const dy_folding *folding, void *states, const dy_batch *batch) {
    for (size_t i = 0; i < batch->count; i++) {
        size_t group = (size_t)batch->groups[i];
        const double *quartiles = (const double *)folding->detail + 3 * group;
        double value = batch->values[i], reach = 1.5 * (quartiles[2] - quartiles[0]);
        whiskers *ends = (whiskers *)states + group;
        if (value >= ends->low && value <= ends->high)
            ends->count++;
        else
            extend(ends, (whiskers){1, value, value >= quartiles[0] - reach ? value : NAN,
                                    value <= quartiles[2] + reach ? value : NAN, value});
    }
}

static void merge_whiskers(const dy_folding *folding, void *into, const void *from, size_t count) {
    (void)folding;
    for (size_t group = 0; group < count; group++)
        extend((whiskers *)into + group, ((const whiskers *)from)[group]);
}

/* Fills a box for each group of the sample, from the box `first` on. */
static bool measure(dy_context *cx, const dy_sample *sample, const boxes *all, size_t first) {
    static const double probabilities[] = {0.25, 0.5, 0.75};
    const double *quartiles = dy_quantiles(cx, sample, probabilities, 3, DY_QUANTILE_TYPE_7);
    dy_folding folding = {.skip_zero_weights = true,
                          .size = sizeof(whiskers),
                          .initial = &(whiskers){0, NAN, NAN, NAN, NAN},
                          .detail = quartiles,
                          .add = add_values,
                          .merge = merge_whiskers};
    const whiskers *ends = quartiles ? dy_fold(cx, sample, &folding) : NULL;
    for (size_t group = 0; ends && group < dy_sample_group_count(sample); group++) {
        const double *middle = quartiles + 3 * group;
        const double parts[PARTS] = {ends[group].min, ends[group].low,  middle[0],      middle[1],
                                     middle[2],       ends[group].high, ends[group].max};
        all->counts[first + group] = ends[group].count;
        for (size_t part = 0; part < PARTS; part++)
            all->parts[part][first + group] = parts[part];
    }
    return ends != NULL;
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
        sample.column = dy_finite_values(cx, variables->columns[i]);
        if (!sample.column)
            return NULL;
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
