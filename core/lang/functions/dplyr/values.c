/* dplyr's functions of columns, each over one of descry's own. */
#include "core/expr/missing.h"
#include "core/lang/eval/evaluate.h"
#include "core/lang/functions/definition.h"
#include "core/lang/functions/results.h"
#include "core/lang/functions/topics.h"
#include "core/table/take.h"

/* Calls a function inside the caller's verb, so by its groups. */
static const dy_value *delegate(dy_call *call, const char *name, const dy_argument *arguments,
                                size_t count) {
    return dy_apply(call, dy_function_find(name), call->frame->groups, arguments, count);
}

static const dy_value *run_case_when(dy_call *call) {
    dy_context *cx = call->cx;
    dy_argument *arguments = dy_alloc_zero(cx, 2 * call->dot_count + 1, sizeof *arguments);
    if (!arguments || !dy_refuse_named_dots(call))
        return NULL;
    size_t count = 0;
    for (size_t i = 0; i < call->dot_count; i++) {
        const dy_value *each = dy_argument_value(call, &call->dots[i]);
        if (!each)
            return NULL;
        if (!each->formula || each->formula->count != 2) {
            dy_set_error(cx, DY_INVALID, "each case needs the form condition ~ value");
            dy_place_error(cx, call->dots[i].node);
            return NULL;
        }
        arguments[count++].node = each->formula->children[0];
        arguments[count++].node = each->formula->children[1];
    }
    if (count == 0)
        return dy_fail_null(cx, "case_when() needs a case, such as age < 18 ~ \"child\"");
    if (dy_arg_given(call, ".default"))
        arguments[count++] = (dy_argument){.name = "default", .value = dy_arg(call, ".default")};
    return delegate(call, "fcase", arguments, count);
}

/* A number for each distinct row; with `skips`, missing where any of the row's values is. */
static const dy_value *row_ids(dy_context *cx, const dy_table *table, bool skips) {
    const dy_groups *rows = dy_group(cx, table, DY_GROUPS_UNSPECIFIED);
    if (!rows || !skips)
        return rows ? dy_value_of_column(cx, rows->ids) : NULL;
    const dy_expr *operands[] = {
        dy_expr_of_pair(cx, DY_OP_EQUAL, dy_expr_of_column(cx, dy_count_missing(cx, table)),
                        dy_expr_of_number(cx, 0)),
        dy_expr_of_column(cx, rows->ids), dy_expr_of_column(cx, dy_column_of_missing(cx, NULL, 1))};
    return dy_value_of_column(
        cx, dy_expr_run(cx, dy_expr_new(cx, DY_OP_CHOOSE, operands, DY_COUNT(operands))));
}

/* Only plain columns of the verb's rows can be counted for all groups at once. */
static dy_call_mode mode_of_n_distinct(dy_call *call) {
    for (size_t i = 0; i < call->count; i++) {
        const dy_value *value = dy_argument_value(call, &call->arguments[i]);
        bool by_row = value && value->column && !value->per_group &&
                      dy_verb_groups(call, value->column->length);
        if (!call->arguments[i].parameter && !by_row)
            return DY_CALL_EACH_GROUP;
    }
    return DY_CALL_WITH_GROUPS;
}

static const dy_value *run_n_distinct(dy_call *call) {
    dy_context *cx = call->cx;
    bool skips = dy_arg_flag(call, "na.rm");
    const dy_argument *given = dy_refuse_named_dots(call) ? dy_arg_forwarded(call, NULL) : NULL;
    const dy_value *all =
        given ? dy_apply(call, dy_function_find("data.frame"), NULL, given + 1, call->dot_count)
              : NULL;
    if (!all || all->table->count == 0)
        return all ? dy_fail_null(cx, "n_distinct() needs a column") : NULL;
    const dy_table *table = all->table;
    dy_argument arguments[] = {{.value = table->count == 1
                                             ? dy_value_of_column(cx, table->columns[0])
                                             : row_ids(cx, table, skips)},
                               {.name = "na.rm", .value = dy_value_of_flag(cx, skips)}};
    return delegate(call, "fndistinct", arguments, DY_COUNT(arguments));
}

static const dy_value *run_lead(dy_call *call) {
    dy_context *cx = call->cx;
    int64_t steps = dy_arg_integer(call, "n", 0, INT32_MAX);
    dy_argument arguments[] = {{.value = dy_arg(call, "x")},
                               {.name = "n", .value = dy_value_of_integer(cx, -steps)},
                               {.name = "fill", .value = dy_arg(call, "default")}};
    return dy_arg_column(call, "x") ? delegate(call, "flag", arguments, DY_COUNT(arguments)) : NULL;
}

static dy_call_mode mode_of_row_number(dy_call *call) {
    return dy_arg_given(call, "x") ? DY_CALL_EACH_GROUP : DY_CALL_WITH_GROUPS;
}

static const dy_value *run_row_number(dy_call *call) {
    dy_context *cx = call->cx;
    if (dy_arg_given(call, "x"))
        return dy_run_definition(call);
    const dy_groups *groups = call->frame->groups;
    if (!groups)
        return call->frame->data
                   ? dy_value_of_column(cx, dy_column_counting(cx, call->frame->data->rows))
                   : dy_fail_null(cx, "row_number() needs an argument outside a verb");
    int32_t *seen = dy_alloc_zero(cx, groups->count, sizeof *seen);
    int32_t *places = dy_alloc(cx, groups->rows, sizeof *places);
    if (!seen || !places)
        return NULL;
    for (size_t row = 0; row < groups->rows; row++)
        places[row] = seen[dy_get_integer(groups->ids, row)]++;
    return dy_row_numbers(cx, places, groups->rows);
}

static const dy_value *run_desc(dy_call *call) {
    const dy_column *column = dy_arg_column(call, "x");
    if (!column)
        return NULL;
    dy_argument x = {.value = dy_arg(call, "x")};
    if (!dy_type_is_numeric(column->type))
        x.value = dy_apply(call, dy_function_find("dense_rank"), NULL, &x, 1);
    return dy_apply(call, dy_function_find("-"), NULL, &x, 1);
}

#define RANKING(code) BY_GROUP(code), .ignores_units = true

const dy_function dy_dplyr_value_functions[] = {
    {"if_else", "fifelse", "condition, true, false, missing = NA",
     BY_ROW("fcase(condition, true, !condition, false, default = missing)"), .standalone = true,
     .help = "One value where a condition is TRUE, another where it is FALSE, and a third where "
             "it is missing.",
     .example = "if_else(wlddev$GINI > 40, \"high\", \"low\", \"unknown\")"},
    {"case_when", NULL, "..., .default = NULL", .run = run_case_when, .mode = DY_CALL_WITH_GROUPS,
     .standalone = true,
     .help =
         "Of cases written condition ~ value: in each row, the value of the first that is TRUE.",
     .example = "with(persons, case_when(age < 18 ~ \"child\", age < 65 ~ \"adult\", .default = "
                "\"other\"))"},
    {"na_if", NULL, "x, y", BY_ROW("replace(x, which(x == y), NA)"),
     .help = "Makes x missing where it equals y.", .example = "na_if(wlddev$year, 1960)"},
    {"n_distinct", NULL, "..., na.rm = FALSE", .run = run_n_distinct, .mode = DY_CALL_WITH_GROUPS,
     .mode_of = mode_of_n_distinct,
     .help = "The number of distinct values, or of combinations, missing among them unless na.rm.",
     .example = "summarise(wlddev, countries = n_distinct(iso3c), .by = income)"},
    {"lead", NULL, "x, n = 1, default = NA", .run = run_lead, .mode = DY_CALL_WITH_GROUPS,
     .fixed_options = true, .help = "The value n rows later, or in a panel n periods later.",
     .example = "mutate(wlddev, after = lead(POP), .by = iso3c)"},
    {"row_number", NULL, "x = NULL", .definition = "rank(x, \"keep\", \"first\")",
     .run = run_row_number, .mode = DY_CALL_WITH_GROUPS, .mode_of = mode_of_row_number,
     .standalone = true, .ignores_units = true,
     .help = "Each row's number in its group; given x, its place in the order of that.",
     .example = "mutate(wlddev, wave = row_number(), .by = iso3c)"},
    {"min_rank", NULL, "x", RANKING("rank(x, \"keep\", \"min\")"),
     .help = "Ranks in which ties share the lowest, as in 1, 1, 3.",
     .example = "min_rank(desc(wlddev$POP))"},
    {"dense_rank", NULL, "x", RANKING("match(x, sort(funique(x)))"),
     .help = "Ranks without gaps, as in 1, 1, 2.", .example = "dense_rank(wlddev$year)"},
    {"percent_rank", NULL, "x", RANKING("(min_rank(x) - 1) / (fnobs(x) - 1)"),
     .help = "The share of the other values that are lower.",
     .example = "percent_rank(wlddev$POP)"},
    {"cume_dist", NULL, "x", RANKING("rank(x, \"keep\", \"max\") / fnobs(x)"),
     .help = "The share of the values that are lower or equal.",
     .example = "cume_dist(wlddev$POP)"},
    {"desc", NULL, "x", .run = run_desc, .ignores_units = true,
     .help = "Numbers that sort in the opposite order to x.",
     .example = "arrange(wlddev, desc(country))"},
    {0},
};
