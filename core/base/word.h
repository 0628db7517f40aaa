/* Eight bytes of text in one integer, the first byte lowest, on a machine of either byte order. */
#ifndef DY_BASE_WORD_H
#define DY_BASE_WORD_H

#include <stdint.h>
#include <string.h>

#define DY_EACH_BYTE(byte) (UINT64_C(0x0101010101010101) * (uint8_t)(byte))

static inline uint64_t dy_little_endian(uint64_t word) {
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    return __builtin_bswap64(word);
#else
    return word;
#endif
}

static inline uint64_t dy_load_word(const char *bytes) {
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return dy_little_endian(word);
}

static inline void dy_store_word(char *bytes, uint64_t word) {
    word = dy_little_endian(word);
    memcpy(bytes, &word, sizeof word);
}

/* The top bit of each byte that is zero. */
static inline uint64_t dy_zero_bytes(uint64_t word) {
    return ~(((word & DY_EACH_BYTE(0x7F)) + DY_EACH_BYTE(0x7F)) | word) & DY_EACH_BYTE(0x80);
}

/* The first `size` bytes of a word, 0 to 8, less '0' each, moved to its top. */
static inline uint64_t dy_leading_digits(uint64_t word, uint32_t size) {
    return (word ^ DY_EACH_BYTE('0')) << (32 - 4 * size) << (32 - 4 * size);
}

/* Of such digits: the top bit of the first that is above 9, and perhaps of later ones. */
static inline uint64_t dy_non_digits(uint64_t digits) {
    return ((digits + DY_EACH_BYTE(0x76)) | digits) & DY_EACH_BYTE(0x80);
}

/* The number that they spell. Each step joins neighbours: times 10, 100 and 10000. */
static inline uint64_t dy_join_digits(uint64_t digits) {
    uint64_t twos = (digits * (1 + (10 << 8)) >> 8) & 0x00FF00FF00FF00FF;
    uint64_t fours = (twos * (1 + (100 << 16)) >> 16) & 0x0000FFFF0000FFFF;
    return fours * (1 + (UINT64_C(10000) << 32)) >> 32;
}

#endif
