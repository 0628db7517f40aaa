/* Functions of text. Characters are code points, and patterns are PCRE2's. */
#include "core/base/pattern.h"
#include "core/expr/substitute.h"
#include "core/lang/arguments/pattern.h"
#include "core/lang/functions/results.h"
#include "core/lang/functions/subset.h"
#include "core/lang/functions/topics.h"
#include "core/reshape/rows.h"
#include "core/table/convert.h"
#include "core/table/map.h"

#include <math.h>

/* Text that comes from text keeps its variable label. */
static const dy_value *map_argument(dy_call *call, dy_type type, dy_string_map map, void *job) {
    const dy_column *column = dy_arg_column(call, "x");
    dy_column *result =
        dy_failed(call->cx) ? NULL : dy_map_strings(call->cx, column, type, map, job);
    if (result && type == DY_TEXT)
        dy_column_inherit_label(result, column);
    return dy_result_like(call, "x", result);
}

static bool count_characters(dy_context *cx, void *job, dy_text text, dy_builder *out,
                             dy_buffer *scratch) {
    enum { CHARACTERS, BYTES };
    (void)scratch;
    const int *unit = job;
    return dy_append_integer(cx, out, (int64_t)(*unit == BYTES ? text.size : dy_utf8_length(text)));
}

static const dy_value *run_nchar(dy_call *call) {
    return map_argument(call, DY_INTEGER, count_characters, &(int){dy_arg_choice(call, "type")});
}

static const dy_value *run_case(dy_call *call) {
    return map_argument(call, DY_TEXT, dy_change_case,
                        &(dy_letter_case){(dy_letter_case)call->function->variant});
}

static bool trim(dy_context *cx, void *job, dy_text text, dy_builder *out, dy_buffer *scratch) {
    enum { BOTH, LEFT, RIGHT };
    (void)scratch;
    dy_text inner = dy_text_trim(text);
    int sides = inner.size > 0 ? *(const int *)job : BOTH;
    const char *start = sides == RIGHT ? text.data : inner.data;
    const char *end = sides == LEFT ? text.data + text.size : inner.data + inner.size;
    return dy_append_text(cx, out, (dy_text){start, (size_t)(end - start)});
}

static const dy_value *run_trim(dy_call *call) {
    return map_argument(call, DY_TEXT, trim, &(int){dy_arg_choice(call, "which")});
}

/* Counted from 1. */
typedef struct {
    double first, last;
} character_range;

static bool cut_out(dy_context *cx, void *job, dy_text text, dy_builder *out, dy_buffer *scratch) {
    (void)scratch;
    const character_range *range = job;
    if (isnan(range->first) || isnan(range->last) || !text.data)
        return dy_append_missing(cx, out);
    size_t start = 0, end = 0;
    for (size_t place = 1; end < text.size && (double)place <= range->last; place++) {
        dy_utf8_next(text, &end);
        if ((double)(place + 1) <= range->first)
            start = end;
    }
    return dy_append_text(cx, out, (dy_text){text.data + start, end - start});
}

static const dy_value *substrings(dy_call *call, const char *first, const char *last) {
    dy_context *cx = call->cx;
    size_t start_count, stop_count;
    const double *starts = dy_arg_numbers(call, first, &start_count);
    const double *stops = dy_arg_numbers(call, last, &stop_count);
    if (start_count == 1 && stop_count == 1)
        return map_argument(call, DY_TEXT, cut_out, &(character_range){*starts, *stops});
    const dy_column *text = dy_column_cast(cx, dy_arg_column(call, "x"), DY_TEXT);
    dy_builder *out = dy_builder_new(cx, DY_TEXT);
    if (!text || !out)
        return NULL;
    if ((start_count != 1 && start_count != text->length) ||
        (stop_count != 1 && stop_count != text->length))
        return dy_fail_null(cx, "%s() needs one position, or one for each string",
                            call->function->name);
    for (size_t row = 0; row < text->length; row++) {
        character_range range = {starts[start_count == 1 ? 0 : row],
                                 stops[stop_count == 1 ? 0 : row]};
        if (!cut_out(cx, &range, dy_get_text(text, row, NULL), out, NULL))
            return NULL;
        if (row % DY_BLOCK == 0 && !dy_proceed(cx))
            return NULL;
    }
    return dy_result_like(call, "x", dy_builder_finish(cx, out));
}

static const dy_value *run_substr(dy_call *call) {
    return substrings(call, "start", "stop");
}

static const dy_value *run_substring(dy_call *call) {
    return substrings(call, "first", "last");
}

typedef struct {
    dy_text affix;
    bool at_end;
} affix_job;

static bool has_affix(dy_context *cx, void *data, dy_text text, dy_builder *out,
                      dy_buffer *scratch) {
    (void)scratch;
    const affix_job *job = data;
    if (text.size < job->affix.size)
        return dy_append_integer(cx, out, false);
    size_t start = job->at_end ? text.size - job->affix.size : 0;
    return dy_append_integer(
        cx, out, dy_text_equal((dy_text){text.data + start, job->affix.size}, job->affix));
}

static const dy_value *run_affix(dy_call *call) {
    bool at_end = dy_has_parameter(call, "suffix");
    return map_argument(
        call, DY_LOGICAL, has_affix,
        &(affix_job){dy_text_of(dy_arg_string(call, at_end ? "suffix" : "prefix")), at_end});
}

static bool matches(dy_context *cx, void *data, dy_text text, dy_builder *out, dy_buffer *scratch) {
    (void)scratch;
    return dy_append_integer(cx, out,
                             dy_pattern_find(cx, ((dy_substitution *)data)->pattern, text, 0));
}

static dy_substitution arg_pattern(dy_call *call) {
    const char *pattern = dy_arg_string(call, "pattern");
    dy_pattern_options options = dy_arg_pattern_options(call);
    dy_substitution job = {.literal = options.literal, .perl = dy_arg_flag(call, "perl")};
    job.pattern = pattern ? dy_pattern_new(call->cx, pattern, options) : NULL;
    return job;
}

enum { REPLACE_FIRST, REPLACE_EVERY };

static const dy_value *run_substitute(dy_call *call) {
    dy_substitution job = arg_pattern(call);
    job.replacement = dy_arg_string(call, "replacement");
    job.every = call->function->variant == REPLACE_EVERY;
    return map_argument(call, DY_TEXT, dy_substitute, &job);
}

/* As in R, a missing string does not match. */
static const dy_column *matching_strings(dy_call *call, bool inverted) {
    dy_context *cx = call->cx;
    dy_substitution job = arg_pattern(call);
    const dy_value *matched = map_argument(call, DY_LOGICAL, matches, &job);
    if (!matched)
        return NULL;
    const dy_expr *found = dy_missing_as_false(cx, dy_expr_of_column(cx, matched->column));
    if (inverted)
        found = dy_expr_new(cx, DY_OP_NOT, &found, 1);
    return dy_expr_run(cx, found);
}

static const dy_value *run_grepl(dy_call *call) {
    return dy_result_like(call, "x", matching_strings(call, false));
}

static const dy_value *run_grep(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_column *found = matching_strings(call, dy_arg_flag(call, "invert"));
    size_t count = 0;
    int32_t *rows = found ? dy_true_rows(cx, found, &count) : NULL;
    if (!dy_arg_flag(call, "value"))
        return dy_row_numbers(cx, rows, count);
    const dy_column *strings = dy_column_cast(cx, dy_arg_column(call, "x"), DY_TEXT);
    return dy_value_rows(cx, dy_result_like(call, "x", strings), rows, count);
}

#define MATCHING "ignore.case = FALSE, perl = FALSE, fixed = FALSE"

const dy_function dy_text_functions[] = {
    {.name = "nchar",
     .parameters = "x, type = c(\"chars\", \"bytes\")",
     .help = "The length of each string.",
     .example = "nchar(wlddev$country)",
     .run = run_nchar,
     .mode = DY_CALL_BY_ROW},
    {.name = "toupper",
     .parameters = "x",
     .help = "In upper case.",
     .example = "toupper(wlddev$country)",
     .run = run_case,
     .variant = DY_UPPER_CASE,
     .mode = DY_CALL_BY_ROW},
    {.name = "tolower",
     .parameters = "x",
     .help = "In lower case.",
     .example = "frename(wlddev, tolower)",
     .run = run_case,
     .variant = DY_LOWER_CASE,
     .mode = DY_CALL_BY_ROW},
    {.name = "trimws",
     .parameters = "x, which = c(\"both\", \"left\", \"right\")",
     .help = "Without spaces at the ends.",
     .example = "trimws(\" a \")",
     .run = run_trim,
     .mode = DY_CALL_BY_ROW},
    {.name = "substr",
     .parameters = "x, start, stop",
     .help = "The characters from start to stop.",
     .example = "substr(wlddev$iso3c, 1, 2)",
     .run = run_substr,
     .mode = DY_CALL_BY_ROW},
    {.name = "substring",
     .parameters = "x, first, last = 1e9",
     .help = "The characters from first on.",
     .example = "substring(wlddev$country, 2)",
     .run = run_substring,
     .mode = DY_CALL_BY_ROW},
    {.name = "startsWith",
     .parameters = "x, prefix",
     .help = "Whether each string starts so.",
     .example = "startsWith(wlddev$country, \"South\")",
     .run = run_affix,
     .mode = DY_CALL_BY_ROW},
    {.name = "endsWith",
     .parameters = "x, suffix",
     .help = "Whether each string ends so.",
     .example = "endsWith(wlddev$country, \"stan\")",
     .run = run_affix,
     .mode = DY_CALL_BY_ROW},
    {.name = "grepl",
     .parameters = "pattern, x, " MATCHING,
     .inert = "perl",
     .help = "Whether each string matches a pattern.",
     .example = "grepl(\"^(North|South)\", wlddev$country)",
     .run = run_grepl,
     .mode = DY_CALL_BY_ROW},
    {.name = "grep",
     .parameters = "pattern, x, ignore.case = FALSE, perl = FALSE, value = FALSE, fixed = FALSE, "
                   "invert = FALSE",
     .inert = "perl",
     .help = "The positions of the strings that match a pattern, or with value those strings.",
     .example = "grep(\"^P\", names(wlddev), value = TRUE)",
     .run = run_grep},
    {.name = "sub",
     .parameters = "pattern, replacement, x, " MATCHING,
     .help = "Replaces the first match; \\\\1 to \\\\9 stand for its groups.",
     .example = "sub(\", .*\", \"\", wlddev$country)",
     .run = run_substitute,
     .variant = REPLACE_FIRST,
     .mode = DY_CALL_BY_ROW},
    {.name = "gsub",
     .parameters = "pattern, replacement, x, " MATCHING,
     .help = "Replaces every match.",
     .example = "gsub(\" \", \"_\", wlddev$country)",
     .run = run_substitute,
     .variant = REPLACE_EVERY,
     .mode = DY_CALL_BY_ROW},
    {0},
};
