/* Runs an expression's tree on one block of rows after another. A block is read in one of three
 * forms:
 *
 *   reals     doubles with NaN for missing, which serve for all types (operation.h)
 *   wholes    64-bit integers, for `exact` expressions and to store whole results
 *   logicals  bytes, for the conditions that condition.h can run without doubles
 *
 * Each reader takes a stack of spare blocks. It puts its result in the first, unless a column holds
 * that already, and gives the later ones to its operands. */
#include "core/base/system.h"
#include "core/expr/condition.h"
#include "core/expr/operation.h"
#include "core/table/convert.h"

#include <math.h>

typedef union {
    double reals[DY_BLOCK];
    int64_t wholes[DY_BLOCK];
    int8_t logicals[DY_BLOCK];
} block;

/* A level of the tree needs a block for each of three operands, and one to change the form. */
enum { BLOCKS_PER_LEVEL = 4, LEAF_BLOCKS = 2 };

typedef struct {
    size_t start, count; /* the current rows */
    size_t overflows;
} cursor;

static const int64_t *read_wholes(const dy_expr *expr, cursor *at, block *spare);

DY_VECTORISED static const double *fill(double *out, size_t count, double value) {
    for (size_t i = 0; i < count; i++)
        out[i] = value;
    return out;
}

static const double *read_leaf(const dy_expr *expr, const cursor *at, double *out) {
    if (expr->length == 1)
        return fill(out, at->count, dy_get_double(expr->column, 0));
    if (!expr->rows)
        return dy_read_doubles(expr->column, at->start, at->count, out);
    int32_t buffer[DY_BLOCK];
    const int32_t *rows = dy_read_ids(expr->rows, at->start, at->count, buffer);
    const double *values = expr->column->data;
    for (size_t i = 0; i < at->count; i++)
        out[i] = rows[i] < 0 ? NAN : values[rows[i]];
    return out;
}

static const double *read_reals(const dy_expr *expr, cursor *at, block *spare) {
    double *out = spare->reals;
    if (expr->operation == DY_OP_LEAF)
        return read_leaf(expr, at, out);
    if (expr->exact) {
        const int64_t *wholes = read_wholes(expr, at, spare + 1);
        return dy_read_doubles(&(dy_column){.storage = DY_INT64, .data = (void *)wholes}, 0,
                               at->count, out);
    }
    const double *first = read_reals(expr->operands[0], at, spare + 1);
    const double *operands[] = {first, first, first};
    for (size_t i = 1; i < expr->count; i++)
        operands[i] = read_reals(expr->operands[i], at, spare + 1 + i);
    dy_operate(expr, operands, at->count, out);
    return out;
}

static const int64_t *read_wholes(const dy_expr *expr, cursor *at, block *spare) {
    int64_t *out = spare->wholes;
    if (!expr->exact) {
        const double *reals = read_reals(expr, at, spare + 1);
        for (size_t i = 0; i < at->count; i++)
            out[i] = isless(fabs(reals[i]), 0x1p63) ? (int64_t)reals[i] : DY_MISSING;
    } else if (expr->operation == DY_OP_LEAF) {
        for (size_t i = 0; i < at->count; i++)
            out[i] = dy_get_integer(expr->column, expr->length == 1 ? 0 : at->start + i);
    } else if (expr->operation == DY_OP_CHOOSE) {
        const double *test = read_reals(expr->operands[0], at, spare + 1);
        const int64_t *yes = read_wholes(expr->operands[1], at, spare + 2);
        const int64_t *no = read_wholes(expr->operands[2], at, spare + 3);
        for (size_t i = 0; i < at->count; i++) {
            int64_t chosen = test[i] != 0 ? yes[i] : no[i];
            out[i] = isnan(test[i]) ? DY_MISSING : chosen;
        }
    } else {
        const int64_t *a = read_wholes(expr->operands[0], at, spare + 1);
        const int64_t *b = expr->count > 1 ? read_wholes(expr->operands[1], at, spare + 2) : a;
        at->overflows += dy_operate_exactly(expr->operation, a, b, at->count, out);
    }
    return out;
}

DY_VECTORISED static void write_logicals(const double *values, size_t count, int8_t *restrict out) {
    for (size_t i = 0; i < count; i++)
        out[i] = (int8_t)(int32_t)(isnan(values[i]) ? INT8_MIN : values[i]);
}

/* Of a logical expression. */
static void read_logicals(const dy_expr *expr, cursor *at, block *spare, int8_t *out) {
    dy_operation operation = expr->operation;
    bool joins = (operation == DY_OP_AND || operation == DY_OP_OR || operation == DY_OP_NOT) &&
                 expr->operands[0]->type == DY_LOGICAL &&
                 expr->operands[expr->count - 1]->type == DY_LOGICAL;
    if (joins) {
        read_logicals(expr->operands[0], at, spare + 1, out);
        if (expr->count > 1)
            read_logicals(expr->operands[1], at, spare + 1, spare->logicals);
        dy_combine_logicals(operation, out, spare->logicals, at->count);
    } else if (!dy_compare_with_constant(expr, at->start, at->count, out)) {
        write_logicals(read_reals(expr, at, spare), at->count, out);
    }
}

typedef struct {
    const dy_expr *expr;
    dy_column *result;
    atomic_size_t overflows;
} expr_job;

static bool run_piece(dy_context *cx, void *data, dy_piece piece) {
    expr_job *job = data;
    block *spare = dy_alloc(cx, BLOCKS_PER_LEVEL * job->expr->depth + LEAF_BLOCKS, sizeof *spare);
    cursor at = {0};
    for (at.start = piece.start; spare && at.start < piece.end; at.start += DY_BLOCK) {
        at.count = dy_block_size(at.start, piece.end);
        if (job->result->type == DY_LOGICAL)
            read_logicals(job->expr, &at, spare, (int8_t *)job->result->data + at.start);
        else if (job->result->storage == DY_FLOAT64)
            memcpy((double *)job->result->data + at.start, read_reals(job->expr, &at, spare),
                   at.count * sizeof(double));
        else
            dy_write_integers(job->result, at.start, at.count, read_wholes(job->expr, &at, spare));
    }
    job->overflows += at.overflows;
    return spare != NULL;
}

const dy_column *dy_expr_run(dy_context *cx, const dy_expr *expr) {
    if (!expr)
        return NULL;
    if (expr->operation == DY_OP_LEAF && !expr->rows)
        return expr->column;
    /* Dates may be moved by any number, and are checked against the calendar afterwards. */
    dy_type type = expr->type == DY_DATE ? DY_DOUBLE : expr->type;
    int64_t bound = (int64_t)fmin(expr->bound, 0x1p62); /* enough to ask for 64 bits */
    dy_storage storage = dy_type_is_real(type) ? DY_FLOAT64 : dy_storage_for(-bound, bound);
    expr_job job = {.expr = expr, .result = dy_column_new(cx, type, storage, expr->length)};
    if (!job.result || !dy_parallel(cx, expr->length, DY_PIECE, run_piece, &job))
        return NULL;
    if (job.overflows > 0)
        dy_warn(cx, "%zu integers grew past 64 bits and became missing", (size_t)job.overflows);
    if (expr->model)
        dy_column_inherit_label(job.result, expr->model);
    job.result->utc = type == DY_DATETIME && expr->utc;
    return storage == DY_INT64 ? dy_column_narrow(cx, job.result)
                               : dy_column_cast(cx, job.result, expr->type);
}
