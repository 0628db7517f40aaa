/* UTF-8 text: slices, hashing, decoding, and the nearest name for a misspelt one. */
#ifndef DY_BASE_TEXT_H
#define DY_BASE_TEXT_H

#include "core/base/context.h"

#include <string.h>

/* A borrowed slice. data is NULL for a missing value. */
typedef struct {
    const char *data;
    size_t size;
} dy_text;

static inline dy_text dy_text_of(const char *string) {
    return (dy_text){string, string ? strlen(string) : 0};
}

static inline bool dy_text_equal(dy_text a, dy_text b) {
    return a.size == b.size && (a.size == 0 || memcmp(a.data, b.data, a.size) == 0);
}

/* Order by code point. */
int dy_text_compare(dy_text a, dy_text b);
dy_text dy_text_trim(dy_text text);

/* Every bit of the input reaches every bit of the hash. */
static inline uint64_t dy_hash_word(uint64_t word) {
    word = (word ^ (word >> 32)) * 0x9E3779B97F4A7C15U;
    word = (word ^ (word >> 29)) * 0xBF58476D1CE4E5B9U;
    return word ^ (word >> 32);
}

uint64_t dy_hash_text(dy_text text);

enum { DY_BAD_UTF8 = -1 };
/* The code point at *at, which moves past it; DY_BAD_UTF8 for a byte that starts none. */
int32_t dy_utf8_next(dy_text text, size_t *at);
/* Writes 1 to 4 bytes and returns their number. */
size_t dy_utf8_encode(int32_t point, char *out);
/* The length of the longest valid prefix: text.size when all is valid. */
size_t dy_utf8_valid(dy_text text);
/* The longest prefix of at most `limit` bytes that ends between characters. */
size_t dy_utf8_prefix(dy_text text, size_t limit);
size_t dy_utf8_length(dy_text text);

/* Offer every candidate; `best` is then the nearest to `wanted`, or NULL when none is near. */
typedef struct {
    const char *wanted;
    const char *best;
    size_t distance;
} dy_nearest;

void dy_nearest_offer(dy_nearest *nearest, const char *candidate);
/* "; did you mean `best`?" or "", to end a message with. */
const char *dy_nearest_hint(dy_context *cx, const dy_nearest *nearest);

#endif
