#include "core/stats/sweep.h"

#include "core/base/system.h"
#include "core/group/relabel.h"
#include "core/stats/statistic.h"
#include "core/table/concat.h"
#include "core/table/convert.h"
#include "core/table/take.h"

#include <math.h>

/* One operation with a number for each group. Steps follow each other while a block is in cache. */
typedef struct {
    dy_sweep_kind kind;
    const double *by_group; /* or NULL, for `constant` in all of them */
    double constant;
} step;

enum { MOST_STEPS = 3 };

typedef struct {
    const dy_column *column;
    const dy_groups *groups;
    step steps[MOST_STEPS];
    size_t count;
    dy_column *result;
} sweep_job;

DY_VECTORISED static void combine(dy_sweep_kind kind, const double *x, const double *by,
                                  size_t count, double *out) {
    switch (kind) {
    case DY_SWEEP_REPLACE_MISSING:
        for (size_t i = 0; i < count; i++)
            out[i] = isnan(x[i]) ? by[i] : x[i];
        break;
    case DY_SWEEP_SUBTRACT:
        for (size_t i = 0; i < count; i++)
            out[i] = x[i] - by[i];
        break;
    case DY_SWEEP_DIVIDE:
        for (size_t i = 0; i < count; i++)
            out[i] = x[i] / by[i];
        break;
    case DY_SWEEP_PERCENT:
        for (size_t i = 0; i < count; i++)
            out[i] = x[i] / by[i] * 100;
        break;
    case DY_SWEEP_ADD:
        for (size_t i = 0; i < count; i++)
            out[i] = x[i] + by[i];
        break;
    case DY_SWEEP_MULTIPLY:
        for (size_t i = 0; i < count; i++)
            out[i] = x[i] * by[i];
        break;
    default: /* the modulus has the sign of the value, as in collapse and unlike R's %% */
        for (size_t i = 0; i < count; i++) {
            double multiple = trunc(x[i] / by[i]) * by[i] + 0.0;
            out[i] = kind == DY_SWEEP_FLOOR ? multiple : x[i] - multiple;
        }
    }
}

static bool sweep_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const sweep_job *job = data;
    double by[DY_BLOCK];
    int32_t buffer[DY_BLOCK];
    for (size_t at = piece.start; at < piece.end; at += DY_BLOCK) {
        size_t count = dy_block_size(at, piece.end);
        double *out = (double *)job->result->data + at;
        const double *values = dy_read_doubles(job->column, at, count, out);
        const int32_t *ids = job->groups ? dy_read_ids(job->groups->ids, at, count, buffer) : NULL;
        for (size_t k = 0; k < job->count; k++, values = out) {
            step next = job->steps[k];
            for (size_t i = 0; i < count; i++)
                by[i] = next.by_group ? next.by_group[ids ? ids[i] : 0] : next.constant;
            combine(next.kind, values, by, count, out);
        }
    }
    return true;
}

static dy_column *run_steps(dy_context *cx, sweep_job *job) {
    job->result = dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, job->column->length);
    if (!job->result || !dy_parallel(cx, job->column->length, DY_PIECE, sweep_piece, job))
        return NULL;
    if (job->steps[0].kind == DY_SWEEP_REPLACE_MISSING)
        dy_column_inherit_label(job->result, job->column);
    return job->result;
}

static bool check_numbers(dy_context *cx, const dy_column *column) {
    return !dy_type_is_coded(column->type) ||
           dy_fail(cx, "a %s column cannot be centred, scaled or swept",
                   dy_type_name(column->type));
}

/* A copy that may be changed. */
static double *numbers_of(dy_context *cx, const dy_column *column) {
    double *numbers = column ? dy_alloc(cx, column->length, sizeof *numbers) : NULL;
    if (numbers && column->length > 0)
        memmove(numbers, dy_read_doubles(column, 0, column->length, numbers),
                column->length * sizeof *numbers);
    return numbers;
}

/* The mean of the statistics over the rows that have a value. */
static bool mean_over_rows(dy_context *cx, const sweep_job *job, const dy_column *statistics,
                           double *mean) {
    dy_sample rows = {.column = job->column, .groups = job->groups};
    const dy_column *counts = dy_compute_statistic(cx, &rows, (dy_statistic){.kind = DY_STAT_NOBS});
    if (!counts)
        return false;
    double sum = 0, total = 0;
    for (size_t g = 0; g < counts->length; g++) {
        double count = dy_get_double(counts, g), value = dy_get_double(statistics, g);
        if (count > 0 && !isnan(value)) {
            sum += count * value;
            total += count;
        }
    }
    *mean = sum / total;
    return true;
}

static dy_column *sweep_numbers(dy_context *cx, const dy_column *column,
                                const dy_column *statistics, const dy_groups *groups,
                                dy_sweep_kind kind) {
    if (!check_numbers(cx, column) || !check_numbers(cx, statistics))
        return NULL;
    sweep_job job = {column, groups, {{kind, numbers_of(cx, statistics), 0}}, 1, NULL};
    if (!job.steps[0].by_group)
        return NULL;
    if (kind == DY_SWEEP_RECENTRE) {
        job.steps[0].kind = DY_SWEEP_SUBTRACT;
        job.steps[job.count++].kind = DY_SWEEP_ADD;
        if (!mean_over_rows(cx, &job, statistics, &job.steps[1].constant))
            return NULL;
    }
    return run_steps(cx, &job);
}

static bool keep_gaps(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const sweep_job *job = data;
    uint8_t present[DY_BLOCK];
    for (size_t at = piece.start; at < piece.end; at += DY_BLOCK) {
        size_t count = dy_block_size(at, piece.end);
        dy_read_presence(job->column, at, count, present);
        for (const uint8_t *gap = present; (gap = memchr(gap, 0, (size_t)(present + count - gap)));
             gap++)
            dy_write_missing(job->result, at + (size_t)(gap - present), 1);
    }
    return true;
}

static dy_column *replace_values(dy_context *cx, const dy_column *column,
                                 const dy_column *statistics, const dy_groups *groups, bool fill) {
    sweep_job job = {.column = column};
    job.result = groups ? dy_column_lookup(cx, statistics, groups->ids)
                        : dy_column_repeat(cx, statistics, column->length, 1);
    if (!job.result || (!fill && !dy_parallel(cx, column->length, DY_PIECE, keep_gaps, &job)))
        return NULL;
    return dy_column_set_label(cx, job.result, NULL) ? job.result : NULL;
}

/* The column keeps its type, as in collapse. */
static const dy_column *fit_statistics(dy_context *cx, const dy_column *column,
                                       const dy_column *statistics) {
    if (statistics->type != DY_DOUBLE || column->type != DY_INTEGER)
        return dy_column_cast(cx, statistics, column->type);
    const double *values = statistics->data;
    for (size_t g = 0; g < statistics->length; g++)
        if (fabs(values[g] - trunc(values[g])) > 0) {
            dy_warn(cx,
                    "integers stay integers, so gaps are filled with %g in place of %g; use "
                    "as.numeric() first to keep fractions",
                    trunc(values[g]), values[g]);
            break;
        }
    return dy_column_cast(cx, statistics, DY_INTEGER);
}

static dy_column *fill_gaps(dy_context *cx, const dy_column *column, const dy_column *statistics,
                            const dy_groups *groups) {
    if (column->type == DY_DOUBLE && !column->codebook)
        return sweep_numbers(cx, column, statistics, groups, DY_SWEEP_REPLACE_MISSING);
    const dy_column *parts[] = {column, fit_statistics(cx, column, statistics)};
    const dy_column *both = parts[1] ? dy_column_concat(cx, parts, 2) : NULL;
    int32_t *rows = both ? dy_alloc(cx, column->length, sizeof *rows) : NULL;
    if (!rows)
        return NULL;
    for (size_t row = 0; row < column->length; row++) {
        size_t source = row;
        if (dy_is_missing(column, row))
            source = column->length + (groups ? (size_t)dy_get_integer(groups->ids, row) : 0);
        rows[row] = (int32_t)source;
    }
    const dy_column *filled = dy_column_take(cx, both, rows, column->length);
    if (!statistics->codebook)
        filled = dy_follow_labels(cx, column, filled, NULL);
    return filled ? dy_column_copy(cx, filled) : NULL;
}

dy_column *dy_sweep(dy_context *cx, const dy_column *column, const dy_column *statistics,
                    const dy_groups *groups, dy_sweep_kind kind) {
    dy_scope scope = dy_scope_open(cx);
    dy_column *result;
    if (kind == DY_SWEEP_REPLACE_MISSING)
        result = fill_gaps(cx, column, statistics, groups);
    else if (kind == DY_SWEEP_FILL || kind == DY_SWEEP_REPLACE)
        result = replace_values(cx, column, statistics, groups, kind == DY_SWEEP_FILL);
    else
        result = sweep_numbers(cx, column, statistics, groups, kind);
    return dy_scope_return(cx, scope, result);
}

/* As plain numbers, also for dates. */
static double *statistic_numbers(dy_context *cx, dy_sample sample, dy_statistic_kind kind) {
    dy_column *numbers = dy_column_copy(cx, sample.column);
    if (!numbers)
        return NULL;
    numbers->type = numbers->storage == DY_FLOAT64 ? DY_DOUBLE : DY_INTEGER;
    sample.column = numbers;
    dy_column *result = dy_compute_statistic(cx, &sample, (dy_statistic){.kind = kind});
    return result ? result->data : NULL;
}

/* Over all groups at once. */
static bool pooled(dy_context *cx, dy_sample sample, dy_statistic_kind kind, double *value) {
    sample.groups = NULL;
    sample.keep_missing = false;
    const double *numbers = sample.column ? statistic_numbers(cx, sample, kind) : NULL;
    *value = numbers ? *numbers : NAN;
    return numbers != NULL;
}

/* Groups that keep_missing has left without a mean do not count. */
static bool pooled_mean(dy_context *cx, dy_sample sample, double *means, double *value) {
    if (sample.keep_missing && sample.groups) {
        const dy_column *own =
            dy_column_wrap(cx, DY_DOUBLE, DY_FLOAT64, sample.groups->count, means);
        sample.column = own ? dy_column_lookup(cx, own, sample.groups->ids) : NULL;
    }
    return pooled(cx, sample, DY_STAT_MEAN, value);
}

dy_column *dy_centre(dy_context *cx, const dy_sample *sample, dy_target mean, double theta) {
    if (!check_numbers(cx, sample->column))
        return NULL;
    double *means = statistic_numbers(cx, *sample, DY_STAT_MEAN);
    if (!means || (mean.kind == DY_TARGET_POOLED && !pooled_mean(cx, *sample, means, &mean.value)))
        return NULL;
    for (size_t g = 0; g < dy_sample_group_count(sample); g++)
        means[g] *= theta;
    double level = mean.kind == DY_TARGET_POOLED ? theta * mean.value : mean.value;
    sweep_job job = {.column = sample->column,
                     .groups = sample->groups,
                     .steps = {{DY_SWEEP_SUBTRACT, means, 0}, {DY_SWEEP_ADD, NULL, level}},
                     .count = level == 0 ? 1 : 2};
    return run_steps(cx, &job);
}

dy_column *dy_scale(dy_context *cx, const dy_sample *sample, dy_target mean, dy_target sd) {
    if (!check_numbers(cx, sample->column))
        return NULL;
    double *means = statistic_numbers(cx, *sample, DY_STAT_MEAN);
    double *factors = means ? statistic_numbers(cx, *sample, DY_STAT_SD) : NULL;
    if (!factors ||
        (mean.kind == DY_TARGET_POOLED && !pooled_mean(cx, *sample, means, &mean.value)))
        return NULL;
    if (sd.kind == DY_TARGET_POOLED) {
        dy_sample within = *sample;
        within.column = dy_centre(cx, sample, (dy_target){DY_TARGET_VALUE, 0}, 1);
        if (!pooled(cx, within, DY_STAT_SD, &sd.value))
            return NULL;
        dy_drop(cx, within.column);
    }
    /* A group without spread has no scale, even if its mean is a rounding error off its values.
     * Nor has one whose spread overflows. */
    for (size_t g = 0; g < dy_sample_group_count(sample); g++)
        factors[g] = factors[g] > 0 && isfinite(factors[g]) ? sd.value / factors[g] : NAN;
    sweep_job job = {
        .column = sample->column,
        .groups = sample->groups,
        .steps = {{DY_SWEEP_SUBTRACT, means, 0},
                  {DY_SWEEP_MULTIPLY, factors, 0},
                  {DY_SWEEP_ADD, mean.kind == DY_TARGET_OWN ? means : NULL, mean.value}},
        .count = MOST_STEPS};
    return run_steps(cx, &job);
}
