#include "core/summary/chart/scale.h"

#include "core/table/block.h"
#include "core/table/codebook.h"

#include <math.h>

enum { FEW_VALUES = 12 };

bool dy_is_category(const dy_column *sample) {
    if (!dy_type_is_numeric(sample->type))
        return !dy_type_is_temporal(sample->type);
    if (!dy_has_value_labels(sample))
        return false;
    size_t present = 0, labelled = 0;
    for (size_t row = 0; row < sample->length; row++) {
        present += dy_is_missing(sample, row) ? 0 : 1;
        labelled += !dy_is_missing(sample, row) && dy_value_label(sample, row).data ? 1 : 0;
    }
    return labelled * 2 >= present;
}

bool dy_has_few_values(const dy_column *sample) {
    double low = INFINITY, high = -INFINITY;
    for (size_t row = 0; row < sample->length; row++) {
        double value = dy_get_double(sample, row);
        if (!isnan(value) && value != floor(value))
            return false;
        low = fmin(low, value);
        high = fmax(high, value);
    }
    return low <= high && high - low < FEW_VALUES;
}
