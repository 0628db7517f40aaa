/* Both directions rest on scale(), which multiplies by powers of 2 and 10 without any error. For
 * everyday magnitudes that is one wide multiplication or division. */
#include "core/base/number.h"

#include "core/base/word.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

__extension__ typedef unsigned __int128 uint128;

enum {
    FRACTION_BITS = 52,
    LOWEST_EXPONENT = -1074, /* of a double's last bit */
    WORD_FIVES = 27,         /* the highest power of five in 63 bits */
    WORD_DIGITS = 19,
    LIMBS = 18,            /* 64 bits times 2^1074 */
    DECIDING_DIGITS = 770, /* no midpoint between two doubles has more */
};

#define HIDDEN_BIT (UINT64_C(1) << FRACTION_BITS)

static inline uint64_t power_of_five(int exponent) {
    static const uint64_t units[] = {1, 5, 25, 125, 625, 3125, 15625, 78125};
    static const uint64_t eights[] = {1, 390625, 152587890625, 59604644775390625};
    return units[exponent & 7] * eights[exponent >> 3];
}

typedef struct {
    uint64_t floor;
    bool exact;
} scaled;

typedef struct {
    uint64_t limbs[LIMBS + 1];
    int count;
    bool exact;
} long_number;

static void multiply_long(long_number *number, uint64_t factor) {
    uint64_t carry = 0;
    for (int i = 0; i < number->count; i++) {
        uint128 product = (uint128)number->limbs[i] * factor + carry;
        number->limbs[i] = (uint64_t)product;
        carry = (uint64_t)(product >> 64);
    }
    if (carry)
        number->limbs[number->count++] = carry;
}

static void divide_long(long_number *number, uint64_t divisor) {
    uint64_t remainder = 0;
    for (int i = number->count - 1; i >= 0; i--) {
        uint128 part = (uint128)remainder << 64 | number->limbs[i];
        number->limbs[i] = (uint64_t)(part / divisor);
        remainder = (uint64_t)part - number->limbs[i] * divisor;
    }
    if (number->count > 1 && number->limbs[number->count - 1] == 0)
        number->count--;
    number->exact &= remainder == 0;
}

static int at_most(int value, int limit) {
    return value < limit ? value : limit;
}

static scaled scale_long(uint64_t value, int twos, int fives) {
    long_number number = {.limbs = {value}, .count = 1, .exact = true};
    for (int left = fives; left > 0; left -= WORD_FIVES)
        multiply_long(&number, power_of_five(at_most(left, WORD_FIVES)));
    for (int left = twos; left > 0; left -= 63)
        multiply_long(&number, UINT64_C(1) << at_most(left, 63));
    for (int left = -fives; left > 0; left -= WORD_FIVES)
        divide_long(&number, power_of_five(at_most(left, WORD_FIVES)));
    for (int left = -twos; left > 0; left -= 63)
        divide_long(&number, UINT64_C(1) << at_most(left, 63));
    return (scaled){number.limbs[0], number.exact};
}

/* value * 2^twos * 10^tens, which must be below 2^64. */
static inline scaled scale(uint64_t value, int twos, int tens) {
    twos += tens;
    if (tens >= 0 && tens <= WORD_FIVES && twos <= 0 && twos > -128) {
        uint128 product = (uint128)value * power_of_five(tens);
        uint128 whole = product >> -twos;
        return (scaled){(uint64_t)whole, whole << -twos == product};
    }
    if (tens < 0 && tens >= -WORD_FIVES && twos >= 0 && twos < 128) {
        uint128 dividend = (uint128)value << twos;
        uint64_t divisor = power_of_five(-tens), whole = (uint64_t)(dividend / divisor);
        return (scaled){whole, (uint128)whole * divisor == dividend};
    }
    return scale_long(value, twos, tens);
}

/* The nearest double to digits * 10^tens. */
static double from_decimal(uint64_t digits, int64_t tens) {
    static const double exact_tens[] = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                        1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    if (digits <= 2 * HIDDEN_BIT && tens <= 0 && -tens < (int64_t)DY_COUNT(exact_tens))
        return (double)digits / exact_tens[-tens];
    if (digits == 0 || tens < -324 - WORD_DIGITS)
        return 0;
    if (tens > 308)
        return INFINITY;

    /* Aim at some 60 bits: the 53 that stay, and enough to round by. The factor is log2(10). */
    int magnitude = 64 - __builtin_clzll(digits) + ((int)tens * 217706 >> 16);
    int twos = at_most(60 - magnitude, 4 - LOWEST_EXPONENT);
    scaled wide = scale(digits, twos, (int)tens);
    int dropped = 64 - __builtin_clzll(wide.floor | 1) - (FRACTION_BITS + 1);
    if (dropped - twos < LOWEST_EXPONENT)
        dropped = twos + LOWEST_EXPONENT;
    uint64_t kept = wide.floor >> dropped, half = UINT64_C(1) << (dropped - 1);
    uint64_t rest = wide.floor & (2 * half - 1);
    kept += rest > half || (rest == half && (!wide.exact || (kept & 1)));

    /* The hidden bit, and a carry out of it, add themselves to the exponent. */
    int exponent = dropped - twos - LOWEST_EXPONENT;
    if (exponent >= 0x7FE)
        return INFINITY;
    uint64_t bits = ((uint64_t)exponent << FRACTION_BITS) + kept;
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* For digits too many for a word. Written without a point, they mean the same in any locale. */
static double from_long_decimal(dy_text mantissa, int64_t tens) {
    char text[DECIDING_DIGITS + 1 + DY_NUMBER_SIZE];
    size_t size = 0;
    bool more = false;
    for (size_t i = 0; i < mantissa.size; i++) {
        char digit = mantissa.data[i];
        if (digit == '.' || (digit == '0' && size == 0))
            continue;
        if (size < DECIDING_DIGITS) {
            text[size++] = digit;
        } else {
            more |= digit != '0';
            tens++;
        }
    }
    text[size++] = more ? '1' : '0';
    (void)snprintf(text + size, DY_NUMBER_SIZE, "e%lld", (long long)tens - 1);
    return strtod(text, NULL);
}

static bool take_sign(const char **at, const char *end) {
    return *at < end && (**at == '-' || **at == '+') && *(*at)++ == '-';
}

/* Wraps around when there are too many. */
static inline const char *take_digits(const char *at, const char *end, uint64_t *value) {
    uint64_t sum = *value, eight;
    for (; end - at >= 8 && !dy_non_digits(eight = dy_leading_digits(dy_load_word(at), 8)); at += 8)
        sum = sum * 100000000 + dy_join_digits(eight);
    for (; at < end && dy_is_digit(*at); at++)
        sum = sum * 10 + (uint64_t)(*at - '0');
    *value = sum;
    return at;
}

static size_t significant_digits(dy_text mantissa) {
    size_t first = 0;
    while (first < mantissa.size && mantissa.data[first] <= '0')
        first++;
    return mantissa.size - first -
           (memchr(mantissa.data + first, '.', mantissa.size - first) != NULL);
}

bool dy_parse_integer(dy_text text, int64_t *value) {
    if (text.size == 0)
        return false;
    const char *at = text.data, *end = at + text.size;
    bool negative = take_sign(&at, end);
    uint64_t digits = 0;
    dy_text number = {at, (size_t)(end - at)};
    if (at == end || take_digits(at, end, &digits) != end || digits > INT64_MAX ||
        (number.size > WORD_DIGITS && significant_digits(number) > WORD_DIGITS))
        return false;
    *value = negative ? -(int64_t)digits : (int64_t)digits;
    return true;
}

static bool parse_exponent(const char *at, const char *end, int64_t *exponent) {
    if (*at != 'e' && *at != 'E')
        return false;
    at++;
    bool negative = take_sign(&at, end);
    const char *first = at;
    int64_t size = 0;
    for (; at < end && dy_is_digit(*at); at++)
        size = size < INT64_MAX / 100 ? size * 10 + (*at - '0') : size;
    *exponent = negative ? -size : size;
    return at == end && at > first;
}

static bool parse_magnitude(const char *start, const char *end, double *value) {
    uint64_t digits = 0;
    const char *point = take_digits(start, end, &digits), *at = point;
    int64_t decimals = 0, exponent = 0;
    if (at < end && *at == '.') {
        at = take_digits(at + 1, end, &digits);
        decimals = at - point - 1;
    }
    if (point == start && decimals == 0) {
        size_t size = (size_t)(end - start);
        *value = INFINITY;
        return (size == 3 || size == 8) && strncasecmp(start, "infinity", size) == 0;
    }
    if (at < end && !parse_exponent(at, end, &exponent))
        return false;
    dy_text mantissa = {start, (size_t)(at - start)};
    bool fits = mantissa.size <= WORD_DIGITS || significant_digits(mantissa) <= WORD_DIGITS;
    *value = fits ? from_decimal(digits, exponent - decimals)
                  : from_long_decimal(mantissa, exponent - decimals);
    return true;
}

bool dy_parse_double(dy_text text, double *value) {
    if (text.size == 0)
        return false;
    const char *at = text.data, *end = at + text.size;
    bool negative = take_sign(&at, end);
    double magnitude;
    if (!parse_magnitude(at, end, &magnitude))
        return false;
    *value = negative ? -magnitude : magnitude;
    return true;
}

/* The eight digits of a number below 10^8, a byte each, by halving it in every lane at once. */
static inline uint64_t spread_digits(uint64_t value) {
    uint64_t fours = value / 10000 | value % 10000 << 32;
    uint64_t hundreds = (fours * 10486 >> 20) & 0x0000007F0000007F;
    uint64_t twos = hundreds | (fours - hundreds * 100) << 16;
    uint64_t tens = (twos * 103 >> 10) & 0x000F000F000F000F;
    return tens | (twos - tens * 10) << 8;
}

static inline size_t put_short(uint64_t value, char *out) {
    uint64_t digits = spread_digits(value);
    int zeros = __builtin_ctzll(digits | UINT64_C(1) << 56) / 8;
    dy_store_word(out, (digits + DY_EACH_BYTE('0')) >> 8 * zeros);
    return (size_t)(8 - zeros);
}

static size_t put_unsigned(uint64_t value, char *out) {
    if (value < 100000000)
        return put_short(value, out);
    size_t size = put_unsigned(value / 100000000, out);
    dy_store_word(out + size, spread_digits(value % 100000000) + DY_EACH_BYTE('0'));
    return size + 8;
}

size_t dy_format_integer(int64_t value, char *out) {
    size_t size = value < 0;
    out[0] = '-';
    size += put_unsigned(value < 0 ? -(uint64_t)value : (uint64_t)value, out + size);
    out[size] = '\0';
    return size;
}

typedef struct {
    uint64_t digits;
    int tens;
} decimal;

/* Of the decimals with the fewest digits that round to this positive double, the nearest. */
static decimal shortest_decimal(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    int biased = (int)(bits >> FRACTION_BITS);
    uint64_t fraction = bits % HIDDEN_BIT, mantissa = biased ? fraction + HIDDEN_BIT : fraction;
    int twos = LOWEST_EXPONENT + (biased ? biased - 1 : 0);

    /* Scaled so that neighbouring doubles lie 2 to 20 apart; 315653 / 2^20 is log10(2). */
    int tens = -((twos - 1) * 315653 >> 20);
    bool closer_below = fraction == 0 && biased > 1, owns_ties = mantissa % 2 == 0;
    scaled below = scale(4 * mantissa - (closer_below ? 1 : 2), twos - 2, tens);
    scaled above = scale(4 * mantissa + 2, twos - 2, tens);
    scaled twice = scale(8 * mantissa, twos - 2, tens);
    uint64_t low = below.floor + !(below.exact && owns_ties);
    uint64_t high = above.floor - (above.exact && !owns_ties);

    for (; (low + 9) / 10 <= high / 10; tens--) {
        low = (low + 9) / 10;
        high /= 10;
        twice = (scaled){twice.floor / 10, twice.exact && twice.floor % 10 == 0};
    }
    uint64_t nearest = twice.floor / 2;
    nearest += twice.floor % 2 && (!twice.exact || nearest % 2);
    return (decimal){nearest < low ? low : nearest > high ? high : nearest, -tens};
}

static size_t put_decimal(decimal number, char *out) {
    char digits[DY_NUMBER_SIZE] = {0};
    int count = (int)put_unsigned(number.digits, digits), whole = count + number.tens;
    if (whole > 16 || whole < -5) {
        memcpy(out + 1, digits, 24);
        out[0] = digits[0];
        out[1] = '.';
        size_t size = count > 1 ? (size_t)count + 1 : 1;
        return size + (size_t)snprintf(out + size, 8, "e%+03d", (whole - 1) % 1000);
    }
    if (whole <= 0) {
        dy_store_word(out, DY_EACH_BYTE('0'));
        out[1] = '.';
        memcpy(out + 2 - whole, digits, 24);
        return (size_t)2 + (size_t)(count - whole);
    }
    memcpy(out, digits, 16);
    if (whole >= count) {
        memset(out + count, '0', 16);
        return (size_t)whole;
    }
    out[whole] = '.';
    memcpy(out + whole + 1, digits + whole, 16);
    return (size_t)count + 1;
}

/* Most data has at most six decimals. With 15 digits or fewer, no two decimals share a double, so
 * one that reads back is the shortest. */
static size_t put_magnitude(double value, char *out) {
    if (value < 1e9) {
        uint64_t millionths = (uint64_t)(int64_t)rint(value * 1e6);
        if ((double)(int64_t)millionths / 1e6 == value) {
            size_t size = put_unsigned(millionths / 1000000, out);
            uint64_t decimals = spread_digits(millionths % 1000000) >> 8;
            if (decimals == 0)
                return size;
            dy_store_word(out + size, decimals + DY_EACH_BYTE('0'));
            out[size] = '.';
            return size + 8 - (size_t)__builtin_clzll(decimals) / 8;
        }
    }
    if (isfinite(value))
        return put_decimal(shortest_decimal(value), out);
    memcpy(out, isnan(value) ? "NaN" : "Inf", 4);
    return 3;
}

size_t dy_format_double(double value, char *out) {
    size_t size = signbit(value) && !isnan(value);
    out[0] = '-';
    size += put_magnitude(fabs(value), out + size);
    out[size] = '\0';
    return size;
}
