#include "core/io/parquet/read/cells.h"

#include "core/base/date.h"
#include "core/io/parquet/read/strings.h"
#include "core/io/readstat/widen.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>

enum {
    LONGEST_DECIMAL = 32, /* bytes, which hold 77 digits */
    EXACT_POWERS = 22,    /* of ten, in a double */
    JULIAN_DAY_OF_1970 = 2440588,
};

static uint64_t cell_of(double number) {
    uint64_t cell;
    memcpy(&cell, &number, sizeof cell);
    return cell;
}

static double from_half(uint64_t bits) {
    int exponent = (int)(bits >> 10 & 31);
    double fraction = (double)(bits & 1023);
    double size = exponent == 31  ? (fraction > 0 ? NAN : INFINITY)
                  : exponent == 0 ? ldexp(fraction, -24)
                                  : ldexp(fraction + 1024, exponent - 25);
    return bits >> 15 ? -size : size;
}

/* A double's bits are its cell already. */
static void make_floats(const pq_node *leaf, pq_values *values) {
    for (size_t i = 0; leaf->physical == PQ_FIXED_BYTES && i < values->count; i++)
        values->words[i] = cell_of(from_half(pq_load(values->slices[i].data, 2)));
    for (size_t i = 0; leaf->physical == PQ_FLOAT && i < values->count; i++) {
        float number;
        memcpy(&number, &(uint32_t){(uint32_t)values->words[i]}, sizeof number);
        values->words[i] = cell_of(dy_widen_float(number));
    }
}

/* Where it can be, this is the double nearest to the time, as reading it from text would give. */
static double to_seconds(int64_t ticks, int64_t per_second) {
    if (ticks == INT64_MAX || ticks == -INT64_MAX) /* as DuckDB and PostgreSQL have it */
        return ticks > 0 ? INFINITY : -INFINITY;
    if (ticks > -(INT64_C(1) << DBL_MANT_DIG) && ticks < INT64_C(1) << DBL_MANT_DIG)
        return (double)ticks / (double)per_second;
    int64_t whole = ticks / per_second;
    return (double)whole + (double)(ticks % per_second) / (double)per_second;
}

/* The nanoseconds into a day, and then that day's Julian number. */
static double int96_seconds(const char *bytes) {
    const int64_t per_second = 1000000000;
    int64_t nanoseconds = (int64_t)dy_load_word(bytes);
    int64_t days = (int64_t)(int32_t)pq_load(bytes + 8, 4) - JULIAN_DAY_OF_1970;
    int64_t whole = days * DY_DAY_SECONDS + nanoseconds / per_second;
    return (double)whole + (double)(nanoseconds % per_second) / (double)per_second;
}

static void make_times(const pq_node *leaf, pq_values *values) {
    for (size_t i = 0; i < values->count; i++)
        values->words[i] = cell_of(leaf->physical == PQ_INT96
                                       ? int96_seconds(values->slices[i].data)
                                       : to_seconds((int64_t)values->words[i], leaf->per_second));
}

/* A decimal's bytes are a signed number, the highest first. This drops those that only repeat the
 * sign. */
static dy_text significant_bytes(dy_text bytes) {
    while (bytes.size > 1 && (int8_t)bytes.data[0] == ((int8_t)bytes.data[1] < 0 ? -1 : 0))
        bytes = (dy_text){bytes.data + 1, bytes.size - 1};
    return bytes;
}

/* False if the value, without its point, does not fit in a column of integers. */
static bool whole_at(const pq_node *leaf, const pq_values *values, size_t i, int64_t *whole) {
    if (!pq_has_slices(leaf)) {
        *whole = (int64_t)values->words[i];
        return leaf->meaning == PQ_AS_UNSIGNED ? *whole >= 0 : *whole != DY_MISSING;
    }
    dy_text bytes = significant_bytes(values->slices[i]);
    uint64_t number = bytes.size > 0 && (int8_t)bytes.data[0] < 0 ? UINT64_MAX : 0;
    for (size_t at = 0; at < bytes.size; at++)
        number = number << 8 | (uint8_t)bytes.data[at];
    *whole = (int64_t)number;
    return bytes.size <= sizeof number && *whole != DY_MISSING;
}

/* Divides a number, whose highest byte is first, by ten, and gives the remainder. */
static unsigned take_digit(uint8_t *bytes, size_t size, bool *more) {
    unsigned remainder = 0;
    *more = false;
    for (size_t i = 0; i < size; i++) {
        remainder = remainder << 8 | bytes[i];
        bytes[i] = (uint8_t)(remainder / 10);
        remainder %= 10;
        *more |= bytes[i] != 0;
    }
    return remainder;
}

static size_t spell_bytes(dy_text number, char *out) {
    uint8_t magnitude[LONGEST_DECIMAL];
    bool negative = number.size > 0 && (int8_t)number.data[0] < 0;
    unsigned carry = negative;
    for (size_t i = number.size; i-- > 0; carry >>= 8) {
        carry += (uint8_t)(negative ? ~number.data[i] : number.data[i]);
        magnitude[i] = (uint8_t)carry;
    }
    char digits[PQ_SPELLING_SIZE], *first = digits + sizeof digits;
    for (bool more = true; more;)
        *--first = (char)('0' + take_digit(magnitude, number.size, &more));
    return (size_t)sprintf(out, "%s%.*s", negative ? "-" : "",
                           (int)(digits + sizeof digits - first), first);
}

size_t pq_spell_whole(dy_context *cx, const pq_node *leaf, const pq_values *values, size_t i,
                      char *out) {
    if (leaf->meaning == PQ_AS_UNSIGNED)
        return (size_t)sprintf(out, "%" PRIu64, values->words[i]);
    if (!pq_has_slices(leaf))
        return (size_t)sprintf(out, "%" PRId64, (int64_t)values->words[i]);
    dy_text bytes = significant_bytes(values->slices[i]);
    if (bytes.size > LONGEST_DECIMAL)
        return dy_fail(cx, "it has a decimal of more than %d bytes", LONGEST_DECIMAL);
    return spell_bytes(bytes, out);
}

static size_t significant_digits(const char *digits, size_t size) {
    while (size > 1 && digits[size - 1] == '0')
        size--;
    return size - (digits[0] == '-');
}

static bool make_fractions(dy_context *cx, pq_converter *to, pq_values *values) {
    const int64_t short_enough = 1000000000000000; /* DBL_DIG digits */
    int scale = to->leaf->scale;
    double power = 1;
    for (int i = 0; i < scale; i++)
        power *= 10;
    for (size_t i = 0; i < values->count; i++) {
        int64_t whole;
        if (whole_at(to->leaf, values, i, &whole) && scale <= EXACT_POWERS &&
            whole > -short_enough && whole < short_enough) {
            values->words[i] = cell_of((double)whole / power);
            continue;
        }
        char text[PQ_SPELLING_SIZE];
        size_t size = pq_spell_whole(cx, to->leaf, values, i, text);
        if (size == 0)
            return false;
        if (significant_digits(text, size) > DBL_DIG)
            to->changes |= PQ_ROUNDED;
        size += (size_t)sprintf(text + size, "e-%d", scale);
        double number = NAN;
        dy_parse_double((dy_text){text, size}, &number);
        values->words[i] = cell_of(number);
    }
    return true;
}

static void make_wholes(pq_converter *to, pq_values *values) {
    for (size_t i = 0; i < values->count; i++) {
        int64_t whole;
        bool fits = whole_at(to->leaf, values, i, &whole);
        values->words[i] = (uint64_t)(fits ? whole : DY_MISSING);
        to->changes |= fits ? 0 : PQ_OVERFLOWED;
    }
}

static void note_lowest(pq_converter *to, const pq_values *values) {
    size_t found = 0;
    for (size_t i = 0; i < values->count; i++)
        found += values->words[i] == (uint64_t)DY_MISSING;
    to->changes |= found ? PQ_LOWEST_LOST : 0;
}

static void widen_int32(pq_values *values, bool is_unsigned) {
    uint64_t sign = is_unsigned ? 0 : UINT64_C(1) << 31;
    for (size_t i = 0, count = values->count; i < count; i++)
        values->words[i] = ((values->words[i] & UINT32_MAX) ^ sign) - sign;
}

bool pq_start_converter(dy_context *cx, pq_converter *converter, const pq_node *leaf) {
    *converter = (pq_converter){.leaf = leaf};
    if (!dy_type_is_coded(leaf->type))
        return true;
    converter->strings = dy_dictionary_new(cx);
    converter->packed = dy_buffer_new(cx);
    converter->fresh = dy_buffer_new(cx);
    return !dy_failed(cx);
}

bool pq_make_cells(dy_context *cx, pq_converter *converter, pq_values *values) {
    const pq_node *leaf = converter->leaf;
    if (leaf->physical == PQ_INT32)
        widen_int32(values, leaf->meaning == PQ_AS_UNSIGNED);
    if (leaf->type == DY_TEXT)
        return pq_make_codes(cx, converter, values);
    if (leaf->meaning == PQ_AS_DECIMAL && leaf->scale > 0)
        return make_fractions(cx, converter, values);
    if (leaf->meaning == PQ_AS_DECIMAL || leaf->may_overflow)
        make_wholes(converter, values);
    else if (leaf->meaning == PQ_AS_FLOAT)
        make_floats(leaf, values);
    else if (leaf->meaning == PQ_AS_SECONDS || leaf->meaning == PQ_AS_TIMESTAMP)
        make_times(leaf, values);
    else if (leaf->meaning == PQ_AS_SIGNED && leaf->physical == PQ_INT64)
        note_lowest(converter, values);
    else if (leaf->meaning == PQ_AS_LOGICAL)
        for (size_t i = 0; i < values->count; i++)
            values->words[i] =
                leaf->physical == PQ_BOOLEAN ? values->words[i] != 0 : (uint64_t)DY_MISSING;
    return true;
}
