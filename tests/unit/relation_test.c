/* Joins on inequalities against a nested loop, and their previews against the result. */
#include "core/reshape/join/preview.h"
#include "core/table/convert.h"
#include "tests/support/support.h"

#include <math.h>

enum { MOST_KEYS = 4 };

static const size_t positions[MOST_KEYS] = {0, 1, 2, 3};

/* Whole numbers and halves around zero, with ties and missing values, and then the row's number. */
static const dy_table *random_side(dy_context *cx, uint64_t *seed, const dy_join *join,
                                   const char *name, size_t rows) {
    dy_table *table = dy_table_new(cx, rows);
    for (size_t k = 0; k < join->key_count; k++) {
        bool equal = join->relations[k].comparison == DY_KEY_EQUAL, whole = random_below(seed, 2);
        size_t distinct = equal ? 2 : 2 + random_below(seed, 60);
        double missing = random_below(seed, 2) ? 0.1 : 0,
               *values = dy_alloc(cx, rows, sizeof(double));
        for (size_t row = 0; row < rows; row++)
            values[row] =
                random_unit(seed) < missing
                    ? NAN
                    : ((double)random_below(seed, distinct) - (equal ? 0 : 9)) / (whole ? 1 : 2);
        const dy_column *key = dy_column_of_doubles(cx, values, rows);
        assert_ok(cx, dy_table_add_unique(cx, table, "key",
                                          whole ? dy_column_cast(cx, key, DY_INTEGER) : key));
    }
    assert_ok(cx, dy_table_add(cx, table, name, dy_column_counting(cx, rows)));
    return table;
}

static dy_join random_join(dy_context *cx, uint64_t *seed, size_t left_rows, size_t right_rows) {
    dy_relation *relations = dy_alloc_zero(cx, MOST_KEYS, sizeof *relations);
    dy_join join = {.key_count = random_below(seed, MOST_KEYS + 1),
                    .relations = relations,
                    .kind = (dy_join_kind)random_below(seed, DY_JOIN_ANTI + 1),
                    .last = random_below(seed, 2),
                    .missing_differs = random_below(seed, 2),
                    .as_dplyr = true};
    join.multiple = join.kind < DY_JOIN_SEMI && random_below(seed, 2);
    for (size_t k = 0; k < join.key_count; k++) {
        dy_key_comparison comparison = (dy_key_comparison)random_below(seed, DY_KEY_NEAR + 1);
        bool closest = comparison == DY_KEY_NEAR || (comparison && !random_below(seed, 3));
        relations[k] = (dy_relation){comparison, closest, closest && random_below(seed, 2),
                                     (double)random_below(seed, 9) / 2};
    }
    join.sides[DY_LEFT] = (dy_join_input){random_side(cx, seed, &join, "x", left_rows), "x",
                                          positions, .suffix = ".x"};
    join.sides[DY_RIGHT] = (dy_join_input){random_side(cx, seed, &join, "y", right_rows), "y",
                                           positions, .suffix = ".y"};
    return join;
}

static double key_at(const dy_join *join, dy_side side, size_t k, size_t row) {
    return dy_get_double(join->sides[side].table->columns[k], row);
}

static bool meets(const dy_join *join, size_t k, size_t i, size_t j) {
    dy_relation relation = join->relations[k];
    double x = key_at(join, DY_LEFT, k, i), y = key_at(join, DY_RIGHT, k, j);
    if (isnan(x) && isnan(y) && !join->missing_differs)
        x = y = 0;
    const bool holds[] = {x == y, x >= y, x > y, x <= y, x < y, !isnan(x - y)};
    return holds[relation.comparison] && (!relation.limited || fabs(x - y) <= relation.tolerance);
}

/* The lower this is, the closer; of two that are as near, the lower key wins. */
static double remoteness(const dy_join *join, size_t k, size_t i, size_t j) {
    double gap = key_at(join, DY_RIGHT, k, j) - key_at(join, DY_LEFT, k, i);
    return isnan(gap) ? 0 : fabs(gap) + (gap > 0 ? 0.1 : 0);
}

static void find_matches(const dy_join *join, size_t i, bool *matches) {
    size_t rows = join->sides[DY_RIGHT].table->rows;
    for (size_t j = 0; j < rows; j++) {
        matches[j] = true;
        for (size_t k = 0; k < join->key_count; k++)
            matches[j] = matches[j] && meets(join, k, i, j);
    }
    for (size_t k = 0; k < join->key_count; k++) {
        double least = INFINITY;
        for (size_t j = 0; join->relations[k].closest && j < rows; j++)
            least = matches[j] ? fmin(least, remoteness(join, k, i, j)) : least;
        for (size_t j = 0; j < rows; j++)
            matches[j] = matches[j] && remoteness(join, k, i, j) <= least;
    }
}

typedef struct {
    int64_t *of[2]; /* rows from 1 */
    bool *matched, *used;
    dy_join_counts counts;
} pairing;

static void add_pair(pairing *pairs, int64_t left, int64_t right) {
    pairs->of[DY_LEFT][pairs->counts.rows] = left;
    pairs->of[DY_RIGHT][pairs->counts.rows++] = right;
}

static void join_row(const dy_join *join, size_t i, const bool *matches, pairing *pairs) {
    size_t rows = join->sides[DY_RIGHT].table->rows, count = 0, seen = 0;
    for (size_t j = 0; j < rows; j++)
        count += matches[j];
    for (size_t j = 0; j < rows; j++) {
        pairs->matched[j] |= matches[j];
        seen += matches[j];
        if (!matches[j] || (!join->multiple && seen != (join->last ? count : 1)))
            continue;
        pairs->used[j] = true;
        pairs->counts.pairs++;
        if (join->kind != DY_JOIN_ANTI)
            add_pair(pairs, (int64_t)i + 1, (int64_t)j + 1);
    }
    pairs->counts.matched[DY_LEFT] = pairs->counts.used[DY_LEFT] += count > 0;
    if (count == 0 &&
        (join->kind == DY_JOIN_LEFT || join->kind == DY_JOIN_FULL || join->kind == DY_JOIN_ANTI))
        add_pair(pairs, (int64_t)i + 1, DY_MISSING);
}

static pairing nested_loop(dy_context *cx, const dy_join *join) {
    size_t left = join->sides[DY_LEFT].table->rows, right = join->sides[DY_RIGHT].table->rows;
    size_t most = (left + 1) * (right + 1);
    pairing pairs = {
        .of = {dy_alloc(cx, most, sizeof(int64_t)), dy_alloc(cx, most, sizeof(int64_t))},
        .matched = dy_alloc_zero(cx, right, sizeof(bool)),
        .used = dy_alloc_zero(cx, right, sizeof(bool))};
    bool *matches = dy_alloc(cx, right, sizeof *matches);
    for (size_t i = 0; i < left; i++) {
        find_matches(join, i, matches);
        join_row(join, i, matches, &pairs);
    }
    for (size_t j = 0; j < right; j++) {
        pairs.counts.matched[DY_RIGHT] += pairs.matched[j];
        pairs.counts.used[DY_RIGHT] += pairs.used[j];
        if (!pairs.used[j] && (join->kind == DY_JOIN_RIGHT || join->kind == DY_JOIN_FULL))
            add_pair(&pairs, DY_MISSING, (int64_t)j + 1);
    }
    return pairs;
}

static const dy_table *make(dy_context *cx, const dy_join *join) {
    dy_join_match match;
    dy_join_layout layout;
    return dy_match_join(cx, join, &match) && dy_lay_out_join(cx, join, &layout)
               ? dy_make_join(cx, join, &match, &layout)
               : NULL;
}

static void assert_rows(dy_context *cx, const dy_join *join, const pairing *pairs, size_t count,
                        const dy_table *table) {
    for (dy_side side = DY_LEFT; side <= (join->kind < DY_JOIN_SEMI ? DY_RIGHT : DY_LEFT); side++)
        assert_same_values(dy_column_of_integers(cx, DY_INTEGER, pairs->of[side], count),
                           dy_table_column(table, join->sides[side].name));
}

static void check_against_loop(dy_context *cx, const dy_join *join) {
    pairing pairs = nested_loop(cx, join);
    const dy_table *result = make(cx, join);
    assert_ok(cx, result);
    assert_rows(cx, join, &pairs, pairs.counts.rows, result);
    if (join->key_count == 0)
        return;
    const dy_join_preview *preview = dy_preview_join(cx, join, true);
    assert_ok(cx, preview);
    assert_memory_equal(&preview->counts, &pairs.counts, sizeof pairs.counts);
    assert_int_equal(preview->columns, result->count);
    assert_rows(cx, join, &pairs, dy_min_size(result->rows, DY_JOIN_HEAD_ROWS), preview->head);
}

static void relations_agree_with_a_nested_loop(void **state) {
    dy_context *cx = *state;
    uint64_t seed = 1;
    for (size_t round = 0; round < 1500; round++) {
        dy_scope scope = dy_scope_open(cx);
        size_t left_rows = random_below(&seed, round % 50 ? 12 : 300);
        dy_join join = random_join(cx, &seed, left_rows, random_below(&seed, round % 3 ? 200 : 4));
        check_against_loop(cx, &join);
        dy_scope_close(cx, scope);
    }
}

static void so_do_those_of_several_pieces(void **state) {
    dy_context *cx = *state;
    uint64_t seed = 2;
    for (size_t round = 0; round < 4; round++) {
        dy_scope scope = dy_scope_open(cx);
        dy_join join = random_join(cx, &seed, DY_PIECE + 7, 4);
        join.kind = DY_JOIN_FULL;
        join.multiple = round > 0;
        check_against_loop(cx, &join);
        dy_scope_close(cx, scope);
    }
}

static void billions_of_matches_are_counted_and_refused(void **state) {
    dy_context *cx = *state;
    dy_join_input input = {dy_table_of(cx, "key", dy_column_counting(cx, 100000)), "x", positions,
                           .suffix = ".x"};
    dy_join join = {.sides = {input, input},
                    .key_count = 1,
                    .relations = &(dy_relation){.comparison = DY_KEY_AT_LEAST},
                    .multiple = true,
                    .as_dplyr = true};
    assert_null(make(cx, &join));
    assert_error(cx, "a join of 5000050000 rows");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(relations_agree_with_a_nested_loop),
        context_test(so_do_those_of_several_pieces),
        context_test(billions_of_matches_are_counted_and_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
