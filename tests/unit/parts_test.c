/* On a grouped or indexed table, every function gives what it gives on the parts, unless its entry
 * says `ignores_groups` or `ignores_units`. A new function joins by being in the function table: it
 * is tried with each list of arguments below, and compared wherever it takes them. */
#include "core/table/result.h"
#include "tests/support/calls.h"
#include "tests/support/support.h"

#include <math.h>

enum { PARTS = 3, ROWS_A_PART = 4 };

/* `mixed` has the units interleaved and their years out of order. The parts are in order of time.
 */
static const char tables[] =
    "d <- data.frame(id = rep(c('a', 'b', 'c'), each = 4), year = rep(2001:2004, 3),"
    "  x = c(4, 1, NA, 2.5, NA, 7, 7, 3, 0.5, 9, 4, NA), y = c(2, 8, 3, 1, 5, 4, 9, 6, 7, 2, 1, 3),"
    "  n = c(2L, 1L, 1L, 3L, 3L, 4L, 2L, 2L, 1L, 4L, 4L, 5L), l = rep(c(TRUE, FALSE, TRUE), 4),"
    "  s = rep(c('ab', 'b', 'ca', 'b', 'a', 'd'), 2), day = as.Date('2020-01-30') + 17 * 1:12)\n"
    "d <- fmutate(d, f = qF(s)); mixed <- fsubset(d, c(7, 2, 12, 4, 5, 9, 1, 11, 8, 3, 10, 6))\n"
    "interleaved <- roworder(d, year)\n"
    "part0 <- fsubset(d, id == 'a'); part1 <- fsubset(d, id == 'b'); part2 <- fsubset(d, id == "
    "'c')";

static const char *const column_arguments[] = {"x",
                                               "y",
                                               "n",
                                               "s",
                                               "f",
                                               "l",
                                               "day",
                                               "x, y",
                                               "n, y",
                                               "s, s",
                                               "x, 2",
                                               "n, 1:2",
                                               "s, 'a'",
                                               "'a', s",
                                               "x, l",
                                               "l, x, y",
                                               "x, l, 0",
                                               "s, 1, 1",
                                               "'a', 'z', s",
                                               "y, c(0, 4, 9)",
                                               "cbind(x, y)",
                                               "x, w = y",
                                               "x, TRA = '-'",
                                               "y, fill = fmax(y)"};
static const char *const table_arguments[] = {
    "", ", n = 2", ", y", ", y > fmean(y)", ", z = fwithin(y)", ", fwithin", ", y, fwithin"};

typedef struct {
    dy_context *cx;
    dy_workspace *workspace;
    const dy_function *function;
    size_t compared, failures;
} comparison;

/* NULL for an error, which is no quiet wrong answer, and for random draws, which never repeat. */
static const dy_value *attempt(const comparison *job, const char *code) {
    const dy_node *program = dy_parse(job->cx, code);
    assert_ok(job->cx, program);
    uint64_t draws = job->workspace->random.changes;
    const dy_value *value = is_harmless(program) ? dy_run(job->cx, job->workspace, code) : NULL;
    dy_clear_error(job->cx);
    return job->workspace->random.changes == draws ? value : NULL;
}

static bool same_cell(const dy_column *a, size_t row_a, const dy_column *b, size_t row_b) {
    if (dy_is_missing(a, row_a) || dy_is_missing(b, row_b))
        return dy_is_missing(a, row_a) == dy_is_missing(b, row_b);
    char buffer_a[DY_NUMBER_SIZE], buffer_b[DY_NUMBER_SIZE];
    return dy_text_equal(dy_get_text(a, row_a, buffer_a), dy_get_text(b, row_b, buffer_b)) ||
           (!a->pool && !b->pool && fabs(dy_get_double(a, row_a) - dy_get_double(b, row_b)) < 1e-9);
}

static bool equals_parts(const dy_column *whole, const dy_column *const *parts) {
    size_t row = 0;
    for (size_t part = 0; part < PARTS; part++)
        for (size_t i = 0; i < parts[part]->length; i++, row++)
            if (row == whole->length || !same_cell(whole, row, parts[part], i))
                return false;
    return row == whole->length;
}

/* The column itself for a NULL name, and else that of a table; NULL if there is none. */
static const dy_column *column_in(const dy_value *value, const char *name) {
    if (!value || !name)
        return value ? value->column : NULL;
    return value->table ? dy_table_column(value->table, name) : NULL;
}

typedef struct {
    const char *whole;
    const char *before_part, *after_part; /* the code around each part's name */
    bool by_row;                          /* only results with a value for each row are compared */
    const char *advice;
    bool of_tables; /* only tables are compared: nrow() and its kin describe the whole */
} trial;

/* False if the two differ. */
static bool compare(comparison *job, trial each) {
    const dy_value *parts[PARTS];
    for (size_t i = 0; i < PARTS; i++) {
        parts[i] =
            attempt(job, dy_format(job->cx, "%spart%zu%s", each.before_part, i, each.after_part));
        /* A summary orders its rows in its own way, and has tests of its own. */
        if (!parts[i] || dy_is_result(parts[i]) || (each.of_tables && !parts[i]->table))
            return true;
    }
    const dy_value *whole = attempt(job, each.whole);
    const dy_table *first = parts[0]->table;
    for (size_t k = 0; k < (first ? first->count : 1); k++) {
        const char *name = first ? dy_table_name(first, k) : NULL;
        const dy_column *columns[PARTS], *all = column_in(whole, name);
        bool fits = all != NULL;
        for (size_t i = 0; i < PARTS; i++) {
            columns[i] = column_in(parts[i], name);
            fits = fits && columns[i] && (!each.by_row || columns[i]->length == ROWS_A_PART);
        }
        job->compared += fits;
        if (fits && !equals_parts(all, columns)) {
            print_error("%s differs from the same on each part. Mend %s()%s.\n", each.whole,
                        job->function->name, each.advice);
            job->failures++;
            return false;
        }
    }
    return true;
}

static const char units_advice[] = ", as dy_arg_course helps to; or if it is meant to look across "
                                   "units, set .ignores_units in its entry";

static bool compare_in_verbs(comparison *job, const char *arguments) {
    dy_context *cx = job->cx;
    const dy_function *function = job->function;
    if (function->mode == DY_CALL_ONCE && !function->mode_of)
        return true;
    /* Inside a grouped verb a second argument is not the groups, as it is outside. */
    if (function->groups && strchr(arguments, ',') && !strchr(arguments, '='))
        return true;
    const char *call = dy_format(cx, "`%s`(%s)", function->name, arguments);
    trial grouped = {dy_format(cx, "fsummarise(fgroup_by(interleaved, id), z = %s)$z", call),
                     "with(", dy_format(cx, ", %s)", call),
                     .advice = ", or the .mode of its entry"};
    trial indexed = {
        dy_format(cx, "roworder(fmutate(findex_by(mixed, id, year), z = %s), id, year)$z", call),
        grouped.before_part, grouped.after_part, true, .advice = units_advice};
    /* A statistic among the arguments is that of the whole panel. */
    return compare(job, grouped) &&
           (function->ignores_units || strstr(arguments, "fmax") || compare(job, indexed));
}

static bool compare_on_tables(comparison *job, const char *arguments) {
    dy_context *cx = job->cx;
    const dy_function *function = job->function;
    /* For these a second argument is the weights or the order, which are computed without groups.
     */
    if (function->mode == DY_CALL_WITH_GROUPS && strstr(arguments, "fmean"))
        return true;
    const char *opening = dy_format(cx, "`%s`(", function->name);
    const char *grouping = dy_format(cx, " |> fselect(id, x, y) |> fgroup_by(id)%s)", arguments);
    const char *indexing =
        dy_format(cx, " |> fselect(id, year, x, y) |> findex_by(id, year)%s)", arguments);
    trial grouped = {
        dy_format(cx, "%sd%s", opening, grouping), opening, grouping, .of_tables = true,
        .advice = "; or if it is meant to look across groups, set .ignores_groups in its entry"};
    trial indexed = {
        dy_format(cx, "%sd%s", opening, indexing), opening, indexing, true, units_advice, true};
    /* As above, a statistic among the arguments is that of the whole panel. */
    return (function->ignores_groups || compare(job, grouped)) &&
           (function->ignores_units || strstr(arguments, "fmean") || compare(job, indexed));
}

static void every_function_equals_itself_on_the_parts(void **state) {
    dy_context *cx = *state;
    comparison job = {.cx = cx, .workspace = dy_workspace_new(cx)};
    run_code(cx, job.workspace, tables);
    cx->notify = NULL;
    size_t count;
    const dy_topic *topics = dy_topics(&count);
    for (size_t topic = 0; topic < count; topic++)
        for (job.function = topics[topic].functions; job.function->name; job.function++) {
            dy_scope scope = dy_scope_open(cx);
            for (size_t i = 0;
                 i < DY_COUNT(column_arguments) && compare_in_verbs(&job, column_arguments[i]);)
                i++;
            for (size_t i = 0;
                 i < DY_COUNT(table_arguments) && compare_on_tables(&job, table_arguments[i]);)
                i++;
            dy_scope_close(cx, scope);
        }
    assert_int_equal(job.failures, 0);
    /* Errors alone would test nothing. */
    assert_in_range(job.compared, 2000, SIZE_MAX);
}

int main(void) {
    const struct CMUnitTest tests[] = {context_test(every_function_equals_itself_on_the_parts)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
