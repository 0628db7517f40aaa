/* Reading the columns of a design matrix. */
#include "core/model/design_matrix.h"
#include "core/table/block.h"

#include <math.h>

static bool is_plain(const dy_predictor *predictor) {
    return predictor->count == 1 && predictor->parts->level < 0 && !predictor->parts->scores;
}

const double *dy_read_predictor(const dy_predictor *predictor, size_t start, size_t count,
                                double *buffer) {
    if (is_plain(predictor))
        return dy_read_doubles(predictor->parts->column, start, count, buffer);
    double spare[DY_BLOCK];
    for (size_t i = 0; i < count; i++)
        buffer[i] = 1;
    for (size_t p = 0; p < predictor->count; p++) {
        dy_predictor_part part = predictor->parts[p];
        const double *values = dy_read_doubles(part.column, start, count, spare);
        if (part.scores)
            for (size_t i = 0; i < count; i++)
                buffer[i] *= isnan(values[i]) ? values[i] : part.scores[(size_t)values[i]];
        else if (part.level >= 0)
            for (size_t i = 0; i < count; i++)
                buffer[i] *= isnan(values[i]) ? values[i] : values[i] == part.level;
        else
            for (size_t i = 0; i < count; i++)
                buffer[i] *= values[i];
    }
    return buffer;
}

const dy_column *dy_predictor_column(dy_context *cx, const dy_predictor *predictor, size_t rows) {
    if (is_plain(predictor) && predictor->parts->column->type == DY_DOUBLE)
        return predictor->parts->column;
    return dy_matrix_times(cx, &(dy_design_matrix){rows, 1, predictor, NULL}, (const double[]){1},
                           NULL);
}

const dy_design_matrix *dy_matrix_of_columns(dy_context *cx, const dy_column *const *columns,
                                             size_t count, size_t rows) {
    dy_design_matrix *matrix = dy_alloc(cx, 1, sizeof *matrix);
    dy_predictor *predictors = dy_alloc(cx, count, sizeof *predictors);
    dy_predictor_part *parts = dy_alloc(cx, count, sizeof *parts);
    if (!matrix || !predictors || !parts)
        return NULL;
    for (size_t i = 0; i < count; i++) {
        parts[i] = (dy_predictor_part){columns[i], -1, NULL};
        predictors[i] = (dy_predictor){.parts = &parts[i], .count = 1, .term = i};
    }
    *matrix = (dy_design_matrix){rows, count, predictors, NULL};
    return matrix;
}

typedef struct {
    const dy_design_matrix *matrix;
    const double *coefficients;
    const dy_column *offset;
    double *out;
} product_job;

static bool product_piece(dy_context *cx, void *data, dy_piece piece) {
    const product_job *job = data;
    double buffer[DY_BLOCK];
    for (size_t at = piece.start; at < piece.end; at += DY_BLOCK) {
        size_t count = dy_block_size(at, piece.end);
        double *out = job->out + at;
        if (job->offset)
            memcpy(out, dy_read_doubles(job->offset, at, count, buffer), count * sizeof *out);
        else
            memset(out, 0, count * sizeof *out);
        for (size_t c = 0; c < job->matrix->count; c++) {
            double coefficient = job->coefficients[c];
            if (isnan(coefficient))
                continue;
            const double *values =
                dy_read_predictor(&job->matrix->predictors[c], at, count, buffer);
            for (size_t i = 0; i < count; i++)
                out[i] += coefficient * values[i];
        }
        if (!dy_proceed(cx))
            return false;
    }
    return true;
}

dy_column *dy_matrix_times(dy_context *cx, const dy_design_matrix *matrix,
                           const double *coefficients, const dy_column *offset) {
    dy_column *column = dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, matrix->rows);
    product_job job = {matrix, coefficients, offset, column ? column->data : NULL};
    return column && dy_parallel(cx, matrix->rows, DY_PIECE, product_piece, &job) ? column : NULL;
}

const dy_column *dy_predictor_texts(dy_context *cx, const dy_design_matrix *matrix, bool labels) {
    const char **texts = dy_alloc(cx, matrix->count, sizeof *texts);
    for (size_t i = 0; texts && i < matrix->count; i++)
        texts[i] = labels ? matrix->predictors[i].label : matrix->predictors[i].name;
    return texts ? dy_column_of_strings(cx, texts, matrix->count) : NULL;
}
