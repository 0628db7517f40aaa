#include "core/survey/interval.h"

#include "core/model/probability.h"

#include <math.h>

static double reach_of(double level, double freedom) {
    if (!(freedom > 0))
        return NAN;
    double tail = (1 - level) / 2;
    return -(isinf(freedom) ? dy_normal_quantile(tail) : dy_student_quantile(tail, freedom));
}

dy_confidence dy_confidence_of(double level, double freedom, double rows) {
    return (dy_confidence){level, reach_of(level, freedom), rows};
}

static double beta_quantile(double probability, double a, double b) {
    double low = 0, high = 1;
    for (int halvings = 0; halvings < 64; halvings++) {
        double middle = (low + high) / 2, below = dy_incomplete_beta(a, b, middle, 1 - middle);
        if (isnan(below))
            return NAN;
        *(below < probability ? &low : &high) = middle;
    }
    return (low + high) / 2;
}

/* The exact binomial interval for the effective size, shrunk for the design's few degrees of
 * freedom. */
static dy_interval beta_interval(double share, double size, const dy_confidence *confidence) {
    double tail = (1 - confidence->level) / 2;
    size *= pow(reach_of(confidence->level, confidence->rows - 1) / confidence->reach, 2);
    if (!isfinite(size))
        return (dy_interval){NAN, NAN};
    return (dy_interval){beta_quantile(tail, size * share, size * (1 - share) + 1),
                         beta_quantile(1 - tail, size * share + 1, size * (1 - share))};
}

static dy_interval wilson_interval(double share, double size, double reach) {
    double added = reach * reach / size, centre = (share + added / 2) / (1 + added);
    double half = sqrt(added * (share * (1 - share) + added / 4)) / (1 + added);
    return (dy_interval){centre - half, centre + half};
}

dy_interval dy_interval_of(dy_interval_method method, double estimate, double error,
                           const dy_confidence *confidence) {
    double half = confidence->reach * error, spread = estimate * (1 - estimate);
    if (method == DY_INTERVAL_MEAN)
        return (dy_interval){estimate - half, estimate + half};
    if (!(spread > 0))
        return (dy_interval){NAN, NAN};
    if (method == DY_INTERVAL_BETA)
        return beta_interval(estimate, spread / (error * error), confidence);
    if (method == DY_INTERVAL_WILSON)
        return wilson_interval(estimate, spread / (error * error), confidence->reach);
    if (method == DY_INTERVAL_ARCSINE) {
        double angle = asin(sqrt(estimate)), turn = half / (2 * sqrt(spread));
        if (isnan(turn))
            return (dy_interval){NAN, NAN};
        return (dy_interval){pow(sin(fmax(angle - turn, 0)), 2),
                             pow(sin(fmin(angle + turn, asin(1))), 2)};
    }
    double against = (1 - estimate) / estimate, factor = exp(half / spread);
    return (dy_interval){1 / (1 + against * factor), 1 / (1 + against / factor)};
}
