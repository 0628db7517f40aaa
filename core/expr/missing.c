#include "core/expr/missing.h"

#include "core/expr/expr.h"
#include "core/table/take.h"

const dy_column *dy_count_missing(dy_context *cx, const dy_table *table) {
    enum { COLUMNS_A_PASS = 64 }; /* which bounds the depth of the expression */
    const dy_column *zero = dy_column_of_integers(cx, DY_INTEGER, &(int64_t){0}, 1);
    const dy_column *counts = dy_column_repeat(cx, zero, table->rows, 1);
    for (size_t start = 0; counts && start < table->count; start += COLUMNS_A_PASS) {
        dy_scope scope = dy_scope_open(cx);
        const dy_expr *sum = dy_expr_of_column(cx, counts);
        for (size_t i = start; i < dy_min_size(table->count, start + COLUMNS_A_PASS); i++) {
            const dy_expr *values = dy_expr_of_column(cx, table->columns[i]);
            sum =
                dy_expr_of_pair(cx, DY_OP_ADD, sum, dy_expr_new(cx, DY_OP_IS_MISSING, &values, 1));
        }
        const dy_column *next = dy_scope_return(cx, scope, dy_expr_run(cx, sum));
        dy_drop(cx, counts);
        counts = next;
    }
    return counts;
}
