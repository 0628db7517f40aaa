/* The walk over a syntax tree tells apart the ways in which code uses a name. */
#include "core/lang/syntax/walk.h"
#include "tests/support/support.h"

typedef struct {
    dy_context *cx;
    dy_buffer *seen;
} listing;

static dy_walk_step list_name(const dy_visit *at, void *job) {
    static const char *const uses[] = {[DY_NAME_FREE] = "free",
                                       [DY_NAME_OWNER] = "owner",
                                       [DY_NAME_MEMBER] = "member",
                                       [DY_NAME_BOUND] = "bound"};
    const listing *list = job;
    if (dy_use_of_name(at) != DY_NO_NAME)
        dy_buffer_printf(list->cx, list->seen, "%s:%s ", at->node->name, uses[dy_use_of_name(at)]);
    if (dy_node_is_call(at->node, "stop"))
        return DY_WALK_STOP;
    return dy_node_is_call(at->node, "skip") ? DY_WALK_PAST : DY_WALK_INTO;
}

static void names_are_known_by_their_use(void **state) {
    listing list = {*state, dy_buffer_new(*state)};
    const dy_node *code = dy_parse(list.cx, "a <- a + b$c; f(a$a, skip(d), e); stop(g); h");
    assert_ok(list.cx, code && list.seen);
    assert_true(dy_walk(code, list_name, &list));
    assert_string_equal(dy_buffer_text(list.seen),
                        "a:free b:owner c:member a:bound a:member e:free ");
}

int main(void) {
    const struct CMUnitTest tests[] = {context_test(names_are_known_by_their_use)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
