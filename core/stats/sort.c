/* A most-significant-digit radix sort whose digit is fitted to the range of each run. */
#include "core/stats/sort.h"

#include "core/base/system.h"

enum { SHORT_RUN = 24, MOST_DIGIT_BITS = 11 };

static void insertion_sort(dy_keyed items, size_t count) {
    for (size_t i = 1; i < count; i++) {
        uint64_t key = items.keys[i];
        size_t place = i;
        for (; place > 0 && items.keys[place - 1] > key; place--)
            items.keys[place] = items.keys[place - 1];
        items.keys[place] = key;
        if (items.weights && place < i) {
            double weight = items.weights[i];
            memmove(items.weights + place + 1, items.weights + place, (i - place) * sizeof weight);
            items.weights[place] = weight;
        }
    }
}

static int bit_width(uint64_t word) {
    return 64 - __builtin_clzll(word);
}

DY_VECTORISED static uint64_t key_span(const uint64_t *keys, size_t count, uint64_t *lowest) {
    uint64_t low = UINT64_MAX, high = 0;
    for (size_t i = 0; i < count; i++) {
        low = keys[i] < low ? keys[i] : low;
        high = keys[i] > high ? keys[i] : high;
    }
    *lowest = low;
    return high - low;
}

void dy_sort_keyed(dy_keyed items, dy_keyed spare, size_t count) {
    if (count <= SHORT_RUN) {
        insertion_sort(items, count);
        return;
    }
    uint64_t low, span = key_span(items.keys, count, &low);
    if (span == 0)
        return;
    int bits = bit_width(count) < MOST_DIGIT_BITS ? bit_width(count) : MOST_DIGIT_BITS;
    int shift = bit_width(span) > bits ? bit_width(span) - bits : 0;
    size_t digits = (size_t)(span >> shift) + 1;
    uint32_t places[(1 << MOST_DIGIT_BITS) + 1];
    memset(places, 0, (digits + 1) * sizeof places[0]);
    for (size_t i = 0; i < count; i++)
        places[((items.keys[i] - low) >> shift) + 1]++;
    for (size_t digit = 1; digit < digits; digit++)
        places[digit] += places[digit - 1];
    for (size_t i = 0; i < count; i++) {
        uint32_t place = places[(items.keys[i] - low) >> shift]++;
        spare.keys[place] = items.keys[i];
        if (items.weights)
            spare.weights[place] = items.weights[i];
    }
    memcpy(items.keys, spare.keys, count * sizeof *items.keys);
    if (items.weights)
        memcpy(items.weights, spare.weights, count * sizeof *items.weights);
    for (size_t digit = 0, start = 0; digit < digits; start = places[digit++])
        if (places[digit] - start > SHORT_RUN)
            dy_sort_keyed(dy_keyed_from(items, start), spare, places[digit] - start);
    insertion_sort(items, count); /* the short runs, all at once */
}
