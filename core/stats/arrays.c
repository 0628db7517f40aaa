#include "core/stats/arrays.h"

#include "core/base/system.h"

#include <string.h>

#ifdef DY_X86_VECTORS
#include <immintrin.h>
#endif

enum { PAGE_DOUBLES = 512 };

DY_VECTORISED double dy_sum_doubles(const double *values, size_t count) {
    double lanes[DY_LANES] = {0}, sum = 0;
    size_t i = 0;
    for (; i + DY_LANES <= count; i += DY_LANES) {
        /* The processor's own prefetching stops at the end of a page. */
        __builtin_prefetch(values + i + PAGE_DOUBLES);
#pragma omp simd
        for (size_t lane = 0; lane < DY_LANES; lane++)
            lanes[lane] += values[i + lane];
    }
    for (size_t lane = 0; lane < DY_LANES; lane++)
        sum += lanes[lane];
    for (; i < count; i++)
        sum += values[i];
    return sum;
}

DY_VECTORISED double dy_dot_product(const double *a, const double *b, size_t count) {
    double lanes[DY_LANES] = {0}, sum = 0;
    size_t i = 0;
    for (; i + DY_LANES <= count; i += DY_LANES)
        for (size_t lane = 0; lane < DY_LANES; lane++)
            lanes[lane] += a[i + lane] * b[i + lane];
    for (size_t lane = 0; lane < DY_LANES; lane++)
        sum += lanes[lane];
    for (; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

void dy_count_places(const int32_t *places, size_t count, uint32_t *restrict counts) {
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++)
        counts[places[i]]++;
}

static inline size_t keep_singly(const char *from, size_t size, const uint8_t *keep, size_t count,
                                 char *to) {
    size_t kept = 0;
    for (size_t i = 0; i < count; kept += keep[i++])
        memmove(to + kept * size, from + i * size, size);
    return kept;
}

#ifdef DY_X86_VECTORS
/* For each choice among four items: the positions of those chosen. */
static const int32_t chosen_items[16][4] = {
    {0}, {0},    {1},    {0, 1},    {2},    {0, 2},    {1, 2},    {0, 1, 2},
    {3}, {0, 3}, {1, 3}, {0, 1, 3}, {2, 3}, {0, 2, 3}, {1, 2, 3}, {0, 1, 2, 3}};

__attribute__((target("avx2"))) static size_t
keep_by_fours(const char *from, size_t size, const uint8_t *keep, size_t count, char *to) {
    size_t kept = 0;
    for (size_t i = 0; i < count; i += 4) {
        uint32_t flags;
        memcpy(&flags, keep + i, sizeof flags);
        uint32_t choice = flags * 0x10204080 >> 28; /* a bit from each byte */
        __m128i order = _mm_loadu_si128((const void *)chosen_items[choice]);
        if (size == sizeof(float)) {
            __m128 items = _mm_loadu_ps((const void *)(from + i * size));
            _mm_storeu_ps((void *)(to + kept * size), _mm_permutevar_ps(items, order));
        } else {
            __m256i low = _mm256_slli_epi64(_mm256_cvtepu32_epi64(order), 1);
            __m256i high = _mm256_slli_epi64(_mm256_or_si256(low, _mm256_set1_epi64x(1)), 32);
            __m256i items = _mm256_loadu_si256((const void *)(from + i * size));
            _mm256_storeu_si256((void *)(to + kept * size),
                                _mm256_permutevar8x32_epi32(items, _mm256_or_si256(low, high)));
        }
        kept += (size_t)__builtin_popcount(flags);
    }
    return kept;
}
#endif

size_t dy_keep_items(const void *from, size_t size, const uint8_t *keep, size_t count, void *to) {
    size_t done = 0, kept = 0;
#ifdef DY_X86_VECTORS
    if (dy_has_avx2()) {
        done = count - count % 4;
        kept = keep_by_fours(from, size, keep, done, to);
    }
#endif
    const char *rest = (const char *)from + done * size;
    char *end = (char *)to + kept * size;
    return kept + (size == 4 ? keep_singly(rest, 4, keep + done, count - done, end)
                             : keep_singly(rest, 8, keep + done, count - done, end));
}
