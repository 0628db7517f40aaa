/* The function table is sound, docs/functions.md says what it says, and every example runs: also
 * with each of its allocations failing, and cancelled at each point. With DESCRY_UPDATE_DOCS set,
 * the page is rewritten. */
#include "core/lang/eval/function.h"
#include "core/report/print.h"
#include "tests/support/files.h"

#include <limits.h>
#include <unistd.h>

#define PAGE "docs/functions.md"

static const char heading[] =
    "# Functions\n\n"
    "Every function of [the language](language.md), with its parameters and defaults. A default "
    "of\n"
    "`option` is the [setting](language.md#settings) of that name, and `c(...)` lists choices, of\n"
    "which the first is the default. The examples run with the files of `sample-data/` open.\n";

typedef void (*function_visitor)(dy_context *cx, const dy_function *function, void *job);

static void visit_functions(dy_context *cx, function_visitor visit, void *job) {
    size_t count;
    const dy_topic *topics = dy_topics(&count);
    for (size_t i = 0; i < count; i++)
        for (const dy_function *function = topics[i].functions; function->name; function++) {
            dy_scope scope = dy_scope_open(cx);
            visit(cx, function, job);
            dy_scope_close(cx, scope);
        }
}

static void check_entry(dy_context *cx, const dy_function *function, void *job) {
    (void)job;
    if (dy_function_find(function->name) != function)
        fail_msg("the name %s is taken twice", function->name);
    char *rest, *aliases = dy_format(cx, "%s", function->aliases ? function->aliases : "");
    for (char *alias = strtok_r(aliases, " ", &rest); alias; alias = strtok_r(NULL, " ", &rest))
        if (dy_function_find(alias) != function)
            fail_msg("the alias %s of %s is taken twice", alias, function->name);
    const char *lists[] = {function->parameters, function->table_parameters,
                           function->grouped_parameters, function->indexed_parameters,
                           function->series_parameters};
    for (size_t i = 0; i < DY_COUNT(lists); i++)
        assert_ok(cx, !lists[i] || dy_parse(cx, dy_format(cx, "f(%s)", lists[i])));
    if (function->mode == DY_CALL_WITH_GROUPS && dy_function_takes(function, "g") &&
        !function->groups)
        fail_msg("%s takes `g`, so its entry needs .groups = \"g\"", function->name);
    if (!function->parameters || !function->help || !function->example || !function->run)
        fail_msg("%s lacks parameters, help, an example or its code", function->name);
}

static void names_are_distinct_and_entries_whole(void **state) {
    visit_functions(*state, check_entry, NULL);
}

static void describe(dy_context *cx, const dy_function *function, dy_buffer *page) {
    const struct {
        const char *parameters, *note;
    } forms[] = {{function->parameters, ""},
                 {function->table_parameters, "  # a table"},
                 {function->grouped_parameters, "  # a grouped table"},
                 {function->indexed_parameters, "  # an indexed table"},
                 {function->series_parameters, "  # a column of an indexed table"}};
    if (!strchr("abcdefghijklmnopqrstuvwxyz", function->name[0] | 0x20)) {
        dy_buffer_printf(cx, page, "\n**`%s`**: %s `%s`\n", function->name, function->help,
                         function->example);
        return;
    }
    dy_buffer_printf(cx, page, "\n**%s**%s%s%s: %s\n\n", function->name,
                     function->aliases ? " (also " : "", function->aliases ? function->aliases : "",
                     function->aliases ? ")" : "", function->help);
    for (size_t i = 0; i < DY_COUNT(forms); i++)
        if (forms[i].parameters)
            dy_buffer_printf(cx, page, "    %s(%s)%s\n", function->name, forms[i].parameters,
                             forms[i].note);
    dy_buffer_printf(cx, page, "    > %s\n", function->example);
    if (function->inert)
        dy_buffer_printf(cx, page, "\nAccepted without effect: `%s`.\n", function->inert);
    if (function->ignores_groups)
        dy_buffer_printf(cx, page, "\nIt can look across a table's groups.\n");
    if (function->ignores_units)
        dy_buffer_printf(cx, page, "\nIt can look across a panel's units.\n");
}

static void reference_is_in_step(void **state) {
    dy_context *cx = *state;
    dy_buffer *page = dy_buffer_new(cx);
    assert_ok(cx, page && dy_buffer_printf(cx, page, "%s", heading));
    size_t count;
    const dy_topic *topics = dy_topics(&count);
    for (size_t i = 0; i < count; i++) {
        dy_buffer_printf(cx, page, "\n## %s\n", topics[i].title);
        for (const dy_function *function = topics[i].functions; function->name; function++)
            describe(cx, function, page);
    }
    assert_page(cx, PAGE, page);
}

typedef struct {
    dy_workspace *whole, *small;
    char home[PATH_MAX];
    size_t tables_laid_out;
} samples;

/* Examples may write files, so they run in a folder of their own. */
static samples open_samples(dy_context *cx) {
    samples all = {.whole = dy_workspace_new(cx)};
    assert_non_null(getcwd(all.home, sizeof all.home));
    assert_int_equal(chdir(scratch_path(cx, ".")), 0);
    assert_int_equal(symlink(dy_format(cx, "%s/sample-data", all.home), "sample-data"), 0);
    run_code(
        cx, all.whole,
        "wlddev <- read('sample-data/wlddev.csv'); GGDC10S <- read('sample-data/GGDC10S.csv')\n"
        "households <- read('sample-data/households.csv'); persons <- "
        "read('sample-data/persons.csv')");
    all.small = dy_workspace_copy(cx, all.whole);
    run_code(cx, all.small,
             "wlddev <- fdroplevels(fsubset(wlddev, iso3c %in% c('KEN', 'DEU') & year >= 2014))\n"
             "GGDC10S <- fsubset(GGDC10S, Country %in% c('KEN', 'ARG') & Year %in% 2000:2002)");
    return all;
}

static void close_samples(const samples *all) {
    assert_int_equal(unlink("sample-data"), 0);
    assert_int_equal(chdir(all->home), 0);
}

/* Runs the code, or if there is a value lays that out. */
typedef struct {
    const dy_workspace *workspace;
    const char *code;
    const dy_value *value;
} attempt;

static bool print_value(dy_context *cx, const dy_value *value) {
    dy_buffer *text = dy_buffer_new(cx);
    return text && dy_print(cx, value, &(dy_print_options){.width = 80, .digits = 2}, text);
}

static const dy_value *run_on_copy(dy_context *cx, const dy_workspace *workspace,
                                   const char *code) {
    dy_workspace *copy = dy_workspace_copy(cx, workspace);
    return copy ? dy_run(cx, copy, code) : NULL;
}

/* In a context of its own, so that a leak shows. */
static dy_status try_once(attempt work, dy_monitor *monitor) {
    dy_context cx = {.threads = 1, .monitor = monitor};
    bool ok = work.value ? print_value(&cx, work.value)
                         : run_on_copy(&cx, work.workspace, work.code) != NULL;
    if (!ok && !dy_failed(&cx))
        fail_msg("%s failed without a message", work.code);
    dy_context_close(&cx);
    return cx.error.status;
}

static void run_example(dy_context *cx, const dy_function *function, void *job) {
    const dy_value *value = run_on_copy(cx, ((samples *)job)->whole, function->example);
    if (!value || !print_value(cx, value))
        fail_msg("%s: %s", function->example, cx->error.message);
}

static void every_example_runs(void **state) {
    samples all = open_samples(*state);
    visit_functions(*state, run_example, &all);
    close_samples(&all);
}

static void break_at_every_point(attempt work) {
    dy_monitor whole = {.allocations_until_fault = LONG_MAX, .checks_until_cancel = LONG_MAX};
    try_once(work, &whole);
    for (long at = 1; at <= LONG_MAX - whole.allocations_until_fault; at++)
        if (try_once(work, &(dy_monitor){.allocations_until_fault = at}) != DY_NO_MEMORY)
            fail_msg("%s hides the failure of allocation %ld", work.code, at);
    for (long at = 1; at <= LONG_MAX - whole.checks_until_cancel; at++)
        if (try_once(work, &(dy_monitor){.checks_until_cancel = at}) != DY_CANCELLED)
            fail_msg("%s ignores a cancel at check %ld", work.code, at);
}

static void break_example(dy_context *cx, const dy_function *function, void *job) {
    samples *all = job;
    attempt work = {.workspace = all->small, .code = function->example};
    break_at_every_point(work);
    work.value = run_on_copy(cx, all->small, work.code);
    if (!work.value)
        fail_msg("%s: %s", work.code, cx->error.message);
    /* Most examples give a plain table, whose layout is always the same code, and long. */
    else if (work.value->kind != DY_VALUE_TABLE || dy_is_result(work.value) ||
             all->tables_laid_out++ % 20 == 0)
        break_at_every_point(work);
}

static void every_example_survives_faults(void **state) {
    samples all = open_samples(*state);
    visit_functions(*state, break_example, &all);
    close_samples(&all);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(names_are_distinct_and_entries_whole),
        context_test(reference_is_in_step),
        context_test(every_example_runs),
        context_test(every_example_survives_faults),
    };
    return cmocka_run_group_tests(tests, open_scratch_folder, remove_scratch_folder);
}
