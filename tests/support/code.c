#include "tests/support/support.h"

const dy_value *run_code(dy_context *cx, dy_workspace *workspace, const char *code) {
    const dy_value *value = dy_run(cx, workspace, code);
    if (!value)
        print_error("in %s\n", code);
    assert_ok(cx, value);
    return value;
}

void assert_each_allocation_may_fail(dy_context *cx, dy_workspace *workspace, const char *code) {
    const dy_table *expected = run_code(cx, workspace, code)->table;
    dy_monitor monitor = {0};
    cx->monitor = &monitor;
    for (long fault = 1; monitor.allocations_until_fault <= 0; fault++) {
        dy_scope scope = dy_scope_open(cx);
        monitor.allocations_until_fault = fault;
        const dy_value *value = dy_run(cx, workspace, code);
        if (value)
            assert_same_table(expected, value->table);
        else
            assert_error(cx, "out of memory");
        dy_scope_close(cx, scope);
    }
    cx->monitor = NULL;
}
