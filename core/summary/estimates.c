#include "core/summary/estimates.h"

#include "core/summary/model/model.h"

const dy_estimates *dy_estimates_of(const dy_value *value) {
    const dy_model *model = dy_model_of(value);
    return model ? &model->estimates : NULL;
}
