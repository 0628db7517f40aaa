#include "core/summary/panel/participation.h"

#include "core/group/order.h"
#include "core/table/take.h"

#include <math.h>

struct dy_participation {
    const dy_index *index;
    size_t units;
    /* Unit u has periods[starts[u]] up to periods[starts[u + 1]], ascending and each once. */
    int64_t *periods;
    size_t *starts;
    const dy_groups *by_period; /* of those */
    int64_t first, last;
};

static bool list_periods(dy_context *cx, dy_participation *panel) {
    const dy_index *index = panel->index;
    size_t rows = dy_index_rows(index);
    int32_t all = (int32_t)rows;
    const int32_t *sizes = index->units ? dy_group_sizes(cx, index->units) : &all;
    const int32_t *order = dy_index_order(cx, index, index->periods);
    const dy_column *sorted = order ? dy_column_take(cx, index->periods, order, rows) : NULL;
    panel->periods = dy_alloc(cx, rows, sizeof *panel->periods);
    panel->starts = dy_alloc(cx, panel->units + 1, sizeof *panel->starts);
    if (!sizes || !sorted || !panel->periods || !panel->starts)
        return false;
    const int64_t *periods = dy_read_integers(sorted, 0, rows, panel->periods);
    size_t kept = 0, at = 0;
    for (size_t unit = 0; unit < panel->units; unit++) {
        panel->starts[unit] = kept;
        for (size_t end = at + (size_t)sizes[unit]; at < end; at++) {
            if (periods[at] == DY_MISSING)
                return dy_fail(cx, "the time `%s` is missing in row %d", index->timeline->name,
                               order[at] + 1);
            if (kept == panel->starts[unit] || periods[at] != panel->periods[kept - 1])
                panel->periods[kept++] = periods[at];
        }
    }
    panel->starts[panel->units] = kept;
    dy_drop(cx, order);
    return true;
}

const dy_participation *dy_participation_new(dy_context *cx, const dy_index *index) {
    dy_participation *panel = dy_alloc_zero(cx, 1, sizeof *panel);
    if (!panel)
        return NULL;
    panel->index = index;
    panel->units = dy_index_rows(index) ? dy_index_unit_count(index) : 0;
    if (!list_periods(cx, panel))
        return NULL;
    const dy_column *periods =
        dy_column_wrap(cx, DY_INTEGER, DY_INT64, panel->starts[panel->units], panel->periods);
    panel->by_period = periods ? dy_group_column(cx, periods, DY_GROUPS_SORTED) : NULL;
    if (!panel->by_period)
        return NULL;
    const dy_column *seen = panel->by_period->keys->columns[0];
    if (seen->length) {
        panel->first = dy_get_integer(seen, 0);
        panel->last = dy_get_integer(seen, seen->length - 1);
    }
    return panel;
}

static size_t period_count(const dy_participation *panel, size_t unit) {
    return panel->starts[unit + 1] - panel->starts[unit];
}

/* Unsigned, as whole-number times may lie more than 2^63 apart. */
static double steps_between(int64_t first, int64_t last) {
    return (double)((uint64_t)last - (uint64_t)first);
}

static double gap_count(const dy_participation *panel, size_t unit) {
    const int64_t *periods = panel->periods + panel->starts[unit];
    size_t count = period_count(panel, unit);
    return steps_between(periods[0], periods[count - 1]) + 1 - (double)count;
}

static double span(const dy_participation *panel) {
    return panel->units ? steps_between(panel->first, panel->last) + 1 : 0;
}

dy_column *dy_units_with_gaps(dy_context *cx, const dy_participation *panel) {
    dy_column *flags = dy_column_new(cx, DY_LOGICAL, DY_INT8, panel->units);
    for (size_t unit = 0; flags && unit < panel->units; unit++)
        ((int8_t *)flags->data)[unit] = gap_count(panel, unit) > 0;
    return flags;
}

static bool add_count(dy_context *cx, dy_table *table, const char *name, double count) {
    int64_t whole = count < 0x1p63 ? (int64_t)count : INT64_MAX;
    return dy_table_add(cx, table, name, dy_column_of_integers(cx, DY_INTEGER, &whole, 1));
}

static bool add_time(dy_context *cx, dy_table *table, const char *name,
                     const dy_participation *panel, int64_t period) {
    const dy_timeline *timeline = panel->index->timeline;
    return dy_table_add(cx, table, name,
                        panel->units ? dy_timeline_times(cx, timeline, &period, 1)
                                     : dy_column_of_missing(cx, timeline->model, 1));
}

dy_table *dy_panel_shape(dy_context *cx, const dy_participation *panel) {
    size_t cells = panel->starts[panel->units], rows = dy_index_rows(panel->index);
    size_t fewest = cells, most = 0, gappy = 0;
    double gaps = 0;
    for (size_t unit = 0; unit < panel->units; unit++) {
        fewest = dy_min_size(fewest, period_count(panel, unit));
        most = dy_max_size(most, period_count(panel, unit));
        gaps += gap_count(panel, unit);
        gappy += gap_count(panel, unit) > 0;
    }
    int64_t balanced = fewest == panel->by_period->count;
    double mean = (double)cells / (double)panel->units;
    const char *step = dy_timeline_step_text(cx, panel->index->timeline);
    dy_table *shape = dy_table_new(cx, 1);
    bool made =
        step && shape && add_count(cx, shape, "Rows", (double)rows) &&
        add_count(cx, shape, "Units", (double)panel->units) &&
        add_count(cx, shape, "Periods", (double)panel->by_period->count) &&
        add_count(cx, shape, "Span", span(panel)) &&
        add_time(cx, shape, "First", panel, panel->first) &&
        add_time(cx, shape, "Last", panel, panel->last) &&
        dy_table_add(cx, shape, "Step", dy_column_of_strings(cx, &step, 1)) &&
        dy_table_add(cx, shape, "Balanced", dy_column_of_integers(cx, DY_LOGICAL, &balanced, 1)) &&
        add_count(cx, shape, "Gaps", gaps) &&
        add_count(cx, shape, "UnitsWithGaps", (double)gappy) &&
        add_count(cx, shape, "Repeats", (double)(rows - cells)) &&
        add_count(cx, shape, "MinT", (double)fewest) &&
        dy_table_add(cx, shape, "MeanT", dy_column_of_doubles(cx, &mean, 1)) &&
        add_count(cx, shape, "MaxT", (double)most);
    return made ? shape : NULL;
}

/* Adds Units, and their Percent of all. */
static bool add_units(dy_context *cx, dy_table *table, const dy_participation *panel,
                      const dy_column *units) {
    dy_column *percent = units ? dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, units->length) : NULL;
    if (!percent)
        return false;
    for (size_t i = 0; i < units->length; i++)
        ((double *)percent->data)[i] = 100 * dy_get_double(units, i) / (double)panel->units;
    return dy_table_add(cx, table, "Units", units) && dy_table_add(cx, table, "Percent", percent);
}

dy_table *dy_units_per_period(dy_context *cx, const dy_participation *panel) {
    const dy_timeline *timeline = panel->index->timeline;
    size_t count = panel->by_period->count;
    int32_t *sizes = dy_group_sizes(cx, panel->by_period);
    int64_t *buffer = dy_alloc(cx, count, sizeof *buffer);
    dy_table *table = dy_table_new(cx, count);
    if (!sizes || !buffer || !table)
        return NULL;
    const int64_t *periods = dy_read_integers(panel->by_period->keys->columns[0], 0, count, buffer);
    bool made =
        dy_table_add(cx, table, "Period", dy_timeline_times(cx, timeline, periods, count)) &&
        add_units(cx, table, panel, dy_column_wrap(cx, DY_INTEGER, DY_INT32, count, sizes));
    return made ? table : NULL;
}

typedef struct {
    size_t count;
    int32_t *units;    /* how many have each pattern */
    int32_t *examples; /* the first that has it */
} pattern_tally;

/* The bytes of a unit's periods serve as a string, for a pool to number. */
static bool tally_patterns(dy_context *cx, const dy_participation *panel, pattern_tally *tally) {
    dy_pool *patterns = dy_pool_new(cx);
    tally->units = dy_alloc_zero(cx, panel->units, sizeof *tally->units);
    tally->examples = dy_alloc(cx, panel->units, sizeof *tally->examples);
    if (!patterns || !tally->units || !tally->examples)
        return false;
    for (size_t unit = 0; unit < panel->units; unit++) {
        dy_text bytes = {(const char *)(panel->periods + panel->starts[unit]),
                         period_count(panel, unit) * sizeof *panel->periods};
        int32_t code = dy_pool_add(cx, patterns, bytes);
        if (code < 0 || (unit % DY_BLOCK == 0 && !dy_proceed(cx)))
            return false;
        if (tally->units[code]++ == 0)
            tally->examples[code] = (int32_t)unit;
    }
    tally->count = patterns->count;
    dy_drop(cx, patterns);
    return true;
}

static const char *draw_pattern(dy_context *cx, const dy_participation *panel, size_t unit) {
    size_t width = (size_t)fmin(span(panel), DY_PATTERN_WIDTH);
    char marks[DY_PATTERN_WIDTH];
    memset(marks, '.', width);
    for (size_t at = panel->starts[unit]; at < panel->starts[unit + 1]; at++) {
        double place =
            steps_between(panel->first, panel->periods[at]) * (double)width / span(panel);
        marks[dy_min_size((size_t)place, width - 1)] = '1';
    }
    return dy_copy_text(cx, marks, width);
}

dy_table *dy_panel_patterns(dy_context *cx, const dy_participation *panel, size_t most) {
    pattern_tally tally;
    if (!tally_patterns(cx, panel, &tally))
        return NULL;
    size_t count = dy_min_size(most, tally.count);
    dy_sort_key key = {.column = dy_column_wrap(cx, DY_INTEGER, DY_INT32, tally.count, tally.units),
                       .descending = true};
    const int32_t *order = key.column ? dy_order(cx, &key, 1) : NULL;
    const char **drawings = dy_alloc(cx, count, sizeof *drawings);
    int64_t *sizes = dy_alloc(cx, 3 * count, sizeof *sizes);
    dy_table *table = dy_table_new(cx, count);
    if (!order || !drawings || !sizes || !table)
        return NULL;
    int64_t *firsts = sizes + count, *lasts = firsts + count;
    for (size_t i = 0; i < count; i++) {
        size_t unit = (size_t)tally.examples[order[i]];
        drawings[i] = draw_pattern(cx, panel, unit);
        sizes[i] = (int64_t)period_count(panel, unit);
        firsts[i] = panel->periods[panel->starts[unit]];
        lasts[i] = panel->periods[panel->starts[unit + 1] - 1];
    }
    const dy_timeline *timeline = panel->index->timeline;
    bool made =
        !dy_failed(cx) &&
        dy_table_add(cx, table, "Pattern", dy_column_of_strings(cx, drawings, count)) &&
        add_units(cx, table, panel, dy_column_take(cx, key.column, order, count)) &&
        dy_table_add(cx, table, "Periods", dy_column_of_integers(cx, DY_INTEGER, sizes, count)) &&
        dy_table_add(cx, table, "First", dy_timeline_times(cx, timeline, firsts, count)) &&
        dy_table_add(cx, table, "Last", dy_timeline_times(cx, timeline, lasts, count));
    return made ? table : NULL;
}
