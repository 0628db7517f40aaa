/* Searching a table, against a walk over its cells. */
#include "core/table/search.h"

#include "tests/support/support.h"

static bool finds(dy_context *cx, const char *wanted, const char *text) {
    dy_pattern *pattern = dy_search_pattern(cx, wanted);
    assert_ok(cx, pattern);
    return dy_pattern_find(cx, pattern, dy_text_of(text), 0);
}

static void text_is_plain_unless_it_looks_like_a_pattern(void **state) {
    dy_context *cx = *state;
    assert_true(finds(cx, "1.5", "21.55"));
    assert_false(finds(cx, "1.5", "125"));
    assert_false(finds(cx, "65+", "65"));
    assert_true(finds(cx, "$50,000", "over $50,000"));
    assert_true(finds(cx, "[other", "[other]"));
    assert_true(finds(cx, "^a.*n$", "Afghanistan"));
    assert_false(finds(cx, "^a.*n$", "Japan"));
    assert_true(finds(cx, "chad|mali", "Mali"));
}

static void a_capital_makes_case_count(void **state) {
    dy_context *cx = *state;
    assert_true(finds(cx, "école", "ÉCOLE"));
    assert_false(finds(cx, "École", "école"));
    assert_true(finds(cx, "a\\S", "AB"));
}

static dy_search_result walk(dy_context *cx, const dy_table *table, const dy_search *search) {
    dy_pattern *pattern = dy_search_pattern(cx, search->wanted);
    size_t width = search->columns->count, cells = table->rows * width;
    size_t start = search->row * width + search->place;
    for (size_t step = search->inclusive ? 0 : 1; step <= cells; step++) {
        size_t at = (search->backwards ? start + cells - step : start + step) % cells;
        const dy_column *column = table->columns[search->columns->positions[at % width]];
        if (dy_cell_matches(cx, pattern, column, at / width))
            return (dy_search_result){true,
                                      search->backwards ? step > start : start + step >= cells,
                                      at / width, at % width};
    }
    return (dy_search_result){0};
}

static void the_next_match_is_that_of_a_walk(void **state) {
    static const dy_type types[] = {DY_TEXT, DY_INTEGER, DY_DOUBLE, DY_LOGICAL, DY_FACTOR, DY_DATE};
    static const char *const wanted[] = {"1", "-3", "234", "^12$", "tru", "a", "nowhere", "-07-1"};
    static const size_t sizes[] = {1, 2, 7, 40, 2 * DY_BLOCK + 1};
    dy_context *cx = *state;
    uint64_t seed = 1;
    size_t found = 0;
    for (size_t round = 0; round < 400; round++) {
        dy_scope scope = dy_scope_open(cx);
        dy_table *table = dy_table_new(cx, sizes[round % DY_COUNT(sizes)]);
        dy_selection *columns = dy_selection_new(cx, 4);
        for (size_t count = 1 + random_below(&seed, 4); columns->count < count; columns->count++) {
            column_recipe recipe = {.type = types[random_below(&seed, DY_COUNT(types))],
                                    .length = table->rows,
                                    .missing = 0.2};
            assert_ok(cx, dy_table_add_unique(cx, table, "x", random_column(cx, &seed, recipe)));
            columns->positions[columns->count] = count - 1 - columns->count;
        }
        dy_search search = {.wanted = wanted[random_below(&seed, DY_COUNT(wanted))],
                            .columns = columns};
        search.row = random_below(&seed, table->rows);
        search.place = random_below(&seed, columns->count);
        search.backwards = random_below(&seed, 2);
        search.inclusive = random_below(&seed, 2);
        dy_search_result expected = walk(cx, table, &search), actual;
        assert_ok(cx, dy_search_table(cx, table, &search, &actual));
        assert_int_equal(expected.found, actual.found);
        assert_int_equal(expected.row, actual.row);
        assert_int_equal(expected.place, actual.place);
        assert_int_equal(expected.wrapped, actual.wrapped);
        found += actual.found;
        dy_scope_close(cx, scope);
    }
    assert_in_range(found, 50, 350);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(text_is_plain_unless_it_looks_like_a_pattern),
        context_test(a_capital_makes_case_count),
        context_test(the_next_match_is_that_of_a_walk),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
