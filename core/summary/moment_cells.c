#include "core/summary/moment_cells.h"

#include <math.h>

static double largest_size(const dy_moments *moments) {
    return fmax(fabs(moments->min), fabs(moments->max));
}

static bool could_be_years(const dy_moments *moments) {
    return dy_could_be_year(moments->min) && dy_could_be_year(moments->max);
}

dy_moments_row dy_moments_row_of(const dy_moments *moments, size_t count, size_t at,
                                 const dy_display_options *options) {
    enum { LOOKED_AT = 64 };
    const dy_moments *own = &moments[at];
    dy_value_range range = {.spread = own->sd,
                            .largest = largest_size(own),
                            .whole = own->min == floor(own->min) && own->max == floor(own->max),
                            .years = could_be_years(own)};
    for (size_t i = 0; i < dy_min_size(count, LOOKED_AT); i++) {
        range.largest = fmax(range.largest, largest_size(&moments[i]));
        range.years = range.years && could_be_years(&moments[i]);
    }
    return (dy_moments_row){.own = own, .range = range, .options = options};
}

const char *dy_moment_heading(dy_moment which) {
    static const char *const headings[] = {"Mean", "SD", "Min", "Max", "Skew", "Kurt"};
    return headings[which];
}

/* What rounding leaves of a zero, as of the mean of centred values, is shown as one. */
static double without_noise(double value, const dy_moments *moments) {
    return fabs(value) < 1e-14 * largest_size(moments) ? 0 : value;
}

dy_cell dy_moment_cell(dy_context *cx, dy_moments_row row, dy_moment which) {
    const dy_moments *own = row.own;
    switch (which) {
    case DY_MEAN:
        row.range.whole = false;
        return dy_location_cell(cx, without_noise(own->mean, own), row.range, row.options);
    case DY_SD:
        return dy_location_cell(cx, row.computed ? without_noise(own->sd, own) : own->sd,
                                (dy_value_range){.spread = NAN, .largest = row.range.largest},
                                row.options);
    case DY_MIN:
    case DY_MAX:
        row.range.whole = row.range.whole && !row.computed;
        return dy_location_cell(cx, which == DY_MIN ? own->min : own->max, row.range, row.options);
    default:
        return dy_fixed_cell(cx, which == DY_SKEWNESS ? own->skewness : own->kurtosis,
                             row.options->digits, row.options->ascii);
    }
}
