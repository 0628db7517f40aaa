#include "core/report/layouts/summaries.h"

#include <math.h>

dy_value_range dy_range_of(const dy_moments *moments, size_t count, size_t at) {
    enum { LOOKED_AT = 64 };
    double min = moments[at].min, max = moments[at].max;
    dy_value_range range = {.spread = moments[at].sd,
                            .largest = fmax(fabs(min), fabs(max)),
                            .whole = min == floor(min) && max == floor(max)};
    for (size_t i = 0; i < dy_min_size(count, LOOKED_AT); i++)
        range.largest = fmax(range.largest, fmax(fabs(moments[i].min), fabs(moments[i].max)));
    return range;
}
