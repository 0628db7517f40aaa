#include "core/model/outcome.h"

#include "core/model/effects/effects.h"
#include "core/table/codebook.h"

#include <math.h>

static size_t data_row(const dy_model_frame *frame, size_t row) {
    return (frame->rows ? (size_t)frame->rows[row] : row) + 1;
}

/* As in R, the first level is a failure and any other a success. */
static const dy_table *outcome_of_category(dy_context *cx, const dy_table *responses) {
    const dy_groups *levels = dy_group(cx, responses, DY_GROUPS_SORTED);
    dy_column *successes = levels ? dy_column_new(cx, DY_LOGICAL, DY_INT8, responses->rows) : NULL;
    if (!successes)
        return NULL;
    const char *name = dy_table_name(responses, 0);
    const dy_column *values = levels->keys->columns[0];
    if (levels->count < 2 || (levels->count > 2 && values->type == DY_TEXT))
        return dy_fail_null(cx, "the outcome `%s` needs two values, but has %zu in the rows used",
                            name, levels->count);
    for (size_t row = 0; row < responses->rows; row++)
        ((int8_t *)successes->data)[row] = (int8_t)(dy_get_integer(levels->ids, row) > 0);
    bool two = levels->count == 2;
    const char *level = dy_get_text(values, two, NULL).data;
    if (!two)
        dy_warn(cx, "`%s` has %zu levels, so all but `%s` count as a success", name, levels->count,
                level);
    name = dy_format(cx, "%s %s %s", name, two ? "=" : "other than", level);
    return name ? dy_table_of(cx, name, successes) : NULL;
}

/* The share of successes, which weighs as much as its trials. */
static bool outcome_of_counts(dy_context *cx, dy_model_frame *frame) {
    const dy_table *counts = frame->responses;
    dy_column *shares = dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, counts->rows);
    dy_column *trials = dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, counts->rows);
    if (!shares || !trials)
        return false;
    for (size_t row = 0; row < counts->rows; row++) {
        double successes = dy_get_double(counts->columns[0], row);
        double failures = dy_get_double(counts->columns[1], row);
        if (successes < 0 || failures < 0)
            return dy_fail(cx, "the count `%s` is negative in row %zu",
                           dy_table_name(counts, successes >= 0), data_row(frame, row));
        ((double *)trials->data)[row] = successes + failures;
        ((double *)shares->data)[row] = successes > 0 ? successes / (successes + failures) : 0;
    }
    frame->responses = dy_table_of(cx, dy_table_name(counts, 0), shares);
    frame->trials = trials;
    frame->weights = dy_multiply_columns(cx, frame->weights, trials);
    return !dy_failed(cx);
}

static bool check_range(dy_context *cx, const dy_model_frame *frame, dy_law law) {
    const dy_column *column = frame->responses->columns[0];
    for (size_t row = 0; law != DY_GAUSSIAN && row < column->length; row++) {
        double value = dy_get_double(column, row);
        if (value >= 0 && (law == DY_POISSON || value <= 1))
            continue;
        const char *rule =
            law == DY_POISSON ? "a Poisson outcome cannot be negative"
            : dy_has_value_labels(column)
                ? "a binomial outcome lies from 0 to 1; as_factor() makes it a category"
                : "a binomial outcome lies from 0 to 1; write a condition, or use factor()";
        return dy_fail(cx, "`%s` is %g in row %zu, but %s", dy_table_name(frame->responses, 0),
                       value, data_row(frame, row), rule);
    }
    return true;
}

const dy_model_frame *dy_numeric_outcome(dy_context *cx, const dy_model_frame *frame, dy_law law) {
    const dy_table *responses = frame->responses;
    dy_model_frame changed = *frame;
    if (responses->count > (law == DY_BINOMIAL ? 2U : 1U))
        return dy_fail_null(cx, "a model has one outcome, but the formula's left gives %zu columns",
                            responses->count);
    for (size_t i = 0; i < responses->count; i++)
        if (dy_type_is_coded(responses->columns[i]->type) &&
            (law != DY_BINOMIAL || responses->count > 1))
            return dy_fail_null(cx,
                                "the outcome `%s` is %s, where numbers are needed; for two "
                                "categories use the binomial family",
                                dy_table_name(responses, i),
                                responses->columns[i]->type == DY_TEXT ? "text" : "a factor");
    if (responses->count == 2)
        outcome_of_counts(cx, &changed);
    else if (dy_type_is_coded(responses->columns[0]->type))
        changed.responses = outcome_of_category(cx, responses);
    else
        check_range(cx, frame, law);
    return dy_model_frame_new(cx, &changed);
}

/* What the kept rows of a group have shown so far. */
enum { ONE_ROW = 1, MORE_ROWS = 2, ABOVE_ZERO = 4, BELOW_ONE = 8 };

static void survey_groups(const dy_sieve *sieve, const dy_groups *groups, bool outcomes,
                          uint8_t *seen) {
    int32_t id_buffer[DY_BLOCK];
    double buffer[DY_BLOCK];
    memset(seen, 0, groups->count);
    for (size_t at = 0; at < groups->rows; at += DY_BLOCK) {
        size_t count = dy_block_size(at, groups->rows);
        const int32_t *ids = dy_read_ids(groups->ids, at, count, id_buffer);
        const uint8_t *keep = sieve->keep + at;
        for (size_t i = 0; i < count; i++)
            seen[ids[i]] |= (uint8_t)(keep[i] << (seen[ids[i]] & ONE_ROW));
        const double *values =
            outcomes ? dy_read_doubles(sieve->frame->responses->columns[0], at, count, buffer)
                     : NULL;
        for (size_t i = 0; values && i < count; i++)
            if (keep[i])
                seen[ids[i]] |= (values[i] > 0 ? ABOVE_ZERO : 0) | (values[i] < 1 ? BELOW_ONE : 0);
    }
}

/* Strikes the groups that have rows but have not shown all that is `needed`, and counts the rows.
 */
static size_t strike_groups(dy_sieve *sieve, const dy_groups *groups, const uint8_t *seen,
                            uint8_t needed) {
    bool any = false;
    for (size_t g = 0; g < groups->count; g++)
        any = any || (seen[g] && (seen[g] & needed) != needed);
    size_t struck = 0;
    int32_t id_buffer[DY_BLOCK];
    for (size_t at = 0; any && at < groups->rows; at += DY_BLOCK) {
        size_t count = dy_block_size(at, groups->rows);
        const int32_t *ids = dy_read_ids(groups->ids, at, count, id_buffer);
        for (size_t i = 0; i < count; i++) {
            if ((seen[ids[i]] & needed) != needed) {
                struck += sieve->keep[at + i];
                sieve->keep[at + i] = 0;
            }
        }
    }
    return struck;
}

const dy_model_frame *dy_drop_perfect_fits(dy_context *cx, const dy_model_frame *frame, dy_law law,
                                           bool singletons, bool constant) {
    const dy_groupings *effects = frame->effects;
    uint8_t varied = !constant || law == DY_GAUSSIAN ? 0
                     : law == DY_POISSON             ? ABOVE_ZERO
                                                     : ABOVE_ZERO | BELOW_ONE;
    if (!effects || (!singletons && !varied))
        return frame;
    dy_sieve sieve;
    size_t(*struck)[2] = dy_alloc_zero(cx, effects->count, sizeof *struck);
    uint8_t *seen = dy_alloc(cx, frame->responses->rows, 1);
    if (!struck || !seen || !dy_sieve_start(cx, frame, &sieve))
        return NULL;
    /* Striking whole groups of one effect leaves its other groups as they were. */
    for (size_t e = 0, settled = 0; settled < effects->count; e = (e + 1) % effects->count) {
        survey_groups(&sieve, effects->groups[e], varied != 0, seen);
        size_t alone = strike_groups(&sieve, effects->groups[e], seen, singletons ? MORE_ROWS : 0);
        size_t alike = strike_groups(&sieve, effects->groups[e], seen, varied);
        struck[e][0] += alone;
        struck[e][1] += alike;
        settled = alone + alike > 0 ? 1 : settled + 1;
        if (!dy_proceed(cx))
            return NULL;
    }
    for (size_t e = 0; e < effects->count; e++) {
        const char *name = dy_grouping_name(cx, effects, e);
        if (!dy_sieve_count(cx, &sieve, struck[e][0], "alone in their", name) ||
            !dy_sieve_count(cx, &sieve, struck[e][1], "with a constant outcome in their", name))
            return NULL;
    }
    return dy_sieve_finish(cx, &sieve);
}
