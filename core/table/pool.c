#include "core/table/pool.h"

#include "core/base/limits.h"

enum {
    FIRST_SLOTS = 16,
    BATCH = 64,
    COMPARED_BYTES = 32, /* that memcmp loads, however short the text */
};

static void destroy_pool(void *object) {
    dy_pool *pool = object;
    dy_release(pool->bytes);
    dy_release(pool->offsets);
    dy_release(pool->slots);
}

/* Slots that only the pool holds, so that outgrown ones are freed at once. */
static uint32_t *new_slots(dy_context *cx, size_t count) {
    dy_scope scope = dy_scope_open(cx);
    uint32_t *slots = dy_retain(dy_alloc_zero(cx, count, sizeof *slots));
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

static inline int32_t code_in(const dy_pool *pool, uint32_t slot) {
    return (int32_t)(slot & pool->slot_mask) - 1;
}

static inline uint32_t slot_for(const dy_pool *pool, uint32_t hash, size_t code) {
    return (uint32_t)((hash & ~pool->slot_mask) | (code + 1));
}

static inline bool may_hold(const dy_pool *pool, uint32_t slot, uint32_t hash) {
    return (slot ^ hash) <= pool->slot_mask;
}

static void hash_batch(const dy_pool *pool, const dy_pool *strings, size_t start, size_t count,
                       uint32_t *hashes) {
    for (size_t i = 0; i < count; i++) {
        hashes[i] = dy_pool_hash(dy_pool_text(strings, start + i));
        dy_pool_prefetch(pool, hashes[i]);
    }
}

/* The slot that holds the text, or the free one where it belongs. */
static inline uint32_t *find_slot(const dy_pool *pool, dy_text text, uint32_t hash) {
    for (size_t at = hash & pool->slot_mask;; at = (at + 1) & pool->slot_mask) {
        uint32_t slot = pool->slots[at];
        if (slot == 0 || (may_hold(pool, slot, hash) &&
                          dy_text_equal(dy_pool_text(pool, (size_t)code_in(pool, slot)), text)))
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
    uint32_t *slots = new_slots(cx, mask + 1);
    if (!slots)
        return false;
    dy_release(pool->slots);
    pool->slots = slots;
    pool->slot_mask = mask;
    for (size_t start = 0; start < pool->count; start += BATCH) {
        uint32_t hashes[BATCH];
        size_t size = dy_min_size(BATCH, pool->count - start);
        hash_batch(pool, pool, start, size, hashes);
        for (size_t i = 0; i < size; i++) {
            size_t at = hashes[i] & mask;
            while (slots[at] != 0)
                at = (at + 1) & mask;
            slots[at] = slot_for(pool, hashes[i], start + i);
        }
    }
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
    uint32_t *slot = find_slot(pool, text, hash);
    if (*slot != 0)
        return code_in(pool, *slot);
    size_t start = pool->bytes->size, end = start + text.size + 1;
    if (!slots_hold(pool->slot_mask, pool->count + 1) || end > pool->bytes->capacity ||
        pool->offsets->size + sizeof end > pool->offsets->capacity || pool->count == DY_MAX_ROWS) {
        if (!dy_pool_reserve(cx, pool, pool->count + 1, start - pool->count + text.size))
            return -1;
        slot = find_slot(pool, text, hash);
    }
    if (text.size > 0)
        memcpy(pool->bytes->data + start, text.data, text.size);
    pool->bytes->data[end - 1] = '\0';
    pool->bytes->size = end;
    memcpy(pool->offsets->data + pool->offsets->size, &end, sizeof end);
    pool->offsets->size += sizeof end;
    *slot = slot_for(pool, hash, pool->count);
    return (int32_t)pool->count++;
}

int32_t dy_pool_add(dy_context *cx, dy_pool *pool, dy_text text) {
    return dy_pool_add_hashed(cx, pool, text, dy_pool_hash(text));
}

int32_t dy_pool_find_hashed(const dy_pool *pool, dy_text text, uint32_t hash) {
    return code_in(pool, *find_slot(pool, text, hash));
}

int32_t dy_pool_find(const dy_pool *pool, dy_text text) {
    return dy_pool_find_hashed(pool, text, dy_pool_hash(text));
}

/* A look-up in a large pool misses the cache three times: for the slot, for the offset and for the
 * bytes. Taking each step for a whole batch lets those misses overlap. */
static void find_batch(const dy_pool *pool, const dy_pool *strings, size_t start, size_t count,
                       int32_t *codes) {
    const size_t *offsets = (const size_t *)(const void *)pool->offsets->data;
    uint32_t hashes[BATCH];
    hash_batch(pool, strings, start, count, hashes);
    for (size_t i = 0; i < count; i++) {
        size_t at = hashes[i] & pool->slot_mask;
        while (pool->slots[at] != 0 && !may_hold(pool, pool->slots[at], hashes[i]))
            at = (at + 1) & pool->slot_mask;
        codes[i] = code_in(pool, pool->slots[at]);
        __builtin_prefetch(&offsets[codes[i] < 0 ? 0 : codes[i]]);
        __builtin_prefetch(&offsets[codes[i] + 1]);
    }
    for (size_t i = 0; i < count && pool->count > 0; i++) {
        size_t offset = offsets[codes[i] < 0 ? 0 : codes[i]];
        __builtin_prefetch(pool->bytes->data + offset);
        __builtin_prefetch(pool->bytes->data +
                           dy_min_size(offset + COMPARED_BYTES - 1, pool->bytes->size));
    }
    for (size_t i = 0; i < count; i++) {
        dy_text text = dy_pool_text(strings, start + i);
        if (codes[i] >= 0 && !dy_text_equal(text, dy_pool_text(pool, (size_t)codes[i])))
            codes[i] = dy_pool_find_hashed(pool, text, hashes[i]);
    }
}

void dy_pool_find_run(const dy_pool *pool, const dy_pool *strings, size_t start, size_t count,
                      int32_t *codes) {
    for (size_t done = 0; done < count; done += BATCH)
        find_batch(pool, strings, start + done, dy_min_size(BATCH, count - done), codes + done);
}
