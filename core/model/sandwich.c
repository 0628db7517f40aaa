/* Scores go through the two triangles of the bread before they are squared. Squaring first would
 * cancel most digits where predictors are nearly collinear, as a year and its square are. */
#include "core/model/sandwich.h"

#include "core/stats/arrays.h"
#include "core/stats/kernels.h"

#include <math.h>

enum { BLOCK_ROWS = 256, MOST_CLUSTERINGS = 4, MOST_SWEEPS = 60 };

double *dy_bread(dy_context *cx, const dy_solution *solution, double scale) {
    size_t count = solution->count;
    const double *root = solution->root;
    double *bread = dy_alloc(cx, count * count, sizeof *bread);
    for (size_t i = 0; bread && i < count; i++) {
        for (size_t j = i; j < count; j++)
            bread[i * count + j] = bread[j * count + i] =
                scale * dy_dot_product(root + i * count + j, root + j * count + j, count - j);
        if (!dy_proceed(cx))
            return NULL;
    }
    return bread;
}

typedef struct {
    const dy_solution *solution;
    const dy_design_matrix *matrix;
    const dy_column *scores; /* that multiply the matrix's rows; or NULL */
    dy_column **columns;     /* to hold the influences, or NULL to sum their products */
    double *squares;         /* for each piece */
} influence_job;

/* out = the sum of `count` columns of a block, each times a factor that is `stride` from the last.
 */
static void combine(const double *block, size_t rows, const double *factors, size_t stride,
                    size_t count, double *out) {
    double sums[BLOCK_ROWS] = {0};
    for (size_t c = 0; c < count; c++)
        for (size_t i = 0; i < rows; i++)
            sums[i] += factors[c * stride] * block[c * rows + i];
    memcpy(out, sums, rows * sizeof *out);
}

static void find_influences(const influence_job *job, size_t start, size_t rows, double *block) {
    size_t count = job->matrix->count;
    const double *root = job->solution->root;
    const double *scores = job->scores ? (const double *)job->scores->data + start : NULL;
    for (size_t c = 0; c < count; c++) {
        double *out = block + c * rows;
        const double *values = dy_read_predictor(&job->matrix->predictors[c], start, rows, out);
        for (size_t i = 0; i < rows; i++)
            out[i] = values[i] * (scores ? scores[i] : 1);
    }
    for (size_t c = count; c-- > 0;)
        combine(block, rows, root + c, count, c + 1, block + c * rows);
    for (size_t c = 0; c < count; c++)
        combine(block + c * rows, rows, root + c * count + c, 1, count - c, block + c * rows);
}

static bool influence_piece(dy_context *cx, void *data, dy_piece piece) {
    const influence_job *job = data;
    size_t count = job->matrix->count;
    double *block = dy_alloc(cx, count, BLOCK_ROWS * sizeof *block);
    for (size_t at = piece.start; block && at < piece.end; at += BLOCK_ROWS) {
        size_t rows = dy_min_size(BLOCK_ROWS, piece.end - at);
        find_influences(job, at, rows, block);
        for (size_t c = 0; job->columns && c < count; c++)
            memcpy((double *)job->columns[c]->data + at, block + c * rows, rows * sizeof *block);
        for (size_t c = 0; job->squares && c < count; c++)
            for (size_t other = 0; other <= c; other++)
                job->squares[(piece.index * count + c) * count + other] +=
                    dy_dot_product(block + c * rows, block + other * rows, rows);
        if (!dy_proceed(cx))
            return false;
    }
    return block != NULL;
}

const dy_column *const *dy_influence(dy_context *cx, const dy_fit *fit) {
    const dy_design_matrix *matrix = fit->matrix;
    dy_column **columns = dy_alloc(cx, matrix->count, sizeof *columns);
    for (size_t c = 0; columns && c < matrix->count; c++)
        columns[c] = dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, matrix->rows);
    influence_job job = {&fit->solution, matrix, fit->scores, columns, NULL};
    return !dy_failed(cx) && dy_parallel(cx, matrix->rows, DY_PIECE, influence_piece, &job)
               ? (const dy_column *const *)columns
               : NULL;
}

/* A matrix with a row for each cluster, which holds the sums of its rows' scores. */
static const dy_design_matrix *sum_scores(dy_context *cx, const dy_fit *fit,
                                          const dy_groups *clusters) {
    const dy_design_matrix *matrix = fit->matrix;
    const dy_column **sums = dy_alloc(cx, matrix->count, sizeof *sums);
    for (size_t c = 0; c < matrix->count && !dy_failed(cx); c++) {
        dy_scope scope = dy_scope_open(cx);
        dy_sample sample = {dy_predictor_column(cx, &matrix->predictors[c], matrix->rows), clusters,
                            fit->scores, false};
        sums[c] =
            dy_scope_return(cx, scope, sample.column ? dy_group_sums(cx, &sample, true) : NULL);
    }
    return dy_failed(cx) ? NULL : dy_matrix_of_columns(cx, sums, matrix->count, clusters->count);
}

double *dy_sandwich(dy_context *cx, const dy_fit *fit, const dy_groups *clusters) {
    dy_scope scope = dy_scope_open(cx);
    const dy_design_matrix *matrix = clusters ? sum_scores(cx, fit, clusters) : fit->matrix;
    if (!matrix)
        return NULL;
    size_t count = matrix->count, piece = dy_square_piece(matrix->rows, count);
    size_t pieces = dy_piece_count(matrix->rows, piece);
    influence_job job = {&fit->solution, matrix, clusters ? NULL : fit->scores, NULL,
                         dy_alloc_zero(cx, pieces * count * count, sizeof(double))};
    double *sum = dy_alloc_zero(cx, count * count, sizeof *sum);
    if (!job.squares || !sum || !dy_parallel(cx, matrix->rows, piece, influence_piece, &job))
        return NULL;
    for (size_t p = 0; p < pieces; p++)
        for (size_t c = 0; c < count; c++)
            for (size_t other = 0; other <= c; other++)
                sum[other * count + c] = sum[c * count + other] +=
                    job.squares[(p * count + c) * count + other];
    return dy_scope_return(cx, scope, sum);
}

/* The groups that the clusterings marked in `chosen` have in common. */
static const dy_groups *intersect(dy_context *cx, const dy_groups *const *clusters,
                                  unsigned chosen) {
    const dy_groups *last = clusters[__builtin_ctz(chosen)];
    dy_table *keys = dy_table_new(cx, last->rows);
    for (size_t i = 0; keys && chosen >> i; i++)
        if (chosen >> i & 1 && !dy_table_add_unique(cx, keys, "cluster", clusters[i]->ids))
            return NULL;
    return !keys ? NULL : keys->count == 1 ? last : dy_group(cx, keys, DY_GROUPS_UNSPECIFIED);
}

double *dy_multiway_sandwich(dy_context *cx, const dy_fit *fit, const dy_groups *const *clusters,
                             size_t count) {
    if (count > MOST_CLUSTERINGS)
        return dy_fail_null(cx, "errors can be clustered in at most %d ways", MOST_CLUSTERINGS);
    size_t size = fit->matrix->count * fit->matrix->count;
    double *sum = dy_alloc_zero(cx, size, sizeof *sum);
    for (unsigned chosen = 1; sum && chosen < 1U << count; chosen++) {
        dy_scope scope = dy_scope_open(cx);
        const dy_groups *groups = intersect(cx, clusters, chosen);
        const double *part = groups ? dy_sandwich(cx, fit, groups) : NULL;
        if (!part)
            return NULL;
        for (size_t i = 0; i < size; i++)
            sum[i] += __builtin_parity(chosen) ? part[i] : -part[i];
        dy_scope_close(cx, scope);
    }
    return sum;
}

static void rotate(double *a, double *b, size_t stride, size_t count, double cosine, double sine) {
    for (size_t at = 0; at < count * stride; at += stride) {
        double first = a[at];
        a[at] = cosine * first - sine * b[at];
        b[at] = sine * first + cosine * b[at];
    }
}

/* One sweep of Jacobi's rotations, which also turn the rows of `vectors`. False if the matrix was
 * diagonal already. */
static bool sweep(double *matrix, double *vectors, size_t size) {
    bool turned = false;
    for (size_t p = 0; p < size; p++) {
        for (size_t q = p + 1; q < size; q++) {
            double own = matrix[p * size + p], other = matrix[q * size + q];
            double shared = matrix[p * size + q];
            if (fabs(shared) <= 1e-15 * sqrt(fabs(own * other)))
                continue;
            double angle = atan(2 * shared / (other - own)) / 2;
            double cosine = cos(angle), sine = sin(angle);
            rotate(matrix + p * size, matrix + q * size, 1, size, cosine, sine);
            rotate(matrix + p, matrix + q, size, size, cosine, sine);
            rotate(vectors + p * size, vectors + q * size, 1, size, cosine, sine);
            matrix[p * size + q] = matrix[q * size + p] = 0;
            turned = true;
        }
    }
    return turned;
}

bool dy_drop_negative_eigenvalues(dy_context *cx, double *matrix, size_t size, bool *changed) {
    double *values = dy_alloc(cx, size * size, sizeof *values);
    double *vectors = dy_alloc_zero(cx, size * size, sizeof *vectors);
    if (!values || !vectors)
        return false;
    memcpy(values, matrix, size * size * sizeof *values);
    for (size_t i = 0; i < size; i++)
        vectors[i * size + i] = 1;
    for (int round = 0; round < MOST_SWEEPS && sweep(values, vectors, size); round++)
        if (!dy_proceed(cx))
            return false;
    *changed = false;
    for (size_t e = 0; e < size; e++) {
        double value = values[e * size + e];
        const double *vector = vectors + e * size;
        *changed = *changed || value < 0;
        for (size_t i = 0; value < 0 && i < size; i++)
            for (size_t j = 0; j < size; j++)
                matrix[i * size + j] -= value * (vector[i] * vector[j]);
    }
    return true;
}
