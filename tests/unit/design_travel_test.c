/* Every function's example runs on tables that have a design. A table that comes back with some of
 * their rows has a design that fits those rows, or has none and there was a warning. */
#include "core/group/design.h"
#include "core/lang/eval/function.h"
#include "tests/support/files.h"

/* The first rows of a sample file. `trace` is each row's place in the sample, and a fraction that
 * few statistics of it would have. */
static void open_designed(dy_context *cx, dy_workspace *workspace, const char *name) {
    run_code(
        cx, workspace,
        dy_format(cx,
                  "t <- read(\"sample-data/%s.csv\", nrows = 400)\n"
                  "%s <- svydesign(weights = ~trace, data = fmutate(t, trace = 0:399 + 1 / 1024))",
                  name, name));
}

static bool holds_rows(const dy_table *table) {
    const dy_column *trace = dy_table_column(table, "trace");
    for (size_t row = 0; trace && row < table->rows; row++) {
        double place = dy_get_double(trace, row) - 1.0 / 1024;
        if (!dy_is_missing(trace, row) && place != (double)(int64_t)place)
            return false;
    }
    return trace && dy_type_is_numeric(trace->type) && table->rows > 0;
}

/* What is wrong with the tables in a value; NULL if nothing is. */
static const char *fault_in(const dy_value *value, bool warned) {
    for (size_t i = 0; i < value->count; i++)
        if (fault_in(value->items[i], warned))
            return fault_in(value->items[i], warned);
    const dy_table *table = value->table;
    const dy_design *design = table ? table->roles.design : NULL;
    if (design && design->rows != table->rows)
        return "has the design of other rows";
    if (!table || !holds_rows(table))
        return NULL;
    if (!design)
        return warned ? NULL : "loses the design without a word";
    for (size_t row = 0; row < table->rows; row++)
        if ((size_t)dy_get_double(dy_table_column(table, "trace"), row) !=
            dy_design_place(design, row))
            return "has a design whose rows are out of step";
    return NULL;
}

/* The rows that these give are groups, even where a statistic is one row's value; or they are asked
 * for a plain table; or they change `trace` itself. */
static const char exempt[] = "collap collapg collapv fmean fsummarise ffirst flast fcount fcountv "
                             "GRP undesign as.matrix flag na_insert";

static void note_design(void *listener, dy_notice kind, const char *text) {
    *(bool *)listener = *(bool *)listener || (kind == DY_WARNING && strstr(text, "survey design"));
}

static void check_line(dy_context *cx, const dy_workspace *tables, const char *line,
                       dy_buffer *faults) {
    bool warned = false;
    dy_context own = {.notify = note_design, .listener = &warned};
    const dy_value *value = dy_run(&own, dy_workspace_copy(&own, tables), line);
    const char *fault = value ? fault_in(value, warned) : NULL;
    if (fault)
        dy_buffer_printf(cx, faults, "%s\n    %s\n", line, fault);
    dy_context_close(&own);
}

static void no_function_loses_a_design_silently(void **state) {
    static const char *const more[] = {
        "ss(wlddev, c(1, 1, 2))",
        "ss(wlddev, c(3, 1, 2))",
        "rowbind(wlddev, wlddev)",
        "rsplit(wlddev, ~iso3c)",
        "join(wlddev, data.frame(year = c(1960, 1960), k = 1:2), on = \"year\", multiple = TRUE)",
        "join(wlddev, data.frame(year = 1960, k = 1), on = \"year\", how = \"inner\", sort = TRUE)",
        "join(wlddev, data.frame(year = 1900, k = 1), on = \"year\", how = \"full\")",
        "join(data.frame(year = 1960, k = 1), wlddev, on = \"year\")",
        "pivot(wlddev, ids = \"trace\", values = c(\"POP\", \"ODA\"))",
        "wlddev |> fgroup_by(iso3c) |> fsubset(year > fmean(year)) |> fmutate(m = fmean(POP))",
        "wlddev |> findex_by(iso3c, year) |> roworder(-year) |> fmutate(l = flag(POP))",
    };
    dy_context *cx = *state;
    dy_workspace *tables = dy_workspace_new(cx);
    dy_buffer *faults = dy_buffer_new(cx);
    open_designed(cx, tables, "wlddev");
    open_designed(cx, tables, "GGDC10S");
    size_t count;
    const dy_topic *topics = dy_topics(&count);
    for (size_t i = 0; i < count; i++)
        for (const dy_function *function = topics[i].functions; function->name; function++) {
            if (function->silent || dy_has_word(exempt, function->name))
                continue;
            check_line(cx, tables, function->example, faults);
            check_line(cx, tables, dy_format(cx, "`%s`(wlddev)", function->name), faults);
        }
    for (size_t i = 0; i < DY_COUNT(more); i++)
        check_line(cx, tables, more[i], faults);
    assert_string_equal("", dy_buffer_text(faults));
}

int main(void) {
    const struct CMUnitTest tests[] = {context_test(no_function_loses_a_design_silently)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
