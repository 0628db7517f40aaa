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
    uint64_t *slots;    /* open addressing: 32 bits of hash, then code + 1; 0 is free */
    size_t slot_mask;
} dy_pool;

dy_pool *dy_pool_new(dy_context *cx);
dy_pool *dy_pool_copy(dy_context *cx, const dy_pool *pool);
/* The string's code, after adding it if it is new; -1 on failure. */
int32_t dy_pool_add(dy_context *cx, dy_pool *pool, dy_text text);
/* -1 when it is not there. */
int32_t dy_pool_find(const dy_pool *pool, dy_text text);

/* The text is NUL-terminated, and moves when the pool grows. */
static inline dy_text dy_pool_text(const dy_pool *pool, size_t code) {
    const size_t *offsets = (const size_t *)(const void *)pool->offsets->data;
    return (dy_text){pool->bytes->data + offsets[code], offsets[code + 1] - offsets[code] - 1};
}

#endif
