#include "core/summary/qsu.h"

#include "core/summary/merge.h"

#include <math.h>

/* A panel takes one pass over each column: for the moments of every cell, which is a unit's rows in
 * one group. Overall, between and within all follow from merging those. */
typedef struct {
    const dy_summary_request *request;
    bool any_type;
    const dy_groups *cells;
    const dy_column *cell_groups, *cell_units; /* NULL when the cells are the units */
    dy_qsu *result;
} summarising;

static void destroy_qsu(void *object) {
    dy_qsu *qsu = object;
    dy_release(qsu->table);
    dy_release(qsu->keys);
    dy_release(qsu->moments);
    dy_release(qsu->between_shares);
}

static bool find_cells(dy_context *cx, summarising *job) {
    const dy_summary_request *request = job->request;
    job->cells = request->units ? request->units : request->groups;
    if (!request->units || !request->groups)
        return true;
    dy_table *pairs = dy_table_new(cx, request->table->rows);
    if (!pairs || !dy_table_add(cx, pairs, "unit", request->units->ids) ||
        !dy_table_add(cx, pairs, "group", request->groups->ids))
        return false;
    job->cells = dy_group(cx, pairs, DY_GROUPS_UNSPECIFIED);
    if (!job->cells)
        return false;
    job->cell_units = job->cells->keys->columns[0];
    job->cell_groups = job->cells->keys->columns[1];
    return true;
}

static size_t id_at(const dy_column *ids, size_t cell, size_t otherwise) {
    return ids ? (size_t)dy_get_integer(ids, cell) : otherwise;
}

static const dy_moments *merge_by_unit(dy_context *cx, const summarising *job,
                                       const dy_moments *cells) {
    if (!job->cell_units)
        return cells;
    dy_moments *units = dy_alloc_zero(cx, job->request->units->count, sizeof *units);
    for (size_t cell = 0; units && cell < job->cells->count; cell++)
        dy_merge_moments(&units[id_at(job->cell_units, cell, cell)], &cells[cell]);
    return units;
}

/* Adds a cell to its group's parts. `plain` gets the unit means each once, whatever their rows. */
static void add_cell(dy_moments *parts, dy_moments *plain, const dy_moments *cell,
                     double unit_mean) {
    dy_moments between = dy_moments_of_value(unit_mean, 1, cell->weight), within = *cell;
    dy_moments once = dy_moments_of_value(unit_mean, 1, 1);
    within.mean -= unit_mean;
    within.min -= unit_mean;
    within.max -= unit_mean;
    dy_merge_moments(&parts[DY_OVERALL], cell);
    dy_merge_moments(&parts[DY_BETWEEN], &between);
    dy_merge_moments(&parts[DY_WITHIN], &within);
    if (plain)
        dy_merge_moments(plain, &once);
}

static void finish_parts(dy_moments *parts, double grand_mean, bool higher) {
    for (int part = 0; part < DY_PANEL_PARTS; part++)
        dy_finish_merged(&parts[part], higher);
    dy_moments *within = &parts[DY_WITHIN];
    double units = parts[DY_BETWEEN].weight = parts[DY_BETWEEN].count;
    within->count /= units;
    within->weight /= units;
    within->mean += grand_mean;
    within->min += grand_mean;
    within->max += grand_mean;
}

static bool decompose(dy_context *cx, const summarising *job, const dy_moments *cells,
                      dy_moments *parts, double *shares) {
    const dy_moments *units = merge_by_unit(cx, job, cells);
    if (!units)
        return false;
    /* As in collapse, only without groups and weights does every unit count the same. */
    bool equal_units = !job->request->groups && !job->request->weights;
    dy_moments plain = {0}, all = {0};
    for (size_t cell = 0; cell < job->cells->count; cell++)
        if (cells[cell].count > 0)
            add_cell(&parts[DY_PANEL_PARTS * id_at(job->cell_groups, cell, 0)],
                     equal_units ? &plain : NULL, &cells[cell],
                     units[id_at(job->cell_units, cell, cell)].mean);
    for (size_t group = 0; group < job->result->groups; group++)
        dy_merge_moments(&all, &parts[DY_PANEL_PARTS * group + DY_OVERALL]);
    for (size_t group = 0; group < job->result->groups; group++, parts += DY_PANEL_PARTS) {
        shares[group] = parts[DY_BETWEEN].m2 / (parts[DY_BETWEEN].m2 + parts[DY_WITHIN].m2);
        if (equal_units)
            parts[DY_BETWEEN] = plain;
        finish_parts(parts, all.mean, job->request->higher);
    }
    return true;
}

static bool summarise_column(dy_context *cx, void *data, dy_piece piece) {
    const summarising *job = data;
    const dy_qsu *qsu = job->result;
    const dy_column *column = qsu->table->columns[piece.index];
    dy_sample sample = {.column = column, .groups = job->cells, .weights = job->request->weights};
    bool numbers = dy_type_is_numeric(column->type) || (job->any_type && column->type != DY_TEXT);
    const dy_moments *cells = dy_compute_moments(cx, &sample, numbers && qsu->higher);
    size_t count = qsu->groups * qsu->parts;
    dy_moments *moments = qsu->moments + piece.index * count;
    double *shares = qsu->between_shares ? qsu->between_shares + piece.index * qsu->groups : NULL;
    if (!cells || (shares && !decompose(cx, job, cells, moments, shares)))
        return false;
    if (!shares)
        memcpy(moments, cells, count * sizeof *moments);
    for (size_t i = 0; i < count; i++) {
        if (!numbers) {
            dy_keep_counts(&moments[i]);
            if (shares)
                shares[i / qsu->parts] = NAN;
        } else if (column->type == DY_FACTOR) { /* whose numbers start at 1 */
            moments[i].mean++, moments[i].min++, moments[i].max++;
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
    if (dy_failed(cx) || !find_cells(cx, &job) ||
        !dy_for_each_column(cx, request->table, summarise_column, &job))
        return NULL;
    return dy_value_of_summary(cx, table_form(cx, *qsu, options), DY_SHAPE_QSU, qsu);
}
