#include "core/summary/namlab/namlab.h"

#include "core/stats/columns.h"
#include "core/stats/statistic.h"
#include "core/summary/form.h"

typedef struct {
    const dy_table *table;
    dy_namlab_options options;
    double *present, *distinct;
} counting;

static bool count_by_kernel(dy_context *cx, const dy_column *column, dy_statistic_kind kind,
                            double *out) {
    const dy_column *count =
        dy_compute_statistic(cx, &(dy_sample){.column = column}, (dy_statistic){.kind = kind});
    if (count)
        *out = dy_get_double(count, 0);
    return count != NULL;
}

static bool count_column(dy_context *cx, void *data, size_t position) {
    const counting *job = data;
    const dy_column *column = job->table->columns[position];
    double *present = &job->present[position], *distinct = &job->distinct[position];
    return (!job->options.counts || count_by_kernel(cx, column, DY_STAT_NOBS, present)) &&
           (!job->options.distinct || count_by_kernel(cx, column, DY_STAT_NDISTINCT, distinct));
}

static bool add_counts(dy_context *cx, dy_table *form, const dy_table *table,
                       dy_namlab_options options) {
    if (!options.counts && !options.distinct)
        return true;
    counting job = {table, options, dy_alloc_zero(cx, table->count, sizeof(double)),
                    dy_alloc_zero(cx, table->count, sizeof(double))};
    return job.present && job.distinct &&
           dy_for_each_column(cx, table->rows, table->count, count_column, &job) &&
           (!options.counts || dy_form_add_numbers(cx, form, "N", DY_INTEGER, job.present, 1)) &&
           (!options.distinct ||
            dy_form_add_numbers(cx, form, "Ndist", DY_INTEGER, job.distinct, 1));
}

const dy_value *dy_namlab(dy_context *cx, const dy_table *table, dy_namlab_options options) {
    dy_table *form = dy_table_new(cx, table->count);
    bool ok =
        form && dy_table_add(cx, form, "Variable", dy_column_of_pool(cx, DY_TEXT, table->names)) &&
        (!options.classes || dy_table_add(cx, form, "Class", dy_variable_classes(cx, table))) &&
        add_counts(cx, form, table, options) &&
        dy_table_add(cx, form, "Label", dy_variable_labels(cx, table));
    return ok ? dy_value_of_result(cx, form, &dy_namlab_result, table) : NULL;
}
