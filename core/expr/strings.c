#include "core/expr/strings.h"

#include "core/base/date.h"
#include "core/group/factor.h"
#include "core/group/relabel.h"
#include "core/table/codebook.h"
#include "core/table/concat.h"
#include "core/table/convert.h"
#include "core/table/declared.h"
#include "core/table/take.h"

#include <math.h>

static bool tests_equality(dy_operation operation) {
    return operation == DY_OP_EQUAL || operation == DY_OP_NOT_EQUAL;
}

static const dy_expr *compare_with_zero(dy_context *cx, dy_operation operation,
                                        const dy_expr *order) {
    return dy_expr_of_pair(cx, operation, order, dy_expr_of_number(cx, 0));
}

static bool has_string(const dy_column *strings, dy_text text, dy_nearest *nearest) {
    bool found = false;
    for (size_t i = 0; i < strings->length && !found; i++) {
        dy_text each = dy_get_text(strings, i, NULL);
        found = each.data && dy_text_equal(each, text);
        if (each.data)
            dy_nearest_offer(nearest, each.data);
    }
    return found;
}

/* A label that matches nothing is most often a slip, and would silently select no rows. */
static void warn_of_unknown_label(dy_context *cx, const dy_codebook *codebook, dy_text text) {
    dy_nearest nearest = {.wanted = text.data};
    if (has_string(codebook->labels, text, &nearest))
        return;
    if (has_string(codebook->missing_labels, text, &nearest))
        dy_warn(cx, "\"%s\" labels a missing code, which equals nothing; missing_code() finds it",
                text.data);
    else
        dy_warn(cx, "no value is labelled \"%s\"%s", text.data, dy_nearest_hint(cx, &nearest));
}

/* Each string of the pool is compared once, or that of each row if the rows are fewer. */
static const dy_expr *compare_pool(dy_context *cx, dy_operation operation, const dy_column *column,
                                   dy_text text) {
    bool by_level = column->type == DY_FACTOR && !tests_equality(operation);
    int32_t level = dy_pool_find(column->pool, text);
    if (by_level && !column->ordered)
        return dy_fail_null(cx,
                            "this factor's levels have no order; compare with ==, != or %%in%%");
    if (by_level && level < 0)
        return dy_fail_null(cx, "\"%s\" is not a level of this factor", text.data);
    bool by_row = column->length < column->pool->count;
    dy_column *order =
        dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, by_row ? column->length : column->pool->count);
    if (!order)
        return NULL;
    double *signs = order->data;
    for (size_t i = 0; i < order->length; i++) {
        int64_t code = by_row ? dy_get_integer(column, i) : (int64_t)i;
        if (code == DY_MISSING)
            signs[i] = NAN;
        else if (by_level)
            signs[i] = (double)(code - level);
        else
            signs[i] = dy_text_compare(dy_pool_text(column->pool, (size_t)code), text);
    }
    const dy_column *answers =
        dy_expr_run(cx, compare_with_zero(cx, operation, dy_expr_of_column(cx, order)));
    return dy_expr_of_column(cx, by_row ? answers : dy_column_lookup(cx, answers, column));
}

static const dy_expr *compare_with_string(dy_context *cx, dy_operation operation,
                                          const dy_column *column, const dy_column *string) {
    dy_text text = dy_get_text(string, 0, NULL);
    /* A column without any value, as an empty one in a file is, has no type to object to. */
    if (!text.data || dy_column_is_untyped(column))
        return dy_expr_of_column(cx, dy_column_of_missing(cx, NULL, column->length));
    bool own_code = column->pool && dy_pool_find(column->pool, text) >= 0;
    if (dy_has_value_labels(column) && !own_code) {
        dy_column *labels = dy_factor_of_labels(cx, column);
        if (!labels)
            return NULL;
        labels->ordered = true;
        if (dy_pool_find(labels->pool, text) < 0)
            warn_of_unknown_label(cx, column->codebook, text);
        return compare_pool(cx, operation, labels, text);
    }
    if (column->pool)
        return compare_pool(cx, operation, column, text);
    double number;
    bool temporal = dy_type_is_temporal(column->type), zoned;
    bool logical = column->type == DY_LOGICAL &&
                   (strcmp(text.data, "TRUE") == 0 || strcmp(text.data, "FALSE") == 0);
    if (!logical &&
        !(temporal ? dy_parse_datetime(text, &number, &zoned) : dy_parse_double(text, &number)))
        return dy_fail_null(cx, "%s values cannot be compared with the text \"%s\"%s",
                            dy_type_name(column->type), text.data,
                            temporal ? "; write a date as YYYY-MM-DD" : "");
    int64_t whole;
    dy_type type = column->type;
    if (!temporal && !logical)
        type = dy_parse_integer(text, &whole) ? DY_INTEGER : DY_DOUBLE;
    return dy_expr_of_pair(cx, operation, dy_expr_of_column(cx, column),
                           dy_expr_of_column(cx, dy_column_cast(cx, string, type)));
}

typedef struct {
    const dy_column *a, *b;
    dy_column *order;
} order_job;

static bool order_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const order_job *job = data;
    bool by_level = job->a->ordered && job->a->pool == job->b->pool;
    int8_t *signs = job->order->data;
    for (size_t row = piece.start; row < piece.end; row++) {
        dy_text a = dy_get_text(job->a, row, NULL), b = dy_get_text(job->b, row, NULL);
        if (!a.data || !b.data) {
            signs[row] = INT8_MIN;
            continue;
        }
        int64_t order = by_level ? dy_get_integer(job->a, row) - dy_get_integer(job->b, row)
                                 : dy_text_compare(a, b);
        signs[row] = (int8_t)((order > 0) - (order < 0));
    }
    return true;
}

static const dy_expr *compare_strings(dy_context *cx, dy_operation operation, const dy_column *a,
                                      const dy_column *b) {
    order_job job = {a, b, dy_column_new(cx, DY_INTEGER, DY_INT8, a->length)};
    if (!job.order || !dy_parallel(cx, a->length, DY_PIECE, order_piece, &job))
        return NULL;
    return compare_with_zero(cx, operation, dy_expr_of_column(cx, job.order));
}

static dy_operation mirrored(dy_operation operation) {
    static const dy_operation others[] = {DY_OP_GREATER,    DY_OP_GREATER_EQUAL, DY_OP_LESS,
                                          DY_OP_LESS_EQUAL, DY_OP_EQUAL,         DY_OP_NOT_EQUAL};
    return others[operation - DY_OP_LESS];
}

/* `text` is text or a factor, and `other` is anything. */
static const dy_expr *compare_columns(dy_context *cx, dy_operation operation, const dy_column *text,
                                      const dy_column *other) {
    if (!text || !other)
        return NULL;
    if (dy_type_is_coded(other->type) && other->length == 1 && !other->codebook &&
        !(other->ordered && text->length == 1))
        return compare_with_string(cx, operation, text, other);
    if (text->length == 1 && (dy_type_is_coded(other->type) || text->type == DY_TEXT))
        return compare_with_string(cx, mirrored(operation), other, text);
    if (dy_type_is_coded(other->type))
        return compare_strings(cx, operation, text, other);
    if (dy_type_is_temporal(other->type))
        return dy_expr_of_pair(cx, operation,
                               dy_expr_of_column(cx, dy_column_cast(cx, text, other->type)),
                               dy_expr_of_column(cx, other));
    /* R would order "10" before "9", which nobody means. */
    if (!tests_equality(operation) && !dy_column_is_untyped(other))
        return dy_fail_null(cx, "%s values cannot be ordered against numbers; convert them first",
                            dy_type_name(text->type));
    return compare_columns(cx, operation, text,
                           dy_has_value_labels(other) ? dy_factor_of_labels(cx, other)
                                                      : dy_column_cast(cx, other, DY_TEXT));
}

const dy_expr *dy_expr_compare_text(dy_context *cx, dy_operation operation, const dy_expr *a,
                                    const dy_expr *b) {
    const dy_column *left = dy_expr_run(cx, a), *right = dy_expr_run(cx, b);
    return dy_type_is_coded(a->type) ? compare_columns(cx, operation, left, right)
                                     : compare_columns(cx, mirrored(operation), right, left);
}

typedef struct {
    const dy_column *test;
    size_t yes_length, no_length;
    int32_t *rows;
} choice_job;

static bool choice_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const choice_job *job = data;
    for (size_t row = piece.start; row < piece.end; row++) {
        double test = dy_get_double(job->test, job->test->length == 1 ? 0 : row);
        size_t yes = job->yes_length == 1 ? 0 : row,
               no = job->yes_length + (job->no_length == 1 ? 0 : row);
        size_t chosen = test != 0 ? yes : no;
        job->rows[row] = isnan(test) ? -1 : (int32_t)chosen;
    }
    return true;
}

/* Where one choice is a labelled column and the other is not, the choice recodes that column. */
static const dy_column *with_true_labels(dy_context *cx, const dy_column *result,
                                         const dy_column *const choices[2]) {
    if (!result || !result->codebook)
        return result;
    for (size_t i = 0; i < 2; i++)
        if (!choices[1 - i]->codebook && choices[i]->length == result->length)
            return dy_follow_labels(cx, choices[i], result, NULL);
    result =
        dy_drop_unshared_labels(cx, dy_drop_unshared_labels(cx, result, choices[0]), choices[1]);
    bool shared = dy_codebook_equal(choices[0]->codebook, choices[1]->codebook);
    return shared ? result : dy_hide_declared(cx, NULL, result);
}

const dy_expr *dy_expr_choose_any(dy_context *cx, const dy_expr *const *operands, size_t length) {
    const dy_column *choices[] = {dy_expr_run(cx, operands[1]), dy_expr_run(cx, operands[2])};
    choice_job job = {dy_expr_run(cx, operands[0]), operands[1]->length, operands[2]->length,
                      dy_alloc(cx, length, sizeof *job.rows)};
    const dy_column *both = dy_failed(cx) ? NULL : dy_column_concat(cx, choices, 2);
    if (!both || !dy_parallel(cx, length, DY_PIECE, choice_piece, &job))
        return NULL;
    dy_column *result = dy_column_take(cx, both, job.rows, length);
    if (result && !result->codebook)
        dy_column_set_label(cx, result, NULL);
    return dy_expr_of_column(cx, with_true_labels(cx, result, choices));
}
