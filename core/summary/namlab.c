#include "core/summary/namlab.h"

#include "core/stats/statistic.h"
#include "core/summary/request.h"

typedef struct {
    const dy_table *table;
    dy_statistic_kind kind;
    double *counts;
} counting;

static bool count_column(dy_context *cx, void *data, dy_piece piece) {
    counting *job = data;
    dy_sample sample = {.column = job->table->columns[piece.index]};
    const dy_column *count = dy_compute_statistic(cx, &sample, (dy_statistic){.kind = job->kind});
    if (count)
        job->counts[piece.index] = dy_get_double(count, 0);
    return count != NULL;
}

static bool add_counts(dy_context *cx, dy_table *form, const char *name, const dy_table *table,
                       dy_statistic_kind kind) {
    counting job = {table, kind, dy_alloc(cx, table->count, sizeof(double))};
    return job.counts && dy_for_each_column(cx, table, count_column, &job) &&
           dy_form_add_numbers(cx, form, name, DY_INTEGER, job.counts, 1);
}

const dy_value *dy_namlab(dy_context *cx, const dy_table *table, dy_namlab_options options) {
    dy_table *form = dy_table_new(cx, table->count);
    bool ok =
        form && dy_table_add(cx, form, "Variable", dy_column_of_pool(cx, DY_TEXT, table->names)) &&
        (!options.classes || dy_table_add(cx, form, "Class", dy_variable_classes(cx, table))) &&
        (!options.counts || add_counts(cx, form, "N", table, DY_STAT_NOBS)) &&
        (!options.distinct || add_counts(cx, form, "Ndist", table, DY_STAT_NDISTINCT)) &&
        dy_table_add(cx, form, "Label", dy_variable_labels(cx, table));
    return ok ? dy_value_of_summary(cx, form, DY_SHAPE_NAMLAB, table) : NULL;
}
