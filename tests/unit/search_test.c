/* Searching a table, against a walk over its cells. */
#include "core/table/search.h"

#include "core/report/display.h"
#include "tests/support/support.h"

#include <math.h>

static bool finds(dy_context *cx, const char *wanted, const char *text) {
    dy_needle *needle = dy_needle_new(cx, wanted);
    assert_ok(cx, needle);
    return dy_needle_matches(cx, needle, dy_column_of_strings(cx, &text, 1), 0, 0);
}

static bool finds_number(dy_context *cx, const char *wanted, double value, int decimals) {
    return dy_needle_matches(cx, dy_needle_new(cx, wanted), dy_column_of_doubles(cx, &value, 1),
                             decimals, 0);
}

static void a_number_is_found_as_shown_and_as_stored(void **state) {
    dy_context *cx = *state;
    static const char *const found[] = {"5,210", "5,210.7",  "5210.68",    "5210.6",
                                        "210",   "5210.679", "^5210.6789$"};
    static const char *const missed[] = {"5,211", "52,10", "789", "5210.8", "-5"};
    for (size_t i = 0; i < DY_COUNT(found); i++)
        assert_true(finds_number(cx, found[i], 5210.6789, 1));
    for (size_t i = 0; i < DY_COUNT(missed); i++)
        assert_false(finds_number(cx, missed[i], 5210.6789, 1));
    assert_true(finds_number(cx, "2.5e-12", 2.5e-12, 2));
    assert_true(finds_number(cx, "0.30000000000000004", 0.1 + 0.2, 2));
    assert_false(finds_number(cx, "0", NAN, 2));

    uint64_t seed = 1;
    for (size_t round = 0; round < 300; round++) {
        double value = ((double)random_below(&seed, 2000000) - 1000000) / 1000;
        int decimals = (int)random_below(&seed, 4);
        char exact[DY_NUMBER_SIZE];
        dy_format_double(value, exact);
        assert_true(finds_number(cx, exact, value, decimals));
        assert_true(
            finds_number(cx, dy_fixed_cell(cx, value, decimals, true).text.data, value, decimals));
    }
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
    dy_needle *needle = dy_needle_new(cx, search->wanted);
    size_t width = search->columns->count, cells = table->rows * width;
    size_t start = search->row * width + search->place;
    for (size_t step = search->inclusive ? 0 : 1; step <= cells; step++) {
        size_t at = (search->backwards ? start + cells - step : start + step) % cells;
        const dy_column *column = table->columns[search->columns->positions[at % width]];
        if (dy_needle_matches(cx, needle, column, search->decimals[at % width], at / width))
            return (dy_search_result){true,
                                      search->backwards ? step > start : start + step >= cells,
                                      at / width, at % width};
    }
    return (dy_search_result){0};
}

static void the_next_match_is_that_of_a_walk(void **state) {
    static const dy_type types[] = {DY_TEXT, DY_INTEGER, DY_DOUBLE, DY_LOGICAL, DY_FACTOR, DY_DATE};
    static const char *const wanted[] = {"1", "-3", "234", "^12$", "tru", "a", "nowhere", "-07-1"};
    static const size_t sizes[] = {1, 2, 7, 40, 300};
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
                            .columns = columns,
                            .decimals = (int[]){0, 1, 2, 3}};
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

static void the_nearest_of_several_pieces_wins(void **state) {
    dy_context *cx = *state;
    dy_table *table = dy_table_new(cx, (size_t)4 * DY_PIECE);
    dy_column *column = dy_column_new(cx, DY_INTEGER, DY_INT16, table->rows);
    int16_t *values = memset(column->data, 0, table->rows * sizeof *values);
    values[2 * DY_PIECE - 1] = values[2 * DY_PIECE + 1] = -1234;
    assert_ok(cx, dy_table_add(cx, table, "x", column));
    dy_search search = {
        .wanted = "-1,234", .columns = dy_selection_others(cx, NULL, 1), .decimals = &(int){0}};
    dy_search_result result;
    cx->threads = 4;
    assert_ok(cx, dy_search_table(cx, table, &search, &result));
    assert_int_equal(2 * DY_PIECE - 1, result.row);
    search.backwards = true;
    assert_ok(cx, dy_search_table(cx, table, &search, &result));
    assert_int_equal(2 * DY_PIECE + 1, result.row);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(text_is_plain_unless_it_looks_like_a_pattern),
        context_test(a_capital_makes_case_count),
        context_test(a_number_is_found_as_shown_and_as_stored),
        context_test(the_nearest_of_several_pieces_wins),
        context_test(the_next_match_is_that_of_a_walk),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
