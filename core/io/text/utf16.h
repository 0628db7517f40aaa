/* UTF-16 code units, in which JSON and workbooks spell their escapes. */
#ifndef DY_IO_TEXT_UTF16_H
#define DY_IO_TEXT_UTF16_H

#include <stdbool.h>
#include <stdint.h>

static inline bool dy_is_high_surrogate(int32_t unit) {
    return unit >= 0xD800 && unit < 0xDC00;
}

static inline bool dy_is_low_surrogate(int32_t unit) {
    return unit >= 0xDC00 && unit < 0xE000;
}

static inline int32_t dy_join_surrogates(int32_t high, int32_t low) {
    return 0x10000 + (high - 0xD800) * 0x400 + (low - 0xDC00);
}

/* A unit that text cannot hold by itself: NUL, or half a pair. */
static inline bool dy_is_no_character(int32_t unit) {
    return unit == 0 || dy_is_high_surrogate(unit) || dy_is_low_surrogate(unit);
}

#endif
