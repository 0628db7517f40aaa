#include "core/group/spelling.h"

#include "core/group/recode.h"

#include <utf8proc.h>

static bool is_space(int32_t point) {
    return (point >= '\t' && point <= '\r') || utf8proc_category(point) == UTF8PROC_CATEGORY_ZS;
}

dy_text dy_spelling_key(dy_context *cx, dy_text text, dy_buffer *scratch) {
    scratch->size = 0;
    bool ok = dy_buffer_append(cx, scratch, "", 0), spaced = false;
    for (size_t at = 0; ok && at < text.size;) {
        int32_t point = dy_utf8_next(text, &at);
        if (point != DY_BAD_UTF8 && is_space(point)) {
            spaced = scratch->size > 0;
            continue;
        }
        char bytes[4] = {text.data[at - 1]};
        size_t size = point == DY_BAD_UTF8 ? 1 : dy_utf8_encode(utf8proc_tolower(point), bytes);
        ok = dy_buffer_append(cx, scratch, " ", spaced) &&
             dy_buffer_append(cx, scratch, bytes, size);
        spaced = false;
    }
    return ok ? (dy_text){scratch->data, scratch->size} : (dy_text){0};
}

/* Ties go by the strings alone, so that the order of the rows does not matter. */
static bool is_better(const dy_pool *pool, const uint32_t *counts, size_t code, size_t other) {
    dy_text a = dy_pool_text(pool, code), b = dy_pool_text(pool, other);
    if (counts[code] != counts[other])
        return counts[code] > counts[other];
    return a.size != b.size ? a.size < b.size : dy_text_compare(a, b) < 0;
}

int32_t *dy_usual_spellings(dy_context *cx, const dy_pool *pool, const uint32_t *counts) {
    dy_pool *keys = dy_pool_new(cx);
    dy_buffer *scratch = dy_buffer_new(cx);
    int32_t *usual = dy_alloc(cx, pool->count, sizeof *usual);
    int32_t *best = dy_alloc(cx, pool->count, sizeof *best);
    if (!keys || !scratch || !usual || !best)
        return NULL;
    for (size_t code = 0; code < pool->count; code++) {
        size_t known = keys->count;
        dy_text text = dy_spelling_key(cx, dy_pool_text(pool, code), scratch);
        int32_t key = usual[code] = text.data ? dy_pool_add(cx, keys, text) : -1;
        if (key < 0 || (code % DY_PIECE == 0 && !dy_proceed(cx)))
            return NULL;
        if (keys->count > known || is_better(pool, counts, code, (size_t)best[key]))
            best[key] = (int32_t)code;
    }
    for (size_t code = 0; code < pool->count; code++)
        usual[code] = best[usual[code]];
    return usual;
}

static uint32_t *count_codes(dy_context *cx, const dy_column *column) {
    uint32_t *counts = dy_alloc_zero(cx, column->pool->count, sizeof *counts);
    for (size_t start = 0; counts && start < column->length; start += DY_BLOCK) {
        int32_t buffer[DY_BLOCK];
        size_t size = dy_block_size(start, column->length);
        const int32_t *codes = dy_read_codes(column, start, size, buffer);
        for (size_t i = 0; i < size; i++)
            if (codes[i] >= 0)
                counts[codes[i]]++;
    }
    return counts;
}

const dy_column *dy_unify_spelling(dy_context *cx, const dy_column *column) {
    const dy_pool *old = column->pool;
    const uint32_t *counts = count_codes(cx, column);
    int32_t *moves = counts ? dy_usual_spellings(cx, old, counts) : NULL;
    dy_pool *pool = moves ? dy_pool_new(cx) : NULL;
    /* The spellings that stay come first, so that a factor's levels keep their order. */
    for (size_t code = 0; pool && code < old->count; code++)
        if ((size_t)moves[code] == code && dy_pool_add(cx, pool, dy_pool_text(old, code)) < 0)
            return NULL;
    for (size_t code = 0; pool && code < old->count; code++)
        moves[code] = dy_pool_find(pool, dy_pool_text(old, (size_t)moves[code]));
    return pool ? dy_move_codes(cx, column, pool, moves) : NULL;
}
