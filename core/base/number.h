/* Numbers to and from text, exactly and whatever the locale. */
#ifndef DY_BASE_NUMBER_H
#define DY_BASE_NUMBER_H

#include "core/base/text.h"

enum { DY_NUMBER_SIZE = 40 }; /* enough for any number, date or time that this folder writes */

static inline bool dy_is_digit(char byte) {
    return byte >= '0' && byte <= '9';
}

/* The whole text must be the number: an optional sign and digits, within 64 bits. INT64_MIN, which
 * stands for missing in a column, is refused. */
bool dy_parse_integer(dy_text text, int64_t *value);
/* Decimal or exponent form, or Inf; correctly rounded. */
bool dy_parse_double(dy_text text, double *value);

/* These write a string into out[DY_NUMBER_SIZE], all of which they may touch, and return its
 * length. */
size_t dy_format_integer(int64_t value, char *out);
/* The shortest digits that read back to the same bits; Inf, -Inf and NaN by name. Magnitudes from
 * 1e-6 up to 1e16 have no exponent. */
size_t dy_format_double(double value, char *out);

#endif
