#include "core/summary/descr/descr.h"

#include "core/base/headroom.h"
#include "core/stats/columns.h"
#include "core/stats/statistic.h"
#include "core/summary/form.h"
#include "core/summary/merge.h"
#include "core/summary/qsu/qsu.h"
#include "core/table/codebook.h"

#include <math.h>

typedef struct {
    const dy_summary_request *request;
    const dy_descr_options *options;
    dy_descr *result;
} describing;

/* One variable's part of the result, with an entry for each group. */
typedef struct {
    dy_moments *moments;
    double *distinct, *quantiles;
} statistics;

static void destroy_descr(void *object) {
    dy_descr *descr = object;
    for (size_t i = 0; descr->variables && i < descr->table->count; i++) {
        dy_release(descr->variables[i].spread);
        dy_release(descr->variables[i].labelled);
        dy_release(descr->variables[i].between_shares);
    }
    dy_release(descr->table);
    dy_release(descr->keys);
    dy_release(descr->variables);
    dy_release(descr->moments);
    dy_release(descr->distinct);
    dy_release(descr->quantiles);
}

/* Where the share p of the weight ends, in rows: each row takes up one, whatever its weight. Within
 * a run of equal values it matters only whether that is in the first row, the last, or between. */
static double weighted_position(const dy_cell_weights *runs, size_t count, double weight) {
    double rows = 0;
    for (const dy_cell_weights *run = runs; run < runs + count; run++) {
        if (weight < run->sum) {
            if (weight < run->first)
                return rows + weight / run->first;
            double rest = run->sum - weight;
            return rest < run->last ? rows + run->rows - rest / run->last : rows + 1;
        }
        weight -= run->sum;
        rows += run->rows;
    }
    return rows;
}

/* Hyndman and Fan's quantile of the values low, low + 1 and so on, from their counts. */
static double tally_quantile(const dy_tally *tally, int64_t low, const dy_moments *moments,
                             double p, dy_quantile_rule rule) {
    if (moments->count == 0)
        return NAN;
    double position = tally->weights
                          ? weighted_position(tally->weights, tally->cells, p * moments->weight)
                          : p * moments->count;
    position = fmin(fmax(position + dy_quantile_offset(rule, p), 1), moments->count);
    double rank = floor(position), seen = dy_cell_count(tally, 0);
    size_t slot = 0; /* of the value of that rank */
    while (seen < rank)
        seen += dy_cell_count(tally, ++slot);
    size_t next = slot; /* of the value after it, if the position lies between the two */
    if (position > seen) {
        do
            next++;
        while (dy_cell_count(tally, next) == 0);
    }
    return (double)(low + (int64_t)slot) + (position - rank) * (double)(next - slot);
}

static bool select_quantiles(dy_context *cx, const describing *job, const dy_sample *sample,
                             double *out) {
    const dy_descr_options *options = job->options;
    if (!dy_type_is_numeric(sample->column->type) || options->quantiles == 0)
        return true;
    const double *quantiles =
        dy_quantiles(cx, sample, options->probabilities, options->quantiles, options->rule);
    if (quantiles)
        memcpy(out, quantiles, job->result->groups * options->quantiles * sizeof *out);
    return quantiles != NULL;
}

/* In collapse a row of no weight can still be the neighbour that a quantile is interpolated
 * towards. A tally does not know where such rows lie among their equals. */
static bool has_weightless_rows(const dy_counted_column *counted) {
    const dy_tally *tally = &counted->tally;
    for (size_t cell = 0; tally->weights && cell < tally->cells; cell++)
        if (tally->weights[cell].rows < tally->rows[cell] &&
            cell % counted->slots.count != counted->slots.missing)
            return true;
    return false;
}

/* Everything about a narrow column follows from one counting pass. */
static bool read_tally(dy_context *cx, const describing *job, const dy_counted_column *counted,
                       const dy_sample *sample, statistics out) {
    const dy_descr_options *options = job->options;
    const dy_slots *slots = &counted->slots;
    bool by_tally = dy_type_is_numeric(slots->source->type) && !has_weightless_rows(counted);
    for (size_t group = 0; group < job->result->groups; group++) {
        size_t first = group * slots->count, distinct = 0;
        dy_tally part = {slots->missing, counted->tally.rows + first,
                         sample->weights ? counted->tally.weights + first : NULL};
        dy_moments *moments = &out.moments[group];
        for (size_t slot = 0; slot < part.cells; slot++) {
            distinct += part.rows[slot] > 0;
            if (dy_cell_count(&part, slot) == 0)
                continue;
            dy_moments run =
                dy_moments_of_value((double)(slots->low + (int64_t)slot),
                                    dy_cell_count(&part, slot), dy_cell_amount(&part, slot));
            dy_merge_moments(moments, &run);
        }
        dy_finish_merged(moments, job->result->higher);
        if (out.distinct)
            out.distinct[group] = (double)distinct;
        for (size_t i = 0; by_tally && i < options->quantiles; i++)
            out.quantiles[group * options->quantiles + i] = tally_quantile(
                &part, slots->low, moments, options->probabilities[i], options->rule);
    }
    return by_tally || select_quantiles(cx, job, sample, out.quantiles);
}

static bool run_kernels(dy_context *cx, const describing *job, dy_sample sample, statistics out) {
    size_t groups = job->result->groups;
    bool numbers = dy_type_is_numeric(sample.column->type);
    const dy_moments *moments = dy_compute_moments(cx, &sample, numbers && job->result->higher);
    if (!moments)
        return false;
    memcpy(out.moments, moments, groups * sizeof *moments);
    if (!select_quantiles(cx, job, &sample, out.quantiles))
        return false;
    if (!out.distinct)
        return true;
    sample.weights = NULL;
    const dy_column *distinct =
        dy_compute_statistic(cx, &sample, (dy_statistic){.kind = DY_STAT_NDISTINCT});
    for (size_t group = 0; distinct && group < groups; group++)
        out.distinct[group] = dy_get_double(distinct, group);
    return distinct != NULL;
}

/* At least so many of the values are distinct: exactly so many, given a tally or one group. */
static size_t least_distinct(const dy_counted_column *counted, const double *distinct,
                             size_t groups) {
    size_t count = 0;
    for (size_t slot = 0; counted && slot < counted->slots.missing; slot++) {
        size_t cell = slot;
        while (cell < counted->tally.cells && counted->tally.rows[cell] == 0)
            cell += counted->slots.count;
        count += cell < counted->tally.cells;
    }
    for (size_t group = 0; !counted && group < groups; group++)
        count = dy_max_size(count, distinct ? (size_t)distinct[group] : SIZE_MAX);
    return count;
}

/* May give NULL without an error: there is then nothing to show. */
static const dy_distribution *find_spread(dy_context *cx, const describing *job,
                                          const dy_sample *sample, const dy_counted_column *counted,
                                          statistics found) {
    const dy_column *column = sample->column;
    size_t groups = job->result->groups, distinct = least_distinct(counted, found.distinct, groups);
    bool categories = column->type == DY_LOGICAL || dy_type_is_coded(column->type);
    /* An income with a label on its top code is still an amount. */
    size_t few = DY_FEW_VALUES + (column->codebook ? column->codebook->codes->length : 0);
    if (categories || distinct <= few) {
        const dy_distribution *spread = dy_frequencies(cx, sample, counted, job->options->order);
        if (!spread || categories || spread->present <= few)
            return spread;
    }
    dy_moments all = {0};
    for (size_t group = 0; group < groups; group++)
        dy_merge_moments(&all, &found.moments[group]);
    return dy_histogram(cx, sample, counted, all);
}

static const double *between_shares(dy_context *cx, const describing *job, size_t position) {
    dy_summary_request request = *job->request;
    request.table = dy_table_of(cx, "x", request.table->columns[position]);
    if (!request.table)
        return NULL;
    const dy_value *summary = dy_quick_summary(cx, &request, (dy_qsu_options){0});
    return summary ? dy_qsu_of(summary)->between_shares : NULL;
}

static bool count_present(dy_context *cx, const dy_column *column, const dy_counted_column *counted,
                          size_t *present) {
    if (counted) {
        *present = column->length;
        for (size_t cell = counted->slots.missing; cell < counted->tally.cells;
             cell += counted->slots.count)
            *present -= counted->tally.rows[cell];
        return true;
    }
    const dy_column *count = dy_compute_statistic(cx, &(dy_sample){.column = column},
                                                  (dy_statistic){.kind = DY_STAT_NOBS});
    *present = count ? (size_t)dy_get_integer(count, 0) : 0;
    return count != NULL;
}

static void blank_by_type(const dy_descr *descr, dy_type type, statistics out) {
    for (size_t group = 0; group < descr->groups && !dy_type_is_numeric(type); group++) {
        dy_moments *moments = &out.moments[group], found = *moments;
        dy_keep_counts(moments);
        if (dy_type_is_temporal(type)) {
            moments->min = found.min;
            moments->max = found.max;
            moments->weight = NAN;
        }
        for (size_t i = 0; i < descr->quantile_count; i++)
            out.quantiles[group * descr->quantile_count + i] = NAN;
    }
}

/* Past so many slots, clearing and reading a tally costs more than it saves. */
static size_t worthwhile_slots(const dy_column *column, size_t groups) {
    return dy_min_size(256 + column->length / 4, DY_MOST_CELLS) / dy_max_size(groups, 1);
}

static bool describe_column(dy_context *cx, void *data, size_t position) {
    const describing *job = data;
    const dy_descr *descr = job->result;
    const dy_column *column = descr->table->columns[position];
    dy_described *variable = &descr->variables[position];
    size_t first = position * descr->groups;
    statistics out = {descr->moments + first, descr->distinct ? descr->distinct + first : NULL,
                      descr->quantiles + first * descr->quantile_count};
    dy_sample sample = {column, job->request->groups, .weights = job->request->weights};
    dy_sample for_statistics = sample;
    if (dy_type_is_temporal(column->type))
        for_statistics.weights = NULL;

    dy_counted_column tally;
    if (!dy_direct_slots(cx, column, worthwhile_slots(column, descr->groups), &tally.slots))
        return false;
    const dy_counted_column *counted = tally.slots.count ? &tally : NULL;
    if (counted && !dy_count_column(cx, &sample, &tally))
        return false;
    bool computed = counted ? read_tally(cx, job, counted, &for_statistics, out)
                            : run_kernels(cx, job, for_statistics, out);
    if (!computed)
        return false;

    if (job->options->tables)
        variable->spread = dy_retain(find_spread(cx, job, &sample, counted, out));
    if (variable->spread && variable->spread->binned && dy_type_is_numeric(column->type) &&
        dy_has_value_labels(column))
        variable->labelled = dy_retain(dy_find_labelled(cx, column, sample.weights));
    if (job->request->units && dy_type_is_numeric(column->type) && !dy_failed(cx))
        variable->between_shares = dy_retain(between_shares(cx, job, position));
    blank_by_type(descr, column->type, out);
    return !dy_failed(cx) && count_present(cx, column, counted, &variable->present);
}

static const dy_table *table_form(dy_context *cx, const dy_descr *descr,
                                  const double *probabilities) {
    const dy_table *table = descr->table;
    size_t each = descr->groups;
    dy_table *form = dy_table_new(cx, table->count * each);
    bool ok = form &&
              dy_form_add_repeated(cx, form, "Variable",
                                   dy_column_of_pool(cx, DY_TEXT, table->names), each) &&
              dy_form_add_repeated(cx, form, "Class", dy_variable_classes(cx, table), each) &&
              dy_form_add_repeated(cx, form, "Label", dy_variable_labels(cx, table), each) &&
              (!descr->keys || dy_form_add_keys(cx, form, descr->keys, 1)) &&
              dy_form_add_numbers(cx, form, "N", DY_INTEGER, &descr->moments->count,
                                  sizeof(dy_moments) / sizeof(double)) &&
              (!descr->distinct ||
               dy_form_add_numbers(cx, form, "Ndist", DY_INTEGER, descr->distinct, 1)) &&
              dy_form_add_moments(cx, form, descr->moments, descr->weighted, descr->higher);
    for (size_t i = 0; ok && i < descr->quantile_count; i++) {
        const char *name = dy_format(cx, "%.7g%%", 100 * probabilities[i]);
        ok = name && dy_form_add_numbers(cx, form, name, DY_DOUBLE, descr->quantiles + i,
                                         descr->quantile_count);
    }
    return ok ? form : NULL;
}

const dy_value *dy_describe(dy_context *cx, const dy_summary_request *request,
                            const dy_descr_options *options) {
    dy_descr *descr = dy_object(cx, sizeof *descr, destroy_descr);
    if (!descr)
        return NULL;
    *descr = (dy_descr){.table = dy_retain(request->table),
                        .keys = dy_retain(request->groups ? request->groups->keys : NULL),
                        .groups = request->groups ? request->groups->count : 1,
                        .weighted = request->weights != NULL,
                        .higher = request->higher,
                        .quantile_count = options->quantiles};
    size_t rows = request->table->count * descr->groups;
    size_t row_size = sizeof(dy_moments) + options->quantiles * sizeof(double);
    if (!dy_memory_admits(cx, 2.0 * (double)rows * (double)row_size, "the description"))
        return NULL;
    descr->variables = dy_retain(dy_alloc_zero(cx, request->table->count, sizeof(dy_described)));
    descr->moments = dy_retain(dy_alloc_zero(cx, rows + 1, sizeof(dy_moments)));
    descr->quantiles = dy_retain(dy_alloc(cx, (rows + 1) * options->quantiles, sizeof(double)));
    if (options->distinct)
        descr->distinct = dy_retain(dy_alloc(cx, rows, sizeof(double)));
    describing job = {request, options, descr};
    if (dy_failed(cx) ||
        !dy_for_each_column(cx, request->table->rows, request->table->count, describe_column, &job))
        return NULL;
    return dy_value_of_result(cx, table_form(cx, descr, options->probabilities), &dy_descr_result,
                              descr);
}
