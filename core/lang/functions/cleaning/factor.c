/* Factors. */
#include "core/group/factor.h"
#include "core/group/match.h"
#include "core/lang/eval/evaluate.h"
#include "core/lang/functions/results.h"
#include "core/lang/functions/topics.h"
#include "core/lang/functions/verbs/grouping.h"
#include "core/table/builder.h"
#include "core/table/codebook.h"
#include "core/table/convert.h"
#include "core/table/take.h"

static const dy_value *finish_factor(dy_call *call, const dy_column *factor, const dy_column *model,
                                     bool ordered) {
    dy_column *result = factor && !dy_failed(call->cx) ? dy_column_copy(call->cx, factor) : NULL;
    if (result) {
        dy_column_inherit_label(result, model);
        result->ordered = ordered && result->type == DY_FACTOR;
    }
    return dy_result_like(call, "x", result);
}

/* The level is named as CSV spells a missing value. */
static const dy_column *with_missing_level(dy_context *cx, const dy_column *factor) {
    dy_integer_range range;
    if (!factor || !dy_find_integer_range(cx, factor, &range) || range.missing == 0)
        return factor;
    dy_pool *levels = dy_pool_copy(cx, factor->pool);
    int32_t level = levels ? dy_pool_add(cx, levels, dy_text_of("")) : -1;
    if (level < 0)
        return NULL;
    dy_column *result = dy_column_new_coded(cx, DY_FACTOR, levels, factor->length);
    int32_t buffer[DY_BLOCK];
    for (size_t start = 0; result && start < factor->length; start += DY_BLOCK) {
        size_t count = dy_block_size(start, factor->length);
        const int32_t *codes = dy_read_codes(factor, start, count, buffer);
        for (size_t i = 0; i < count; i++)
            buffer[i] = codes[i] < 0 ? level : codes[i];
        dy_write_codes(result, start, count, buffer);
    }
    return result;
}

static const dy_value *run_quick_factor(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_column *column = dy_arg_column(call, "x"), *factor = column;
    dy_arg_choice(call, "method"); /* all give the same factor */
    bool sorts = dy_arg_flag(call, "sort"), drops = dy_arg_flag(call, "drop");
    bool ordered = dy_arg_flag(call, "ordered"), excludes = dy_arg_flag(call, "na.exclude");
    if (dy_failed(cx))
        return NULL;
    if (column->type != DY_FACTOR || !sorts || drops)
        factor = dy_factor_of_values(cx, column, sorts ? DY_GROUPS_SORTED : DY_GROUPS_FIRST_SEEN);
    return finish_factor(call, excludes ? factor : with_missing_level(cx, factor), column,
                         ordered || column->ordered);
}

static bool holds_a_label(const dy_column *strings, const dy_column *column) {
    if (!dy_has_value_labels(column) || !dy_type_is_coded(strings->type))
        return false;
    const dy_pool *labels = column->codebook->labels->pool;
    for (size_t i = 0; labels && i < strings->length; i++)
        if (!dy_is_missing(strings, i) && dy_pool_find(labels, dy_get_text(strings, i, NULL)) >= 0)
            return true;
    return false;
}

static const dy_column *places_among(dy_context *cx, const dy_column *column,
                                     const dy_column *levels) {
    if (!dy_columns_comparable(column, levels)) {
        column = holds_a_label(levels, column) ? dy_factor_of_labels(cx, column)
                                               : dy_column_cast(cx, column, DY_TEXT);
        levels = dy_column_cast(cx, levels, DY_TEXT);
    }
    int32_t *rows = column && levels ? dy_match_column(cx, column, levels) : NULL;
    return rows ? dy_column_wrap(cx, DY_INTEGER, DY_INT32, column->length, rows) : NULL;
}

/* The rows of a column that hold none of the excluded values; with `gaps`, -1 for the others. */
static const int32_t *rows_outside(dy_context *cx, const dy_column *column,
                                   const dy_column *excluded, bool gaps, size_t *count) {
    const dy_column *places = places_among(cx, column, excluded);
    int32_t *rows = places ? dy_alloc(cx, column->length, sizeof *rows) : NULL;
    *count = 0;
    for (size_t row = 0; rows && row < column->length; row++) {
        bool stays = dy_get_integer(places, row) < 0;
        if (stays || gaps)
            rows[(*count)++] = stays ? (int32_t)row : -1;
    }
    return rows;
}

static const dy_column *levels_outside(dy_context *cx, const dy_column *levels,
                                       const dy_column *excluded) {
    size_t count;
    const int32_t *rows = rows_outside(cx, levels, excluded, false, &count);
    return rows ? dy_column_take(cx, levels, rows, count) : NULL;
}

/* As in R, missing values get a level unless they are among the excluded, which may be NULL. */
static const dy_column *factor_outside(dy_context *cx, const dy_column *column,
                                       const dy_column *excluded) {
    const dy_column *factor = dy_factor_of_values(cx, column, DY_GROUPS_SORTED);
    if (!factor || (excluded && excluded->length == 1 && dy_is_missing(excluded, 0)))
        return factor;
    factor = with_missing_level(cx, factor);
    if (!factor || !excluded)
        return factor;
    size_t count;
    const int32_t *rows = rows_outside(cx, column, excluded, true, &count);
    factor = rows ? dy_column_take(cx, factor, rows, count) : NULL;
    return factor ? dy_factor_of_values(cx, factor, DY_GROUPS_SORTED) : NULL;
}

static const dy_value *run_factor(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_column *column = dy_arg_column(call, "x"), *levels = dy_arg_column(call, "levels");
    const dy_column *labels = dy_arg_column(call, "labels");
    const dy_column *excluded = dy_arg_column(call, "exclude");
    if (levels && excluded && dy_arg_given(call, "exclude"))
        levels = levels_outside(cx, levels, excluded);
    if (dy_failed(cx))
        return NULL;
    bool ordered = dy_arg_given(call, "ordered") ? dy_arg_flag(call, "ordered") : column->ordered;
    const dy_column *places =
        levels ? places_among(cx, column, levels) : factor_outside(cx, column, excluded);
    if (!places || (!levels && !labels))
        return finish_factor(call, places, column, ordered);
    size_t count = levels ? levels->length : places->pool->count;
    if (labels && labels->length != count)
        return dy_arg_error(call, "labels", "has %zu values for %zu levels", labels->length, count);
    return finish_factor(call, dy_factor_of_places(cx, labels ? labels : levels, places), column,
                         ordered);
}

static const dy_value *run_relevel(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_column *column = dy_arg_column(call, "x");
    const char *first = dy_arg_string(call, "ref");
    dy_pool *levels = dy_pool_new(cx);
    if (dy_failed(cx))
        return NULL;
    if (column->type != DY_FACTOR)
        return dy_arg_error(call, "x", "needs a factor; qF() makes one");
    dy_nearest nearest = {.wanted = first};
    dy_pool_add(cx, levels, dy_text_of(first));
    for (size_t i = 0; i < column->pool->count && !dy_failed(cx); i++) {
        dy_pool_add(cx, levels, dy_pool_text(column->pool, i));
        dy_nearest_offer(&nearest, dy_pool_text(column->pool, i).data);
    }
    const dy_column *names = dy_column_of_pool(cx, DY_TEXT, levels);
    if (dy_failed(cx))
        return NULL;
    if (levels->count != column->pool->count)
        return dy_arg_error(call, "ref", "there is no level \"%s\"%s", first,
                            dy_nearest_hint(cx, &nearest));
    const dy_column *places = places_among(cx, column, names);
    return finish_factor(call, places ? dy_factor_of_places(cx, names, places) : NULL, column,
                         false);
}

static const dy_column *without_unused(dy_call *call, const dy_column *column, bool in_table) {
    if (column->type == DY_FACTOR)
        return dy_factor_of_values(call->cx, column, DY_GROUPS_SORTED);
    return in_table ? column : dy_arg_error(call, "x", "needs a factor or a table");
}

static const dy_value *run_drop_levels(dy_call *call) {
    return dy_change_columns(call, "x", without_unused);
}

static const dy_value *run_levels(dy_call *call) {
    const dy_column *column = dy_arg_column(call, "x");
    if (!column)
        return NULL;
    if (column->type != DY_FACTOR)
        return dy_value_new(call->cx, DY_VALUE_NULL);
    return dy_value_of_column(call->cx, dy_column_of_pool(call->cx, DY_TEXT, column->pool));
}

static const dy_value *run_nlevels(dy_call *call) {
    const dy_column *column = dy_arg_column(call, "x");
    if (!column)
        return NULL;
    return dy_value_of_integer(call->cx,
                               column->type == DY_FACTOR ? (int64_t)column->pool->count : 0);
}

static const dy_column *joined_names(dy_call *call, const dy_groups *groups) {
    dy_context *cx = call->cx;
    const char *separator = dy_arg_string(call, "sep");
    dy_builder *names = dy_builder_new(cx, DY_TEXT);
    dy_buffer *name = dy_buffer_new(cx);
    if (!names || !name)
        return NULL;
    for (size_t group = 0; group < groups->count; group++) {
        name->size = 0;
        if (!dy_append_row_name(cx, name, groups->keys, group, separator ? separator : ".") ||
            !dy_append_text(cx, names, (dy_text){dy_buffer_text(name), name->size}))
            return NULL;
        if (group % DY_BLOCK == 0 && !dy_proceed(cx))
            return NULL;
    }
    return dy_builder_finish(cx, names);
}

static const dy_value *run_interaction(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_argument *columns = dy_arg_forwarded(call, NULL);
    if (!columns)
        return NULL;
    /* A constant with a name was meant as an option, and is no column to combine. */
    for (size_t i = 0; i < call->dot_count; i++)
        if (call->dots[i].name && call->dots[i].node && call->dots[i].node->constant)
            return dy_unknown_argument(call, &call->dots[i]);
    const dy_value *keys =
        dy_apply(call, dy_function_find("data.frame"), NULL, columns + 1, call->dot_count);
    bool named = dy_arg_flag(call, "factor"), ordered = dy_arg_flag(call, "ordered");
    bool sorts = (named || dy_arg_given(call, "sort")) && dy_arg_flag(call, "sort");
    dy_arg_choice(call, "method"); /* all give the same factor */
    if (dy_failed(cx))
        return NULL;
    if (keys->table->count == 0)
        return dy_fail_null(cx, "finteraction() needs columns");
    const dy_groups *groups =
        dy_group(cx, keys->table, sorts ? DY_GROUPS_SORTED : DY_GROUPS_FIRST_SEEN);
    if (groups && !named)
        return dy_value_of_column(cx, dy_counted_from_one(cx, groups->ids));
    dy_column *factor =
        groups ? dy_factor_of_places(cx, joined_names(call, groups), groups->ids) : NULL;
    if (!factor)
        return NULL;
    if (factor->pool->count < groups->count)
        return dy_fail_null(
            cx, "two different combinations would get the same name; choose another `sep`");
    factor->ordered = ordered;
    return dy_value_of_column(cx, factor);
}

/* Numbers show at once that they are counted within each group; a factor only to as.integer(). */
static dy_call_mode mode_of_interaction(dy_call *call) {
    return dy_arg_flag(call, "factor") ? DY_CALL_BY_ROW : DY_CALL_EACH_GROUP;
}

const dy_function dy_factor_functions[] = {
    {.name = "qF",
     .aliases = "as.factor",
     .parameters =
         "x, ordered = FALSE, na.exclude = TRUE, sort = option, drop = FALSE, " DY_METHODS,
     .inert = "method",
     .help = "A factor with a level for each value that occurs; with na.exclude = FALSE also one, "
             "with an empty name, for missing values.",
     .example = "qF(wlddev$decade)",
     .run = run_quick_factor,
     .mode = DY_CALL_BY_ROW,
     .makes_levels = true},
    {.name = "factor",
     .parameters = "x, levels = NULL, labels = NULL, exclude = NA, ordered = NULL",
     .ignores_units = true,
     .help = "A factor with the given levels, under the given labels.",
     .example = "factor(wlddev$OECD, c(TRUE, FALSE), c(\"member\", \"other\"))",
     .run = run_factor,
     .mode = DY_CALL_BY_ROW,
     .levels = "levels",
     .searched = "levels labels exclude",
     .makes_levels = true},
    {.name = "relevel",
     .parameters = "x, ref",
     .help = "Makes one level the first.",
     .example = "relevel(wlddev$income, \"High income\")",
     .run = run_relevel,
     .mode = DY_CALL_BY_ROW},
    {.name = "finteraction",
     .aliases = "itn",
     .parameters = "..., factor = TRUE, ordered = FALSE, sort = option, sep = \".\", " DY_METHODS,
     .mode_of = mode_of_interaction,
     .inert = "method",
     .help = "A factor with a level for each combination that occurs; with factor = FALSE, their "
             "numbers in order of appearance.",
     .example = "with(wlddev, finteraction(income, OECD))",
     .run = run_interaction,
     .mode = DY_CALL_BY_ROW,
     .makes_levels = true,
     .standalone = true},
    {.name = "fdroplevels",
     .aliases = "droplevels",
     .parameters = "x",
     .help = "Removes the levels that no row has, from a factor or from every factor of a table.",
     .example = "wlddev |> fsubset(OECD) |> fdroplevels()",
     .run = run_drop_levels,
     .mode = DY_CALL_BY_ROW,
     .makes_levels = true},
    {.name = "levels",
     .parameters = "x",
     .help = "A factor's levels.",
     .example = "levels(wlddev$income)",
     .run = run_levels,
     .mode = DY_CALL_ONCE,
     .reads_levels = true},
    {.name = "nlevels",
     .aliases = "fnlevels",
     .parameters = "x",
     .help = "The number of a factor's levels.",
     .example = "nlevels(wlddev$iso3c)",
     .run = run_nlevels,
     .mode = DY_CALL_ONCE,
     .reads_levels = true},
    {0},
};
