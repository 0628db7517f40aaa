/* The effect with the most levels is taken out exactly, by centring. The equations that are left
 * for the others (cells.h) are solved by conjugate gradients. These are scaled by the diagonal,
 * which is enough for well mixed data, and by an elimination (elimination.h) if that proves slow.
 */
#include "core/model/effects/effects.h"

#include "core/expr/expr.h"
#include "core/model/effects/elimination.h"
#include "core/model/least_squares.h"
#include "core/stats/arrays.h"
#include "core/stats/kernels.h"
#include "core/stats/sweep.h"

#include <math.h>

enum { PATIENCE = 40, MOST_STEPS = 20000 };
#define CONVERGED 1e-24 /* the sum of squares still to explain, as a share of the whole */

struct dy_absorber {
    const dy_groups *first; /* NULL for one group, if there is no other effect */
    const dy_column *weights;
    const size_t *places; /* of the first effect and then of the others, among those given */
    dy_effect_cells cells;
    size_t levels;
    const dy_column **factors;         /* of each other effect: weights times slope, or NULL */
    double *scales;                    /* one over the diagonal; 0 for a level without movers */
    const dy_elimination *elimination; /* retained, once it is needed */
};

const dy_column *dy_multiply_columns(dy_context *cx, const dy_column *a, const dy_column *b) {
    if (!a || !b)
        return a ? a : b;
    return dy_expr_run(cx, dy_expr_of_pair(cx, DY_OP_MULTIPLY, dy_expr_of_column(cx, a),
                                           dy_expr_of_column(cx, b)));
}

double dy_sum_of_squares(dy_context *cx, const dy_column *column, const dy_column *weights) {
    dy_scope scope = dy_scope_open(cx);
    dy_sample sample = {column, NULL, dy_multiply_columns(cx, column, weights), false};
    const dy_column *sum = dy_failed(cx) ? NULL : dy_group_sums(cx, &sample, true);
    double squares = sum ? dy_get_double(sum, 0) : 0;
    dy_scope_close(cx, scope);
    return squares;
}

static size_t plain_levels(dy_effect effect) {
    return effect.slope ? 0 : effect.groups ? effect.groups->count + 1 : 1;
}

/* Those without a slope come first, by falling number of levels. */
static const size_t *rank_effects(dy_context *cx, const dy_effect *effects, size_t count) {
    size_t *places = dy_alloc(cx, count, sizeof *places);
    for (size_t e = 0; places && e < count; e++) {
        size_t at = e;
        for (; at > 0 && plain_levels(effects[places[at - 1]]) < plain_levels(effects[e]); at--)
            places[at] = places[at - 1];
        places[at] = e;
    }
    return places;
}

static const dy_groups *one_group(dy_context *cx, size_t rows) {
    dy_column *zeros = dy_column_new(cx, DY_INTEGER, DY_INT8, rows);
    if (zeros)
        memset(zeros->data, 0, rows);
    return zeros ? dy_group_column(cx, zeros, DY_GROUPS_UNSPECIFIED) : NULL;
}

static bool prepare_others(dy_context *cx, dy_absorber *absorber, const dy_effect *effects,
                           size_t count, size_t rows) {
    dy_effect *others = dy_alloc(cx, count, sizeof *others);
    size_t *offsets = dy_alloc_zero(cx, count + 1, sizeof *offsets);
    absorber->factors = dy_alloc(cx, count, sizeof *absorber->factors);
    for (size_t e = 0; e < count && !dy_failed(cx); e++) {
        others[e] = effects[absorber->places[e + 1]];
        offsets[e + 1] = absorber->levels += others[e].groups->count;
        absorber->factors[e] = dy_multiply_columns(cx, absorber->weights, others[e].slope);
    }
    if (absorber->levels > INT32_MAX)
        return dy_fail(cx, "the effects have more than %d levels in all", INT32_MAX);
    absorber->cells = (dy_effect_cells){.others = others, .count = count, .offsets = offsets};
    absorber->scales = dy_alloc(cx, absorber->levels, sizeof *absorber->scales);
    absorber->first = absorber->first ? absorber->first : one_group(cx, rows);
    if (dy_failed(cx) || !dy_find_movers(cx, absorber->first, absorber->weights, &absorber->cells))
        return false;
    dy_cells_diagonal(&absorber->cells, absorber->scales);
    for (size_t i = 0; i < absorber->levels; i++)
        absorber->scales[i] = absorber->scales[i] > 0 ? 1 / absorber->scales[i] : 0;
    return true;
}

static void destroy_absorber(void *object) {
    dy_release(((dy_absorber *)object)->elimination);
}

dy_absorber *dy_absorber_new(dy_context *cx, const dy_effect *effects, size_t count,
                             const dy_column *weights, size_t rows) {
    dy_absorber *absorber = dy_object(cx, sizeof *absorber, destroy_absorber);
    const size_t *places = rank_effects(cx, effects, count);
    if (!absorber || !places)
        return NULL;
    *absorber = (dy_absorber){effects[places[0]].groups, weights, .places = places};
    return count == 1 || prepare_others(cx, absorber, effects, count - 1, rows) ? absorber : NULL;
}

/* An approximate solution for the right side `rest`. */
static void precondition(const dy_absorber *absorber, const double *rest, double *out) {
    size_t eliminated = absorber->elimination ? absorber->cells.offsets[1] : 0;
    for (size_t i = 0; i < absorber->levels; i++)
        out[i] = i < eliminated ? rest[i] : rest[i] * absorber->scales[i];
    if (absorber->elimination)
        dy_elimination_solve(absorber->elimination, out);
}

/* sums = D'W column */
static bool collect(dy_context *cx, const dy_absorber *absorber, const dy_column *column,
                    double *sums) {
    for (size_t e = 0; e < absorber->cells.count; e++) {
        dy_sample sample = {column, absorber->cells.others[e].groups, absorber->factors[e], false};
        const dy_column *totals = dy_group_sums(cx, &sample, true);
        if (!totals)
            return false;
        for (size_t g = 0; g < totals->length; g++)
            sums[absorber->cells.offsets[e] + g] = dy_get_double(totals, g);
    }
    return true;
}

/* The coefficients of the other effects, for a column that is centred on the first. */
static const double *solve(dy_context *cx, dy_absorber *absorber, const dy_column *centred) {
    size_t count = absorber->levels;
    double tolerance = CONVERGED * dy_sum_of_squares(cx, centred, absorber->weights);
    double *levels = dy_failed(cx) ? NULL : dy_alloc_zero(cx, 4 * count, sizeof *levels);
    if (!levels)
        return NULL;
    double *rest = levels + count, *direction = rest + count, *change = direction + count;
    double previous = INFINITY;
    if (!collect(cx, absorber, centred, rest))
        return NULL;
    for (int step = 0; step < MOST_STEPS; step++) {
        if (step == PATIENCE && !absorber->elimination && !absorber->cells.others[0].slope) {
            absorber->elimination = dy_retain(dy_eliminate(cx, &absorber->cells));
            previous = INFINITY; /* the old directions do not suit it */
        }
        precondition(absorber, rest, change);
        double left = dy_dot_product(rest, change, count);
        if (!(left > tolerance))
            return dy_failed(cx) ? NULL : levels;
        for (size_t i = 0; i < count; i++)
            direction[i] = change[i] + left / previous * direction[i];
        previous = left;
        if (dy_failed(cx) || !dy_cells_times(cx, &absorber->cells, direction, change))
            return NULL;
        double length = left / dy_dot_product(direction, change, count);
        if (!(length > 0 && isfinite(length)))
            return levels; /* only rounding is left */
        for (size_t i = 0; i < count; i++) {
            levels[i] += length * direction[i];
            rest[i] -= length * change[i];
        }
    }
    return dy_fail_null(cx, "the fixed effects did not converge in %d steps", MOST_STEPS);
}

typedef struct {
    const dy_effect *effects;
    size_t count;
    const size_t *offsets; /* of the coefficients of each effect */
    const double *levels;
    double *values;
} subtraction;

static bool subtract_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const subtraction *job = data;
    double slope_buffer[DY_BLOCK];
    int32_t id_buffer[DY_BLOCK];
    for (size_t at = piece.start; at < piece.end; at += DY_BLOCK) {
        size_t count = dy_block_size(at, piece.end);
        for (size_t e = 0; e < job->count; e++) {
            dy_effect effect = job->effects[e];
            const double *levels = job->levels + job->offsets[e];
            const int32_t *ids = dy_read_ids(effect.groups->ids, at, count, id_buffer);
            const double *slopes =
                effect.slope ? dy_read_doubles(effect.slope, at, count, slope_buffer) : NULL;
            for (size_t i = 0; i < count; i++)
                job->values[at + i] -= levels[ids[i]] * (slopes ? slopes[i] : 1);
        }
    }
    return true;
}

/* A group without weight has no mean, and keeps its values. */
static dy_column *first_means(dy_context *cx, const dy_absorber *absorber,
                              const dy_column *column) {
    dy_column *means =
        dy_group_means(cx, &(dy_sample){column, absorber->first, absorber->weights, false});
    for (size_t g = 0; means && g < means->length; g++)
        if (isnan(((double *)means->data)[g]))
            ((double *)means->data)[g] = 0;
    return means;
}

/* What the regression of a column on the effects gives. The first effect's coefficients come in two
 * parts, from before and after the others were taken out. */
typedef struct {
    dy_column *residuals;
    dy_column *before, *after;
    const double *others;
} decomposition;

static bool decompose(dy_context *cx, dy_absorber *absorber, const dy_column *column,
                      decomposition *found) {
    const dy_groups *first = absorber->first;
    *found = (decomposition){.before = first_means(cx, absorber, column)};
    dy_column *centred =
        found->before ? dy_sweep(cx, column, found->before, first, DY_SWEEP_SUBTRACT) : NULL;
    found->residuals = centred;
    if (!centred || absorber->cells.count == 0)
        return centred != NULL;
    const dy_effect_cells *cells = &absorber->cells;
    found->others = solve(cx, absorber, centred);
    subtraction job = {cells->others, cells->count, cells->offsets, found->others, centred->data};
    if (!found->others || !dy_parallel(cx, centred->length, DY_PIECE, subtract_piece, &job) ||
        !(found->after = first_means(cx, absorber, centred)))
        return false;
    job = (subtraction){&(dy_effect){first, NULL}, 1, cells->offsets, found->after->data,
                        centred->data};
    return dy_parallel(cx, centred->length, DY_PIECE, subtract_piece, &job);
}

dy_column *dy_remove_effects(dy_context *cx, dy_absorber *absorber, const dy_column *column) {
    dy_scope scope = dy_scope_open(cx);
    decomposition found;
    bool ok = absorber && column && decompose(cx, absorber, column, &found);
    return dy_scope_return(cx, scope, ok ? found.residuals : NULL);
}

dy_column *dy_covariate_within(dy_context *cx, dy_absorber *absorber, const dy_column *column) {
    dy_column *rest = dy_remove_effects(cx, absorber, column);
    /* Of a covariate that the effects explain, only rounding errors are left. */
    if (rest && dy_sum_of_squares(cx, rest, absorber->weights) <=
                    DY_COLLINEAR * DY_COLLINEAR * dy_sum_of_squares(cx, column, absorber->weights))
        memset(rest->data, 0, rest->length * sizeof(double));
    return dy_failed(cx) ? NULL : rest;
}

const dy_column *const *dy_effect_values(dy_context *cx, dy_absorber *absorber,
                                         const dy_column *column) {
    const dy_effect_cells *cells = &absorber->cells;
    const dy_column **values = dy_alloc(cx, cells->count + 1, sizeof *values);
    decomposition found;
    if (!values || !decompose(cx, absorber, column, &found))
        return NULL;
    for (size_t g = 0; found.after && g < found.after->length; g++)
        ((double *)found.before->data)[g] += dy_get_double(found.after, g);
    values[absorber->places[0]] = found.before;
    for (size_t e = 0; e < cells->count; e++)
        values[absorber->places[e + 1]] = dy_column_of_doubles(cx, found.others + cells->offsets[e],
                                                               cells->others[e].groups->count);
    return dy_failed(cx) ? NULL : values;
}
