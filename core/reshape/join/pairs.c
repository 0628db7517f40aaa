#include "core/reshape/join/pairs.h"

#include "core/group/match.h"
#include "core/group/order.h"
#include "core/reshape/join/likeness.h"
#include "core/table/convert.h"
#include "core/table/map.h"
#include "core/table/take.h"

#include <math.h>

static const float lowest_score = 0.35F;
/* A pair is left out when either string has another whose score it does not reach to this share. */
static const float rival_share = 0.75F;

enum { KEY, X, Y, SCORE, COLUMN_COUNT };

/* The distinct strings of the column that the other lacks. */
static const dy_column *unmatched_strings(dy_context *cx, const dy_column *column,
                                          const dy_column *other) {
    size_t count = 0, kept = 0;
    const int32_t *firsts = dy_distinct_rows(cx, &column, 1, &count);
    column = firsts ? dy_column_take(cx, column, firsts, count) : NULL;
    int32_t *rows = column ? dy_match_column(cx, column, other) : NULL;
    if (!rows)
        return NULL;
    for (size_t row = 0; row < count; row++)
        if (rows[row] < 0 && !dy_is_missing(column, row))
            rows[kept++] = (int32_t)row;
    return dy_column_take(cx, column, rows, kept);
}

/* Short codes, and names with different numbers, are alike without being related. */
static bool could_be_same(dy_text a, dy_text b) {
    enum { LONGEST_CODE = 3 };
    static const char digits[] = "0123456789";
    const char *p = strpbrk(a.data, digits), *q = strpbrk(b.data, digits);
    if (!p || !q)
        return a.size > LONGEST_CODE || b.size > LONGEST_CODE;
    while (p && q && *p == *q) {
        p = strpbrk(p + 1, digits);
        q = strpbrk(q + 1, digits);
    }
    return !p && !q;
}

static bool add_pairs(dy_context *cx, const char *key, const dy_column *left,
                      const dy_column *right, dy_builder *const *out) {
    const dy_column *x = unmatched_strings(cx, left, right),
                    *y = unmatched_strings(cx, right, left);
    const dy_alike *found = x && y ? dy_find_alike(cx, x, y) : NULL;
    float *best_of_y = found ? dy_alloc_zero(cx, y->length + 1, sizeof *best_of_y) : NULL;
    if (!best_of_y)
        return false;
    for (size_t i = 0; i < x->length; i++)
        for (size_t j = 0; j < DY_MOST_ALIKE; j++)
            best_of_y[found[i].rows[j]] = fmaxf(best_of_y[found[i].rows[j]], found[i].scores[j]);
    for (size_t i = 0; i < x->length && !dy_failed(cx); i++)
        for (size_t j = 0; j < DY_MOST_ALIKE; j++) {
            size_t row = (size_t)found[i].rows[j];
            float score = found[i].scores[j], rival = fmaxf(found[i].scores[0], best_of_y[row]);
            if (score < lowest_score || score < (rival == 1 ? 1 : rival_share * rival) ||
                (score < 1 && !could_be_same(dy_get_text(x, i, NULL), dy_get_text(y, row, NULL))))
                continue;
            dy_append_text(cx, out[KEY], dy_text_of(key));
            dy_append_text(cx, out[X], dy_get_text(x, i, NULL));
            dy_append_text(cx, out[Y], dy_get_text(y, row, NULL));
            dy_append_double(cx, out[SCORE], round(100.0 * score) / 100);
        }
    return !dy_failed(cx);
}

dy_table *dy_propose_pairs(dy_context *cx, const dy_join *join) {
    static const char *const names[COLUMN_COUNT] = {"key", "x", "y", "score"};
    const dy_join_input *x = &join->sides[DY_LEFT], *y = &join->sides[DY_RIGHT];
    dy_scope scope = dy_scope_open(cx);
    dy_builder *builders[COLUMN_COUNT];
    for (size_t i = 0; i < COLUMN_COUNT; i++)
        builders[i] = dy_builder_new(cx, i == SCORE ? DY_DOUBLE : DY_TEXT);
    for (size_t k = 0; k < join->key_count && !dy_failed(cx); k++) {
        const dy_column *left = x->table->columns[x->keys[k]];
        const dy_column *right = y->table->columns[y->keys[k]];
        if (dy_join_relation(join, k).comparison == DY_KEY_EQUAL && dy_type_is_coded(left->type) &&
            dy_type_is_coded(right->type))
            add_pairs(cx, dy_table_name(y->table, y->keys[k]), left, right, builders);
    }
    dy_table *pairs = dy_failed(cx) ? NULL : dy_table_new(cx, builders[KEY]->length);
    for (size_t i = 0; pairs && i < COLUMN_COUNT; i++)
        if (!dy_table_add(cx, pairs, names[i], dy_builder_finish(cx, builders[i])))
            return NULL;
    const int32_t *order =
        pairs ? dy_order(cx, &(dy_sort_key){pairs->columns[SCORE], .descending = true}, 1) : NULL;
    return order ? dy_scope_return(cx, scope, dy_table_take(cx, pairs, order, pairs->rows)) : NULL;
}

typedef struct {
    dy_pool *from;
    dy_text *to; /* by code of `from` */
} spellings;

static bool respell_one(dy_context *cx, void *job, dy_text text, dy_builder *out,
                        dy_buffer *scratch) {
    (void)scratch;
    const spellings *self = job;
    int32_t code = dy_pool_find(self->from, text);
    return dy_append_text(cx, out, code < 0 ? text : self->to[code]);
}

const dy_column *dy_respell(dy_context *cx, const dy_column *column, const dy_column *from,
                            const dy_column *to) {
    spellings job = {dy_pool_new(cx), dy_alloc(cx, from->length, sizeof *job.to)};
    from = dy_column_cast(cx, from, DY_TEXT);
    to = dy_column_cast(cx, to, DY_TEXT);
    if (!job.from || !job.to || !from || !to)
        return NULL;
    for (size_t row = 0; row < from->length; row++) {
        dy_text old = dy_get_text(from, row, NULL), next = dy_get_text(to, row, NULL);
        if (!old.data || !next.data)
            return dy_fail_null(cx, "row %zu of the pairs lacks a spelling", row + 1);
        size_t known = job.from->count;
        int32_t code = dy_pool_add(cx, job.from, old);
        if (code < 0)
            return NULL;
        if ((size_t)code < known && !dy_text_equal(job.to[code], next))
            return dy_fail_null(cx, "the pairs spell \"%s\" both as \"%s\" and as \"%s\"", old.data,
                                job.to[code].data, next.data);
        job.to[code] = next;
    }
    dy_column *result = dy_map_strings(cx, column, DY_TEXT, respell_one, &job);
    if (result) {
        dy_column_inherit_label(result, column);
        dy_column_set_codebook(result, column->codebook);
        dy_column_set_reasons(result, column->reasons);
    }
    return result;
}
