#include "core/summary/estimates.h"

#include "core/summary/estimate/estimate.h"
#include "core/summary/model/model.h"

#include <math.h>

const dy_estimates *dy_estimates_of(dy_context *cx, const dy_value *value, bool covariance) {
    const dy_estimate_detail *survey = dy_estimate_of(value);
    const dy_model *model = dy_model_of(value);
    if (!survey)
        return model ? &model->estimates : NULL;
    dy_estimates *estimates = dy_alloc(cx, 1, sizeof *estimates);
    if (estimates)
        *estimates = (dy_estimates){
            dy_estimate_names(cx, value), dy_estimate_column(value, DY_ESTIMATE_VALUE)->data,
            covariance ? dy_estimate_covariance(cx, &survey->request) : NULL, INFINITY};
    return dy_failed(cx) ? NULL : estimates;
}
