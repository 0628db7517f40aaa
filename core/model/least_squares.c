#include "core/model/least_squares.h"

#include "core/base/system.h"
#include "core/stats/arrays.h"
#include "core/table/block.h"

#include <math.h>

enum { BLOCK_ROWS = 256, MOST_PIECES = 64, MOST_SUMS = 1 << 23 };

/* The triangle R of [predictors, response], by rows, for each piece of the data. */
typedef struct {
    const dy_design_matrix *matrix;
    const dy_column *response, *weights;
    size_t width;
    double *triangles;
} factor_job;

DY_VECTORISED static void subtract_multiple(double *restrict from, const double *values,
                                            double factor, size_t count) {
    for (size_t i = 0; i < count; i++)
        from[i] -= factor * values[i];
}

/* Householder reflections move `rows` more rows, which are stored by column, into the triangle. */
static void absorb(double *triangle, size_t width, double *block, size_t rows) {
    for (size_t j = 0; j < width; j++) {
        const double *pivots = block + j * rows;
        double *row = triangle + j * width, squares = dy_dot_product(pivots, pivots, rows);
        if (squares == 0)
            continue;
        double diagonal = -copysign(sqrt(row[j] * row[j] + squares), row[j]);
        double head = row[j] - diagonal, scale = 2 / (head * head + squares);
        for (size_t c = j + 1; c < width; c++) {
            double factor =
                scale * (head * row[c] + dy_dot_product(pivots, block + c * rows, rows));
            row[c] -= factor * head;
            subtract_multiple(block + c * rows, pivots, factor, rows);
        }
        row[j] = diagonal;
    }
}

static bool factor_piece(dy_context *cx, void *data, dy_piece piece) {
    const factor_job *job = data;
    double *block = dy_alloc(cx, job->width, BLOCK_ROWS * sizeof *block), roots[BLOCK_ROWS];
    for (size_t at = piece.start; block && at < piece.end; at += BLOCK_ROWS) {
        size_t rows = dy_min_size(BLOCK_ROWS, piece.end - at);
        const double *weights =
            job->weights ? dy_read_doubles(job->weights, at, rows, roots) : NULL;
        for (size_t i = 0; i < rows; i++)
            roots[i] = weights ? sqrt(weights[i]) : 1;
        for (size_t c = 0; c < job->width; c++) {
            double *out = block + c * rows;
            const double *values =
                c + 1 < job->width ? dy_read_predictor(&job->matrix->predictors[c], at, rows, out)
                                   : dy_read_doubles(job->response, at, rows, out);
            for (size_t i = 0; i < rows; i++)
                out[i] = values[i] * roots[i];
        }
        absorb(job->triangles + piece.index * job->width * job->width, job->width, block, rows);
        if (!dy_proceed(cx))
            return false;
    }
    return block != NULL;
}

/* Takes each collinear predictor out, which leaves its row of the triangle to the later ones. */
static void drop_collinear(double *triangle, size_t width, double *spare) {
    for (size_t j = 0; j + 1 < width; j++) {
        double *row = triangle + j * width, squares = 0;
        for (size_t i = 0; i <= j; i++)
            squares += triangle[i * width + j] * triangle[i * width + j];
        if (fabs(row[j]) > DY_COLLINEAR * sqrt(squares))
            continue;
        row[j] = 0;
        memcpy(spare, row, width * sizeof *row);
        memset(row, 0, width * sizeof *row);
        absorb(triangle, width, spare, 1);
    }
}

static void back_substitute(const double *triangle, size_t width, double *coefficients) {
    for (size_t j = width - 1; j-- > 0;) {
        const double *row = triangle + j * width;
        double rest = row[width - 1];
        for (size_t c = j + 1; c + 1 < width; c++)
            rest -= isnan(coefficients[c]) ? 0 : row[c] * coefficients[c];
        coefficients[j] = row[j] == 0 ? NAN : rest / row[j];
    }
}

static bool invert(dy_context *cx, const double *triangle, dy_solution *solution) {
    size_t count = solution->count;
    for (size_t j = count; j-- > 0;) {
        const double *row = triangle + j * (count + 1);
        double *out = solution->root + j * count;
        if (row[j] == 0)
            continue;
        solution->rank++;
        out[j] = 1 / row[j];
        for (size_t c = j + 1; c < count; c++)
            subtract_multiple(out + c, solution->root + c * count + c, row[c] / row[j], count - c);
        if (!dy_proceed(cx))
            return false;
    }
    return true;
}

size_t dy_square_piece(size_t rows, size_t width) {
    size_t pieces = dy_min_size(MOST_PIECES, MOST_SUMS / (width * width + 1) + 1);
    return dy_max_size(DY_PIECE, rows / pieces + 1);
}

bool dy_least_squares(dy_context *cx, const dy_design_matrix *matrix, const dy_column *response,
                      const dy_column *weights, dy_solution *solution) {
    size_t count = matrix->count, width = count + 1, rows = response->length;
    size_t piece_size = dy_square_piece(rows, width);
    size_t pieces = dy_max_size(1, dy_piece_count(rows, piece_size));
    *solution = (dy_solution){count, 0, dy_alloc(cx, width, sizeof(double)),
                              dy_alloc_zero(cx, count * count, sizeof(double))};
    factor_job job = {matrix, response, weights, width,
                      dy_alloc_zero(cx, pieces * width, width * sizeof(double))};
    if (dy_failed(cx) || !dy_parallel(cx, rows, piece_size, factor_piece, &job))
        return false;
    for (size_t row = width; row < pieces * width; row++) {
        if (!dy_proceed(cx))
            return false;
        absorb(job.triangles, width, job.triangles + row * width, 1);
    }
    for (size_t i = 0; i < width * width; i++)
        if (!isfinite(job.triangles[i]))
            return dy_fail(cx, "a linear model cannot have infinite values");
    drop_collinear(job.triangles, width, solution->coefficients);
    back_substitute(job.triangles, width, solution->coefficients);
    bool ok = invert(cx, job.triangles, solution);
    dy_drop(cx, job.triangles);
    return ok;
}
