#include "core/model/estimates.h"

#include "core/model/probability.h"

#include <math.h>

dy_inference dy_infer(const dy_estimates *estimates, size_t which, double level) {
    double estimate = estimates->values[which], freedom = estimates->freedom;
    double variance = estimates->covariance[which * estimates->names->length + which];
    double error = isnan(estimate) ? estimate : sqrt(variance), statistic = estimate / error;
    double reach = -dy_student_quantile((1 - level) / 2, freedom) * error;
    return (dy_inference){.estimate = estimate,
                          .error = error,
                          .statistic = statistic,
                          .p_value = 2 * dy_student_probability(-fabs(statistic), freedom),
                          .low = estimate - reach,
                          .high = estimate + reach};
}
