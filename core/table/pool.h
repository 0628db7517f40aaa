/* A set of distinct strings, numbered from 0 in the order in which they were added: the dictionary
 * of a text column, the levels of a factor, the names of a table. Once shared, it never changes. */
#ifndef DY_TABLE_POOL_H
#define DY_TABLE_POOL_H

#include "core/base/memory.h"
#include "core/base/text.h"

typedef struct dy_pool {
    size_t count;
    dy_buffer *bytes;   /* every string, each followed by a NUL */
    dy_buffer *offsets; /* count + 1 of size_t */
    /* Open addressing: code + 1 under the mask, and above it the rest of the hash. 0 is free. */
    uint32_t *slots;
    size_t slot_mask;
} dy_pool;

dy_pool *dy_pool_new(dy_context *cx);
dy_pool *dy_pool_copy(dy_context *cx, const dy_pool *pool);
/* The string's code, after adding it if it is new; -1 on failure. */
int32_t dy_pool_add(dy_context *cx, dy_pool *pool, dy_text text);
/* -1 when it is not there. */
int32_t dy_pool_find(const dy_pool *pool, dy_text text);
/* The same for `count` strings of another pool, from `start` on; much faster than one by one. */
void dy_pool_find_run(const dy_pool *pool, const dy_pool *strings, size_t start, size_t count,
                      int32_t *codes);

/* Makes room for that many strings and bytes of text in all, so that adding them moves nothing. */
bool dy_pool_reserve(dy_context *cx, dy_pool *pool, size_t count, size_t bytes);

/* For many strings and a large pool: hash them, on any thread, and prefetch each some turns before
 * it is added or looked for. */
uint32_t dy_pool_hash(dy_text text);
int32_t dy_pool_add_hashed(dy_context *cx, dy_pool *pool, dy_text text, uint32_t hash);
int32_t dy_pool_find_hashed(const dy_pool *pool, dy_text text, uint32_t hash);

static inline void dy_pool_prefetch(const dy_pool *pool, uint32_t hash) {
    __builtin_prefetch(&pool->slots[hash & pool->slot_mask]);
}

/* The text is NUL-terminated, and moves when the pool grows. */
static inline dy_text dy_pool_text(const dy_pool *pool, size_t code) {
    const size_t *offsets = (const size_t *)(const void *)pool->offsets->data;
    return (dy_text){pool->bytes->data + offsets[code], offsets[code + 1] - offsets[code] - 1};
}

#endif
