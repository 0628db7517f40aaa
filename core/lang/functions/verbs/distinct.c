/* Distinct and repeated values, and finding values among others. */
#include "core/expr/expr.h"
#include "core/group/factor.h"
#include "core/group/match.h"
#include "core/lang/arguments/select.h"
#include "core/lang/eval/evaluate.h"
#include "core/lang/functions/subset.h"
#include "core/lang/functions/topics.h"
#include "core/lang/functions/verbs/grouping.h"
#include "core/table/codebook.h"
#include "core/table/concat.h"
#include "core/table/convert.h"
#include "core/table/declared.h"
#include "core/table/take.h"

/* The columns of `x` that tell rows apart. */
static const dy_table *arg_keys(dy_call *call) {
    const dy_table *keys = dy_arg_rows(call, "x");
    const dy_selection *selection = keys ? dy_arg_columns(call, "cols", keys) : NULL;
    if (selection)
        keys = dy_table_select(call->cx, keys, selection);
    if (!keys || dy_failed(call->cx))
        return NULL;
    return keys->count > 0 ? keys
                           : dy_fail_null(call->cx, "%s() needs a column", call->function->name);
}

static const int32_t *first_rows(dy_context *cx, const dy_table *keys, size_t *count) {
    return keys ? dy_distinct_rows(cx, keys->columns, keys->count, count) : NULL;
}

static const dy_value *run_unique(dy_call *call) {
    dy_context *cx = call->cx;
    dy_arg_choice(call, "method"); /* all give the same rows */
    const dy_table *keys = arg_keys(call);
    const dy_value *x = dy_arg(call, "x");
    if (dy_arg_flag(call, "sort")) {
        const dy_groups *groups = dy_group_as_asked(call, keys);
        return groups ? dy_value_rows(cx, x, dy_group_first_rows(cx, groups), groups->count) : NULL;
    }
    size_t count = 0;
    const int32_t *rows = first_rows(cx, keys, &count);
    return dy_value_rows(cx, x, rows, count);
}

static const dy_value *run_count_unique(dy_call *call) {
    size_t count = 0;
    return first_rows(call->cx, arg_keys(call), &count)
               ? dy_value_of_integer(call->cx, (int64_t)count)
               : NULL;
}

static const dy_value *run_any_duplicated(dy_call *call) {
    const dy_table *keys = arg_keys(call);
    size_t count = 0;
    return first_rows(call->cx, keys, &count) ? dy_value_of_flag(call->cx, count < keys->rows)
                                              : NULL;
}

static const int32_t *last_rows(dy_context *cx, const dy_table *keys, size_t *count) {
    const dy_groups *groups = dy_group(cx, keys, DY_GROUPS_UNSPECIFIED);
    int32_t *rows = groups ? dy_alloc(cx, groups->count, sizeof *rows) : NULL;
    if (!rows)
        return NULL;
    int32_t buffer[DY_BLOCK];
    for (size_t start = 0; start < groups->rows; start += DY_BLOCK) {
        size_t size = dy_block_size(start, groups->rows);
        const int32_t *ids = dy_read_ids(groups->ids, start, size, buffer);
        for (size_t i = 0; i < size; i++)
            rows[ids[i]] = (int32_t)(start + i);
    }
    *count = groups->count;
    return rows;
}

static const dy_column *mark_every_copy(dy_context *cx, const dy_table *keys) {
    const dy_groups *groups = dy_group(cx, keys, DY_GROUPS_UNSPECIFIED);
    if (!groups)
        return NULL;
    const dy_expr *sizes = dy_expr_of_lookup(cx, dy_size_column(cx, groups), groups->ids);
    return dy_expr_run(cx, dy_expr_of_pair(cx, DY_OP_GREATER, sizes, dy_expr_of_number(cx, 1)));
}

static const dy_value *run_duplicated(dy_call *call) {
    dy_context *cx = call->cx;
    bool all = dy_arg_flag(call, "all"), from_last = dy_arg_flag(call, "fromLast");
    const dy_table *keys = arg_keys(call);
    if (!keys)
        return NULL;
    if (all)
        return dy_value_of_column(cx, mark_every_copy(cx, keys));
    size_t count = 0;
    const int32_t *originals =
        from_last ? last_rows(cx, keys, &count) : first_rows(cx, keys, &count);
    return dy_value_of_column(cx, dy_mark_others(cx, originals, count, keys->rows));
}

enum { MATCH_POSITION, MATCH_FOUND, MATCH_NOT_FOUND };

/* As in a comparison: strings meet labels and dates, and otherwise numbers become strings. */
static const dy_column *comparable_with(dy_context *cx, const dy_column *column,
                                        const dy_column *other) {
    if (dy_columns_comparable(column, other))
        return column;
    if (dy_type_is_coded(column->type))
        return dy_type_is_temporal(other->type) ? dy_column_cast(cx, column, other->type) : column;
    if (!dy_type_is_coded(other->type) || dy_type_is_temporal(column->type))
        return column;
    return dy_has_value_labels(column) ? dy_factor_of_labels(cx, column)
                                       : dy_column_cast(cx, column, DY_TEXT);
}

static const dy_table *keys_for(dy_context *cx, const dy_table *table, const dy_table *other,
                                size_t count) {
    dy_table *keys = dy_table_new(cx, table->rows);
    for (size_t i = 0; keys && i < count; i++)
        if (!dy_table_add(cx, keys, dy_table_name(table, i),
                          comparable_with(cx, table->columns[i], other->columns[i])))
            return NULL;
    return keys;
}

typedef struct {
    const dy_matcher *matcher;
    dy_column *result;
    int variant;
    int32_t unmatched;
} match_job;

static bool match_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const match_job *job = data;
    int32_t rows[DY_BLOCK], unmatched = job->unmatched;
    bool wanted = job->variant == MATCH_FOUND;
    for (size_t start = piece.start; start < piece.end; start += DY_BLOCK) {
        size_t count = dy_block_size(start, piece.end);
        dy_matcher_find(job->matcher, start, count, rows);
        if (job->variant == MATCH_POSITION)
            for (size_t i = 0; i < count; i++)
                ((int32_t *)job->result->data)[start + i] = rows[i] < 0 ? unmatched : rows[i] + 1;
        else
            for (size_t i = 0; i < count; i++)
                ((int8_t *)job->result->data)[start + i] = (int8_t)((rows[i] >= 0) == wanted);
    }
    return true;
}

/* A misspelt label would silently match nothing. `==` warns of one, so each of a few strings, as a
 * user would type them, is compared with no rows of the column. */
static void warn_of_unknown_labels(dy_context *cx, const dy_column *column,
                                   const dy_column *strings) {
    enum { MOST_TYPED = 32 };
    if (!dy_has_value_labels(column) || strings->type != DY_TEXT || strings->length > MOST_TYPED)
        return;
    const dy_expr *nothing = dy_expr_of_column(cx, dy_column_slice(cx, column, 0, 0));
    for (size_t i = 0; i < strings->length; i++)
        dy_expr_of_pair(cx, DY_OP_EQUAL, nothing,
                        dy_expr_of_column(cx, dy_column_slice(cx, strings, i, 1)));
}

/* Labelled text equals both its code and its label, so the codes of listed labels join the list. */
static const dy_table *with_labelled_codes(dy_context *cx, const dy_column *column,
                                           const dy_table *listed) {
    const dy_column *strings = listed->columns[0];
    if (column->type != DY_TEXT || !dy_has_value_labels(column) || !dy_type_is_coded(strings->type))
        return listed;
    const dy_codebook *codebook = column->codebook;
    int32_t *rows = dy_match_column(cx, codebook->labels, strings);
    if (!rows)
        return NULL;
    size_t count = 0;
    for (size_t i = 0; i < codebook->labels->length; i++)
        if (rows[i] >= 0)
            rows[count++] = (int32_t)i;
    const dy_column *parts[] = {strings, dy_column_take(cx, codebook->codes, rows, count)};
    return parts[1] ? dy_table_of(cx, "x", dy_column_concat(cx, parts, DY_COUNT(parts))) : NULL;
}

static const dy_table *candidates(dy_call *call) {
    const dy_value *value = dy_arg(call, "table");
    if (!value || value->kind != DY_VALUE_NULL)
        return dy_arg_rows(call, "table");
    return dy_table_of(call->cx, "x", dy_column_of_missing(call->cx, NULL, 0));
}

/* As in collapse, `overid` says what to do where the first columns, two or more, tell all rows
 * apart. */
static size_t keys_to_use(dy_call *call, const dy_table *table) {
    enum { IGNORE, WARN, SILENT };
    int64_t policy =
        dy_has_parameter(call, "overid") ? dy_arg_integer(call, "overid", IGNORE, SILENT) : SILENT;
    for (size_t count = 2, distinct = 0; policy != SILENT && count < table->count; count++) {
        if (!dy_distinct_rows(call->cx, table->columns, count, &distinct) || distinct < table->rows)
            continue;
        if (policy == IGNORE)
            return count;
        dy_warn(
            call->cx,
            "the first %zu of %zu columns tell the rows of `table` apart, so the others can only "
            "lose matches; overid = 0 ignores them, and overid = 2 says nothing",
            count, table->count);
        break;
    }
    return table->count;
}

/* What collapse keeps in attributes. */
static bool report_matches(dy_context *cx, const dy_matcher *matcher, size_t rows,
                           size_t candidates) {
    bool *met = dy_alloc_zero(cx, candidates, sizeof *met);
    size_t unmatched = 0, distinct = 0;
    int32_t found[DY_BLOCK];
    for (size_t start = 0; met && start < rows && dy_proceed(cx); start += DY_BLOCK) {
        size_t count = dy_block_size(start, rows);
        dy_matcher_find(matcher, start, count, found);
        for (size_t i = 0; i < count; i++) {
            unmatched += found[i] < 0;
            distinct += found[i] >= 0 && !met[found[i]];
            if (found[i] >= 0)
                met[found[i]] = true;
        }
    }
    if (!dy_failed(cx))
        dy_notify(cx, DY_NOTE, "%zu of %zu values have no match; the others match %zu of %zu rows",
                  unmatched, rows, distinct, candidates);
    return !dy_failed(cx);
}

static const dy_value *run_match(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_table *x = dy_arg_rows(call, "x"), *table = candidates(call);
    const dy_column *nomatch = dy_arg_column(call, "nomatch");
    match_job job = {.variant = call->function->variant, .unmatched = INT32_MIN};
    if (nomatch && !(nomatch->length == 1 && dy_is_missing(nomatch, 0)))
        job.unmatched = (int32_t)dy_arg_integer(call, "nomatch", -INT32_MAX, INT32_MAX);
    if (dy_failed(cx))
        return NULL;
    if (x->count != table->count || x->count == 0)
        return dy_fail_null(cx, "%zu columns cannot be matched with %zu", x->count, table->count);
    if (x->count == 1) {
        warn_of_unknown_labels(cx, x->columns[0], table->columns[0]);
        dy_warn_of_declared(cx, x->columns[0], table->columns[0]);
    }
    if (x->count == 1 && job.variant != MATCH_POSITION)
        table = with_labelled_codes(cx, x->columns[0], table);
    if (!table)
        return NULL;
    size_t count = keys_to_use(call, table);
    const dy_table *left = keys_for(cx, x, table, count), *right = keys_for(cx, table, x, count);
    if (!left || !right)
        return NULL;
    job.matcher = dy_matcher_new(cx, left, right);
    job.result = job.variant == MATCH_POSITION ? dy_column_new(cx, DY_INTEGER, DY_INT32, x->rows)
                                               : dy_column_new(cx, DY_LOGICAL, DY_INT8, x->rows);
    if (!job.matcher || !job.result || !dy_parallel(cx, x->rows, DY_PIECE, match_piece, &job))
        return NULL;
    if (dy_arg_flag(call, "count") && !report_matches(cx, job.matcher, x->rows, table->rows))
        return NULL;
    return dy_value_of_column(cx, job.result);
}

const dy_function dy_distinct_functions[] = {
    {.name = "funique",
     .aliases = "unique",
     .parameters = "x, sort = FALSE, " DY_METHODS ", " DY_SORTING,
     .table_parameters = "x, cols = NULL, sort = FALSE, " DY_METHODS ", " DY_SORTING,
     .keeps_table = true,
     .inert = "method",
     .ignores_groups = true,
     .ignores_units = true,
     .help = "The first of each distinct value or row.",
     .example = "funique(wlddev, cols = \"region\")",
     .run = run_unique},
    {.name = "fnunique",
     .aliases = "nunique",
     .parameters = "x",
     .help = "The number of distinct values or rows, missing among them.",
     .example = "fnunique(wlddev$iso3c)",
     .run = run_count_unique},
    {.name = "fduplicated",
     .aliases = "duplicated",
     .parameters = "x, all = FALSE, fromLast = FALSE",
     .ignores_units = true,
     .help = "TRUE for each value or row that came before; with all, for the first one too.",
     .example = "fduplicated(fselect(GGDC10S, Country, Year))",
     .run = run_duplicated},
    {.name = "any_duplicated",
     .parameters = "x",
     .help = "Whether any value or row is repeated.",
     .example = "any_duplicated(fselect(wlddev, iso3c, year))",
     .run = run_any_duplicated},
    {.name = "fmatch",
     .aliases = "match",
     .parameters = "x, table, nomatch = NA_integer_, count = FALSE, overid = 1",
     .ignores_units = true,
     .help = "The position of each value or row's first match in a table.",
     .example = "fmatch(wlddev$iso3c, GGDC10S$Country)",
     .run = run_match,
     .variant = MATCH_POSITION,
     .mode = DY_CALL_BY_ROW,
     .searched = "table",
     .standalone = true},
    {.name = "%in%",
     .parameters = "x, table",
     .ignores_units = true,
     .help = "TRUE where a value is among those on the right.",
     .example = "wlddev$iso3c %in% c(\"KEN\", \"UGA\")",
     .run = run_match,
     .variant = MATCH_FOUND,
     .mode = DY_CALL_BY_ROW,
     .searched = "table"},
    {.name = "%!in%",
     .aliases = "%notin%",
     .parameters = "x, table",
     .ignores_units = true,
     .help = "TRUE where a value is not among those on the right; also `%notin%`.",
     .example = "wlddev$iso3c %!in% GGDC10S$Country",
     .run = run_match,
     .variant = MATCH_NOT_FOUND,
     .mode = DY_CALL_BY_ROW,
     .searched = "table"},
    {0},
};
