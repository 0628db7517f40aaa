/* Partial autocorrelations by Whittle's recursion, which for one series is Durbin and Levinson's.
 * Those at lag k are the last coefficients of the autoregression of order k. Each order comes from
 * the one before, by fitting forwards and backwards in time at once. */
#include "core/summary/autocorrelation/autocorrelation.h"

#include <math.h>
#include <string.h>

/* Every matrix here is n by n, and by rows. */
typedef struct {
    double *coefficients; /* a matrix for each lag, from 1 */
    double *previous;     /* the same, of the order before */
    double *residual;     /* the covariances of what is left unexplained */
    double *shared;       /* of this residual with that of the other direction */
} direction;

static void subtract_product(size_t n, double *from, const double *a, const double *b) {
    for (size_t i = 0; i < n; i++)
        for (size_t k = 0; k < n; k++)
            for (size_t j = 0; j < n; j++)
                from[i * n + j] -= a[i * n + k] * b[k * n + j];
}

/* Replaces `a` by a times the inverse of `b`, which is used up. Where a series is a combination of
 * the others there is no inverse, and all is NaN. */
static void divide(size_t n, double *a, double *b) {
    for (size_t pivot = 0; pivot < n; pivot++) {
        double *own = b + pivot * n;
        double scale = fabs(own[pivot]) > 1e-12 ? own[pivot] : (double)NAN;
        for (size_t i = 0; i < n; i++) {
            a[i * n + pivot] /= scale;
            b[i * n + pivot] /= scale;
        }
        for (size_t j = 0; j < n; j++) {
            double times = own[j];
            for (size_t i = 0; j != pivot && i < n; i++) {
                a[i * n + j] -= times * a[i * n + pivot];
                b[i * n + j] -= times * b[i * n + pivot];
            }
        }
    }
}

double *dy_partial_autocorrelations(dy_context *cx, const double *correlations, size_t n,
                                    size_t count) {
    size_t cells = n * n, bytes = cells * sizeof(double);
    double *partial = dy_alloc(cx, count, bytes), *spare = dy_alloc(cx, 1, bytes);
    direction ways[2];
    for (size_t way = 0; way < 2; way++) {
        ways[way] = (direction){dy_alloc(cx, count, bytes), dy_alloc(cx, count, bytes),
                                dy_alloc(cx, 1, bytes), dy_alloc(cx, 1, bytes)};
        if (dy_failed(cx))
            return NULL;
        memcpy(ways[way].residual, correlations, bytes);
    }
    direction *forward = &ways[0], *backward = &ways[1];
    for (size_t k = 0; k < count && dy_proceed(cx); k++) {
        memcpy(forward->shared, correlations + (k + 1) * cells, bytes);
        for (size_t j = 0; j < k; j++)
            subtract_product(n, forward->shared, forward->coefficients + j * cells,
                             correlations + (k - j) * cells);
        for (size_t i = 0; i < n; i++)
            for (size_t j = 0; j < n; j++)
                backward->shared[i * n + j] = forward->shared[j * n + i];
        for (size_t way = 0; way < 2; way++) {
            direction *own = &ways[way];
            memcpy(own->previous, own->coefficients, k * bytes);
            memcpy(own->coefficients + k * cells, own->shared, bytes);
            divide(n, own->coefficients + k * cells, memcpy(spare, ways[!way].residual, bytes));
        }
        for (size_t way = 0; way < 2; way++) {
            const direction *own = &ways[way], *other = &ways[!way];
            const double *last = own->coefficients + k * cells;
            for (size_t j = 0; j < k; j++)
                subtract_product(n, own->coefficients + j * cells, last,
                                 other->previous + (k - 1 - j) * cells);
            subtract_product(n, own->residual, last, other->shared);
        }
        memcpy(partial + k * cells, forward->coefficients + k * cells, bytes);
    }
    return dy_failed(cx) ? NULL : partial;
}
