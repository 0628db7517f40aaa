#include "core/io/parquet/read/integers.h"

#include "core/base/system.h"
#include "core/io/parquet/bytes.h"

enum { WIDEST_IN_WORD = 56 }; /* bits that one load holds, wherever in a byte they start */

/* For any width, and up to the very end of the bytes. */
static uint64_t bits_at(dy_text bytes, size_t bit) {
    size_t at = bit / 8, shift = bit % 8, size = bytes.size - at;
    uint64_t number = pq_load(bytes.data + at, dy_min_size(size, 8)) >> shift;
    if (shift > 0 && size > 8)
        number |= (uint64_t)(uint8_t)bytes.data[at + 8] << (64 - shift);
    return number;
}

static void fill(uint64_t *numbers, size_t count, uint64_t number) {
    for (size_t i = 0; i < count; i++)
        numbers[i] = number;
}

/* Takes `each` numbers from every load, which is a constant so that its shifts are done at once.
 * Returns how many of `count` it took. */
static inline size_t unpack(const char *bytes, size_t bit, size_t width, size_t each, size_t count,
                            uint64_t *restrict numbers) {
    uint64_t mask = UINT64_MAX >> (64 - width);
    size_t done = 0;
    for (; done + each <= count; done += each, bit += each * width) {
        uint64_t word = dy_load_word(bytes + bit / 8) >> bit % 8;
#pragma omp simd
        for (size_t i = 0; i < each; i++)
            numbers[done + i] = word >> i * width & mask;
    }
    return done;
}

/* For numbers that have a whole word of bytes after their start. */
DY_VECTORISED static size_t unpack_words(const char *bytes, size_t bit, size_t width, size_t count,
                                         uint64_t *restrict numbers) {
    if (8 * width <= WIDEST_IN_WORD)
        return unpack(bytes, bit, width, 8, count, numbers);
    if (4 * width <= WIDEST_IN_WORD)
        return unpack(bytes, bit, width, 4, count, numbers);
    if (2 * width <= WIDEST_IN_WORD)
        return unpack(bytes, bit, width, 2, count, numbers);
    return width <= WIDEST_IN_WORD ? unpack(bytes, bit, width, 1, count, numbers) : 0;
}

bool pq_read_bits(pq_bits *bits, size_t count, uint64_t *numbers) {
    size_t width = bits->width, bit = bits->used * width, end = 8 * bits->bytes.size;
    if (bit + count * width > end)
        return false;
    bits->used += count;
    if (width == 0) {
        fill(numbers, count, 0);
        return true;
    }
    size_t safe = bit + 64 <= end ? dy_min_size(count, (end - 64 - bit) / width) : 0;
    for (size_t i = unpack_words(bits->bytes.data, bit, width, safe, numbers); i < count; i++)
        numbers[i] = bits_at(bits->bytes, bit + i * width) & UINT64_MAX >> (64 - width);
    return true;
}

/* Some writers leave out the padding after the last number, so bytes are missed only when read. */
static pq_bits take_bits(dy_text *rest, unsigned width, size_t count) {
    pq_bits bits = {.bytes = *rest, .width = width};
    pq_take(rest, dy_min_size(rest->size, count * width / 8), &(dy_text){0});
    return bits;
}

static bool start_run(pq_runs *runs) {
    uint64_t header;
    if (!pq_take_varint(&runs->rest, &header) || header > UINT32_MAX)
        return false;
    runs->repeats = header % 2 == 0;
    runs->left = runs->repeats ? header / 2 : header / 2 * 8;
    if (runs->repeats)
        return pq_take_number(&runs->rest, (runs->width + 7) / 8, &runs->repeated);
    runs->packed = take_bits(&runs->rest, runs->width, runs->left);
    return true;
}

bool pq_read_runs(pq_runs *runs, size_t count, uint64_t *numbers) {
    for (size_t done = 0; done < count;) {
        if (runs->left == 0 && !start_run(runs))
            return false;
        size_t size = dy_min_size(runs->left, count - done);
        if (runs->repeats)
            fill(numbers + done, size, runs->repeated);
        else if (!pq_read_bits(&runs->packed, size, numbers + done))
            return false;
        runs->left -= size;
        done += size;
    }
    return true;
}

bool pq_skip_repeats(pq_runs *runs, size_t count, uint64_t number) {
    pq_runs ahead = *runs;
    if ((ahead.left == 0 && !start_run(&ahead)) || !ahead.repeats || ahead.repeated != number ||
        ahead.left < count)
        return false;
    ahead.left -= count;
    *runs = ahead;
    return true;
}

static bool start_part(pq_deltas *deltas) {
    if (deltas->widths.size == 0 && (!pq_take_signed(&deltas->rest, &deltas->least_step) ||
                                     !pq_take(&deltas->rest, deltas->parts, &deltas->widths)))
        return false;
    uint64_t width;
    if (!pq_take_number(&deltas->widths, 1, &width) || width > 64)
        return false;
    deltas->packed = take_bits(&deltas->rest, (unsigned)width, deltas->part_size);
    deltas->left_in_part = deltas->part_size;
    return true;
}

bool pq_take_deltas(dy_text *rest, pq_deltas *deltas) {
    *deltas = (pq_deltas){0};
    uint64_t block_size;
    if (!pq_take_varint(rest, &block_size) || !pq_take_varint(rest, &deltas->parts) ||
        !pq_take_varint(rest, &deltas->left) || !pq_take_signed(rest, &deltas->last))
        return false;
    if (block_size == 0 || block_size > INT32_MAX || deltas->parts == 0 ||
        deltas->parts > block_size || block_size % (8 * deltas->parts) != 0)
        return false;
    deltas->part_size = block_size / deltas->parts;
    deltas->rest = *rest;
    pq_deltas ahead = *deltas;
    for (uint64_t passed = 1; passed < deltas->left; passed += deltas->part_size)
        if (!start_part(&ahead))
            return false;
    *rest = ahead.rest;
    return true;
}

bool pq_read_deltas(pq_deltas *deltas, size_t count, uint64_t *numbers) {
    if (count > deltas->left)
        return false;
    deltas->left -= count;
    uint64_t last = (uint64_t)deltas->last;
    size_t done = 0;
    if (!deltas->started && count > 0) {
        deltas->started = true;
        numbers[done++] = last;
    }
    while (done < count) {
        if (deltas->left_in_part == 0 && !start_part(deltas))
            return false;
        size_t size = dy_min_size(deltas->left_in_part, count - done);
        if (!pq_read_bits(&deltas->packed, size, numbers + done))
            return false;
        deltas->left_in_part -= size;
        for (uint64_t least = (uint64_t)deltas->least_step; size > 0; size--, done++)
            numbers[done] = last += least + numbers[done];
    }
    deltas->last = (int64_t)last;
    return true;
}
