/* What the cases cannot see of functions and loops: how often they run, and how they stop. */
#include "tests/support/support.h"

#include "core/lang/eval/workspace.h"

#include <limits.h>

/* How many allocations a line takes on 2,000 rows in so many groups. */
static long allocations(dy_context *cx, const char *code, int groups) {
    dy_workspace *workspace = dy_workspace_new(cx);
    run_code(cx, workspace,
             dy_format(cx, "t <- data.frame(x = 1:2000 / 7, w = 2, id = 1:2000 %%%% %d)", groups));
    run_code(cx, workspace, "g <- fgroup_by(t, id)");
    run_code(
        cx, workspace,
        "cv <- function(x, scale = 100) { m <- fmean(x); z <- x - m; return(scale * fsd(z) / m) }");
    dy_monitor monitor = {.allocations_until_fault = LONG_MAX};
    dy_context counting = {.monitor = &monitor};
    assert_ok(&counting, dy_run(&counting, workspace, code));
    dy_context_close(&counting);
    return LONG_MAX - monitor.allocations_until_fault;
}

static void statistics_run_once_for_all_groups(void **state) {
    static const char *const lines[] = {
        "fsummarise(g, across(c(x, w), \\(v) fmax(v) - fmin(v)))",
        "fmutate(g, across(x, \\(v) (v - fmean(v, w = w)) / fsd(v)))",
        "fsummarise(g, a = cv(x), b = cv(x * w, 1) + 1)",
        "fsummarise(g, across(x, \\(v, all = TRUE) if (all) cv(v) else 0))",
        "fmutate(g, z = { m <- fmedian(x); abs(x - m) })",
        "BY(t$x, t$id, cv, use.g.names = FALSE)",
        "collap(t, x ~ id, cv)"};
    for (size_t i = 0; i < DY_COUNT(lines); i++)
        if (allocations(*state, lines[i], 1000) > allocations(*state, lines[i], 10) + 100)
            fail_msg("%s runs for each group", lines[i]);
}

static const char program[] =
    "t <- data.frame(x = c(1, NA, 3), id = c('a', 'b', 'a')); out <- list()\n"
    "adder <- function(k, ...) function(v, n = length(v)) { for (i in 1:n) v[i] <- sum(v[i], ...) "
    "+ k; v }\n"
    "for (v in names(t)) { if (v == 'id') next; out$a[[v]] <- adder(1)(t[[v]]) }\n"
    "t[4, c('x', 'y')] <- list(1, 'z'); names(t)[3] <- 'z'; t$x %+=% 1; t[is.na(t)] <- 0\n"
    "t %>% fgroup_by(id) %>% { fsummarise(., across(x, \\(v) { m <- fmean(v); m + v[1] }), n = "
    "nrow(.)) }\n"
    "qtab(t$id, t$z)[1, ]";

/* The sanitizers see to it that nothing leaks on the way, and that no function holds itself. */
static void fail_each_in_turn(bool cancels) {
    for (long at = 1;; at++) {
        dy_monitor monitor = {.allocations_until_fault = cancels ? 0 : at,
                              .checks_until_cancel = cancels ? at : 0};
        dy_context cx = {.monitor = &monitor};
        dy_workspace *workspace = dy_workspace_new(&cx);
        bool finished = workspace && dy_run(&cx, workspace, program);
        if (!finished && cx.error.status != (cancels ? DY_CANCELLED : DY_NO_MEMORY))
            fail_msg("fault %ld: %s", at, cx.error.message);
        dy_context_close(&cx);
        if (finished)
            return;
    }
}

static void every_allocation_may_fail(void **state) {
    (void)state;
    fail_each_in_turn(false);
}

static void every_check_may_cancel(void **state) {
    (void)state;
    fail_each_in_turn(true);
}

static void a_loop_that_calls_nothing_can_be_cancelled(void **state) {
    (void)state;
    dy_monitor monitor = {.checks_until_cancel = 100};
    dy_context cx = {.monitor = &monitor};
    assert_null(dy_run(&cx, dy_workspace_new(&cx), "repeat next"));
    assert_int_equal(cx.error.status, DY_CANCELLED);
    dy_context_close(&cx);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(statistics_run_once_for_all_groups),
        cmocka_unit_test(every_allocation_may_fail),
        cmocka_unit_test(every_check_may_cancel),
        cmocka_unit_test(a_loop_that_calls_nothing_can_be_cancelled),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
