/* Taking bytes and numbers from the front of a slice. What is asked for must all be there, or the
 * result is false. */
#ifndef DY_IO_PARQUET_BYTES_H
#define DY_IO_PARQUET_BYTES_H

#include "core/base/memory.h"
#include "core/base/text.h"
#include "core/base/word.h"

/* Of up to 8 bytes, the lowest first. */
static inline uint64_t pq_load(const char *bytes, size_t size) {
    char word[sizeof(uint64_t)] = {0};
    memcpy(word, bytes, size);
    return dy_load_word(word);
}

static inline void pq_store(char *bytes, uint64_t number, size_t size) {
    number = dy_little_endian(number);
    memcpy(bytes, &number, size);
}

static inline bool pq_take(dy_text *rest, uint64_t size, dy_text *taken) {
    if (size > rest->size)
        return false;
    *taken = (dy_text){rest->data, size};
    *rest = (dy_text){size ? rest->data + size : rest->data, rest->size - size};
    return true;
}

static inline bool pq_take_number(dy_text *rest, size_t size, uint64_t *number) {
    dy_text bytes;
    if (!pq_take(rest, size, &bytes))
        return false;
    *number = size ? pq_load(bytes.data, size) : 0;
    return true;
}

/* Bytes that follow their length, which takes four. */
static inline bool pq_take_sized(dy_text *rest, dy_text *taken) {
    uint64_t size;
    return pq_take_number(rest, sizeof(uint32_t), &size) && pq_take(rest, size, taken);
}

/* Seven bits to a byte, whose top bit says that another follows. */
static inline bool pq_take_varint(dy_text *rest, uint64_t *number) {
    *number = 0;
    uint64_t byte;
    for (unsigned shift = 0; shift < 64 && pq_take_number(rest, 1, &byte); shift += 7) {
        *number |= (byte & 0x7F) << shift;
        if (byte < 0x80)
            return true;
    }
    return false;
}

/* A varint whose lowest bit is the sign. */
static inline bool pq_take_signed(dy_text *rest, int64_t *number) {
    uint64_t zigzag;
    bool ok = pq_take_varint(rest, &zigzag);
    *number = (int64_t)((zigzag >> 1) ^ -(zigzag & 1));
    return ok;
}

static inline bool pq_put_number(dy_context *cx, dy_buffer *out, uint64_t number, size_t size) {
    char *bytes = dy_buffer_extend(cx, out, size);
    if (bytes)
        pq_store(bytes, number, size);
    return bytes != NULL;
}

static inline bool pq_put_varint(dy_context *cx, dy_buffer *out, uint64_t number) {
    uint8_t bytes[10];
    size_t size = 0;
    for (; number >= 0x80; number >>= 7)
        bytes[size++] = (uint8_t)(number | 0x80);
    bytes[size++] = (uint8_t)number;
    return dy_buffer_append(cx, out, bytes, size);
}

/* The bits that numbers up to this one need. */
static inline unsigned pq_bit_width(uint64_t highest) {
    return highest ? 64 - (unsigned)__builtin_clzll(highest) : 0;
}

#endif
