#include "core/survey/sample.h"

#include "core/survey/replicates.h"

#include <math.h>

static void destroy_sample(void *object) {
    const dy_buffer *kept = ((dy_survey_sample *)object)->kept;
    for (size_t at = 0; kept && at < kept->size; at += sizeof(void *)) {
        const void *block;
        memcpy(&block, kept->data + at, sizeof block);
        dy_release(block);
    }
    dy_release(kept);
}

void *dy_sample_keep(dy_context *cx, dy_survey_sample *sample, const void *block) {
    return block && dy_buffer_append(cx, sample->kept, &block, sizeof block) ? dy_retain(block)
                                                                             : NULL;
}

dy_design *dy_design_derive(dy_context *cx, const dy_design *design, dy_survey_sample **sample) {
    dy_design *derived = dy_design_copy(cx, design);
    dy_buffer *kept = dy_buffer_new(cx);
    *sample = dy_object(cx, sizeof **sample, destroy_sample);
    if (!derived || !kept || !*sample)
        return NULL;
    if (design->sample)
        **sample = *design->sample;
    (*sample)->kept = dy_retain(kept);
    derived->sample = dy_exchange(derived->sample, *sample);
    return !design->sample || dy_sample_keep(cx, *sample, design->sample) ? derived : NULL;
}

dy_column *dy_design_weights(dy_context *cx, const dy_design *design) {
    dy_column *column = dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, design->rows);
    for (size_t row = 0; column && row < design->rows; row++)
        ((double *)column->data)[row] = design->sample->weights[dy_design_place(design, row)];
    return column;
}

double *dy_sample_numbers(dy_context *cx, const dy_design *design, const dy_column *column) {
    double *numbers = dy_alloc_zero(cx, design->sample_rows, sizeof *numbers), buffer[DY_BLOCK];
    for (size_t start = 0; numbers && start < column->length; start += DY_BLOCK) {
        size_t count = dy_block_size(start, column->length);
        const double *values = dy_read_doubles(column, start, count, buffer);
        for (size_t i = 0; i < count; i++)
            numbers[dy_design_place(design, start + i)] = values[i];
    }
    return numbers;
}

int32_t *dy_sample_codes(dy_context *cx, const dy_design *design, const dy_column *column) {
    int32_t *codes = dy_alloc_zero(cx, design->sample_rows, sizeof *codes), buffer[DY_BLOCK];
    for (size_t start = 0; codes && start < column->length; start += DY_BLOCK) {
        size_t count = dy_block_size(start, column->length);
        const int32_t *values = dy_read_codes(column, start, count, buffer);
        for (size_t i = 0; i < count; i++)
            codes[dy_design_place(design, start + i)] = values[i];
    }
    return codes;
}

static const dy_column *stage_column(const dy_design *design, dy_design_part part, size_t stage) {
    const dy_table *columns = design->parts[part];
    return columns && stage < columns->count ? columns->columns[stage] : NULL;
}

static void append_key(dy_context *cx, dy_buffer *text, const dy_table *part, size_t stage,
                       size_t row) {
    if (!part || stage >= part->count)
        return;
    const char *name = dy_table_name(part, stage);
    const dy_table *key = dy_table_of(cx, name, part->columns[stage]);
    if (key && dy_buffer_printf(cx, text, "%s%s = ", text->size ? ", " : "", name))
        dy_append_row_name(cx, text, key, row, "");
}

const char *dy_stratum_name(dy_context *cx, const dy_design *design, size_t stage, size_t row) {
    dy_buffer *text = dy_buffer_new(cx);
    for (size_t s = 0; text && s <= stage; s++) {
        append_key(cx, text, design->parts[DY_DESIGN_STRATA], s, row);
        if (s < stage)
            append_key(cx, text, design->parts[DY_DESIGN_CLUSTERS], s, row);
    }
    return text && text->size ? text->data : "the sample";
}

bool dy_fail_lonely(dy_context *cx, const dy_design *design, size_t stage, size_t row) {
    return dy_fail(
        cx,
        "%s has only one cluster at stage %zu, so its variance is unknown; merge it with "
        "another stratum, or set options(survey.lonely.psu = \"adjust\"), \"average\" or "
        "\"certainty\"",
        dy_stratum_name(cx, design, stage, row), stage + 1);
}

/* What is wrong with a value of a part of the design; NULL if nothing is. */
static inline const char *fault_of(dy_design_part part, double value) {
    if (isnan(value))
        return "missing";
    if (part == DY_DESIGN_CLUSTERS || part == DY_DESIGN_STRATA)
        return NULL;
    if (isinf(value) && (part != DY_DESIGN_CORRECTIONS || value < 0))
        return "infinite";
    if (value < 0 && part != DY_DESIGN_REPLICATES) /* the ACS has negative replicate weights */
        return "negative";
    return value == 0 && part == DY_DESIGN_PROBABILITIES ? "zero" : NULL;
}

static bool check_column(dy_context *cx, dy_design_part part, const char *name,
                         const dy_column *column) {
    if (part != DY_DESIGN_CLUSTERS && part != DY_DESIGN_STRATA && !dy_type_is_numeric(column->type))
        return dy_fail(cx, "the design needs numbers in `%s`, not %s", name,
                       dy_type_name(column->type));
    double buffer[DY_BLOCK];
    for (size_t start = 0; start < column->length; start += DY_BLOCK) {
        size_t count = dy_block_size(start, column->length);
        const double *values = dy_read_doubles(column, start, count, buffer);
        for (size_t i = 0; i < count; i++)
            if (!(values[i] > 0 && values[i] < INFINITY) && fault_of(part, values[i]))
                return dy_fail(cx,
                               "`%s` is %s in row %zu; mend such rows, or drop them before setting "
                               "the design",
                               name, fault_of(part, values[i]), start + i + 1);
    }
    return dy_proceed(cx);
}

static size_t count_stages(const dy_design *design) {
    const dy_table *clusters = design->parts[DY_DESIGN_CLUSTERS];
    return clusters ? clusters->count : 1;
}

static bool check_parts(dy_context *cx, const dy_design *design) {
    const dy_table *strata = design->parts[DY_DESIGN_STRATA];
    const dy_table *corrections = design->parts[DY_DESIGN_CORRECTIONS];
    size_t stages = count_stages(design);
    if (design->sample_rows == 0)
        return dy_fail(cx, "a design needs at least one row");
    if (stages > DY_MOST_STAGES)
        return dy_fail(cx, "a design has at most %d stages", DY_MOST_STAGES);
    if (strata && strata->count > stages)
        return dy_fail(cx, "`strata` has more columns than `ids` has stages; to cross them, write "
                           "strata = ~finteraction(a, b)");
    if (corrections && corrections->count > stages)
        return dy_fail(cx, "`fpc` has more columns than `ids` has stages");
    for (dy_design_part part = 0; part < DY_DESIGN_PARTS; part++) {
        const dy_table *columns = design->parts[part];
        for (size_t i = 0; columns && i < columns->count; i++)
            if (!check_column(cx, part, dy_table_name(columns, i), columns->columns[i]))
                return false;
    }
    return true;
}

/* Divides groups further by a column. Without one they stay as they are. */
static const dy_groups *divide(dy_context *cx, const dy_groups *groups, const dy_column *by) {
    if (!groups || !by)
        return groups;
    dy_table *keys = dy_table_of(cx, "outer", groups->ids);
    return keys && dy_table_add(cx, keys, "inner", by) ? dy_group(cx, keys, DY_GROUPS_SORTED)
                                                       : NULL;
}

static const dy_groups *one_group(dy_context *cx, size_t rows) {
    const dy_column *nothing = dy_column_of_missing(cx, NULL, rows);
    return nothing ? dy_group_column(cx, nothing, DY_GROUPS_SORTED) : NULL;
}

bool dy_check_nesting(dy_context *cx, const dy_design *design) {
    const dy_column *ids = stage_column(design, DY_DESIGN_CLUSTERS, 0);
    if (!ids)
        return true;
    const dy_groups *labels = dy_group_column(cx, ids, DY_GROUPS_SORTED);
    const int32_t *firsts = labels ? dy_group_first_rows(cx, labels) : NULL;
    const int32_t *cluster_of = design->sample->stages[0].cluster_of;
    for (size_t row = 0; firsts && row < ids->length; row++) {
        size_t first = (size_t)firsts[dy_get_integer(labels->ids, row)];
        char buffer[DY_NUMBER_SIZE];
        if (cluster_of[first] != cluster_of[row])
            return dy_fail(cx,
                           "cluster %s of `%s` is in both %s and %s; if clusters are numbered "
                           "within their strata, add nest = TRUE",
                           dy_get_text(ids, row, buffer).data,
                           dy_table_name(design->parts[DY_DESIGN_CLUSTERS], 0),
                           dy_stratum_name(cx, design, 0, first),
                           dy_stratum_name(cx, design, 0, row));
    }
    return firsts != NULL;
}

/* Corrections are sampling fractions if none of them, at any stage, is above 1. */
static bool corrections_are_sizes(const dy_table *corrections) {
    for (size_t i = 0; i < corrections->count; i++)
        for (size_t row = 0; row < corrections->rows; row++)
            if (dy_get_double(corrections->columns[i], row) > 1)
                return true;
    return false;
}

/* `firsts` has the first row of each stratum. */
static bool find_fractions(dy_context *cx, const dy_design *design, size_t s, const int32_t *firsts,
                           double *fractions) {
    const dy_stage *stage = &design->sample->stages[s];
    const dy_table *corrections = design->parts[DY_DESIGN_CORRECTIONS];
    const dy_column *given = corrections->columns[s];
    const char *name = dy_table_name(corrections, s);
    bool sizes = corrections_are_sizes(corrections);
    for (size_t row = 0; row < given->length; row++) {
        int32_t stratum = stage->stratum_of[stage->cluster_of[row]];
        double value = dy_get_double(given, row);
        if (value != dy_get_double(given, (size_t)firsts[stratum]))
            return dy_fail(cx, "`%s` must have one value within %s, but differs in rows %d and %zu",
                           name, dy_stratum_name(cx, design, s, row), firsts[stratum] + 1, row + 1);
        fractions[stratum] = sizes ? stage->sizes[stratum] / value : value;
        if (fractions[stratum] > 1)
            return dy_fail(cx,
                           "`%s` gives %s a population of %g, but %d were sampled; `fpc` takes "
                           "either sizes or fractions throughout",
                           name, dy_stratum_name(cx, design, s, row), value, stage->sizes[stratum]);
    }
    return true;
}

static bool add_stage(dy_context *cx, const dy_design *design, dy_survey_sample *sample,
                      const dy_groups *strata, const dy_groups *clusters) {
    size_t s = sample->stage_count++;
    const int32_t *cluster_of = dy_sample_keep(
        cx, sample, dy_sample_codes(cx, &(dy_design){.sample_rows = sample->rows}, clusters->ids));
    int32_t *stratum_of = dy_sample_keep(cx, sample, dy_group_first_rows(cx, clusters));
    int32_t *sizes = dy_sample_keep(cx, sample, dy_alloc_zero(cx, strata->count, sizeof *sizes));
    double *fractions =
        dy_sample_keep(cx, sample, dy_alloc_zero(cx, strata->count, sizeof(double)));
    double *reach = dy_sample_keep(cx, sample, dy_alloc(cx, strata->count, sizeof *reach));
    const int32_t *firsts = dy_group_first_rows(cx, strata);
    if (dy_failed(cx))
        return false;
    for (size_t cluster = 0; cluster < clusters->count; cluster++) {
        stratum_of[cluster] = (int32_t)dy_get_integer(strata->ids, (size_t)stratum_of[cluster]);
        sizes[stratum_of[cluster]]++;
    }
    for (size_t stratum = 0; stratum < strata->count; stratum++) {
        const dy_stage *above = s > 0 ? &sample->stages[s - 1] : NULL;
        int32_t outer = above ? above->stratum_of[above->cluster_of[firsts[stratum]]] : 0;
        reach[stratum] = above ? above->reach[outer] * above->fractions[outer] : 1;
    }
    sample->stages[s] =
        (dy_stage){strata->count, clusters->count, cluster_of, stratum_of, sizes, fractions, reach};
    return !stage_column(design, DY_DESIGN_CORRECTIONS, s) ||
           find_fractions(cx, design, s, firsts, fractions);
}

/* After a stage that was sampled with replacement, its clusters hold all the variance. */
static bool find_stages(dy_context *cx, const dy_design *design, dy_survey_sample *sample) {
    const dy_table *corrections = design->parts[DY_DESIGN_CORRECTIONS];
    size_t stages = dy_min_size(count_stages(design), corrections ? corrections->count + 1 : 1);
    const dy_groups *clusters = one_group(cx, sample->rows);
    for (size_t s = 0; s < stages; s++) {
        const dy_groups *strata = divide(cx, clusters, stage_column(design, DY_DESIGN_STRATA, s));
        const dy_column *ids = stage_column(design, DY_DESIGN_CLUSTERS, s);
        ids = ids ? ids : dy_column_counting(cx, sample->rows);
        clusters = ids ? divide(cx, strata, ids) : NULL;
        if (!clusters || !add_stage(cx, design, sample, strata, clusters))
            return false;
    }
    dy_group_members members;
    return clusters && dy_list_members(cx, clusters, &members) &&
           (sample->order = dy_sample_keep(cx, sample, members.rows));
}

static double weight_of(const dy_design *design, size_t row) {
    const dy_table *weights = design->parts[DY_DESIGN_WEIGHTS];
    const dy_table *chances = design->parts[DY_DESIGN_PROBABILITIES];
    const dy_table *corrections = design->parts[DY_DESIGN_CORRECTIONS];
    double weight = 1;
    for (size_t i = 0; weights && i < weights->count; i++)
        weight *= dy_get_double(weights->columns[i], row);
    for (size_t i = 0; chances && i < chances->count; i++)
        weight /= dy_get_double(chances->columns[i], row);
    for (size_t s = 0; !weights && !chances && corrections && s < corrections->count; s++) {
        const dy_stage *stage = &design->sample->stages[s];
        weight /= stage->fractions[stage->stratum_of[stage->cluster_of[row]]];
    }
    return weight;
}

static bool find_weights(dy_context *cx, const dy_design *design, dy_survey_sample *sample) {
    double *weights = dy_sample_keep(cx, sample, dy_alloc(cx, sample->rows, sizeof *weights));
    for (size_t row = 0; weights && row < sample->rows; row++)
        if (!isfinite(weights[row] = weight_of(design, row)))
            return dy_fail(cx, "the design gives row %zu an infinite weight", row + 1);
    sample->weights = sample->first_weights = weights;
    return weights != NULL;
}

const dy_design *dy_design_worked_out(dy_context *cx, const dy_design *design) {
    if (design->sample)
        return design;
    dy_scope scope = dy_scope_open(cx);
    dy_survey_sample *sample = NULL;
    dy_design *result = check_parts(cx, design) ? dy_design_derive(cx, design, &sample) : NULL;
    if (result)
        sample->rows = design->sample_rows;
    bool ok = result && find_stages(cx, result, sample) && find_weights(cx, result, sample) &&
              (!design->parts[DY_DESIGN_REPLICATES] || dy_find_replicates(cx, result, sample));
    if (ok && design->jackknife)
        return dy_scope_return(cx, scope,
                               dy_jackknife(cx, result, design->lonely_rule, design->mse));
    return dy_scope_return(cx, scope, ok ? result : NULL);
}

const dy_design *dy_design_of(dy_context *cx, const dy_table *table) {
    const dy_design *design = table->roles.design;
    if (!design || design->rows != table->rows)
        return dy_fail_null(cx, "the table has no survey design; svydesign() or svrepdesign() "
                                "gives it one");
    const char *changed = dy_changed_design_column(cx, table);
    if (changed)
        dy_warn(cx,
                "`%s` has changed since the design was set, and the design still has its old "
                "values; set the design again to use the new ones",
                changed);
    return dy_failed(cx) ? NULL : dy_design_worked_out(cx, design);
}
