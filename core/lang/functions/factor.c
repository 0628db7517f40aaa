/* Factors, and the value labels of survey columns. */
#include "core/group/factor.h"
#include "core/group/match.h"
#include "core/group/order.h"
#include "core/lang/functions/picking.h"
#include "core/lang/functions/topics.h"
#include "core/stats/bins.h"
#include "core/stats/statistic.h"
#include "core/table/codebook.h"
#include "core/table/convert.h"
#include "core/table/take.h"

#include <math.h>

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
    int32_t level = levels ? dy_pool_add(cx, levels, dy_text_of("")) : -1, buffer[DY_BLOCK];
    dy_column *result =
        level < 0 ? NULL : dy_column_new_coded(cx, DY_FACTOR, levels, factor->length);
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
    bool sorts = dy_arg_flag(call, "sort"), drops = dy_arg_flag(call, "drop");
    bool ordered = dy_arg_flag(call, "ordered"), excludes = dy_arg_flag(call, "na.exclude");
    if (dy_failed(cx))
        return NULL;
    if (column->type != DY_FACTOR || !sorts || drops)
        factor = dy_factor_of_values(cx, column, sorts ? DY_GROUPS_SORTED : DY_GROUPS_FIRST_SEEN);
    return finish_factor(call, excludes ? factor : with_missing_level(cx, factor), column,
                         ordered || column->ordered);
}

static const dy_column *places_among(dy_context *cx, const dy_column *column,
                                     const dy_column *levels) {
    if (!dy_columns_comparable(column, levels)) {
        column = dy_column_cast(cx, column, DY_TEXT);
        levels = dy_column_cast(cx, levels, DY_TEXT);
    }
    int32_t *rows = column && levels ? dy_match_column(cx, column, levels) : NULL;
    return rows ? dy_column_wrap(cx, DY_INTEGER, DY_INT32, column->length, rows) : NULL;
}

static const dy_value *run_factor(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_column *column = dy_arg_column(call, "x"), *levels = dy_arg_column(call, "levels");
    const dy_column *labels = dy_arg_column(call, "labels");
    if (dy_failed(cx))
        return NULL;
    bool ordered = dy_arg_given(call, "ordered") ? dy_arg_flag(call, "ordered") : column->ordered;
    const dy_column *places = levels ? places_among(cx, column, levels)
                                     : dy_factor_of_values(cx, column, DY_GROUPS_SORTED);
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
    if (dy_failed(cx) || column->type != DY_FACTOR)
        return dy_arg_error(call, "x", "needs a factor; qF() makes one");
    dy_nearest nearest = {.wanted = first};
    dy_pool_add(cx, levels, dy_text_of(first));
    for (size_t i = 0; i < column->pool->count && !dy_failed(cx); i++) {
        dy_pool_add(cx, levels, dy_pool_text(column->pool, i));
        dy_nearest_offer(&nearest, dy_pool_text(column->pool, i).data);
    }
    const dy_column *names = dy_column_of_pool(cx, DY_TEXT, levels);
    if (dy_failed(cx) || levels->count != column->pool->count)
        return dy_arg_error(call, "ref", "there is no level \"%s\"%s", first,
                            dy_nearest_hint(cx, &nearest));
    const dy_column *places = places_among(cx, column, names);
    return finish_factor(call, places ? dy_factor_of_places(cx, names, places) : NULL, column,
                         false);
}

static const dy_column *labels_as_levels(dy_call *call, const dy_column *column, bool in_table) {
    if (column->type == DY_FACTOR || (in_table && !dy_has_value_labels(column)))
        return column;
    return dy_factor_of_labels(call->cx, column);
}

static const dy_column *without_labels(dy_call *call, const dy_column *column, bool in_table) {
    (void)in_table;
    return dy_without_codebook(call->cx, column);
}

static const dy_column *without_unused(dy_call *call, const dy_column *column, bool in_table) {
    if (column->type == DY_FACTOR)
        return dy_factor_of_values(call->cx, column, DY_GROUPS_SORTED);
    return in_table ? column : dy_arg_error(call, "x", "needs a factor or a table");
}

static const dy_value *run_each_column(dy_call *call) {
    static const dy_column_change changes[] = {labels_as_levels, without_labels, without_unused};
    return dy_change_columns(call, "x", changes[call->function->variant]);
}

static const dy_value *run_missing_code(dy_call *call) {
    const dy_column *column = dy_arg_column(call, "x");
    if (!column || column->reasons)
        return column ? dy_result_like(call, "x", column->reasons) : NULL;
    const dy_column *text = dy_column_of_strings(call->cx, NULL, 0);
    return text ? dy_result_like(call, "x", dy_column_of_missing(call->cx, text, column->length))
                : NULL;
}

static const dy_value *run_labelled(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_column *column = dy_arg_column(call, "x");
    const dy_value *labels = dy_arg(call, "labels");
    const char *label = dy_arg_string(call, "label");
    if (dy_failed(cx))
        return NULL;
    if (!dy_type_is_numeric(column->type) && column->type != DY_TEXT)
        return dy_arg_error(call, "x", "needs numbers or text");
    if (!labels->column || !labels->names ||
        dy_type_is_coded(labels->column->type) != (column->type == DY_TEXT))
        return dy_arg_error(call, "labels",
                            "needs named codes of the column's type, such as c(No = 0, Yes = 1)");
    dy_codebook parts = column->codebook ? *column->codebook : (dy_codebook){0};
    bool whole = column->type == DY_INTEGER;
    for (size_t i = 0; whole && i < labels->column->length; i++)
        whole = dy_get_double(labels->column, i) == floor(dy_get_double(labels->column, i));
    parts.codes = whole ? dy_column_cast(cx, labels->column, DY_INTEGER) : labels->column;
    parts.labels = labels->names;
    dy_column *result = parts.codes ? dy_column_copy(cx, column) : NULL;
    if (!result || (label && !dy_column_set_label(cx, result, label)))
        return NULL;
    dy_column_set_codebook(result, dy_codebook_new(cx, &parts));
    return dy_result_like(call, "x", result);
}

static const dy_value *run_levels(dy_call *call) {
    const dy_column *column = dy_arg_column(call, "x");
    const dy_pool *levels = column && column->type == DY_FACTOR ? column->pool : NULL;
    if (call->function->variant)
        return dy_value_of_integer(call->cx, levels ? (int64_t)levels->count : 0);
    return levels ? dy_value_of_column(call->cx, dy_column_of_pool(call->cx, DY_TEXT, levels))
                  : dy_value_new(call->cx, DY_VALUE_NULL);
}

static const dy_column *joined_names(dy_call *call, const dy_groups *groups) {
    const char *separator = dy_arg_string(call, "sep");
    if (!separator || strcmp(separator, ".") == 0)
        return dy_group_names(call->cx, groups);
    size_t count = groups->keys->count;
    dy_argument *parts = dy_alloc(call->cx, count + 1, sizeof *parts);
    if (!parts)
        return NULL;
    for (size_t i = 0; i < count; i++)
        parts[i] =
            (dy_argument){.value = dy_value_of_column(
                              call->cx, labels_as_levels(call, groups->keys->columns[i], true))};
    parts[count] = (dy_argument){.name = "sep", .value = dy_arg(call, "sep")};
    const dy_value *names = dy_apply(call, dy_function_find("paste"), NULL, parts, count + 1);
    return names ? names->column : NULL;
}

static const dy_value *run_interaction(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_value *keys =
        dy_apply(call, dy_function_find("data.frame"), NULL, call->dots, call->dot_count);
    bool sorts = dy_arg_flag(call, "sort"), ordered = dy_arg_flag(call, "ordered");
    if (dy_failed(cx) || keys->table->count == 0)
        return dy_fail_null(cx, "finteraction() needs columns");
    const dy_groups *groups =
        dy_group(cx, keys->table, sorts ? DY_GROUPS_SORTED : DY_GROUPS_FIRST_SEEN);
    dy_column *factor =
        groups ? dy_factor_of_places(cx, joined_names(call, groups), groups->ids) : NULL;
    if (factor && factor->pool->count < groups->count)
        return dy_fail_null(
            cx, "two different combinations would get the same name; choose another `sep`");
    if (factor)
        factor->ordered = ordered;
    return dy_value_of_column(cx, factor);
}

/* Equal intervals, whose ends are moved out by a thousandth so that they hold the extremes. */
static const double *even_breaks(dy_call *call, const dy_column *column, size_t count) {
    dy_context *cx = call->cx;
    const dy_column *least = dy_compute_statistic(cx, &(dy_sample){.column = column},
                                                  (dy_statistic){.kind = DY_STAT_MIN});
    const dy_column *most = dy_compute_statistic(cx, &(dy_sample){.column = column},
                                                 (dy_statistic){.kind = DY_STAT_MAX});
    double *breaks = dy_alloc(cx, count, sizeof *breaks);
    if (dy_failed(cx))
        return NULL;
    double low = dy_get_double(least, 0), high = dy_get_double(most, 0);
    if (!isfinite(high - low))
        return dy_arg_error(call, "x", "needs finite values to be cut into equal intervals");
    double span = high > low ? high - low : fabs(low);
    double margin = (span > 0 ? span : 1) / 1000, inner = high > low ? 0 : margin;
    for (size_t i = 0; i < count; i++)
        breaks[i] = low - inner + (double)i * ((high - low + 2 * inner) / (double)(count - 1));
    breaks[0] = low - margin;
    breaks[count - 1] = high + margin;
    return breaks;
}

static const double *given_breaks(dy_call *call, const dy_column *breaks) {
    const int32_t *order = dy_order(call->cx, &(dy_sort_key){.column = breaks}, 1);
    breaks = order
                 ? dy_column_cast(call->cx, dy_column_take(call->cx, breaks, order, breaks->length),
                                  DY_DOUBLE)
                 : NULL;
    for (size_t i = 1; breaks && i < breaks->length; i++)
        if (!(dy_get_double(breaks, i - 1) < dy_get_double(breaks, i)))
            return dy_arg_error(call, "breaks",
                                "must be distinct and not missing; unique() drops repeats");
    return breaks ? breaks->data : NULL;
}

static const dy_value *run_cut(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_column *column = dy_arg_column(call, "x"), *breaks = dy_arg_column(call, "breaks"),
                    *labels = dy_arg_column(call, "labels");
    dy_bins bins = {.right = dy_arg_flag(call, "right"),
                    .closed_ends = dy_arg_flag(call, "include.lowest")};
    int digits = (int)dy_arg_integer(call, "dig.lab", 1, 17);
    if (dy_failed(cx) || !dy_type_is_numeric(column->type))
        return dy_arg_error(call, "x", "needs numbers");
    if (!dy_type_is_numeric(breaks->type) || breaks->length == 0)
        return dy_arg_error(call, "breaks", "needs numbers");
    bins.count = breaks->length == 1 ? (size_t)dy_arg_integer(call, "breaks", 2, 1000000) + 1
                                     : breaks->length;
    bins.breaks = dy_failed(cx)         ? NULL
                  : breaks->length == 1 ? even_breaks(call, column, bins.count)
                                        : given_breaks(call, breaks);
    if (!bins.breaks)
        return NULL;
    bool numbered =
        labels && labels->type == DY_LOGICAL && labels->length == 1 && !dy_arg_flag(call, "labels");
    if (labels && !numbered && labels->length != bins.count - 1)
        return dy_arg_error(call, "labels", "has %zu values for %zu intervals", labels->length,
                            bins.count - 1);
    const dy_column *places = dy_bin_places(cx, column, &bins);
    if (numbered)
        return dy_result_like(call, "x", dy_counted_from_one(cx, places));
    const dy_column *factor =
        dy_factor_of_places(cx, labels ? labels : dy_bin_names(cx, &bins, digits), places);
    return finish_factor(call, factor, &(dy_column){0}, dy_arg_flag(call, "ordered_result"));
}

const dy_function dy_factor_functions[] = {
    {.name = "qF",
     .aliases = "as.factor",
     .parameters =
         "x, ordered = FALSE, na.exclude = TRUE, sort = option, drop = FALSE, method = \"auto\"",
     .help = "A factor with a level for each value that occurs; with na.exclude = FALSE also one, "
             "with an empty name, for missing values.",
     .example = "qF(wlddev$decade)",
     .run = run_quick_factor,
     .mode = DY_CALL_BY_ROW},
    {.name = "factor",
     .parameters = "x, levels = NULL, labels = NULL, ordered = NULL",
     .help = "A factor with the given levels, under the given labels.",
     .example = "factor(wlddev$OECD, c(TRUE, FALSE), c(\"member\", \"other\"))",
     .run = run_factor,
     .mode = DY_CALL_BY_ROW},
    {.name = "relevel",
     .parameters = "x, ref",
     .help = "Makes one level the first.",
     .example = "relevel(wlddev$income, \"High income\")",
     .run = run_relevel,
     .mode = DY_CALL_BY_ROW},
    {.name = "finteraction",
     .aliases = "itn",
     .parameters = "..., ordered = FALSE, sort = option, sep = \".\"",
     .help = "A factor with a level for each combination that occurs.",
     .example = "with(wlddev, finteraction(income, OECD))",
     .run = run_interaction,
     .mode = DY_CALL_BY_ROW,
     .standalone = true},
    {.name = "cut",
     .parameters = "x, breaks, labels = NULL, include.lowest = FALSE, right = TRUE, dig.lab = 3, "
                   "ordered_result = FALSE",
     .help = "Sorts numbers into the intervals between breaks, or into that many equal ones.",
     .example = "cut(wlddev$LIFEEX, c(0, 50, 70, Inf))",
     .run = run_cut,
     .mode = DY_CALL_BY_ROW},
    {.name = "as_factor",
     .parameters = "x",
     .help = "Value labels in place of codes, as a factor; for a table, in every labelled column.",
     .example = "as_factor(labelled(c(1, 2, 1), c(No = 1, Yes = 2)))",
     .run = run_each_column,
     .variant = 0,
     .mode = DY_CALL_BY_ROW},
    {.name = "zap_labels",
     .parameters = "x",
     .help = "Removes value labels and the reasons for missing.",
     .example = "zap_labels(labelled(c(1, 2), c(No = 1, Yes = 2)))",
     .run = run_each_column,
     .variant = 1,
     .mode = DY_CALL_BY_ROW},
    {.name = "fdroplevels",
     .aliases = "droplevels",
     .parameters = "x",
     .help = "Removes the levels that no row has, from a factor or from every factor of a table.",
     .example = "wlddev |> fsubset(OECD) |> fdroplevels()",
     .run = run_each_column,
     .variant = 2,
     .mode = DY_CALL_BY_ROW},
    {.name = "labelled",
     .parameters = "x, labels, label = NULL",
     .help = "Gives codes value labels.",
     .example = "labelled(as.integer(wlddev$OECD), c(other = 0, member = 1))",
     .run = run_labelled,
     .mode = DY_CALL_BY_ROW},
    {.name = "missing_code",
     .parameters = "x",
     .help = "The declared code, as text, of each value that is missing for a reason; else NA.",
     .example = "missing_code(wlddev$GINI)",
     .run = run_missing_code,
     .mode = DY_CALL_BY_ROW},
    {.name = "levels",
     .parameters = "x",
     .help = "A factor's levels.",
     .example = "levels(wlddev$income)",
     .run = run_levels,
     .mode = DY_CALL_ONCE},
    {.name = "nlevels",
     .aliases = "fnlevels",
     .parameters = "x",
     .help = "The number of a factor's levels.",
     .example = "nlevels(wlddev$iso3c)",
     .run = run_levels,
     .variant = true,
     .mode = DY_CALL_ONCE},
    {0},
};
