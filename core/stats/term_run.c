/* Runs terms. Logicals and whole numbers travel as doubles, with NaN for missing, so that one set
 * of loops serves all types; only `exact` terms use 64-bit integers. */
#include "core/base/system.h"
#include "core/stats/condition.h"
#include "core/table/convert.h"

#include <math.h>

typedef union {
    double reals[DY_BLOCK];
    int64_t wholes[DY_BLOCK];
    int8_t logicals[DY_BLOCK];
} block;

typedef struct {
    size_t start, count;
    size_t overflows;
} cursor;

static inline double truth(bool holds, double a, double b) {
    return isunordered(a, b) ? NAN : holds ? 1.0 : 0.0;
}

static double floored_modulo(double a, double b) {
    double rest = fmod(a, b);
    return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest + 0.0;
}

static double floored_quotient(double a, double b) {
    return isfinite(a) && isfinite(b) && b != 0 ? round((a - floored_modulo(a, b)) / b)
                                                : floor(a / b);
}

/* Of the two candidates with that many decimals, the nearer as doubles; at a tie the even one. */
static double round_to(double value, double digits) {
    digits = floor(digits + 0.5);
    if (isnan(digits) || !isfinite(value) || value == 0 || digits + log10(fabs(value)) > 15)
        return isnan(digits) ? digits : value;
    double power = pow(10, fmin(fabs(digits), 308)), size = fabs(value);
    double scaled = digits < 0 ? size / power : size * power, below = floor(scaled);
    double low = digits < 0 ? below * power : below / power;
    double high = digits < 0 ? ceil(scaled) * power : ceil(scaled) / power;
    bool down = size - low < high - size || (size - low == high - size && fmod(below, 2) == 0);
    return copysign(down ? low : high, value) + 0.0;
}

static double round_significant(double value, double digits) {
    if (!isfinite(value) || value == 0 || !(digits <= 15))
        return isnan(digits) ? digits : value;
    double decimals = fmax(round(digits), 1) - 1 - floor(log10(fabs(value)));
    double power = pow(10, fabs(decimals));
    if (isinf(power))
        return value;
    return decimals < 0 ? nearbyint(value / power) * power : nearbyint(value * power) / power;
}

static double slow_operation(const dy_term *term, double a, double b) {
    switch (term->operation) {
    case DY_OP_MODULO:
        return floored_modulo(a, b);
    case DY_OP_QUOTIENT:
        return b == 0 && term->type == DY_INTEGER ? NAN : floored_quotient(a, b);
    case DY_OP_POWER:
        return b == 2 ? a * a : pow(a, b);
    case DY_OP_ROUND:
        return round_to(a, b);
    case DY_OP_SIGNIF:
        return round_significant(a, b);
    case DY_OP_PRESENT_MINIMUM:
        return fmin(a, b);
    case DY_OP_PRESENT_MAXIMUM:
        return fmax(a, b);
    case DY_OP_XOR:
        return truth((a != 0) != (b != 0), a, b);
    case DY_OP_IS_INFINITE:
        return isinf(a) != 0;
    default:
        return term->function(a);
    }
}

/* A loop for each operation, so that each is vector code. */
#define EACH(expression)                                                                           \
    for (size_t i = 0; i < count; i++)                                                             \
        out[i] = (expression);                                                                     \
    return

DY_VECTORISED static void run_logic(const dy_term *term, const double *a, const double *b,
                                    size_t count, double *restrict out) {
    switch (term->operation) {
    case DY_OP_LESS:
        EACH(truth(isless(a[i], b[i]), a[i], b[i]));
    case DY_OP_LESS_EQUAL:
        EACH(truth(islessequal(a[i], b[i]), a[i], b[i]));
    case DY_OP_GREATER:
        EACH(truth(isgreater(a[i], b[i]), a[i], b[i]));
    case DY_OP_GREATER_EQUAL:
        EACH(truth(isgreaterequal(a[i], b[i]), a[i], b[i]));
    case DY_OP_EQUAL:
        EACH(truth(a[i] == b[i], a[i], b[i]));
    case DY_OP_NOT_EQUAL:
        EACH(truth(a[i] != b[i], a[i], b[i]));
    case DY_OP_AND:
        EACH(((a[i] == 0) | (b[i] == 0)) ? 0.0 : truth(true, a[i], b[i]));
    case DY_OP_OR:
        EACH(islessgreater(a[i], 0.0) | islessgreater(b[i], 0.0) ? 1.0 : truth(false, a[i], b[i]));
    case DY_OP_NOT:
        EACH(truth(a[i] == 0, a[i], a[i]));
    case DY_OP_IS_MISSING:
        EACH(isnan(a[i]) ? 1.0 : 0.0);
    case DY_OP_IS_FINITE:
        EACH(isless(fabs(a[i]), INFINITY) ? 1.0 : 0.0);
    default:
        EACH(slow_operation(term, a[i], b[i]));
    }
}

DY_VECTORISED static void run_reals(const dy_term *term, const double *const *operands,
                                    size_t count, double *restrict out) {
    const double *a = operands[0], *b = operands[term->count - 1];
    switch (term->operation) {
    case DY_OP_ADD:
        EACH(a[i] + b[i]);
    case DY_OP_SUBTRACT:
        EACH(a[i] - b[i]);
    case DY_OP_MULTIPLY:
        EACH(a[i] * b[i]);
    case DY_OP_DIVIDE:
        EACH(a[i] / b[i]);
    case DY_OP_NEGATE:
        EACH(0.0 - a[i]);
    case DY_OP_ABS:
        EACH(fabs(a[i]));
    case DY_OP_MINIMUM:
        EACH(isunordered(a[i], b[i]) ? NAN : isless(b[i], a[i]) ? b[i] : a[i]);
    case DY_OP_MAXIMUM:
        EACH(isunordered(a[i], b[i]) ? NAN : isgreater(b[i], a[i]) ? b[i] : a[i]);
    case DY_OP_CHOOSE:
        EACH(isnan(a[i]) ? NAN : a[i] != 0 ? operands[1][i] : b[i]);
    default:
        run_logic(term, a, b, count, out);
    }
}

static int64_t exact_arithmetic(dy_operation operation, int64_t a, int64_t b, cursor *at) {
    int64_t result = 0;
    bool overflow = operation == DY_OP_ADD        ? __builtin_add_overflow(a, b, &result)
                    : operation == DY_OP_SUBTRACT ? __builtin_sub_overflow(a, b, &result)
                                                  : __builtin_mul_overflow(a, b, &result);
    at->overflows += overflow || result == DY_MISSING;
    return overflow ? DY_MISSING : result;
}

static int64_t exact_operation(dy_operation operation, int64_t a, int64_t b, cursor *at) {
    bool skips = operation == DY_OP_PRESENT_MINIMUM || operation == DY_OP_PRESENT_MAXIMUM;
    if (a == DY_MISSING || b == DY_MISSING)
        return !skips ? DY_MISSING : a == DY_MISSING ? b : a;
    if (dy_operation_compares(operation)) {
        const bool answers[] = {(a < b), (a <= b), (a > b), (a >= b), (a == b), (a != b)};
        return answers[operation - DY_OP_LESS];
    }
    bool rounds_down = b != 0 && a % b != 0 && (a < 0) != (b < 0);
    switch (operation) {
    case DY_OP_MODULO:
        return b == 0 ? DY_MISSING : a % b + (rounds_down ? b : 0);
    case DY_OP_QUOTIENT:
        return b == 0 ? DY_MISSING : a / b - rounds_down;
    case DY_OP_NEGATE:
        return -a;
    case DY_OP_ABS:
        return a < 0 ? -a : a;
    case DY_OP_MINIMUM:
    case DY_OP_PRESENT_MINIMUM:
        return a < b ? a : b;
    case DY_OP_MAXIMUM:
    case DY_OP_PRESENT_MAXIMUM:
        return a > b ? a : b;
    default:
        return exact_arithmetic(operation, a, b, at);
    }
}

/* Both put their result in spare[0], or leave it in the column, and use the blocks after it. */
static const double *read_reals(const dy_term *term, cursor *at, block *spare);
static const int64_t *read_wholes(const dy_term *term, cursor *at, block *spare);

DY_VECTORISED static const double *fill(double *out, size_t count, double value) {
    for (size_t i = 0; i < count; i++)
        out[i] = value;
    return out;
}

static const double *read_leaf(const dy_term *term, const cursor *at, double *out) {
    if (term->length == 1)
        return fill(out, at->count, dy_get_double(term->column, 0));
    if (!term->rows)
        return dy_read_doubles(term->column, at->start, at->count, out);
    int32_t buffer[DY_BLOCK];
    const int32_t *rows = dy_read_ids(term->rows, at->start, at->count, buffer);
    const double *values = term->column->data;
    for (size_t i = 0; i < at->count; i++)
        out[i] = rows[i] < 0 ? NAN : values[rows[i]];
    return out;
}

static const double *read_reals(const dy_term *term, cursor *at, block *spare) {
    double *out = spare->reals;
    if (term->operation == DY_OP_LEAF)
        return read_leaf(term, at, out);
    if (term->exact) {
        const int64_t *wholes = read_wholes(term, at, spare + 1);
        return dy_read_doubles(&(dy_column){.storage = DY_INT64, .data = (void *)wholes}, 0,
                               at->count, out);
    }
    const double *first = read_reals(term->operands[0], at, spare + 1);
    const double *operands[] = {first, first, first};
    for (size_t i = 1; i < term->count; i++)
        operands[i] = read_reals(term->operands[i], at, spare + 1 + i);
    run_reals(term, operands, at->count, out);
    return out;
}

static const int64_t *read_wholes(const dy_term *term, cursor *at, block *spare) {
    int64_t *out = spare->wholes;
    if (!term->exact) {
        const double *reals = read_reals(term, at, spare + 1);
        for (size_t i = 0; i < at->count; i++)
            out[i] = isless(fabs(reals[i]), 0x1p63) ? (int64_t)reals[i] : DY_MISSING;
    } else if (term->operation == DY_OP_LEAF) {
        for (size_t i = 0; i < at->count; i++)
            out[i] = dy_get_integer(term->column, term->length == 1 ? 0 : at->start + i);
    } else if (term->operation == DY_OP_CHOOSE) {
        const double *test = read_reals(term->operands[0], at, spare + 1);
        const int64_t *yes = read_wholes(term->operands[1], at, spare + 2);
        const int64_t *no = read_wholes(term->operands[2], at, spare + 3);
        for (size_t i = 0; i < at->count; i++)
            out[i] = isnan(test[i]) ? DY_MISSING : test[i] != 0 ? yes[i] : no[i];
    } else {
        const int64_t *a = read_wholes(term->operands[0], at, spare + 1);
        const int64_t *b = term->count > 1 ? read_wholes(term->operands[1], at, spare + 2) : a;
        for (size_t i = 0; i < at->count; i++)
            out[i] = exact_operation(term->operation, a[i], b[i], at);
    }
    return out;
}

DY_VECTORISED static void write_logicals(const double *values, size_t count, int8_t *restrict out) {
    for (size_t i = 0; i < count; i++)
        out[i] = (int8_t)(int32_t)(isnan(values[i]) ? INT8_MIN : values[i]);
}

/* Of a logical term. */
static void read_logicals(const dy_term *term, cursor *at, block *spare, int8_t *out) {
    dy_operation operation = term->operation;
    bool joins = (operation == DY_OP_AND || operation == DY_OP_OR || operation == DY_OP_NOT) &&
                 term->operands[0]->type == DY_LOGICAL &&
                 term->operands[term->count - 1]->type == DY_LOGICAL;
    if (joins) {
        read_logicals(term->operands[0], at, spare + 1, out);
        if (term->count > 1)
            read_logicals(term->operands[1], at, spare + 1, spare->logicals);
        dy_combine_logicals(operation, out, spare->logicals, at->count);
    } else if (!dy_compare_with_constant(term, at->start, at->count, out)) {
        write_logicals(read_reals(term, at, spare), at->count, out);
    }
}

typedef struct {
    const dy_term *term;
    dy_column *result;
    atomic_size_t overflows;
} term_job;

static bool run_piece(dy_context *cx, void *data, dy_piece piece) {
    term_job *job = data;
    block *spare = dy_alloc(cx, 4 * job->term->depth + 2, sizeof *spare);
    cursor at = {0};
    for (at.start = piece.start; spare && at.start < piece.end; at.start += DY_BLOCK) {
        at.count = dy_block_size(at.start, piece.end);
        if (job->result->type == DY_LOGICAL)
            read_logicals(job->term, &at, spare, (int8_t *)job->result->data + at.start);
        else if (job->result->storage == DY_FLOAT64)
            memcpy((double *)job->result->data + at.start, read_reals(job->term, &at, spare),
                   at.count * sizeof(double));
        else
            dy_write_integers(job->result, at.start, at.count, read_wholes(job->term, &at, spare));
    }
    job->overflows += at.overflows;
    return spare != NULL;
}

const dy_column *dy_term_run(dy_context *cx, const dy_term *term) {
    if (!term || (term->operation == DY_OP_LEAF && !term->rows))
        return term ? term->column : NULL;
    /* Dates may be moved by any number, and are checked against the calendar afterwards. */
    dy_type type = term->type == DY_DATE ? DY_DOUBLE : term->type;
    int64_t bound = (int64_t)fmin(term->bound, 0x1p62);
    dy_storage storage = dy_type_is_real(type) ? DY_FLOAT64 : dy_storage_for(-bound, bound);
    term_job job = {.term = term, .result = dy_column_new(cx, type, storage, term->length)};
    if (!job.result || !dy_parallel(cx, term->length, DY_PIECE, run_piece, &job))
        return NULL;
    if (job.overflows > 0)
        dy_warn(cx, "%zu integers grew past 64 bits and became missing", (size_t)job.overflows);
    if (term->model) {
        dy_column_inherit_label(job.result, term->model);
        job.result->utc = type == DY_DATETIME && term->model->utc;
    }
    return storage == DY_INT64 ? dy_column_narrow(cx, job.result)
                               : dy_column_cast(cx, job.result, term->type);
}
