#include "core/summary/estimate/estimate.h"

#include "core/summary/test/test.h"
#include "core/survey/significance.h"

static bool test_groups(dy_context *cx, const dy_estimate_request *request, dy_test *test) {
    const dy_column *variable = request->variables->columns[0];
    dy_table *pair = dy_table_copy(cx, request->variables);
    const dy_domains *all = dy_domains_new(cx, request->design, NULL, request->rule);
    if (!pair || !all ||
        !dy_table_add_unique(cx, pair, dy_joint_name(cx, request->groups->keys),
                             request->groups->ids))
        return false;
    bool shares = request->kind == DY_ESTIMATE_PROPORTION || !dy_type_is_numeric(variable->type);
    return shares ? dy_survey_independence(cx, all, pair, DY_RAO_SCOTT_F, test)
                  : dy_survey_means_test(cx, all, pair, test);
}

const char *dy_difference_remark(dy_context *cx, const dy_estimate_request *request) {
    dy_test test;
    if (test_groups(cx, request, &test)) {
        const char *figures = dy_test_text(cx, &test);
        return figures ? dy_format(cx, "%s: %s", test.method, figures) : NULL;
    }
    if (cx->error.status != DY_INVALID)
        return NULL;
    dy_error reason = cx->error;
    dy_clear_error(cx);
    return dy_format(cx, "No test of difference: %s", reason.message);
}
