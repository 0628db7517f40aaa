#include "core/model/polynomial.h"

#include "core/table/block.h"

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

static void centre(double *values, size_t rows) {
    size_t present = 0;
    for (size_t row = 0; row < rows; row++)
        present += isnan(values[row]) ? 0 : 1;
    double mean = inner_product(values, NULL, rows) / (double)present;
    for (size_t row = 0; row < rows; row++)
        values[row] -= mean;
}

/* Gram and Schmidt's step for the last of the columns. False if nothing is left of it. */
static bool orthonormalise(dy_column *const *columns, size_t last) {
    double *values = columns[last]->data;
    size_t rows = columns[last]->length;
    double before = sqrt(inner_product(values, values, rows));
    centre(values, rows);
    for (size_t i = 0; i < last; i++) {
        const double *earlier = columns[i]->data;
        double shared = inner_product(values, earlier, rows);
        for (size_t row = 0; row < rows; row++)
            values[row] -= shared * earlier[row];
    }
    double length = sqrt(inner_product(values, values, rows));
    for (size_t row = 0; row < rows; row++)
        values[row] /= length;
    return length > SMALLEST_SHARE * before;
}

dy_column **dy_polynomials(dy_context *cx, const dy_column *column, size_t degree, bool raw) {
    size_t rows = column->length;
    dy_column **columns = dy_alloc(cx, degree, sizeof *columns);
    for (size_t i = 0; columns && i < degree; i++) {
        columns[i] = dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, rows);
        if (!columns[i] || !dy_proceed(cx))
            return NULL;
        double *values = columns[i]->data;
        const double *first = columns[0]->data, *previous = columns[i > 0 ? i - 1 : 0]->data;
        for (size_t row = 0; row < rows; row++)
            values[row] = i == 0 ? dy_get_double(column, row) : first[row] * previous[row];
        if (!raw && !orthonormalise(columns, i))
            return dy_fail_null(
                cx, "poly() of degree %zu needs more than %zu distinct values, all finite", degree,
                degree);
    }
    return columns;
}
