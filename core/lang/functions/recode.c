/* Replacing some of a column's values, or those of every fitting column of a table. */
#include "core/base/pattern.h"
#include "core/group/index.h"
#include "core/group/match.h"
#include "core/lang/functions/picking.h"
#include "core/lang/functions/topics.h"
#include "core/stats/statistic.h"
#include "core/stats/term.h"
#include "core/table/convert.h"
#include "core/table/map.h"
#include "core/table/take.h"

#include <math.h>

/* One value in the column's own type if that loses nothing, so that integers stay integers. */
static const dy_column *fitted(dy_context *cx, const dy_column *value, const dy_column *column) {
    if (!value || value->length != 1)
        return value ? dy_fail_null(cx, "a replacement must be one value, not %zu", value->length)
                     : NULL;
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
    dy_column_set_codebook(copy, column->codebook);
    copy->ordered = column->ordered;
    return copy;
}

static const dy_column *replace_where(dy_context *cx, const dy_column *column, const dy_term *where,
                                      const dy_term *value) {
    /* The column comes first among the choices, so that its levels keep their order. */
    const dy_term *operands[] = {dy_term_new(cx, DY_OP_NOT, &where, 1),
                                 dy_term_of_column(cx, column), value};
    return keeping_metadata(cx, dy_term_run(cx, dy_term_new(cx, DY_OP_CHOOSE, operands, 3)),
                            column);
}

static const dy_column *replace_if(dy_call *call, const dy_column *column, dy_operation test,
                                   const char *parameter) {
    dy_context *cx = call->cx;
    const dy_term *where =
        dy_term_new(cx, test, &(const dy_term *){dy_term_of_column(cx, column)}, 1);
    const dy_column *value = dy_arg_column(call, parameter);
    bool by_row = value && value->length != 1 && value->length == column->length;
    return replace_where(cx, column, where,
                         dy_term_of_column(cx, by_row ? value : fitted(cx, value, column)));
}

static const dy_column *carried(dy_context *cx, const dy_column *column, const dy_groups *groups,
                                bool backwards) {
    size_t count = groups ? groups->count : 1;
    int32_t *rows = dy_alloc(cx, column->length, sizeof *rows),
            *last = dy_alloc(cx, count, sizeof *last);
    if (!rows || !last)
        return NULL;
    memset(last, -1, count * sizeof *last);
    for (size_t i = 0; i < column->length; i++) {
        size_t row = backwards ? column->length - 1 - i : i;
        int32_t *seen = last + (groups ? dy_get_integer(groups->ids, row) : 0);
        *seen = dy_is_missing(column, row) ? *seen : (int32_t)row;
        rows[row] = *seen < 0 ? (int32_t)row : *seen;
    }
    return dy_column_take(cx, column, rows, column->length);
}

enum { CONSTANT, FORWARDS, BACKWARDS };

static const dy_column *replace_missing(dy_call *call, const dy_column *column, bool in_table) {
    int type = call->function->variant ? call->function->variant : dy_arg_choice(call, "type");
    if (type != CONSTANT)
        return carried(call->cx, column, dy_verb_groups(call, column->length), type == BACKWARDS);
    const dy_column *value = dy_arg_column(call, "value");
    bool foreign = value && (dy_type_is_coded(value->type) ? !dy_type_is_coded(column->type)
                                                           : column->type == DY_FACTOR);
    return in_table && foreign && !dy_arg_given(call, "cols")
               ? column
               : replace_if(call, column, DY_OP_IS_MISSING, "value");
}

/* A table keeps its other columns as they are; such a column alone is an error. */
static bool is_skipped(dy_call *call, const dy_column *column, bool in_table) {
    if (!in_table && !dy_type_is_numeric(column->type))
        dy_arg_error(call, "X", "needs numbers, not %s values", dy_type_name(column->type));
    return !dy_type_is_numeric(column->type);
}

static const dy_column *replace_infinite(dy_call *call, const dy_column *column, bool in_table) {
    return is_skipped(call, column, in_table)
               ? column
               : replace_if(call, column, DY_OP_IS_INFINITE, "value");
}

static const dy_term *statistic_by_row(dy_context *cx, const dy_column *column,
                                       const dy_groups *groups, dy_statistic_kind kind) {
    const dy_column *values =
        column ? dy_compute_statistic(cx, &(dy_sample){.column = column, .groups = groups},
                                      (dy_statistic){.kind = kind})
               : NULL;
    return groups ? dy_term_of_lookup(cx, values, groups->ids) : dy_term_of_column(cx, values);
}

static const dy_groups *outlier_groups(dy_call *call) {
    const dy_value *data = dy_arg(call, "X");
    if (!data || dy_arg_flag(call, "ignore.groups"))
        return NULL;
    const dy_index *index = data->table ? data->table->index : data->index;
    return data->table && data->table->groups ? data->table->groups : index ? index->units : NULL;
}

static bool find_limits(dy_call *call, const dy_column *column, const dy_term **low,
                        const dy_term **high) {
    enum { SD, MAD, MIN, MAX };
    dy_context *cx = call->cx;
    size_t count;
    const double *limits = dy_arg_numbers(call, "limits", &count);
    const char *written = dy_arg_string(call, "single.limit");
    int kind = written && strcmp(written, "SDs") == 0 ? SD : dy_arg_choice(call, "single.limit");
    if (dy_failed(cx) || count < 1 || count > 2)
        return dy_arg_error(call, "limits", "needs one number or two") != NULL;
    if (count == 2 || kind >= MIN) {
        *low = dy_term_of_number(cx, count == 2 || kind == MIN ? limits[0] : -INFINITY);
        *high = dy_term_of_number(cx, count == 2 || kind == MAX ? limits[count - 1] : INFINITY);
        return *low && *high;
    }
    const dy_groups *groups = outlier_groups(call);
    const dy_term *centre =
        statistic_by_row(cx, column, groups, kind == SD ? DY_STAT_MEAN : DY_STAT_MEDIAN);
    const dy_term *deviation =
        dy_term_of_pair(cx, DY_OP_SUBTRACT, dy_term_of_column(cx, column), centre);
    const dy_term *spread =
        kind == SD
            ? statistic_by_row(cx, column, groups, DY_STAT_SD)
            : statistic_by_row(cx, dy_term_run(cx, dy_term_new(cx, DY_OP_ABS, &deviation, 1)),
                               groups, DY_STAT_MEDIAN);
    const dy_term *reach =
        dy_term_of_pair(cx, DY_OP_MULTIPLY, spread, dy_term_of_number(cx, *limits));
    *low = dy_term_of_pair(cx, DY_OP_SUBTRACT, centre, reach);
    *high = dy_term_of_pair(cx, DY_OP_ADD, centre, reach);
    return *low && *high;
}

/* Whether it is one of the columns that the table is grouped or indexed by. */
static bool identifies_rows(dy_call *call, const dy_column *column) {
    const dy_value *data = dy_arg(call, "X");
    const dy_table *table = data ? data->table : NULL;
    const dy_table *keys = !table          ? NULL
                           : table->groups ? table->groups->keys
                           : table->index  ? table->index->keys
                                           : NULL;
    for (size_t i = 0; keys && i < keys->count; i++)
        if (dy_table_column(table, dy_table_name(keys, i)) == column)
            return true;
    return false;
}

static const dy_column *replace_outliers(dy_call *call, const dy_column *column, bool in_table) {
    dy_context *cx = call->cx;
    const dy_term *low = NULL, *high = NULL, *values = dy_term_of_column(cx, column);
    const dy_column *value = dy_arg_column(call, "value");
    if (is_skipped(call, column, in_table) || identifies_rows(call, column) || !value ||
        !find_limits(call, column, &low, &high))
        return dy_failed(cx) ? NULL : column;
    const dy_term *outside =
        dy_term_of_pair(cx, DY_OP_OR, dy_term_of_pair(cx, DY_OP_LESS, values, low),
                        dy_term_of_pair(cx, DY_OP_GREATER, values, high));
    /* A value or a limit that is missing makes no outlier. */
    outside = dy_term_of_pair(cx, DY_OP_PRESENT_MAXIMUM, outside, dy_term_of_number(cx, 0));
    if (dy_arg_is_word(call, "value", "clip"))
        return replace_where(cx, column, outside,
                             dy_term_of_pair(cx, DY_OP_MINIMUM,
                                             dy_term_of_pair(cx, DY_OP_MAXIMUM, values, low),
                                             high));
    return replace_where(cx, column, outside, dy_term_of_column(cx, fitted(cx, value, column)));
}

typedef struct {
    dy_pattern **patterns;
    size_t count;
} rule_job;

/* The last pattern that matches, as if they were applied one after another. */
static bool find_rule(dy_context *cx, void *data, dy_text text, dy_builder *out,
                      dy_buffer *scratch) {
    (void)scratch;
    const rule_job *job = data;
    for (size_t i = job->count; i-- > 0;)
        if (dy_pattern_find(cx, job->patterns[i], text, 0))
            return dy_append_integer(cx, out, (int64_t)i);
    return dy_append_missing(cx, out);
}

/* For each row, the number of the argument that recodes it, or -1. */
static int32_t *rules_by_row(dy_call *call, const dy_column *column, const char *const *names) {
    dy_context *cx = call->cx;
    size_t count = call->dot_count;
    dy_pattern_options options = dy_arg_pattern_options(call);
    if (!dy_arg_flag(call, "regex")) {
        const dy_column *olds = dy_column_of_strings(cx, names, count);
        double number;
        for (size_t i = 0; !dy_type_is_coded(column->type) && i < count; i++)
            if (!dy_parse_double(dy_text_of(names[i]), &number))
                return dy_fail_null(
                    cx, "recode_num() needs numbers as names, as in `9` = NA, not `%s`", names[i]);
        olds = dy_column_cast(cx, olds, dy_type_is_coded(column->type) ? DY_TEXT : DY_DOUBLE);
        return olds ? dy_match_column(cx, column, olds) : NULL;
    }

    rule_job job = {dy_alloc(cx, count, sizeof *job.patterns), count};
    for (size_t i = 0; job.patterns && i < count; i++)
        job.patterns[i] = dy_pattern_new(cx, names[i], options);
    const dy_column *rules =
        dy_failed(cx) ? NULL : dy_map_strings(cx, column, DY_INTEGER, find_rule, &job);
    int32_t *rows = rules ? dy_alloc(cx, rules->length, sizeof *rows) : NULL;
    return rows ? (int32_t *)dy_read_codes(rules, 0, rules->length, rows) : NULL;
}

static const dy_column *recode(dy_call *call, const dy_column *column, bool in_table) {
    dy_context *cx = call->cx;
    if (call->function->variant ? column->type != DY_TEXT : is_skipped(call, column, in_table))
        return in_table
                   ? column
                   : dy_arg_error(call, "X", "needs text; as.character() makes it of a factor");
    const dy_column *original = column;
    bool fills = dy_arg_given(call, "missing");
    if (fills && !(column = replace_if(call, column, DY_OP_IS_MISSING, "missing")))
        return NULL;
    /* The result is taken from the old values, then each argument's, then the default. */
    size_t count = call->dot_count;
    const dy_column **sources = dy_alloc(cx, count + 2, sizeof *sources),
                    *fallback = dy_arg_column(call, "default");
    const char **names = dy_alloc(cx, count, sizeof *names);
    if (!sources || !names)
        return NULL;
    for (size_t i = 0; i < count; i++) {
        if (!(names[i] = call->dots[i].name))
            return dy_fail_null(cx, "%s() needs pairs of old = new", call->function->name);
        sources[i + 1] =
            fitted(cx,
                   dy_require_column(cx, call->frame, dy_argument_value(call, &call->dots[i]),
                                     call->dots[i].node),
                   column);
    }
    if (dy_failed(cx) || (fallback && !(sources[count + 1] = fitted(cx, fallback, column))))
        return NULL;
    sources[0] = column;
    const dy_column *all = dy_column_concat(cx, sources, count + 1 + (fallback != NULL));
    int32_t *rows = all ? rules_by_row(call, column, names) : NULL;
    for (size_t row = 0; rows && row < column->length; row++)
        if (rows[row] >= 0)
            rows[row] += (int32_t)column->length;
        else if (fallback && !(fills && dy_is_missing(original, row)))
            rows[row] = (int32_t)(column->length + count);
        else
            rows[row] = (int32_t)row;
    return rows ? dy_column_take(cx, all, rows, column->length) : NULL;
}

static const dy_value *run_recode(dy_call *call) {
    return dy_change_columns(call, "X", recode);
}

static const dy_value *run_replace_missing(dy_call *call) {
    if (call->frame->groups && !call->function->variant && dy_arg_choice(call, "type") == CONSTANT)
        return dy_run_by_row(call);
    return dy_change_columns(call, call->function->variant ? "x" : "X", replace_missing);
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

const dy_function dy_recode_functions[] = {
    {.name = "recode_num",
     .parameters = "X, ..., default = NULL, missing = NULL, set = FALSE",
     .help = "Replaces numbers, given as `old` = new; default replaces the rest.",
     .example = "recode_num(wlddev$decade, `2020` = 2010)",
     .run = run_recode,
     .mode = DY_CALL_BY_ROW},
    {.name = "recode_char",
     .parameters = "X, ..., default = NULL, missing = NULL, regex = FALSE, ignore.case = FALSE, "
                   "fixed = FALSE, set = FALSE",
     .help = "Replaces strings, or with regex those that match a pattern.",
     .example = "recode_char(GGDC10S$Variable, VA = \"Value added\", EMP = \"Employment\")",
     .run = run_recode,
     .variant = true,
     .mode = DY_CALL_BY_ROW},
    {.name = "replace_na",
     .aliases = "replace_NA",
     .parameters =
         "X, value = 0, cols = NULL, set = FALSE, type = c(\"const\", \"locf\", \"focb\")",
     .help = "Replaces missing values.",
     .example = "replace_na(wlddev, 0, cols = \"ODA\")",
     .run = run_replace_missing,
     .mode = DY_CALL_WITH_GROUPS},
    {.name = "na_locf",
     .parameters = "x, set = FALSE",
     .help = "Carries the last value forward over missing ones.",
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
