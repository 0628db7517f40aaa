/* The rows of the data that an estimate stands for. */
#include "core/summary/estimate/estimate.h"

size_t dy_estimate_row_shown(const dy_value *value, size_t line) {
    const dy_estimate_detail *detail = dy_estimate_of(value);
    size_t groups = value->table->rows / detail->width;
    const dy_estimate_item *item = &detail->items[line / groups];
    line -= item->first * groups;
    return line / item->count * detail->width + item->first + line % item->count;
}

/* With NULL for `values`, that the term is not missing. */
static bool add_test(dy_context *cx, const dy_table *data, const char *term,
                     const dy_column *values, size_t row, dy_criteria *criteria) {
    static const dy_comparison comparisons[][2] = {{DY_TERM_IS_PRESENT, DY_TERM_IS_EQUAL},
                                                   {DY_IS_PRESENT, DY_IS_EQUAL}};
    dy_comparison comparison = comparisons[dy_table_column(data, term) != NULL][values != NULL];
    return dy_add_criterion(cx, criteria, (dy_criterion){term, comparison, values, row});
}

static bool add_own_test(dy_context *cx, const dy_value *value, size_t row, dy_criteria *criteria) {
    const dy_estimate_detail *detail = dy_estimate_of(value);
    const dy_estimate_item *item = &detail->items[row % detail->width];
    const dy_table *variables = detail->request.variables, *data = detail->request.data;
    const char *term = dy_table_name(variables, item->variable);
    if (variables->columns[item->variable]->type != DY_LOGICAL || !(item->category || item->share))
        return add_test(cx, data, term,
                        item->category ? dy_estimate_column(value, DY_ESTIMATE_LEVEL) : NULL, row,
                        criteria);
    int64_t holds = !item->category || row % detail->width > item->first;
    const dy_column *truth = dy_column_of_integers(cx, DY_LOGICAL, &holds, 1);
    return truth && add_test(cx, data, term, truth, 0, criteria);
}

bool dy_estimate_criteria(dy_context *cx, const dy_value *value, size_t row,
                          dy_criteria *criteria) {
    const dy_estimate_detail *detail = dy_estimate_of(value);
    const dy_estimate_request *request = &detail->request;
    const dy_estimate_item *item = &detail->items[row % detail->width];
    const dy_table *keys = request->groups ? request->groups->keys : NULL;
    criteria->empty = item->category && detail->asides[row] == 0;
    for (size_t k = 0; keys && k < keys->count; k++)
        add_test(cx, request->data, dy_table_name(keys, k), keys->columns[k], row / detail->width,
                 criteria);
    if (request->divisors) /* whose variables are named for the ratios, and are no terms */
        return !dy_failed(cx);
    bool listwise = request->remove_missing && !request->separately;
    for (size_t i = 0; listwise && i < request->variables->count; i++)
        if (i != item->variable)
            add_test(cx, request->data, dy_table_name(request->variables, i), NULL, 0, criteria);
    return !dy_failed(cx) && add_own_test(cx, value, row, criteria);
}

bool dy_estimate_rows_behind(dy_context *cx, const dy_value *value, dy_result_place place,
                             dy_criteria *criteria) {
    return dy_estimate_criteria(cx, value, dy_estimate_row_shown(value, place.row), criteria);
}
