/* Whether two values are the same, exactly or nearly. */
#include "core/group/index.h"
#include "core/lang/eval/evaluate.h"
#include "core/lang/functions/topics.h"
#include "core/reshape/nested/items.h"
#include "core/table/codebook.h"

#include <math.h>

typedef struct {
    dy_context *cx;
    bool exact;      /* integers differ from doubles, and no tolerance holds */
    bool attributes; /* names, labels, levels, groups and the index count */
    double tolerance;
} comparison;

/* Each of these says how the two differ. NULL means that they do not, or that it failed. */

static const char *column_difference(const comparison *how, const dy_column *a, const dy_column *b);

static bool same_string(const char *a, const char *b) {
    return a && b ? strcmp(a, b) == 0 : a == b;
}

static bool same_cell(const dy_column *a, const dy_column *b, size_t row) {
    if (dy_is_missing(a, row) || dy_is_missing(b, row))
        return dy_is_missing(a, row) == dy_is_missing(b, row);
    if (a->pool)
        return dy_text_equal(dy_get_text(a, row, NULL), dy_get_text(b, row, NULL));
    return a->storage == DY_FLOAT64 || b->storage == DY_FLOAT64
               ? dy_get_double(a, row) == dy_get_double(b, row)
               : dy_get_integer(a, row) == dy_get_integer(b, row);
}

/* As in R, the mean difference is over the values that differ, and relative unless they are tiny.
 */
static const char *cell_difference(const comparison *how, const dy_column *a, const dy_column *b) {
    size_t count = 0, gaps = 0;
    double distance = 0, size = 0;
    for (size_t row = 0; row < a->length; row++) {
        if (row % DY_PIECE == 0 && !dy_proceed(how->cx))
            return NULL;
        if (same_cell(a, b, row))
            continue;
        count++;
        gaps += dy_is_missing(a, row) || dy_is_missing(b, row);
        distance += fabs(dy_get_double(a, row) - dy_get_double(b, row));
        size += fabs(dy_get_double(a, row));
    }
    if (count == 0)
        return NULL;
    if (gaps > 0)
        return dy_format(how->cx, "Values that are missing in only one: %zu", gaps);
    if (how->exact || !dy_type_is_numeric(a->type))
        return dy_format(how->cx, "Values that differ: %zu", count);
    bool relative = isfinite(size) && size / (double)count > how->tolerance;
    distance /= relative ? size : (double)count;
    return distance <= how->tolerance ? NULL
                                      : dy_format(how->cx, "Mean %s difference: %.7g",
                                                  relative ? "relative" : "absolute", distance);
}

/* Of columns that describe others, and may be NULL. */
static bool same_notes(const comparison *how, const dy_column *a, const dy_column *b) {
    comparison plain = {.cx = how->cx};
    return a == b || (a && b && !column_difference(&plain, a, b));
}

static const char *label_difference(const comparison *how, const dy_column *a, const dy_column *b) {
    if (!same_string(a->label, b->label))
        return "The labels differ";
    if (a->type == DY_FACTOR &&
        (a->ordered != b->ordered || !same_notes(how, dy_column_of_pool(how->cx, DY_TEXT, a->pool),
                                                 dy_column_of_pool(how->cx, DY_TEXT, b->pool))))
        return "The levels differ";
    const dy_codebook none = {0};
    const dy_codebook *left = a->codebook ? a->codebook : &none;
    const dy_codebook *right = b->codebook ? b->codebook : &none;
    if (!same_notes(how, left->codes, right->codes) ||
        !same_notes(how, left->labels, right->labels))
        return "The value labels differ";
    for (size_t row = 0; (a->reasons || b->reasons) && row < a->length; row++)
        if (!dy_text_equal(dy_missing_reason(a, row), dy_missing_reason(b, row)))
            return "The missing codes differ";
    return NULL;
}

static const char *column_difference(const comparison *how, const dy_column *a,
                                     const dy_column *b) {
    bool numbers = !how->exact && dy_type_is_numeric(a->type) && dy_type_is_numeric(b->type);
    if (a->type != b->type && !numbers)
        return dy_format(how->cx, "The types differ: %s and %s", dy_type_name(a->type),
                         dy_type_name(b->type));
    if (a->length != b->length)
        return dy_format(how->cx, "The lengths differ: %zu and %zu", a->length, b->length);
    const char *found = cell_difference(how, a, b);
    return found || !how->attributes ? found : label_difference(how, a, b);
}

static const char *within(dy_context *cx, const char *name, size_t position, const char *found) {
    return name ? dy_format(cx, "`%s`: %s", name, found)
                : dy_format(cx, "Item %zu: %s", position + 1, found);
}

static bool same_names(const dy_table *a, const dy_table *b) {
    bool same = a && b ? a->count == b->count : a == b;
    for (size_t i = 0; same && a && i < a->count; i++)
        same = strcmp(dy_table_name(a, i), dy_table_name(b, i)) == 0;
    return same;
}

static bool same_roles(const dy_roles *a, const dy_roles *b) {
    return same_names(a->groups ? a->groups->keys : NULL, b->groups ? b->groups->keys : NULL) &&
           same_names(a->index ? a->index->keys : NULL, b->index ? b->index->keys : NULL) &&
           !a->design == !b->design;
}

static const char *table_difference(const comparison *how, const dy_table *a, const dy_table *b) {
    if (a->count != b->count || a->rows != b->rows)
        return dy_format(how->cx, "The sizes differ: %zu by %zu, and %zu by %zu", a->rows, a->count,
                         b->rows, b->count);
    if (how->attributes && !same_names(a, b))
        return "The names differ";
    for (size_t i = 0; i < a->count && !dy_failed(how->cx); i++) {
        const char *found = column_difference(how, a->columns[i], b->columns[i]);
        if (found)
            return within(how->cx, dy_table_name(a, i), i, found);
    }
    return how->attributes && !same_roles(&a->roles, &b->roles)
               ? "The groups, the index or the design differ"
               : NULL;
}

static bool same_code(dy_context *cx, const dy_value *a, const dy_value *b) {
    if (a->formula)
        return same_string(dy_node_text(cx, a->formula), dy_node_text(cx, b->formula));
    return a->function == b->function;
}

static const char *value_difference(const comparison *how, const dy_value *a, const dy_value *b) {
    dy_context *cx = how->cx;
    if (a->kind != b->kind)
        return dy_format(cx, "One is %s, and the other %s", dy_value_describe(a),
                         dy_value_describe(b));
    if (how->attributes && !same_notes(how, a->names, b->names))
        return "The names differ";
    if (a->kind == DY_VALUE_COLUMN)
        return column_difference(how, a->column, b->column);
    if (a->kind == DY_VALUE_TABLE)
        return table_difference(how, a->table, b->table);
    if (a->count != b->count)
        return dy_format(cx, "The lengths differ: %zu and %zu", a->count, b->count);
    for (size_t i = 0; i < a->count && !dy_failed(cx); i++) {
        const char *found = value_difference(how, a->items[i], b->items[i]);
        if (found)
            return within(cx, dy_value_name(a, i), i, found);
    }
    return same_code(cx, a, b) ? NULL : "The code differs";
}

static const dy_value *run_all_equal(dy_call *call) {
    const dy_value *target = dy_arg(call, "target"), *current = dy_arg(call, "current");
    comparison how = {call->cx, .attributes = dy_arg_flag(call, "check.attributes"),
                      .tolerance = dy_arg_number(call, "tolerance")};
    const char *found = dy_failed(call->cx) ? NULL : value_difference(&how, target, current);
    return found ? dy_value_of_string(call->cx, found) : dy_value_of_flag(call->cx, true);
}

static const dy_value *run_identical(dy_call *call) {
    const dy_value *x = dy_arg(call, "x"), *y = dy_arg(call, "y");
    comparison how = {call->cx, .exact = true, .attributes = true};
    return x && y ? dy_value_of_flag(call->cx, !value_difference(&how, x, y)) : NULL;
}

enum { NEARLY, EXACTLY };

static const dy_value *run_all_same(dy_call *call) {
    const dy_value *list =
        dy_apply(call, dy_function_find("list"), NULL, call->dots, call->dot_count);
    if (list && list->count == 1)
        list = dy_as_list(call->cx, list->items[0]);
    comparison how = {call->cx, .exact = call->function->variant == EXACTLY, .attributes = true,
                      .tolerance = 1.5e-8};
    bool same = true;
    for (size_t i = 1; list && same && i < list->count; i++)
        same = !value_difference(&how, list->items[0], list->items[i]);
    return list ? dy_value_of_flag(call->cx, same) : NULL;
}

const dy_function dy_sameness_functions[] = {
    {"identical", NULL, "x, y", .run = run_identical, .standalone = true,
     .help = "Whether two values are exactly the same, with their types, names and labels.",
     .example = "identical(wlddev, fungroup(fgroup_by(wlddev, year)))"},
    {"all.equal", NULL, "target, current, tolerance = 1.5e-8, check.attributes = TRUE",
     .run = run_all_equal, .standalone = true,
     .help = "TRUE if two values are the same but for rounding, and else their first difference in "
             "words.",
     .example = "all.equal(0.1 + 0.2, 0.3)"},
    {"all_identical", NULL, "...", .run = run_all_same, .variant = EXACTLY, .standalone = true,
     .help = "Whether all values, or the items of one list, are identical.",
     .example = "all_identical(1:2, c(1L, 2L), seq_len(2))"},
    {"all_obj_equal", NULL, "...", .run = run_all_same, .variant = NEARLY, .standalone = true,
     .help = "Whether they are the same but for rounding.",
     .example = "all_obj_equal(0.3, 0.1 + 0.2, 0.9 / 3)"},
    {0},
};
