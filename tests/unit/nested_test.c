/* Splitting against its reverse, and the panel and list functions when allocations fail. */
#include "core/group/order.h"
#include "core/reshape/nested/split.h"
#include "core/reshape/nested/unlist.h"
#include "tests/support/support.h"

static void unlisting_a_split_sorts_the_rows(void **state) {
    static const dy_type types[] = {DY_TEXT, DY_INTEGER, DY_FACTOR};
    dy_context *cx = *state;
    uint64_t seed = 3;
    for (size_t depth = 1; depth <= DY_COUNT(types); depth++) {
        size_t rows = 900 * depth;
        dy_table *keys = dy_table_new(cx, rows), *data = dy_table_new(cx, rows);
        dy_sort_key order[DY_COUNT(types)] = {0};
        for (size_t i = 0; i < depth; i++) {
            column_recipe recipe = {.type = types[i], .length = rows, .missing = 0.1};
            assert_ok(cx, dy_table_add_unique(cx, data, "x", random_column(cx, &seed, recipe)));
            recipe.distinct = 7;
            order[i].column = random_column(cx, &seed, recipe);
            assert_ok(cx, dy_table_add_unique(cx, keys, "key", order[i].column));
        }
        const dy_value *parts =
            dy_split(cx, dy_value_of_table(cx, data), keys, (dy_split_options){0});
        assert_ok(cx, parts);
        assert_int_equal(depth, parts->depth);
        const dy_table *bound = dy_unlist(cx, parts, &(dy_unlist_options){0});
        assert_ok(cx, bound);
        assert_same_table(dy_table_take(cx, data, dy_order(cx, order, depth), rows), bound);
    }
}

static void every_failed_allocation_is_an_error(void **state) {
    static const char *const lines[] = {
        "G(findex_by(d, id, day), -1:1, 1:2, fill = 0)",
        "L(d, 1, ~ id, ~ x, fill = 0)",
        "fcumsum(d$x, d$id, d$day)",
        "psmat(d, x + y ~ id, ~ day, fill = 0)",
        "psmat(d$x, 2)",
        "psdescr(d, ~ id, ~ day)",
        "timeid(d$day, TRUE)",
        "varying(findex_by(d, id, day), any_group = FALSE)",
        "psacf(d, x + y ~ id, ~ day)",
        "pspacf(d$x, d$id, d$day)",
        "unlist2d(t_list(rsplit(d, ~ id + day)), row.names = TRUE, id.factor = TRUE)",
        "get_elem(rapply2d(rsplit(d, ~ id), head), '^x', DF.as.list = TRUE, regex = TRUE)",
        "t_list(list_elem(list(a = d, b = d)))",
    };
    dy_context *cx = *state;
    dy_workspace *workspace = dy_workspace_new(cx);
    run_code(cx, workspace,
             "d <- as.data.frame(list(id = c('a', 'b', 'a', 'b'), x = c(1, 2, 3, 1e9), y = 1:4, "
             "day = as.Date(c('2020-01-01', '2020-01-01', '2020-02-01', '2020-04-01'))))");
    dy_monitor monitor = {0};
    cx->monitor = &monitor;
    for (size_t i = 0; i < DY_COUNT(lines); i++)
        for (long fault = 1, done = 0; !done; fault++) {
            dy_scope scope = dy_scope_open(cx);
            monitor.allocations_until_fault = fault;
            const dy_value *value = dy_run(cx, workspace, lines[i]);
            done = monitor.allocations_until_fault > 0;
            if (cx->error.status != (done ? DY_OK : DY_NO_MEMORY) || (value != NULL) != done)
                fail_msg("%s, at allocation %ld: %s", lines[i], fault, cx->error.message);
            dy_clear_error(cx);
            dy_scope_close(cx, scope);
        }
    cx->monitor = NULL;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(unlisting_a_split_sorts_the_rows),
        context_test(every_failed_allocation_is_an_error),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
