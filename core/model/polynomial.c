#include "core/model/polynomial.h"

#include "core/table/block.h"
#include "core/table/take.h"

#include <math.h>

/* A polynomial that keeps less of its length than this depends on those before it. */
#define SMALLEST_SHARE 1e-10

/* Over the rows that have a value. A `b` of NULL is all ones. */
static double inner_product(const double *a, const double *b, size_t rows) {
    double sum = 0;
    for (size_t row = 0; row < rows; row++)
        if (!isnan(a[row]))
            sum += a[row] * (b ? b[row] : 1);
    return sum;
}

static double mean_of(const double *values, size_t rows) {
    size_t present = 0;
    for (size_t row = 0; row < rows; row++)
        present += isnan(values[row]) ? 0 : 1;
    return inner_product(values, NULL, rows) / (double)present;
}

/* Gram and Schmidt's step for the last of the columns, as measured on the first `measured` rows.
 * False if nothing is left of it. */
static bool orthonormalise(dy_column *const *columns, size_t last, size_t measured) {
    double *values = columns[last]->data;
    size_t rows = columns[last]->length;
    double before = sqrt(inner_product(values, values, measured)), mean = mean_of(values, measured);
    for (size_t row = 0; row < rows; row++)
        values[row] -= mean;
    for (size_t i = 0; i < last; i++) {
        const double *earlier = columns[i]->data;
        double shared = inner_product(values, earlier, measured);
        for (size_t row = 0; row < rows; row++)
            values[row] -= shared * earlier[row];
    }
    double length = sqrt(inner_product(values, values, measured));
    for (size_t row = 0; row < rows; row++)
        values[row] /= length;
    return length > SMALLEST_SHARE * before;
}

dy_table *dy_polynomials(dy_context *cx, const dy_column *column, const dy_column *at,
                         size_t degree, bool raw) {
    size_t own = column->length, rows = own + (at ? at->length : 0);
    dy_column **columns = dy_alloc(cx, degree, sizeof *columns);
    dy_table *table = columns ? dy_table_new(cx, at ? at->length : own) : NULL;
    for (size_t i = 0; table && i < degree; i++) {
        columns[i] = dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, rows);
        const char *name = dy_format(cx, "%zu", i + 1);
        if (!columns[i] || !name || !dy_proceed(cx))
            return NULL;
        double *values = columns[i]->data;
        const double *first = columns[0]->data, *previous = columns[i > 0 ? i - 1 : 0]->data;
        for (size_t row = 0; row < rows; row++)
            values[row] = i > 0       ? first[row] * previous[row]
                          : row < own ? dy_get_double(column, row)
                                      : dy_get_double(at, row - own);
        if (!raw && !orthonormalise(columns, i, own))
            return dy_fail_null(
                cx, "poly() of degree %zu needs more than %zu distinct values, all finite", degree,
                degree);
        if (!dy_table_add(cx, table, name,
                          at ? dy_column_slice(cx, columns[i], own, at->length) : columns[i]))
            return NULL;
    }
    return table;
}
