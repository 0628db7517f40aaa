/* Joins against a nested loop, and their previews against the result. */
#include "core/reshape/join/preview.h"
#include "core/table/convert.h"
#include "core/table/take.h"
#include "tests/support/support.h"

enum { MOST_KEYS = 3, MOST_ROWS = 40 };

static const size_t positions[] = {0, 1, 2};

static const dy_column *row_numbers(dy_context *cx, size_t rows) {
    int64_t *numbers = dy_alloc(cx, rows, sizeof *numbers);
    for (size_t row = 0; row < rows; row++)
        numbers[row] = (int64_t)row;
    return dy_column_of_integers(cx, DY_INTEGER, numbers, rows);
}

/* Keys of few values, whose types differ between the sides but can be compared. */
static const dy_table *random_side(dy_context *cx, uint64_t *seed, const dy_join *join,
                                   const char *name, size_t rows) {
    dy_table *table = dy_table_new(cx, rows);
    for (size_t k = 0; k < join->key_count; k++) {
        static const dy_type types[][2] = {
            {DY_INTEGER, DY_DOUBLE}, {DY_TEXT, DY_TEXT}, {DY_DOUBLE, DY_INTEGER}};
        size_t distinct = 2 + random_below(seed, join->key_count == 1 ? 30 : 4);
        int64_t *values = dy_alloc(cx, rows, sizeof *values);
        for (size_t row = 0; row < rows; row++) {
            size_t value = random_below(seed, distinct);
            values[row] = value ? (int64_t)value : DY_MISSING;
        }
        const dy_column *key =
            dy_column_cast(cx, dy_column_of_integers(cx, DY_INTEGER, values, rows),
                           types[k][random_below(seed, 2)]);
        assert_ok(cx, dy_table_add_unique(cx, table, "key", key));
    }
    assert_ok(cx, dy_table_add(cx, table, name, row_numbers(cx, rows)));
    return table;
}

static dy_join random_join(dy_context *cx, uint64_t *seed, size_t left_rows, size_t right_rows) {
    dy_join join = {.key_count = 1 + random_below(seed, MOST_KEYS),
                    .kind = (dy_join_kind)random_below(seed, DY_JOIN_ANTI + 1),
                    .multiple = random_below(seed, 2)};
    join.sides[DY_LEFT] = (dy_join_input){random_side(cx, seed, &join, "x", left_rows), "x",
                                          positions, .suffix = NULL};
    join.sides[DY_RIGHT] = (dy_join_input){random_side(cx, seed, &join, "y", right_rows), "y",
                                           positions, .suffix = NULL};
    return join;
}

static bool same_keys(const dy_table *a, size_t i, const dy_table *b, size_t j, size_t count) {
    for (size_t k = 0; k < count; k++) {
        char first[DY_NUMBER_SIZE], second[DY_NUMBER_SIZE];
        if (!dy_text_equal(dy_get_text(a->columns[k], i, first),
                           dy_get_text(b->columns[k], j, second)))
            return false;
    }
    return true;
}

typedef struct {
    size_t count, matched, missing_matches;
    int64_t of[2][MOST_ROWS * (MOST_ROWS + 2)];
    bool used[MOST_ROWS];
} pairing;

static void add_pair(pairing *pairs, dy_side side, int64_t own, int64_t other) {
    pairs->of[side][pairs->count] = own;
    pairs->of[!side][pairs->count++] = other;
}

static void nested_loop(const dy_join *join, pairing *pairs) {
    dy_side seeker = dy_join_seeker(join);
    const dy_table *own = join->sides[seeker].table, *other = join->sides[!seeker].table;
    for (size_t i = 0; i < own->rows; i++) {
        bool found = false, incomplete = false;
        for (size_t j = 0; j < other->rows && (join->multiple || !found); j++) {
            if (!same_keys(own, i, other, j, join->key_count))
                continue;
            found = pairs->used[j] = true;
            if (join->kind != DY_JOIN_ANTI)
                add_pair(pairs, seeker, (int64_t)i, (int64_t)j);
        }
        for (size_t k = 0; k < join->key_count; k++)
            incomplete = incomplete || dy_is_missing(own->columns[k], i);
        pairs->matched += found;
        pairs->missing_matches += found && incomplete;
        if (!found && join->kind != DY_JOIN_INNER && join->kind != DY_JOIN_SEMI)
            add_pair(pairs, seeker, (int64_t)i, DY_MISSING);
    }
    for (size_t j = 0; join->kind == DY_JOIN_FULL && j < other->rows; j++)
        if (!pairs->used[j])
            add_pair(pairs, seeker, DY_MISSING, (int64_t)j);
}

static bool is_unique(const dy_table *table, size_t key_count) {
    for (size_t i = 0; i < table->rows; i++)
        for (size_t j = 0; j < i; j++)
            if (same_keys(table, i, table, j, key_count))
                return false;
    return true;
}

static const dy_table *make(dy_context *cx, const dy_join *join) {
    dy_join_match match;
    dy_join_layout layout;
    return dy_match_join(cx, join, &match) && dy_lay_out_join(cx, join, &layout)
               ? dy_make_join(cx, join, &match, &layout)
               : NULL;
}

static const dy_join_preview *check_preview(dy_context *cx, const dy_join *join,
                                            const dy_table *result) {
    const dy_join_preview *preview = dy_preview_join(cx, join, true);
    assert_ok(cx, preview);
    assert_int_equal(preview->counts.rows, result->rows);
    assert_int_equal(preview->columns, result->count);
    assert_int_equal(preview->head->rows, dy_min_size(result->rows, DY_JOIN_HEAD_ROWS));
    for (size_t row = 0; row < preview->head->rows; row++)
        assert_true(same_keys(preview->head, row, result, row, result->count));
    return preview;
}

static void check_against_loop(dy_context *cx, const dy_join *join) {
    pairing *pairs = dy_alloc_zero(cx, 1, sizeof *pairs);
    nested_loop(join, pairs);
    const dy_table *result = make(cx, join);
    assert_ok(cx, result);
    for (dy_side side = DY_LEFT; side <= (join->kind < DY_JOIN_SEMI ? DY_RIGHT : DY_LEFT); side++) {
        const dy_join_input *input = &join->sides[side];
        assert_same_values(dy_column_of_integers(cx, DY_INTEGER, pairs->of[side], pairs->count),
                           dy_table_column(result, input->name));
        for (size_t row = 0; row < pairs->count; row++)
            assert_true(pairs->of[side][row] == DY_MISSING ||
                        same_keys(result, row, input->table, (size_t)pairs->of[side][row],
                                  join->key_count));
    }
    const dy_join_preview *preview = check_preview(cx, join, result);
    dy_side seeker = dy_join_seeker(join);
    size_t used = 0;
    for (size_t j = 0; j < MOST_ROWS; j++)
        used += pairs->used[j];
    assert_int_equal(preview->counts.used[seeker], pairs->matched);
    assert_int_equal(preview->counts.used[!seeker], used);
    assert_int_equal(preview->sides[seeker].missing_matches, pairs->missing_matches);
    for (dy_side side = DY_LEFT; side <= DY_RIGHT; side++)
        assert_int_equal(preview->sides[side].unique,
                         is_unique(join->sides[side].table, join->key_count));
}

static void joins_agree_with_a_nested_loop(void **state) {
    dy_context *cx = *state;
    uint64_t seed = 1;
    for (size_t round = 0; round < 600; round++) {
        dy_scope scope = dy_scope_open(cx);
        size_t most = round % 3 ? MOST_ROWS : 4, left_rows = random_below(&seed, most);
        dy_join join = random_join(cx, &seed, left_rows, random_below(&seed, most));
        check_against_loop(cx, &join);
        const dy_table *unsorted = make(cx, &join);
        join.sort = true;
        const dy_table *sorted = make(cx, &join);
        check_preview(cx, &join, sorted);
        dy_table *keys = dy_table_new(cx, unsorted->rows);
        for (size_t k = 0; k < join.key_count; k++)
            assert_ok(cx, dy_table_add_unique(cx, keys, "key", unsorted->columns[k]));
        dy_group_members members;
        assert_ok(cx, dy_list_members(cx, dy_group(cx, keys, DY_GROUPS_SORTED), &members));
        assert_same_table(dy_table_take(cx, unsorted, members.rows, unsorted->rows), sorted);
        dy_scope_close(cx, scope);
    }
}

static void long_joins_are_the_same_on_any_threads(void **state) {
    dy_context *cx = *state, alone = {.threads = 1};
    uint64_t seed = 2;
    dy_join join = random_join(cx, &seed, 2 * DY_PIECE + 5, 12);
    join.multiple = true;
    for (join.kind = DY_JOIN_LEFT; join.kind <= DY_JOIN_FULL; join.kind++) {
        const dy_table *result = make(cx, &join);
        assert_same_table(make(&alone, &join), result);
        check_preview(cx, &join, result);
    }
    dy_context_close(&alone);
}

static void a_join_past_the_limit_is_refused_with_its_size(void **state) {
    dy_context *cx = *state;
    dy_table *table = dy_table_new(cx, 60000);
    assert_ok(cx,
              dy_table_add(cx, table, "key", dy_column_repeat(cx, row_numbers(cx, 1), 60000, 1)));
    dy_join_input input = {table, "x", positions, .suffix = NULL};
    dy_join join = {.sides = {input, input}, .key_count = 1, .multiple = true};
    assert_null(make(cx, &join));
    assert_error(cx, "a join of 3600000000 rows and 1 column passes the limit");
    assert_non_null(strstr(dy_preview_join(cx, &join, true)->refusal, "3600000000 rows"));
}

static void every_allocation_may_fail(void **state) {
    dy_context *cx = *state;
    dy_workspace *workspace = dy_workspace_new(cx);
    uint64_t seed = 7;
    dy_join join = {.key_count = MOST_KEYS};
    dy_workspace_set(cx, workspace, "a",
                     dy_value_of_table(cx, random_side(cx, &seed, &join, "n", 9)));
    dy_workspace_set(cx, workspace, "b",
                     dy_value_of_table(cx, random_side(cx, &seed, &join, "n", 9)));
    static const char *const lines[] = {
        "join(a, b, c('key', 'key_2', 'key_3'), 'full', multiple = TRUE, sort = TRUE, column = "
        "TRUE)",
        "join_preview(a, b, c('key', 'key_2'), 'full', details = TRUE)", "join_keys(a, b)",
        "join_diagnose(a, b, c(key = 'key_2'))"};
    for (size_t i = 0; i < DY_COUNT(lines); i++)
        assert_each_allocation_may_fail(cx, workspace, lines[i]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(joins_agree_with_a_nested_loop),
        context_test(long_joins_are_the_same_on_any_threads),
        context_test(a_join_past_the_limit_is_refused_with_its_size),
        context_test(every_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
