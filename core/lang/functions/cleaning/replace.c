/* Replacing some of a column's values, or those of every fitting column of a table. */
#include "core/lang/functions/cleaning/replace.h"

#include "core/expr/outliers.h"
#include "core/group/index.h"
#include "core/lang/arguments/panel.h"
#include "core/lang/functions/results.h"
#include "core/lang/functions/subset.h"
#include "core/lang/functions/topics.h"
#include "core/table/convert.h"
#include "core/table/take.h"

#include <math.h>

const dy_column *dy_fit_value(dy_context *cx, const dy_column *value, const dy_column *column) {
    if (!value)
        return NULL;
    if (value->length != 1)
        return dy_fail_null(cx, "a replacement must be one value, not %zu", value->length);
    if (dy_is_missing(value, 0))
        return dy_column_of_missing(cx, NULL, 1);
    double number = dy_get_double(value, 0);
    if (value->type == DY_TEXT && dy_type_is_temporal(column->type))
        return dy_column_cast(cx, value, column->type);
    if (dy_type_is_coded(value->type) && !dy_type_is_coded(column->type))
        return dy_fail_null(cx, "the text \"%s\" cannot stand among %s values",
                            dy_get_text(value, 0, NULL).data, dy_type_name(column->type));
    bool loses =
        (column->type == DY_INTEGER && (number != floor(number) || fabs(number) > 0x1p62)) ||
        (column->type == DY_LOGICAL && number != 0 && number != 1);
    return loses ? value : dy_column_cast(cx, value, column->type);
}

static const dy_column *keeping_metadata(dy_context *cx, const dy_column *result,
                                         const dy_column *column) {
    dy_column *copy = result ? dy_column_copy(cx, result) : NULL;
    if (!copy)
        return NULL;
    dy_column_inherit_label(copy, column);
    copy->ordered = column->ordered && copy->type == DY_FACTOR;
    return copy;
}

static const dy_column *replace_where(dy_context *cx, const dy_column *column, const dy_expr *where,
                                      const dy_expr *value) {
    /* The column comes first among the choices, so that its levels keep their order. */
    const dy_expr *operands[] = {dy_expr_new(cx, DY_OP_NOT, &where, 1),
                                 dy_expr_of_column(cx, column), value};
    return keeping_metadata(cx, dy_expr_run(cx, dy_expr_new(cx, DY_OP_CHOOSE, operands, 3)),
                            column);
}

static const dy_expr *test_of(dy_context *cx, dy_operation test, const dy_column *column) {
    const dy_expr *values = dy_expr_of_column(cx, column);
    return dy_expr_new(cx, test, &values, 1);
}

static const dy_column *replace_if(dy_context *cx, const dy_column *column, dy_operation test,
                                   const dy_column *value) {
    bool by_row = value && value->length != 1 && value->length == column->length;
    return replace_where(cx, column, test_of(cx, test, column),
                         dy_expr_of_column(cx, by_row ? value : dy_fit_value(cx, value, column)));
}

const dy_column *dy_fill_missing(dy_call *call, const dy_column *column, const char *parameter) {
    const dy_column *value = dy_arg_column(call, parameter);
    if (!value)
        return dy_arg_error(call, parameter, "needs a value, not NULL");
    return replace_if(call->cx, column, DY_OP_IS_MISSING, value);
}

enum { CONSTANT, FORWARDS, BACKWARDS };

static const char *data_parameter(const dy_call *call) {
    return dy_has_parameter(call, "X") ? "X" : "x";
}

static int arg_filling(dy_call *call) {
    return dy_has_parameter(call, "type") ? dy_arg_choice(call, "type") : call->function->variant;
}

static const dy_column *replace_missing(dy_call *call, const dy_column *column, bool in_table) {
    int filling = arg_filling(call);
    if (filling != CONSTANT) {
        dy_cumulation course;
        return dy_arg_course(call, data_parameter(call), column->length, &course)
                   ? dy_carry(call->cx, column, course, filling == BACKWARDS)
                   : NULL;
    }
    /* Unless they are asked for, a table's numbers get no text, and its factors no numbers. */
    const dy_column *value = dy_arg_column(call, "value");
    if (value && in_table && !dy_arg_given(call, "cols")) {
        bool foreign = dy_type_is_coded(value->type) ? !dy_type_is_coded(column->type)
                                                     : column->type == DY_FACTOR;
        if (foreign)
            return column;
    }
    return dy_fill_missing(call, column, "value");
}

bool dy_lacks_numbers(dy_call *call, const dy_column *column, bool in_table) {
    if (!in_table && !dy_type_is_numeric(column->type))
        dy_arg_error(call, "X", "needs numbers, not %s values", dy_type_name(column->type));
    return !dy_type_is_numeric(column->type);
}

static const dy_column *replace_infinite(dy_call *call, const dy_column *column, bool in_table) {
    if (dy_lacks_numbers(call, column, in_table))
        return column;
    const dy_column *value = dy_arg_column(call, "value");
    return value ? replace_if(call->cx, column, DY_OP_IS_INFINITE, value)
                 : dy_arg_error(call, "value", "needs a value, not NULL");
}

static const dy_groups *outlier_groups(dy_call *call) {
    const dy_value *data = dy_arg(call, "X");
    if (!data || dy_arg_flag(call, "ignore.groups"))
        return NULL;
    if (data->table && data->table->roles.groups)
        return data->table->roles.groups;
    const dy_index *index = data->table ? data->table->roles.index : data->index;
    return index ? index->units : NULL;
}

static dy_limits arg_limits(dy_call *call, const dy_column *column) {
    enum { SD, MAD, MIN, MAX };
    dy_context *cx = call->cx;
    size_t count;
    const double *limits = dy_arg_numbers(call, "limits", &count);
    const char *written = dy_arg_string(call, "single.limit");
    int kind = written && strcmp(written, "SDs") == 0 ? SD : dy_arg_choice(call, "single.limit");
    if (count < 1 || count > 2)
        dy_arg_error(call, "limits", "needs one number or two");
    if (dy_failed(cx) || !limits)
        return (dy_limits){0};
    if (count == 1 && kind < MIN)
        return dy_outlier_limits(cx, column, outlier_groups(call),
                                 kind == SD ? DY_SPREAD_SD : DY_SPREAD_MAD, *limits);
    return (dy_limits){
        dy_expr_of_number(cx, count == 2 || kind == MIN ? limits[0] : -INFINITY),
        dy_expr_of_number(cx, count == 2 || kind == MAX ? limits[count - 1] : INFINITY)};
}

/* Whether it is one of the columns that the table is grouped or indexed by. */
static bool identifies_rows(dy_call *call, const dy_column *column) {
    const dy_value *data = dy_arg(call, "X");
    const dy_table *table = data ? data->table : NULL;
    if (!table || (!table->roles.groups && !table->roles.index))
        return false;
    const dy_table *keys =
        table->roles.groups ? table->roles.groups->keys : table->roles.index->keys;
    for (size_t i = 0; i < keys->count; i++)
        if (dy_table_column(table, dy_table_name(keys, i)) == column)
            return true;
    return false;
}

static const dy_column *replace_outliers(dy_call *call, const dy_column *column, bool in_table) {
    dy_context *cx = call->cx;
    if (dy_lacks_numbers(call, column, in_table) || identifies_rows(call, column))
        return column;
    const dy_column *value = dy_arg_column(call, "value");
    if (!value)
        return dy_arg_error(call, "value", "needs a value, not NULL");
    dy_limits limits = arg_limits(call, column);
    if (dy_failed(cx))
        return NULL;
    const dy_expr *values = dy_expr_of_column(cx, column);
    const dy_expr *below = dy_expr_of_pair(cx, DY_OP_LESS, values, limits.low);
    const dy_expr *above = dy_expr_of_pair(cx, DY_OP_GREATER, values, limits.high);
    /* A value or a limit that is missing makes no outlier. */
    const dy_expr *outside = dy_missing_as_false(cx, dy_expr_of_pair(cx, DY_OP_OR, below, above));
    if (!dy_arg_is_word(call, "value", "clip"))
        return replace_where(cx, column, outside,
                             dy_expr_of_column(cx, dy_fit_value(cx, value, column)));
    const dy_expr *raised = dy_expr_of_pair(cx, DY_OP_MAXIMUM, values, limits.low);
    return replace_where(cx, column, outside,
                         dy_expr_of_pair(cx, DY_OP_MINIMUM, raised, limits.high));
}

static dy_call_mode mode_of_filling(dy_call *call) {
    return arg_filling(call) == CONSTANT ? DY_CALL_BY_ROW : DY_CALL_WITH_GROUPS;
}

static const dy_value *run_replace_missing(dy_call *call) {
    return dy_change_columns(call, data_parameter(call), replace_missing);
}

static const dy_value *run_coalesce(dy_call *call) {
    if (!dy_refuse_named_dots(call))
        return NULL;
    const dy_column *column = dy_arg_column(call, "x");
    for (size_t i = 0; column && i < call->dot_count; i++) {
        const dy_column *next = dy_argument_column(call, &call->dots[i]);
        if (next && next->length != 1 && next->length != column->length)
            return dy_fail_null(call->cx, "%zu values cannot be paired with %zu", column->length,
                                next->length);
        column = replace_if(call->cx, column, DY_OP_IS_MISSING, next);
    }
    return dy_result_like(call, "x", column);
}

/* A column of `total` rows that has the values, in order, at those rows. */
static const dy_column *placed(dy_context *cx, const dy_column *values, const int32_t *rows,
                               size_t count, size_t total) {
    int32_t *sources = dy_alloc(cx, total, sizeof *sources);
    if (!sources)
        return NULL;
    memset(sources, -1, total * sizeof *sources);
    for (size_t i = 0; i < count; i++)
        sources[rows[i]] = (int32_t)i;
    return dy_column_take(cx, values, sources, total);
}

/* Positions, and values that are dealt out in order, have their meaning within each group. */
static dy_call_mode mode_of_replace(dy_call *call) {
    const dy_value *where = dy_arg(call, "list"), *values = dy_arg(call, "values");
    if (!where || !values)
        return DY_CALL_EACH_GROUP;
    bool by_condition = where->column && where->column->type == DY_LOGICAL;
    bool by_constant = values->column && values->column->length == 1 && !values->per_group;
    return by_condition && by_constant ? DY_CALL_BY_ROW : DY_CALL_EACH_GROUP;
}

static const dy_value *run_replace(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_column *column = dy_arg_column(call, "x"), *values = dy_arg_column(call, "values");
    if (!column || !values)
        return NULL;
    size_t count = 0;
    const int32_t *rows = dy_rows_of(cx, dy_arg_column(call, "list"), column->length, &count);
    if (!rows)
        return NULL;
    if (values->length != 1 && values->length != count)
        return dy_arg_error(call, "values",
                            "has %zu values for %zu places; ifelse() takes them row by row",
                            values->length, count);
    if (values->length != 1)
        values = placed(cx, values, rows, count, column->length);
    const dy_expr *where = test_of(cx, DY_OP_NOT, dy_mark_others(cx, rows, count, column->length));
    return dy_result_like(call, "x",
                          replace_where(cx, column, where, dy_expr_of_column(cx, values)));
}

static const dy_value *run_replace_infinite(dy_call *call) {
    if (dy_arg_flag(call, "replace.nan") && dy_arg_given(call, "value"))
        dy_warn(call->cx,
                "`replace.nan` does nothing: NaN is missing, which replace_na() replaces");
    return dy_change_columns(call, "X", replace_infinite);
}

static const dy_value *run_replace_outliers(dy_call *call) {
    return dy_change_columns(call, "X", replace_outliers);
}

const dy_function dy_replace_functions[] = {
    {.name = "replace",
     .parameters = "x, list, values",
     .ignores_units = true,
     .help =
         "Puts one value, or one for each place, where a condition is TRUE or at given positions.",
     .example = "replace(wlddev$ODA, wlddev$ODA < 0, 0)",
     .run = run_replace,
     .mode_of = mode_of_replace},
    {.name = "fcoalesce",
     .aliases = "coalesce",
     .parameters = "x, ...",
     .help = "In each row, the first value that is not missing.",
     .example = "with(GGDC10S, fcoalesce(GOV, OTH, 0))",
     .run = run_coalesce,
     .mode = DY_CALL_BY_ROW},
    {.name = "replace_na",
     .aliases = "replace_NA",
     .parameters =
         "X, value = 0, cols = NULL, set = FALSE, type = c(\"const\", \"locf\", \"focb\")",
     .help = "Replaces missing values.",
     .example = "replace_na(wlddev, 0, cols = \"ODA\")",
     .run = run_replace_missing,
     .mode = DY_CALL_WITH_GROUPS,
     .mode_of = mode_of_filling},
    {.name = "na_locf",
     .parameters = "x, set = FALSE",
     .help = "Carries the last value forward over missing ones, within groups and a panel's units.",
     .example = "wlddev |> fgroup_by(iso3c) |> fmutate(GINI = na_locf(GINI))",
     .run = run_replace_missing,
     .variant = FORWARDS,
     .mode = DY_CALL_WITH_GROUPS},
    {.name = "na_focb",
     .parameters = "x, set = FALSE",
     .help = "Carries the next value back over missing ones.",
     .example = "na_focb(c(NA, 1, NA, 2))",
     .run = run_replace_missing,
     .variant = BACKWARDS,
     .mode = DY_CALL_WITH_GROUPS},
    {.name = "replace_inf",
     .aliases = "replace_Inf",
     .parameters = "X, value = NA, replace.nan = FALSE, set = FALSE",
     .help = "Replaces Inf and -Inf.",
     .example = "replace_inf(c(1, 1 / 0))",
     .run = run_replace_infinite,
     .mode = DY_CALL_BY_ROW},
    {.name = "replace_outliers",
     .parameters = "X, limits, value = NA, single.limit = c(\"sd\", \"mad\", \"min\", \"max\"), "
                   "ignore.groups = FALSE, set = FALSE",
     .help = "Replaces, or with value = \"clip\" clips, what lies outside two limits or so many "
             "deviations from the centre.",
     .example = "replace_outliers(wlddev$ODA, 3)",
     .run = run_replace_outliers},
    {0},
};
