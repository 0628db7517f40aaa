#include "tests/support/support.h"

const dy_value *run_code(dy_context *cx, dy_workspace *workspace, const char *code) {
    const dy_value *value = dy_run(cx, workspace, code);
    if (!value)
        print_error("in %s\n", code);
    assert_ok(cx, value);
    return value;
}
