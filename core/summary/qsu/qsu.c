#include "core/summary/qsu/qsu.h"

#include "core/base/headroom.h"
#include "core/stats/batch.h"
#include "core/stats/columns.h"
#include "core/stats/statistic.h"
#include "core/stats/sweep.h"
#include "core/summary/form.h"
#include "core/summary/merge.h"
#include "core/table/take.h"

#include <math.h>

typedef struct {
    const dy_summary_request *request;
    bool any_type;
    dy_qsu *result;
} summarising;

static void destroy_qsu(void *object) {
    dy_qsu *qsu = object;
    dy_release(qsu->table);
    dy_release(qsu->keys);
    dy_release(qsu->moments);
    dy_release(qsu->between_shares);
}

static double between_share(const dy_moments *parts) {
    return parts[DY_BETWEEN].m2 / (parts[DY_BETWEEN].m2 + parts[DY_WITHIN].m2);
}

/* Without groups, overall, between and within all follow from merging the units' moments. */
static void merge_units(const dy_summary_request *request, const dy_moments *units,
                        dy_moments *parts, double *share) {
    dy_moments plain = {0}; /* of the unit means, each once whatever its rows */
    for (const dy_moments *unit = units; unit < units + request->units->count; unit++) {
        if (unit->count == 0)
            continue;
        dy_moments between = dy_moments_of_value(unit->mean, 1, unit->weight), within = *unit;
        dy_moments once = dy_moments_of_value(unit->mean, 1, 1);
        within.mean -= unit->mean;
        within.min -= unit->mean;
        within.max -= unit->mean;
        dy_merge_moments(&parts[DY_OVERALL], unit);
        dy_merge_moments(&parts[DY_BETWEEN], &between);
        dy_merge_moments(&parts[DY_WITHIN], &within);
        if (!request->weights)
            dy_merge_moments(&plain, &once);
    }
    *share = between_share(parts);
    /* As in collapse, only without groups and weights does every unit count the same. */
    if (!request->weights)
        parts[DY_BETWEEN] = plain;
}

typedef struct {
    dy_sample by_unit;
    dy_column *units;
} unit_job;

/* Each row's unit, or missing if the row does not count. */
static bool find_counted_units(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const unit_job *job = data;
    dy_batch_source source = {&job->by_unit, DY_READ_ROWS, .skip_zero_weights = true};
    dy_batch_buffer buffer;
    int32_t units[DY_BLOCK];
    for (size_t at = piece.start; at < piece.end; at += DY_BLOCK) {
        dy_batch batch = dy_read_batch(&source, at, piece.end, &buffer);
        memset(units, -1, sizeof units);
        for (size_t i = 0; i < batch.count; i++)
            units[(size_t)batch.integers[i] - at] = batch.groups[i];
        dy_write_codes(job->units, at, dy_block_size(at, piece.end), units);
    }
    return true;
}

/* Fills one part of every group, and lets go of the column. */
static bool summarise_part(dy_context *cx, const dy_summary_request *request,
                           const dy_column *column, dy_moments *part) {
    dy_sample sample = {column, request->groups, .weights = request->weights};
    const dy_moments *found = column ? dy_compute_moments(cx, &sample, request->higher) : NULL;
    for (size_t group = 0; found && group < request->groups->count; group++)
        part[group * DY_PANEL_PARTS] = found[group];
    dy_drop(cx, found);
    dy_drop(cx, column);
    return found != NULL;
}

/* Groups may cut across units, and there can be as many pieces as rows. So each part is a pass of
 * its own: over the values, over their units' means, and over the differences. */
static bool cross_units(dy_context *cx, const dy_summary_request *request, const dy_column *column,
                        const dy_moments *units, dy_moments *parts, double *shares) {
    dy_column *numbers = dy_column_copy(cx, column);
    dy_column *means = dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, request->units->count);
    unit_job job = {{column, request->units, .weights = request->weights},
                    dy_column_like(cx, request->units->ids, column->length)};
    if (!numbers || !means || !job.units ||
        !dy_parallel(cx, column->length, DY_PIECE, find_counted_units, &job))
        return false;
    numbers->type = numbers->storage == DY_FLOAT64 ? DY_DOUBLE : DY_INTEGER;
    for (size_t unit = 0; unit < means->length; unit++)
        ((double *)means->data)[unit] = units[unit].mean;
    const dy_column *counts =
        dy_compute_statistic(cx, &(dy_sample){job.units, .groups = request->groups},
                             (dy_statistic){.kind = DY_STAT_NDISTINCT});
    if (!counts ||
        !summarise_part(cx, request, dy_column_lookup(cx, means, job.units), parts + DY_BETWEEN) ||
        !summarise_part(cx, request,
                        dy_sweep(cx, numbers, means, request->units, DY_SWEEP_SUBTRACT),
                        parts + DY_WITHIN) ||
        !summarise_part(cx, request, numbers, parts + DY_OVERALL))
        return false;
    for (size_t group = 0; group < counts->length; group++, parts += DY_PANEL_PARTS) {
        parts[DY_BETWEEN].count = dy_get_double(counts, group);
        parts[DY_WITHIN].count = parts[DY_OVERALL].count;
        parts[DY_WITHIN].weight = parts[DY_OVERALL].weight;
        shares[group] = between_share(parts);
    }
    return true;
}

/* Between counts units, and Within the values and the weight that a unit has on average. */
static void finish_parts(dy_moments *parts, double grand_mean, bool higher) {
    for (int part = 0; part < DY_PANEL_PARTS; part++)
        dy_finish_merged(&parts[part], higher);
    dy_moments *within = &parts[DY_WITHIN];
    double units = parts[DY_BETWEEN].count;
    parts[DY_BETWEEN].weight = units;
    within->count /= units;
    within->weight /= units;
    within->mean += grand_mean;
    within->min += grand_mean;
    within->max += grand_mean;
}

static bool decompose(dy_context *cx, const summarising *job, const dy_column *column,
                      const dy_moments *units, dy_moments *parts, double *shares) {
    if (!job->request->groups)
        merge_units(job->request, units, parts, shares);
    else if (!cross_units(cx, job->request, column, units, parts, shares))
        return false;
    dy_moments all = {0};
    for (size_t group = 0; group < job->result->groups; group++)
        dy_merge_moments(&all, &parts[DY_PANEL_PARTS * group + DY_OVERALL]);
    for (size_t group = 0; group < job->result->groups; group++)
        finish_parts(&parts[DY_PANEL_PARTS * group], all.mean, job->request->higher);
    return true;
}

static bool summarise_column(dy_context *cx, void *data, size_t position) {
    const summarising *job = data;
    const dy_qsu *qsu = job->result;
    const dy_column *column = qsu->table->columns[position];
    const dy_summary_request *request = job->request;
    dy_sample sample = {column, request->units ? request->units : request->groups,
                        .weights = request->weights};
    bool numbers = dy_type_is_numeric(column->type) || (job->any_type && column->type != DY_TEXT);
    const dy_moments *found = dy_compute_moments(cx, &sample, numbers && qsu->higher);
    size_t count = qsu->groups * qsu->parts;
    dy_moments *moments = qsu->moments + position * count;
    double *shares = request->units ? qsu->between_shares + position * qsu->groups : NULL;
    if (!found)
        return false;
    if (!request->units)
        memcpy(moments, found, count * sizeof *moments);
    else if (!decompose(cx, job, column, found, moments, shares))
        return false;
    for (size_t i = 0; i < count; i++) {
        if (!numbers) {
            dy_keep_counts(&moments[i]);
            if (shares)
                shares[i / qsu->parts] = NAN;
        } else if (column->type == DY_FACTOR) { /* whose numbers start at 1 */
            moments[i].mean++;
            moments[i].min++;
            moments[i].max++;
        }
    }
    return true;
}

/* Makes *qsu, a copy that owns nothing, have a group for every level of its one key. */
static bool add_unused_levels(dy_context *cx, dy_qsu *qsu) {
    const dy_column *key = qsu->keys->columns[0];
    size_t levels = key->pool->count;
    size_t groups = levels + (key->length > 0 && dy_is_missing(key, key->length - 1));
    size_t count = qsu->table->count * groups * qsu->parts;
    dy_table *keys = dy_table_new(cx, groups);
    dy_column *all = dy_column_new_coded(cx, DY_FACTOR, key->pool, groups);
    dy_moments *moments = dy_alloc_zero(cx, count, sizeof *moments);
    if (!keys || !all || !moments)
        return false;
    dy_column_inherit_label(all, key);
    all->ordered = key->ordered;
    for (size_t group = 0; group < groups; group++)
        dy_write_codes(all, group, 1, &(int32_t){group < levels ? (int32_t)group : -1});
    for (size_t i = 0; i < count; i++) {
        dy_keep_counts(&moments[i]);
        if (i % qsu->parts == DY_WITHIN)
            moments[i].count = moments[i].weight = NAN;
    }
    for (size_t i = 0; i < qsu->table->count * qsu->groups; i++) {
        int64_t code = dy_get_integer(key, i % qsu->groups);
        size_t place = i / qsu->groups * groups + (code == DY_MISSING ? levels : (size_t)code);
        memcpy(moments + place * qsu->parts, qsu->moments + i * qsu->parts,
               qsu->parts * sizeof *moments);
    }
    bool ok = dy_table_add(cx, keys, dy_table_name(qsu->keys, 0), all);
    qsu->keys = keys;
    qsu->groups = groups;
    qsu->moments = moments;
    return ok;
}

static const dy_table *table_form(dy_context *cx, dy_qsu qsu, dy_qsu_options options) {
    static const char *const parts[] = {"Overall", "Between", "Within"};
    if (options.all_levels && qsu.keys && !add_unused_levels(cx, &qsu))
        return NULL;
    bool panel = qsu.parts > 1;
    const dy_column *titles =
        options.titles ? options.titles : dy_column_of_pool(cx, DY_TEXT, qsu.table->names);
    dy_table *form = dy_table_new(cx, qsu.table->count * qsu.groups * qsu.parts);
    bool ok =
        form && dy_form_add_repeated(cx, form, "Variable", titles, qsu.groups * qsu.parts) &&
        (!qsu.keys || dy_form_add_keys(cx, form, qsu.keys, qsu.parts)) &&
        (!panel || dy_form_add_repeated(cx, form, "Trans",
                                        dy_column_of_strings(cx, parts, DY_PANEL_PARTS), 1)) &&
        dy_form_add_numbers(cx, form, panel ? "N/T" : "N", panel ? DY_DOUBLE : DY_INTEGER,
                            &qsu.moments->count, sizeof(dy_moments) / sizeof(double)) &&
        dy_form_add_moments(cx, form, qsu.moments, qsu.weighted, qsu.higher);
    return ok ? form : NULL;
}

const dy_value *dy_quick_summary(dy_context *cx, const dy_summary_request *request,
                                 dy_qsu_options options) {
    dy_qsu *qsu = dy_object(cx, sizeof *qsu, destroy_qsu);
    if (!qsu)
        return NULL;
    *qsu = (dy_qsu){.table = dy_retain(request->table),
                    .keys = dy_retain(request->groups ? request->groups->keys : NULL),
                    .groups = request->groups ? request->groups->count : 1,
                    .parts = request->units ? DY_PANEL_PARTS : 1,
                    .weighted = request->weights != NULL,
                    .higher = request->higher};
    size_t count = request->table->count * qsu->groups;
    if (!dy_memory_admits(cx, 2.0 * (double)(count * qsu->parts * sizeof(dy_moments)),
                          "the summary"))
        return NULL;
    qsu->moments = dy_retain(dy_alloc_zero(cx, count * qsu->parts + 1, sizeof(dy_moments)));
    if (request->units)
        qsu->between_shares = dy_retain(dy_alloc(cx, count, sizeof(double)));
    summarising job = {.request = request, .any_type = options.any_type, .result = qsu};
    if (dy_failed(cx) || !dy_for_each_column(cx, request->table->rows, request->table->count,
                                             summarise_column, &job))
        return NULL;
    return dy_value_of_result(cx, table_form(cx, *qsu, options), &dy_qsu_result, qsu);
}
