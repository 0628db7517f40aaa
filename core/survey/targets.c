#include "core/survey/targets.h"

#include "core/survey/domains.h"
#include "core/table/codebook.h"

#include <math.h>

static dy_text key_text(const dy_column *key, size_t row, bool by_label, char *buffer) {
    dy_text label = by_label ? dy_value_label(key, row) : (dy_text){0};
    return label.data ? label : dy_get_text(key, row, buffer);
}

const char *dy_cell_name(dy_context *cx, const dy_table *keys, size_t row) {
    dy_buffer *name = dy_buffer_new(cx);
    for (size_t k = 0; name && k < keys->count; k++) {
        char buffer[DY_NUMBER_SIZE];
        const char *text = key_text(keys->columns[k], row, true, buffer).data;
        dy_buffer_printf(cx, name, "%s%s = %s", k ? ", " : "", dy_table_name(keys, k),
                         text ? text : "NA");
    }
    return name ? dy_buffer_text(name) : "";
}

/* A row's keys as one string. Where the population has text that is not the sample's codes, the
 * sample's keys are spelt by their labels. */
static dy_text spell(dy_context *cx, dy_buffer *spelling, const dy_table *keys, size_t row,
                     const bool *by_label) {
    spelling->size = 0;
    for (size_t k = 0; k < keys->count; k++) {
        char buffer[DY_NUMBER_SIZE];
        dy_text text = key_text(keys->columns[k], row, by_label && by_label[k], buffer);
        dy_buffer_printf(cx, spelling, "%zu:%s", text.size, text.data ? text.data : "");
    }
    return (dy_text){dy_buffer_text(spelling), spelling->size};
}

static bool names_labels(const dy_column *given, const dy_column *cells) {
    if (!dy_type_is_coded(given->type) || !dy_has_value_labels(cells))
        return false;
    for (size_t cell = 0; cell < cells->length; cell++) {
        dy_text label = dy_value_label(cells, cell);
        if (label.data && dy_pool_find(given->pool, label) >= 0)
            return true;
    }
    return false;
}

typedef struct {
    dy_table *keys;
    const dy_column *totals;
} population_parts;

static bool split_population(dy_context *cx, const dy_margin_request *request,
                             population_parts *parts) {
    const dy_table *keys = request->keys, *population = request->population;
    parts->keys = dy_table_new(cx, population->rows);
    for (size_t k = 0; parts->keys && k < keys->count; k++) {
        const char *name = dy_table_name(keys, k);
        if (!dy_table_column(population, name))
            return dy_fail(cx, "the population's table has no column `%s`", name);
        if (!dy_table_add(cx, parts->keys, name, dy_table_column(population, name)))
            return false;
    }
    for (size_t i = 0; i < population->count; i++)
        if (!dy_table_column(keys, dy_table_name(population, i)))
            parts->totals = population->columns[i];
    if (population->count != keys->count + 1)
        parts->totals = dy_table_column(population, "Freq");
    if (!parts->totals || !dy_type_is_numeric(parts->totals->type))
        return dy_fail(cx,
                       "the population's table for `%s` needs its totals as numbers, in a "
                       "column `Freq`",
                       dy_table_name(keys, 0));
    return parts->keys != NULL;
}

/* A row's code in the pool is its position. */
static const dy_pool *list_population(dy_context *cx, const population_parts *parts,
                                      dy_buffer *spelling) {
    dy_pool *pool = dy_pool_new(cx);
    for (size_t row = 0; pool && row < parts->keys->rows; row++) {
        double total = dy_get_double(parts->totals, row);
        if (!(total >= 0 && total < INFINITY))
            return dy_fail_null(cx,
                                "the population's total for %s is missing, negative or infinite",
                                dy_cell_name(cx, parts->keys, row));
        if (dy_pool_add(cx, pool, spell(cx, spelling, parts->keys, row, NULL)) != (int32_t)row)
            return dy_fail_null(cx, "the population has two totals for %s",
                                dy_cell_name(cx, parts->keys, row));
    }
    return dy_failed(cx) ? NULL : pool;
}

static bool check_unmatched(dy_context *cx, const population_parts *parts, const bool *matched,
                            bool partial) {
    for (size_t row = 0; row < parts->keys->rows; row++) {
        if (matched[row] || dy_get_double(parts->totals, row) == 0)
            continue;
        const char *name = dy_cell_name(cx, parts->keys, row);
        if (!partial)
            return dy_fail(cx,
                           "the sample has no rows with %s, so no weights can reach its total; "
                           "merge it with another category",
                           name);
        dy_warn(cx, "the sample has no rows with %s, so its total is left out", name);
    }
    return true;
}

static bool find_totals(dy_context *cx, const dy_table *cells, const population_parts *parts,
                        bool partial, double *totals) {
    dy_buffer *spelling = dy_buffer_new(cx);
    const dy_pool *pool = spelling ? list_population(cx, parts, spelling) : NULL;
    bool *matched = dy_alloc_zero(cx, parts->keys->rows, sizeof *matched);
    bool *by_label = dy_alloc(cx, cells->count, sizeof *by_label);
    if (!pool || !matched || !by_label)
        return false;
    for (size_t k = 0; k < cells->count; k++)
        by_label[k] = names_labels(parts->keys->columns[k], cells->columns[k]);
    for (size_t cell = 0; cell < cells->rows; cell++) {
        int32_t row = dy_pool_find(pool, spell(cx, spelling, cells, cell, by_label));
        totals[cell] = row < 0 ? 0 : dy_get_double(parts->totals, (size_t)row);
        if (totals[cell] == 0)
            return dy_fail(cx,
                           "the sample has rows with %s, but the population has no total for "
                           "them; give one, or merge the category with another",
                           dy_cell_name(cx, cells, cell));
        if (matched[row])
            return dy_fail(cx, "two codes have the label in %s; give the totals by code",
                           dy_cell_name(cx, cells, cell));
        matched[row] = true;
    }
    return !dy_failed(cx) && check_unmatched(cx, parts, matched, partial);
}

static bool check_present(dy_context *cx, const dy_table *keys) {
    for (size_t k = 0; k < keys->count; k++)
        for (size_t row = 0; row < keys->rows; row++)
            if (dy_is_missing(keys->columns[k], row))
                return dy_fail(cx,
                               "`%s` is missing in row %zu; give such rows a category before "
                               "calibrating to it",
                               dy_table_name(keys, k), row + 1);
    return true;
}

bool dy_match_target(dy_context *cx, const dy_design *design, dy_survey_sample *sample,
                     const dy_margin_request *request, bool partial, dy_margin_totals *target) {
    population_parts parts = {0};
    if (!check_present(cx, request->keys) || !split_population(cx, request, &parts))
        return false;
    const dy_groups *cells = dy_group(cx, request->keys, DY_GROUPS_SORTED);
    const dy_domains *domains = cells ? dy_domains_new(cx, design, cells, DY_LONELY_FAIL) : NULL;
    if (!domains)
        return false;
    for (size_t cell = 0; cell < cells->count; cell++)
        if (dy_count_domain(domains, cell).cases == 0)
            return dy_fail(cx, "the rows with %s have no weight; merge the category with another",
                           dy_cell_name(cx, cells->keys, cell));
    double *totals = dy_sample_keep(cx, sample, dy_alloc(cx, cells->count, sizeof *totals));
    *target = (dy_margin_totals){dy_sample_keep(cx, sample, cells->keys), totals,
                                 dy_sample_keep(cx, sample, domains->domain_of)};
    return !dy_failed(cx) && find_totals(cx, cells->keys, &parts, partial, totals);
}
