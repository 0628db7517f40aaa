/* With D for the dummies and W for the weights, D'WD a = D'Wy is solved by conjugate gradients,
 * scaled by the diagonal. Each step costs a look-up and a grouped sum for every effect, and far
 * fewer steps are needed than by centring on each effect in turn. */
#include "core/model/effects.h"

#include "core/expr/expr.h"
#include "core/stats/arrays.h"
#include "core/stats/kernels.h"
#include "core/stats/sweep.h"

#include <math.h>

enum { MOST_STEPS = 20000 };
#define CONVERGED 1e-24 /* the sum of squares still to explain, as a share of the whole */

typedef struct {
    const dy_effect *effects;
    size_t count, levels;
    size_t *offsets;           /* of each effect's levels among all */
    const dy_column **factors; /* weights times slope, or NULL */
    const double *levels_now;  /* for spread_piece */
    const dy_column *start;    /* likewise: what to subtract from, or NULL */
    dy_column *rows;
} system_of_effects;

const dy_column *dy_multiply_columns(dy_context *cx, const dy_column *a, const dy_column *b) {
    if (!a || !b)
        return a ? a : b;
    return dy_expr_run(cx, dy_expr_of_pair(cx, DY_OP_MULTIPLY, dy_expr_of_column(cx, a),
                                           dy_expr_of_column(cx, b)));
}

/* rows = start - D levels_now */
static bool spread_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const system_of_effects *system = data;
    double slope_buffer[DY_BLOCK];
    int32_t id_buffer[DY_BLOCK];
    for (size_t at = piece.start; at < piece.end; at += DY_BLOCK) {
        size_t count = dy_block_size(at, piece.end);
        double *out = (double *)system->rows->data + at;
        if (system->start)
            memcpy(out, (const double *)system->start->data + at, count * sizeof *out);
        else
            memset(out, 0, count * sizeof *out);
        for (size_t e = 0; e < system->count; e++) {
            dy_effect effect = system->effects[e];
            const double *levels = system->levels_now + system->offsets[e];
            const int32_t *ids =
                effect.groups ? dy_read_ids(effect.groups->ids, at, count, id_buffer) : NULL;
            const double *slopes =
                effect.slope ? dy_read_doubles(effect.slope, at, count, slope_buffer) : NULL;
            for (size_t i = 0; i < count; i++)
                out[i] -= levels[ids ? ids[i] : 0] * (slopes ? slopes[i] : 1);
        }
    }
    return true;
}

static bool spread(dy_context *cx, system_of_effects *system, const dy_column *start,
                   const double *levels) {
    system->start = start;
    system->levels_now = levels;
    return dy_parallel(cx, system->rows->length, DY_PIECE, spread_piece, system);
}

static bool sum_by_level(dy_context *cx, const system_of_effects *system, size_t e,
                         const dy_column *column, double *sums) {
    dy_scope scope = dy_scope_open(cx);
    dy_sample sample = {column, system->effects[e].groups, system->factors[e], false};
    const dy_column *totals = dy_group_sums(cx, &sample, true);
    for (size_t g = 0; totals && g < totals->length; g++)
        sums[system->offsets[e] + g] = dy_get_double(totals, g);
    dy_scope_close(cx, scope);
    return !dy_failed(cx);
}

/* sums = D'W column */
static bool collect(dy_context *cx, const system_of_effects *system, const dy_column *column,
                    double *sums) {
    for (size_t e = 0; e < system->count; e++)
        if (!sum_by_level(cx, system, e, column, sums))
            return false;
    return true;
}

static bool prepare(dy_context *cx, system_of_effects *system, const dy_column *weights) {
    system->offsets = dy_alloc(cx, system->count, sizeof *system->offsets);
    system->factors = dy_alloc(cx, system->count, sizeof *system->factors);
    for (size_t e = 0; system->offsets && system->factors && e < system->count; e++) {
        system->offsets[e] = system->levels;
        system->levels += system->effects[e].groups ? system->effects[e].groups->count : 1;
        system->factors[e] = dy_multiply_columns(cx, weights, system->effects[e].slope);
    }
    return system->offsets && system->factors && !dy_failed(cx);
}

/* One over each entry on the diagonal of D'WD; 0 for a level without weight. */
static bool find_scales(dy_context *cx, const system_of_effects *system, double *scales) {
    double *ones = system->rows->data;
    for (size_t row = 0; row < system->rows->length; row++)
        ones[row] = 1;
    for (size_t e = 0; e < system->count; e++) {
        const dy_column *slope = system->effects[e].slope;
        if (!sum_by_level(cx, system, e, slope ? slope : system->rows, scales))
            return false;
    }
    for (size_t i = 0; i < system->levels; i++)
        scales[i] = scales[i] > 0 ? 1 / scales[i] : 0;
    return true;
}

static double scaled_square(const double *values, const double *scales, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += values[i] * values[i] * scales[i];
    return sum;
}

static const double *solve(dy_context *cx, system_of_effects *system, const dy_column *column,
                           double tolerance) {
    size_t count = system->levels;
    double *levels = dy_alloc_zero(cx, 5 * count, sizeof *levels);
    if (!levels)
        return NULL;
    double *scales = levels + count, *rest = scales + count, *direction = rest + count;
    double *change = direction + count, previous = INFINITY;
    if (!find_scales(cx, system, scales) || !collect(cx, system, column, rest))
        return NULL;
    for (int step = 0; step < MOST_STEPS; step++) {
        double left = scaled_square(rest, scales, count);
        if (!(left > tolerance))
            return levels;
        for (size_t i = 0; i < count; i++)
            direction[i] = rest[i] * scales[i] + left / previous * direction[i];
        previous = left;
        if (!spread(cx, system, NULL, direction) || !collect(cx, system, system->rows, change))
            return NULL;
        double length = -left / dy_dot_product(direction, change, count);
        if (!(length > 0 && isfinite(length)))
            return levels; /* only rounding is left */
        for (size_t i = 0; i < count; i++) {
            levels[i] += length * direction[i];
            rest[i] += length * change[i];
        }
    }
    return dy_fail_null(cx, "the fixed effects did not converge in %d steps", MOST_STEPS);
}

/* A group without weight has no mean, and keeps its values. */
static dy_column *centre(dy_context *cx, const dy_sample *sample) {
    dy_column *means = dy_group_means(cx, sample);
    for (size_t g = 0; means && g < means->length; g++)
        if (dy_is_missing(means, g))
            ((double *)means->data)[g] = 0;
    return means ? dy_sweep(cx, sample->column, means, sample->groups, DY_SWEEP_SUBTRACT) : NULL;
}

dy_column *dy_remove_effects(dy_context *cx, const dy_column *column, const dy_effect *effects,
                             size_t count, const dy_column *weights) {
    dy_scope scope = dy_scope_open(cx);
    dy_column *centred = centre(cx, &(dy_sample){column, effects[0].groups, weights, false});
    if (!centred || count == 1)
        return dy_scope_return(cx, scope, centred);
    dy_sample whole = {centred, NULL, dy_multiply_columns(cx, centred, weights), false};
    const dy_column *squares = whole.weights ? dy_group_sums(cx, &whole, true) : NULL;
    system_of_effects system = {.effects = effects, .count = count};
    system.rows = squares ? dy_column_like(cx, centred, centred->length) : NULL;
    if (!system.rows || !prepare(cx, &system, weights))
        return NULL;
    const double *levels = solve(cx, &system, centred, CONVERGED * dy_get_double(squares, 0));
    if (!levels || !spread(cx, &system, centred, levels))
        return NULL;
    return dy_scope_return(cx, scope, system.rows);
}
