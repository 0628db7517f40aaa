#include "core/table/pool.h"

#include "core/base/limits.h"

enum { FIRST_SLOTS = 16 };

static void destroy_pool(void *object) {
    dy_pool *pool = object;
    dy_release(pool->bytes);
    dy_release(pool->offsets);
    dy_release(pool->slots);
}

/* Slots that only the pool holds, so that outgrown ones are freed at once. */
static uint64_t *new_slots(dy_context *cx, size_t count) {
    dy_scope scope = dy_scope_open(cx);
    uint64_t *slots = dy_retain(dy_alloc_zero(cx, count, sizeof *slots));
    dy_scope_close(cx, scope);
    return slots;
}

static dy_pool *new_pool(dy_context *cx, size_t slot_count) {
    dy_pool *pool = dy_object(cx, sizeof *pool, destroy_pool);
    if (!pool)
        return NULL;
    dy_scope scope = dy_scope_open(cx);
    pool->bytes = dy_retain(dy_buffer_new(cx));
    pool->offsets = dy_retain(dy_buffer_new(cx));
    dy_scope_close(cx, scope);
    pool->slots = new_slots(cx, slot_count);
    pool->slot_mask = slot_count - 1;
    return pool->bytes && pool->offsets && pool->slots ? pool : NULL;
}

dy_pool *dy_pool_new(dy_context *cx) {
    size_t start = 0;
    dy_pool *pool = new_pool(cx, FIRST_SLOTS);
    return pool && dy_buffer_append(cx, pool->offsets, &start, sizeof start) ? pool : NULL;
}

dy_pool *dy_pool_copy(dy_context *cx, const dy_pool *pool) {
    dy_pool *copy = new_pool(cx, pool->slot_mask + 1);
    if (!copy || !dy_buffer_append(cx, copy->bytes, pool->bytes->data, pool->bytes->size) ||
        !dy_buffer_append(cx, copy->offsets, pool->offsets->data, pool->offsets->size))
        return NULL;
    memcpy(copy->slots, pool->slots, (pool->slot_mask + 1) * sizeof *pool->slots);
    copy->count = pool->count;
    return copy;
}

uint32_t dy_pool_hash(dy_text text) {
    return (uint32_t)(dy_hash_text(text) >> 32);
}

/* The slot that holds the text, or the free one where it belongs. The stored hash also gives a
 * string its place, so growing never reads the strings. */
static inline uint64_t *find_slot(const dy_pool *pool, dy_text text, uint32_t hash) {
    for (size_t at = hash & pool->slot_mask;; at = (at + 1) & pool->slot_mask) {
        uint64_t slot = pool->slots[at];
        if (slot == 0 ||
            (slot >> 32 == hash && dy_text_equal(dy_pool_text(pool, (uint32_t)slot - 1), text)))
            return &pool->slots[at];
    }
}

static bool slots_hold(size_t mask, size_t count) {
    return 3 * count <= 2 * mask;
}

static bool grow_slots(dy_context *cx, dy_pool *pool, size_t count) {
    size_t mask = pool->slot_mask;
    while (!slots_hold(mask, count))
        mask = 2 * mask + 1;
    uint64_t *slots = new_slots(cx, mask + 1);
    if (!slots)
        return false;
    for (size_t old = 0; old <= pool->slot_mask; old++) {
        if (pool->slots[old] == 0)
            continue;
        size_t at = (pool->slots[old] >> 32) & mask;
        while (slots[at] != 0)
            at = (at + 1) & mask;
        slots[at] = pool->slots[old];
    }
    dy_release(pool->slots);
    pool->slots = slots;
    pool->slot_mask = mask;
    return true;
}

static inline bool reserve_total(dy_context *cx, dy_buffer *buffer, size_t total) {
    return total <= buffer->capacity || dy_buffer_reserve(cx, buffer, total - buffer->size);
}

bool dy_pool_reserve(dy_context *cx, dy_pool *pool, size_t count, size_t bytes) {
    if (count > DY_MAX_ROWS)
        return dy_fail(cx, "more distinct strings than the limit of %zu", DY_MAX_ROWS);
    return (slots_hold(pool->slot_mask, count) || grow_slots(cx, pool, count)) &&
           reserve_total(cx, pool->offsets, (count + 1) * sizeof(size_t)) &&
           reserve_total(cx, pool->bytes, bytes + count);
}

int32_t dy_pool_add_hashed(dy_context *cx, dy_pool *pool, dy_text text, uint32_t hash) {
    uint64_t *slot = find_slot(pool, text, hash);
    if (*slot != 0)
        return (int32_t)((uint32_t)*slot - 1);
    size_t mask = pool->slot_mask, start = pool->bytes->size, end = start + text.size + 1;
    if (!dy_pool_reserve(cx, pool, pool->count + 1, start - pool->count + text.size))
        return -1;
    if (mask != pool->slot_mask)
        slot = find_slot(pool, text, hash);
    if (text.size > 0)
        memcpy(pool->bytes->data + start, text.data, text.size);
    pool->bytes->data[end - 1] = '\0';
    pool->bytes->size = end;
    memcpy(pool->offsets->data + pool->offsets->size, &end, sizeof end);
    pool->offsets->size += sizeof end;
    *slot = (uint64_t)hash << 32 | ++pool->count;
    return (int32_t)(pool->count - 1);
}

int32_t dy_pool_add(dy_context *cx, dy_pool *pool, dy_text text) {
    return dy_pool_add_hashed(cx, pool, text, dy_pool_hash(text));
}

int32_t dy_pool_find_hashed(const dy_pool *pool, dy_text text, uint32_t hash) {
    return (int32_t)(uint32_t)*find_slot(pool, text, hash) - 1;
}

int32_t dy_pool_find(const dy_pool *pool, dy_text text) {
    return dy_pool_find_hashed(pool, text, dy_pool_hash(text));
}
