#include "core/io/parquet/write/runs.h"

#include "core/io/parquet/bytes.h"

enum { GROUP = 8, SHORTEST_REPEAT = 24 };

bool pq_put_bits(dy_context *cx, dy_buffer *out, const uint32_t *numbers, size_t count,
                 unsigned width) {
    size_t size = (count + GROUP - 1) / GROUP * width;
    if (!dy_buffer_reserve(cx, out, size + sizeof(uint64_t)))
        return false;
    char *at = out->data + out->size, *end = at + size;
    uint64_t bits = 0;
    unsigned held = 0;
    for (size_t i = 0; i < count; i++) {
        bits |= (uint64_t)numbers[i] << held;
        held += width;
        if (held >= 32) {
            pq_store(at, bits, sizeof(uint32_t));
            at += sizeof(uint32_t);
            bits >>= 32;
            held -= 32;
        }
    }
    memset(at, 0, (size_t)(end - at));
    dy_store_word(at, bits);
    out->size += size;
    return true;
}

bool pq_put_repeats(dy_context *cx, dy_buffer *out, uint32_t number, size_t count, unsigned width) {
    return pq_put_varint(cx, out, 2 * count) && pq_put_number(cx, out, number, (width + 7) / 8);
}

static bool put_packed(dy_context *cx, dy_buffer *out, const uint32_t *numbers, size_t count,
                       unsigned width) {
    return count == 0 || (pq_put_varint(cx, out, (count + GROUP - 1) / GROUP * 2 + 1) &&
                          pq_put_bits(cx, out, numbers, count, width));
}

static bool starts_repeat(const uint32_t *numbers) {
    uint32_t differences = 0;
    for (size_t i = 0; i < SHORTEST_REPEAT; i++)
        differences |= numbers[i] ^ numbers[0];
    return differences == 0;
}

/* Only the last packed run may be padded, so a repeat can begin only after whole groups. */
bool pq_put_runs(dy_context *cx, dy_buffer *out, const uint32_t *numbers, size_t count,
                 unsigned width) {
    size_t done = 0;
    for (size_t at = 0; at + SHORTEST_REPEAT <= count;) {
        if (!starts_repeat(numbers + at)) {
            at += GROUP;
            continue;
        }
        size_t end = at + SHORTEST_REPEAT;
        while (end < count && numbers[end] == numbers[at])
            end++;
        if (!put_packed(cx, out, numbers + done, at - done, width) ||
            !pq_put_repeats(cx, out, numbers[at], end - at, width))
            return false;
        done = at = end;
    }
    return put_packed(cx, out, numbers + done, count - done, width);
}
