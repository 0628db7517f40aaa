/* New values from old ones, by a list of rules. */
#include "core/base/pattern.h"
#include "core/group/match.h"
#include "core/group/relabel.h"
#include "core/lang/arguments/pattern.h"
#include "core/lang/functions/cleaning/replace.h"
#include "core/lang/functions/results.h"
#include "core/lang/functions/topics.h"
#include "core/table/concat.h"
#include "core/table/convert.h"
#include "core/table/map.h"
#include "core/table/take.h"

enum { NUMBERS, TEXT };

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

static int32_t *rules_by_pattern(dy_call *call, const dy_column *column,
                                 dy_pattern_options options) {
    dy_context *cx = call->cx;
    rule_job job = {dy_alloc(cx, call->dot_count, sizeof *job.patterns), call->dot_count};
    int32_t *rows = dy_alloc(cx, column->length, sizeof *rows);
    for (size_t i = 0; job.patterns && i < job.count; i++)
        job.patterns[i] = dy_pattern_new(cx, call->dots[i].name, options);
    const dy_column *rules =
        dy_failed(cx) ? NULL : dy_map_strings(cx, column, DY_INTEGER, find_rule, &job);
    if (!rules || !rows)
        return NULL;
    for (size_t row = 0; row < column->length; row++)
        rows[row] = dy_is_missing(rules, row) ? -1 : (int32_t)dy_get_integer(rules, row);
    return rows;
}

/* Such as Stata's .a, which is no number. */
static bool is_declared(const dy_column *column, const char *code) {
    const dy_pool *declared = column->codebook ? column->codebook->missing_codes->pool : NULL;
    const dy_pool *used = column->reasons ? column->reasons->pool : NULL;
    return (declared && dy_pool_find(declared, dy_text_of(code)) >= 0) ||
           (used && dy_pool_find(used, dy_text_of(code)) >= 0);
}

static int32_t *rules_by_value(dy_call *call, const dy_column *column, const dy_column *original) {
    dy_context *cx = call->cx;
    bool numeric = dy_type_is_numeric(column->type);
    const char **names = dy_alloc(cx, call->dot_count, sizeof *names);
    if (!names)
        return NULL;
    for (size_t i = 0; i < call->dot_count; i++) {
        names[i] = call->dots[i].name;
        double number;
        if (!numeric || dy_parse_double(dy_text_of(names[i]), &number))
            continue;
        if (!is_declared(original, names[i]))
            return dy_fail_null(cx, "recode_num() needs numbers as names, as in `9` = NA, not `%s`",
                                names[i]);
        names[i] = NULL;
    }
    const dy_column *olds = dy_column_cast(cx, dy_column_of_strings(cx, names, call->dot_count),
                                           numeric ? DY_DOUBLE : DY_TEXT);
    int32_t *rules = olds ? dy_match_column(cx, column, olds) : NULL;
    for (size_t row = 0; rules && row < column->length; row++)
        if (rules[row] >= 0 && !names[rules[row]])
            rules[row] = -1;
    return rules;
}

/* The number of the argument that names a declared code, or -1. */
static int32_t rule_for_code(const dy_call *call, dy_text code) {
    for (size_t i = 0; i < call->dot_count; i++) {
        dy_text name = dy_text_of(call->dots[i].name);
        double a, b;
        if (dy_text_equal(name, code) ||
            (call->function->variant == NUMBERS && dy_parse_double(name, &a) &&
             dy_parse_double(code, &b) && a == b))
            return (int32_t)i;
    }
    return -1;
}

/* For each row, the number of the argument that recodes it, or -1. */
static int32_t *rules_by_row(dy_call *call, const dy_column *column, const dy_column *original) {
    dy_pattern_options options = dy_arg_pattern_options(call);
    return dy_arg_flag(call, "regex") ? rules_by_pattern(call, column, options)
                                      : rules_by_value(call, column, original);
}

/* What the result is taken from: the old values, then each rule's new one, then any default. */
static const dy_column *all_sources(dy_call *call, const dy_column *column,
                                    const dy_column *fallback) {
    dy_context *cx = call->cx;
    const dy_column **parts = dy_alloc(cx, call->dot_count + 2, sizeof *parts);
    if (!parts)
        return NULL;
    size_t count = 0;
    parts[count++] = column;
    for (size_t i = 0; i < call->dot_count; i++) {
        if (!call->dots[i].name)
            return dy_fail_null(cx, "%s() needs pairs of old = new", call->function->name);
        parts[count++] = dy_fit_value(cx, dy_argument_column(call, &call->dots[i]), column);
    }
    if (fallback)
        parts[count++] = dy_fit_value(cx, fallback, column);
    return dy_failed(cx) ? NULL : dy_column_concat(cx, parts, count);
}

/* Keeps the reasons for missing, so that labels can be settled once, after several steps. */
static const dy_column *bare_values(dy_context *cx, const dy_column *column) {
    dy_column *bare = column ? dy_column_copy(cx, column) : NULL;
    if (bare)
        dy_column_set_codebook(bare, NULL);
    return bare;
}

/* The new values of `values`, which are the rows of `original` or its labelled codes. */
static const dy_column *apply_rules(dy_call *call, const dy_column *values,
                                    const dy_column *original) {
    bool fills = values == original && dy_arg_given(call, "missing");
    const dy_column *column = bare_values(call->cx, values);
    if (column && fills)
        column = dy_fill_missing(call, column, "missing");
    const dy_column *fallback = dy_arg_column(call, "default");
    const dy_column *sources = column ? all_sources(call, column, fallback) : NULL;
    int32_t *rows = sources ? rules_by_row(call, column, original) : NULL;
    if (!rows)
        return NULL;
    for (size_t row = 0; row < column->length; row++) {
        dy_text code = dy_missing_reason(values, row);
        int32_t own = code.data ? rule_for_code(call, code) : -1, rule = own >= 0 ? own : rows[row];
        if (rule >= 0)
            rows[row] = rule + (int32_t)column->length;
        else if (fallback && !(fills && dy_is_missing(values, row)))
            rows[row] = (int32_t)(sources->length - 1);
        else
            rows[row] = (int32_t)row;
    }
    return dy_column_take(call->cx, sources, rows, column->length);
}

static const dy_column *recode(dy_call *call, const dy_column *original, bool in_table) {
    if (call->function->variant == NUMBERS && dy_lacks_numbers(call, original, in_table))
        return original;
    if (call->function->variant == TEXT && original->type != DY_TEXT)
        return in_table
                   ? original
                   : dy_arg_error(call, "X", "needs text; as.character() makes it of a factor");
    const dy_column *result = apply_rules(call, original, original), *new_codes = NULL;
    if (result && dy_has_value_labels(original))
        new_codes = apply_rules(call, original->codebook->codes, original);
    return dy_failed(call->cx) ? NULL : dy_follow_labels(call->cx, original, result, new_codes);
}

/* The one labelled column among the values of fcase(), which it then recodes; NULL for none or
 * several. */
static const dy_column *recoded_column(dy_call *call, const dy_column *fallback) {
    const dy_column *found = fallback->codebook ? fallback : NULL;
    for (size_t i = 1; i < call->dot_count; i += 2) {
        const dy_column *value = dy_argument_column(call, &call->dots[i]);
        if (!value || dy_type_is_coded(value->type) != dy_type_is_coded(fallback->type) ||
            (value->codebook && found && found != value))
            return NULL;
        found = value->codebook ? value : found;
    }
    return found && found->length != 1 ? found : NULL;
}

static const dy_value *run_recode(dy_call *call) {
    return dy_change_columns(call, "X", recode);
}

/* The value of the pair at that place in `...` where its condition holds, and else `otherwise`. */
static const dy_column *apply_case(dy_call *call, size_t at, const dy_column *otherwise,
                                   const dy_column *recoded) {
    dy_context *cx = call->cx;
    const dy_column *condition = dy_argument_column(call, &call->dots[at]);
    if (condition && condition->type != DY_LOGICAL) {
        dy_set_error(cx, DY_INVALID,
                     "each condition of fcase() must be TRUE or FALSE, not %s values",
                     dy_type_name(condition->type));
        dy_place_error(cx, call->dots[at].node);
        return NULL;
    }
    const dy_column *value = dy_argument_column(call, &call->dots[at + 1]);
    const dy_expr *operands[] = {
        dy_missing_as_false(cx, dy_expr_of_column(cx, condition)),
        dy_expr_of_column(cx, value == recoded ? bare_values(cx, value) : value),
        dy_expr_of_column(cx, otherwise)};
    return dy_expr_run(cx, dy_expr_new(cx, DY_OP_CHOOSE, operands, DY_COUNT(operands)));
}

static const dy_value *run_case(dy_call *call) {
    dy_context *cx = call->cx;
    if (!dy_refuse_named_dots(call))
        return NULL;
    if (call->dot_count == 0 || call->dot_count % 2 != 0)
        return dy_fail_null(cx, "fcase() needs a value after each condition, as in fcase(age < 18, "
                                "\"child\", default = \"adult\")");
    const dy_column *result = dy_arg_column(call, "default");
    if (!result)
        return dy_arg_error(call, "default", "needs a value, not NULL");
    const dy_column *recoded = recoded_column(call, result);
    if (result == recoded)
        result = bare_values(cx, result);
    /* From the last pair to the first, so that the first that holds has the last word. */
    for (size_t end = call->dot_count; result && end > 0; end -= 2) {
        dy_scope scope = dy_scope_open(cx);
        result = dy_scope_return(cx, scope, apply_case(call, end - 2, result, recoded));
    }
    return dy_value_of_column(cx, recoded ? dy_follow_labels(cx, recoded, result, NULL) : result);
}

const dy_function dy_recode_functions[] = {
    {.name = "recode_num",
     .parameters = "X, ..., default = NULL, missing = NULL, set = FALSE",
     .help = "Replaces numbers, given as `old` = new; default replaces the rest.",
     .example = "recode_num(wlddev$decade, `2020` = 2010)",
     .run = run_recode,
     .variant = NUMBERS,
     .mode = DY_CALL_BY_ROW},
    {.name = "recode_char",
     .parameters = "X, ..., default = NULL, missing = NULL, regex = FALSE, ignore.case = FALSE, "
                   "fixed = FALSE, set = FALSE",
     .help = "Replaces strings, or with regex those that match a pattern.",
     .example = "recode_char(GGDC10S$Variable, VA = \"Value added\", EMP = \"Employment\")",
     .run = run_recode,
     .variant = TEXT,
     .mode = DY_CALL_BY_ROW},
    {.name = "fcase",
     .parameters = "..., default = NA",
     .help = "Of conditions that are each followed by a value: in each row, the value of the first "
             "that is TRUE.",
     .example =
         "with(persons, fcase(age < 18, \"child\", age < 65, \"adult\", default = \"other\"))",
     .run = run_case,
     .mode = DY_CALL_BY_ROW,
     .standalone = true},
    {0},
};
