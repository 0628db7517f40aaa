#include "core/lang/complete.h"
#include "tests/support/support.h"

static dy_workspace *two_tables(dy_context *cx) {
    dy_workspace *workspace = dy_workspace_new(cx);
    const dy_column *column = dy_column_of_doubles(cx, (double[]){1}, 1);
    const char *const names[][3] = {{"income", "Incident", "in town"}, {"price", "place", "zone"}};
    const char *const tables[] = {"people", "shops"};
    for (size_t i = 0; i < DY_COUNT(tables); i++) {
        dy_table *table = dy_table_new(cx, 1);
        for (size_t j = 0; j < DY_COUNT(names[i]); j++)
            assert_ok(cx, dy_table_add(cx, table, names[i][j], column));
        assert_ok(cx, dy_workspace_set(cx, workspace, tables[i], dy_value_of_table(cx, table)));
    }
    return workspace;
}

static dy_completion complete(dy_context *cx, const char *code) {
    const dy_workspace *workspace = two_tables(cx);
    dy_completion completion;
    assert_ok(cx, dy_complete(cx, workspace, dy_workspace_get(workspace, "people")->table, code,
                              &completion));
    return completion;
}

static bool offers(dy_context *cx, const char *code, const char *candidate) {
    return dy_pool_find(complete(cx, code).candidates, dy_text_of(candidate)) >= 0;
}

static void columns_come_first_in_any_case(void **state) {
    dy_completion completion = complete(*state, "fmean(inc");
    assert_int_equal(completion.start, 6);
    assert_string_equal(dy_pool_text(completion.candidates, 0).data, "income");
    assert_string_equal(dy_pool_text(completion.candidates, 1).data, "Incident");
}

static void odd_names_come_quoted(void **state) {
    assert_true(offers(*state, "fmean(in", "`in town`"));
    assert_true(offers(*state, "fmean(`in t", "`in town`"));
    assert_true(offers(*state, "qsu(cols = \"in t", "\"in town\""));
}

static void named_tables_bring_their_columns(void **state) {
    assert_false(offers(*state, "qsu(pri", "price"));
    assert_true(offers(*state, "qsu(shops, ~ pri", "price"));
    assert_true(offers(*state, "qsu(sh", "shops"));
    assert_int_equal(complete(*state, "shops$").candidates->count, 3);
    assert_false(offers(*state, "shops$inc", "income"));
}

static void arguments_are_offered_where_one_starts(void **state) {
    assert_true(offers(*state, "qsu(people, hi", "higher = "));
    assert_false(offers(*state, "qsu(people, w = hi", "higher = "));
    assert_false(offers(*state, "join(people, shops, lef", "left = "));
}

static void a_pipe_is_followed_by_functions(void **state) {
    assert_true(offers(*state, "people |> fmea", "fmean("));
    assert_true(offers(*state, "people |> mea", "mean("));
    assert_true(offers(*state, "people %>% fmea", "fmean("));
    assert_false(offers(*state, "people %>% inc", "income"));
    assert_false(offers(*state, "people |> name", "names<-("));
    assert_false(offers(*state, "people |> inc", "income"));
}

static void the_signature_is_that_of_the_innermost_call(void **state) {
    assert_string_equal(complete(*state, "qsu(fmean((1 + ").function->name, "fmean");
    assert_string_equal(complete(*state, "qsu(fmean(income), ").function->name, "qsu");
    assert_null(complete(*state, "qsu(people) ").function);
    const dy_function *qsu = dy_function_find("qsu");
    assert_string_equal(complete(*state, "qsu(income, ").parameters, qsu->parameters);
    assert_string_equal(complete(*state, "qsu(people, ").parameters, qsu->table_parameters);
}

static void any_text_is_safe(void **state) {
    static const char alphabet[] = "()()`\"'$|>,= #\\\n\xc3\xa9qsuin.1";
    dy_context *cx = *state;
    uint64_t seed = 7;
    for (int round = 0; round < 500; round++) {
        char code[200] = "";
        size_t size = random_below(&seed, sizeof code);
        for (size_t i = 0; i < size; i++)
            code[i] = alphabet[round % 10 ? random_below(&seed, sizeof alphabet - 1) : 0];
        dy_scope scope = dy_scope_open(cx);
        assert_true(complete(cx, code).start <= size);
        dy_scope_close(cx, scope);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(columns_come_first_in_any_case),
        context_test(odd_names_come_quoted),
        context_test(named_tables_bring_their_columns),
        context_test(arguments_are_offered_where_one_starts),
        context_test(a_pipe_is_followed_by_functions),
        context_test(the_signature_is_that_of_the_innermost_call),
        context_test(any_text_is_safe),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
