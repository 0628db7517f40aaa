#include "core/group/translate.h"

#include "core/table/block.h"

enum { BATCH = 64 };

typedef struct {
    const dy_pool *asking, *asked; /* the strings of the one are looked up in the other */
    bool inverted;                 /* the map goes from `asked` to `asking` */
    int32_t *map;
} translate_job;

/* A look-up in a large pool misses the cache three times: for the slot, for the offset and for the
 * bytes. Taking each step for a whole batch lets those misses overlap. */
static void find_batch(const dy_pool *asking, size_t start, size_t count, const dy_pool *asked,
                       int32_t *codes) {
    const size_t *offsets = (const size_t *)(const void *)asked->offsets->data;
    uint32_t hashes[BATCH];
    for (size_t i = 0; i < count; i++) {
        hashes[i] = dy_pool_hash(dy_pool_text(asking, start + i));
        dy_pool_prefetch(asked, hashes[i]);
    }
    for (size_t i = 0; i < count; i++) {
        size_t at = hashes[i] & asked->slot_mask;
        while (asked->slots[at] != 0 && asked->slots[at] >> 32 != hashes[i])
            at = (at + 1) & asked->slot_mask;
        codes[i] = (int32_t)(uint32_t)asked->slots[at] - 1;
        __builtin_prefetch(&offsets[codes[i] < 0 ? 0 : codes[i]]);
    }
    for (size_t i = 0; i < count; i++)
        __builtin_prefetch(asked->bytes->data + offsets[codes[i] < 0 ? 0 : codes[i]]);
    for (size_t i = 0; i < count; i++) {
        dy_text text = dy_pool_text(asking, start + i);
        if (codes[i] >= 0 && !dy_text_equal(text, dy_pool_text(asked, (size_t)codes[i])))
            codes[i] = dy_pool_find_hashed(asked, text, hashes[i]);
    }
}

static bool translate_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const translate_job *job = data;
    int32_t found[BATCH];
    for (size_t start = piece.start; start < piece.end; start += BATCH) {
        size_t count = dy_min_size(BATCH, piece.end - start);
        find_batch(job->asking, start, count, job->asked, job->inverted ? found : job->map + start);
        for (size_t i = 0; job->inverted && i < count; i++)
            if (found[i] >= 0)
                job->map[found[i]] = (int32_t)(start + i);
    }
    return true;
}

/* It looks up the fewest strings: those of the column's rows, or those of either pool. */
int32_t *dy_translate_codes(dy_context *cx, const dy_column *column, const dy_pool *pool) {
    const dy_pool *own = column->pool;
    int32_t *map = dy_alloc(cx, own->count, sizeof *map);
    if (!map)
        return NULL;
    if (column->length < own->count / 16) {
        for (size_t row = 0; row < column->length; row++) {
            int64_t code = dy_get_integer(column, row);
            if (code != DY_MISSING)
                map[code] = dy_pool_find(pool, dy_pool_text(own, (size_t)code));
        }
        return map;
    }
    bool inverted = pool->count < own->count / 2 || pool->count == 0;
    if (inverted)
        memset(map, 0xFF, own->count * sizeof *map);
    translate_job job = {inverted ? pool : own, inverted ? own : pool, inverted, map};
    return dy_parallel(cx, job.asking->count, DY_PIECE / 8, translate_piece, &job) ? map : NULL;
}
