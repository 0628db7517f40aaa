#include "core/stats/random.h"

#include "core/base/parallel.h"
#include "core/group/order.h"

void dy_random_seed(dy_random *random, uint32_t seed) {
    enum { DISCARDED = 51, MULTIPLIER = 69069 };
    for (int i = -DISCARDED; i < DY_RANDOM_WORDS; i++) {
        seed = MULTIPLIER * seed + 1;
        if (i >= 0)
            random->words[i] = seed;
    }
    random->next = DY_RANDOM_WORDS;
    random->changes++;
}

static void twist(uint32_t *words) {
    enum { MIDDLE = 397 };
    for (size_t i = 0; i < DY_RANDOM_WORDS; i++) {
        uint32_t joined =
            (words[i] & 0x80000000U) | (words[(i + 1) % DY_RANDOM_WORDS] & 0x7FFFFFFFU);
        words[i] =
            words[(i + MIDDLE) % DY_RANDOM_WORDS] ^ (joined >> 1) ^ (joined & 1 ? 0x9908B0DFU : 0);
    }
}

double dy_random_uniform(dy_random *random) {
    if (random->changes == 0)
        dy_random_seed(random, 1);
    random->changes++;
    if (random->next == DY_RANDOM_WORDS) {
        twist(random->words);
        random->next = 0;
    }
    uint32_t word = random->words[random->next++];
    word ^= word >> 11;
    word ^= (word << 7) & 0x9D2C5680U;
    word ^= (word << 15) & 0xEFC60000U;
    word ^= word >> 18;
    return (word == 0 ? 0.5 : word) * 0x1p-32;
}

/* Draws as many bits as the limit needs, 16 at a time, until they fall below it. */
static size_t draw_below(dy_random *random, size_t limit) {
    int bits = 0;
    while (((uint64_t)1 << bits) < limit)
        bits++;
    for (;;) {
        uint64_t number = 0;
        for (int drawn = 0; drawn <= bits; drawn += 16)
            number = number << 16 | (uint64_t)(dy_random_uniform(random) * 0x1p16);
        number &= ((uint64_t)1 << bits) - 1;
        if (number < limit)
            return number;
    }
}

int32_t *dy_random_rows(dy_context *cx, dy_random *random, size_t total, size_t count,
                        bool replace) {
    int32_t *rows = dy_alloc(cx, count, sizeof *rows);
    int32_t *left = replace ? NULL : dy_rows_in_turn(cx, total);
    if (!rows || (!replace && !left))
        return NULL;
    for (size_t i = 0; i < count; i++) {
        if (i % DY_PIECE == 0 && !dy_proceed(cx))
            return NULL;
        size_t place = draw_below(random, total);
        rows[i] = replace ? (int32_t)place : left[place];
        if (!replace)
            left[place] = left[--total];
    }
    return rows;
}
