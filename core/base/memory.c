#include "core/base/memory.h"

#include "core/base/headroom.h"
#include "core/base/pages.h"

#include <stdalign.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    alignas(16) atomic_size_t references;
    void (*destroy)(void *object);
    size_t page_bytes; /* 0 when it came from malloc */
} header;

/* Blocks from this size on are whole pages, unless a sanitizer must see where each one ends. */
#ifdef DY_SANITIZED
#define PAGED_BYTES SIZE_MAX
#else
#define PAGED_BYTES (2 * DY_PAGE_BYTES)
#endif

static header *header_of(const void *block) {
    return (header *)block - 1;
}

static void *out_of_memory(dy_context *cx) {
    dy_set_error(cx, DY_NO_MEMORY, "out of memory");
    return NULL;
}

static bool may_allocate(dy_context *cx, double bytes) {
    if (cx->monitor && dy_countdown_ends(&cx->monitor->allocations_until_fault))
        return out_of_memory(cx) != NULL;
    return bytes < (double)DY_PAGE_BYTES ||
           (dy_memory_lasts(cx) && dy_memory_admits(cx, bytes, "the next step"));
}

static header *new_block(size_t bytes, bool zeroed) {
    /* Never empty, or the leak checker would take the pointer for one past the block. */
    size_t total = sizeof(header) + dy_max_size(bytes, 1);
    size_t page_bytes =
        total < PAGED_BYTES ? 0 : (total + DY_PAGE_BYTES - 1) / DY_PAGE_BYTES * DY_PAGE_BYTES;
    header *block = NULL;
    /* Under a cap on address space, the spare pages may be what is in the way. */
    for (int attempt = 0; !block && attempt < 2; attempt++) {
        if (attempt > 0)
            dy_trim_spare(0);
        block = page_bytes ? dy_pages_take(page_bytes, zeroed)
                : zeroed   ? calloc(1, total)
                           : malloc(total);
    }
    if (!block)
        return NULL;
    atomic_init(&block->references, 1);
    block->destroy = NULL;
    block->page_bytes = page_bytes;
    return block;
}

static bool make_room_in_scope(dy_context *cx) {
    if (cx->held_count < cx->held_capacity)
        return true;
    size_t capacity = dy_max_size(64, 2 * cx->held_capacity);
    void **held = realloc(cx->held, capacity * sizeof *held);
    if (!held)
        return out_of_memory(cx) != NULL;
    cx->held = held;
    cx->held_capacity = capacity;
    return true;
}

static void *allocate(dy_context *cx, size_t count, size_t size, bool zeroed) {
    if (!may_allocate(cx, (double)count * (double)size) || !make_room_in_scope(cx))
        return NULL;
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 2)
        return out_of_memory(cx);
    header *block = new_block(bytes, zeroed);
    if (!block) {
        dy_set_error(cx, DY_NO_MEMORY,
                     "out of memory: the system refused %zu more bytes; see `ulimit -a` for limits",
                     bytes);
        return NULL;
    }
    cx->held[cx->held_count++] = block + 1;
    return block + 1;
}

void *dy_alloc(dy_context *cx, size_t count, size_t size) {
    return allocate(cx, count, size, false);
}

void *dy_alloc_zero(dy_context *cx, size_t count, size_t size) {
    return allocate(cx, count, size, true);
}

void *dy_object(dy_context *cx, size_t size, void (*destroy)(void *object)) {
    void *object = allocate(cx, 1, size, true);
    if (object)
        header_of(object)->destroy = destroy;
    return object;
}

void *dy_retain(const void *block) {
    if (block)
        atomic_fetch_add_explicit(&header_of(block)->references, 1, memory_order_relaxed);
    return (void *)block;
}

void dy_release(const void *block) {
    if (!block)
        return;
    header *head = header_of(block);
    if (atomic_fetch_sub_explicit(&head->references, 1, memory_order_acq_rel) > 1)
        return;
    if (head->destroy)
        head->destroy((void *)block);
    if (head->page_bytes)
        dy_pages_give(head, head->page_bytes);
    else
        free(head);
}

dy_scope dy_scope_open(const dy_context *cx) {
    return cx->held_count;
}

void dy_scope_close(dy_context *cx, dy_scope scope) {
    while (cx->held_count > scope)
        dy_release(cx->held[--cx->held_count]);
}

void *dy_hold(dy_context *cx, const void *block) {
    if (!block || !make_room_in_scope(cx))
        return NULL;
    return cx->held[cx->held_count++] = dy_retain(block);
}

void *dy_scope_return(dy_context *cx, dy_scope scope, const void *result) {
    void *kept = result && make_room_in_scope(cx) ? dy_retain(result) : NULL;
    dy_scope_close(cx, scope);
    if (kept)
        cx->held[cx->held_count++] = kept;
    return kept;
}

void dy_drop(dy_context *cx, const void *block) {
    if (!block)
        return;
    for (size_t i = cx->held_count; i-- > 0;)
        if (cx->held[i] == block) {
            cx->held[i] = NULL; /* the entry stays, as open scopes are counted by position */
            dy_release(block);
            return;
        }
}

char *dy_copy_text(dy_context *cx, const char *text, size_t size) {
    char *copy = dy_alloc(cx, size + 1, 1);
    if (!copy)
        return NULL;
    if (size > 0)
        memcpy(copy, text, size);
    copy[size] = '\0';
    return copy;
}

DY_PRINTF(1, 0) static size_t formatted_size(const char *format, va_list list) {
    va_list copy;
    va_copy(copy, list);
    int length = vsnprintf(NULL, 0, format, copy);
    va_end(copy);
    return length > 0 ? (size_t)length : 0;
}

char *dy_format(dy_context *cx, const char *format, ...) {
    va_list list;
    va_start(list, format);
    size_t size = formatted_size(format, list);
    char *text = dy_alloc_zero(cx, size + 1, 1);
    if (text)
        vsnprintf(text, size + 1, format, list);
    va_end(list);
    return text;
}

static void destroy_buffer(void *object) {
    dy_release(((dy_buffer *)object)->data);
}

dy_buffer *dy_buffer_new(dy_context *cx) {
    return dy_object(cx, sizeof(dy_buffer), destroy_buffer);
}

bool dy_buffer_reserve(dy_context *cx, dy_buffer *buffer, size_t extra) {
    if (buffer->data && extra <= buffer->capacity - buffer->size)
        return true;
    if (extra > SIZE_MAX / 4)
        return out_of_memory(cx) != NULL;
    size_t capacity = dy_max_size(buffer->size + extra, dy_max_size(2 * buffer->capacity, 64));
    if (!may_allocate(cx, (double)capacity))
        return false;
    header *block = new_block(capacity, false);
    if (!block)
        return out_of_memory(cx) != NULL;
    /* All of it, because a caller may fill the room that it reserved before it sets the size. */
    if (buffer->data)
        memcpy(block + 1, buffer->data, buffer->capacity);
    dy_release(buffer->data);
    buffer->data = (char *)(block + 1);
    buffer->capacity = capacity;
    return true;
}

void *dy_buffer_extend(dy_context *cx, dy_buffer *buffer, size_t extra) {
    if (!dy_buffer_reserve(cx, buffer, extra))
        return NULL;
    buffer->size += extra;
    return buffer->data + buffer->size - extra;
}

bool dy_buffer_append(dy_context *cx, dy_buffer *buffer, const void *bytes, size_t size) {
    if (!dy_buffer_reserve(cx, buffer, size + 1))
        return false;
    if (size > 0)
        memcpy(buffer->data + buffer->size, bytes, size);
    buffer->size += size;
    buffer->data[buffer->size] = '\0';
    return true;
}

bool dy_buffer_printf(dy_context *cx, dy_buffer *buffer, const char *format, ...) {
    va_list list;
    va_start(list, format);
    size_t size = formatted_size(format, list);
    bool ok = dy_buffer_reserve(cx, buffer, size + 1);
    if (ok) {
        vsnprintf(buffer->data + buffer->size, size + 1, format, list);
        buffer->size += size;
    }
    va_end(list);
    return ok;
}

const char *dy_buffer_text(const dy_buffer *buffer) {
    return buffer->size > 0 ? buffer->data : "";
}
