#include "core/io/rds/input.h"

#include "core/base/limits.h"
#include "core/base/number.h"
#include "core/io/rds/serial.h"

#include <endian.h>
#include <math.h>
#include <stdlib.h>

enum { LONGEST_WORD = 64, RUN = 1 << 14, LONG_LENGTH = -1 };

void *dy_rds_damaged(dy_rds_input *in, const char *problem) {
    return dy_fail_null(in->cx, "it is damaged at byte %zu: %s", in->at, problem);
}

static dy_text peek(dy_rds_input *in, size_t size) {
    return dy_failed(in->cx) ? (dy_text){"", 0} : dy_window_at(in->cx, &in->window, in->at, size);
}

static const char *take(dy_rds_input *in, size_t size) {
    dy_text bytes = peek(in, size);
    if (bytes.size < size)
        return dy_fail_null(in->cx, "it is cut short");
    in->at += size;
    return bytes.data;
}

static bool is_line_end(char byte) {
    return byte == '\n' || byte == '\r';
}

/* In the spelling as words, each has a line of its own, whose end is taken too. */
static dy_text take_word(dy_rds_input *in) {
    dy_text rest = peek(in, LONGEST_WORD);
    size_t size = 0;
    while (size < rest.size && size < LONGEST_WORD - 2 && !is_line_end(rest.data[size]))
        size++;
    bool has_two = size + 1 < rest.size && memcmp(rest.data + size, "\r\n", 2) == 0;
    const char *word = take(in, size + 1 + has_two);
    return word ? (dy_text){word, size} : (dy_text){"", 0};
}

static bool is_word(dy_text text, const char *word) {
    return dy_text_equal(text, dy_text_of(word));
}

bool dy_rds_input_open(dy_context *cx, dy_rds_input *in, const dy_source *source) {
    *in = (dy_rds_input){.cx = cx, .scratch = dy_buffer_new(cx)};
    if (!in->scratch || !dy_window_open(cx, &in->window, source))
        return false;
    dy_text word = take_word(in);
    in->is_workspace = word.size == 4 && memcmp(word.data, "RD", 2) == 0;
    if (in->is_workspace && word.data[3] == '1')
        return dy_fail(cx, "it is in the format of R before 1.4; load it in R and save it again");
    if (in->is_workspace)
        word = take_word(in);
    if (is_word(word, "B"))
        in->spelling = DY_RDS_LITTLE_ENDIAN;
    else if (is_word(word, "A"))
        in->spelling = DY_RDS_WORDS;
    else if (!is_word(word, "X"))
        return dy_fail(cx, "it is not a file that R's saveRDS() or save() made");
    return true;
}

static int32_t integer_of_word(dy_rds_input *in, dy_text word) {
    int64_t number = DY_RDS_MISSING_INTEGER;
    if (is_word(word, "NA") ||
        (dy_parse_integer(word, &number) && number >= INT32_MIN && number <= INT32_MAX))
        return (int32_t)number;
    dy_rds_damaged(in, "a whole number is misspelt");
    return 0;
}

static int hex_digit(char byte) {
    if (dy_is_digit(byte))
        return byte - '0';
    return byte >= 'a' && byte <= 'f' ? byte - 'a' + 10 : -1;
}

/* Such as -0x1.8p+1. strtod would follow the locale. */
static bool parse_hex_double(dy_text word, double *number) {
    const char *x = memchr(word.data, 'x', word.size), *p = memchr(word.data, 'p', word.size);
    int64_t power = 0;
    if (!x || !p ||
        !dy_parse_integer((dy_text){p + 1, word.size - (size_t)(p + 1 - word.data)}, &power) ||
        llabs(power) > INT16_MAX)
        return false;
    double digits = 0;
    bool in_fraction = false;
    for (const char *at = x + 1; at < p; at++) {
        if (*at != '.' && hex_digit(*at) < 0)
            return false;
        digits = *at == '.' ? digits : 16 * digits + hex_digit(*at);
        power -= in_fraction ? 4 : 0;
        in_fraction |= *at == '.';
    }
    *number = ldexp(word.data[0] == '-' ? -digits : digits, (int)power);
    return true;
}

static void take_as_word(dy_rds_input *in, void *number, size_t size) {
    dy_text word = take_word(in);
    if (size == sizeof(int32_t))
        *(int32_t *)number = integer_of_word(in, word);
    else if (size == 1 && word.size == 2)
        *(uint8_t *)number = (uint8_t)(16 * hex_digit(word.data[0]) + hex_digit(word.data[1]));
    else if (size > 1 && is_word(word, "NA"))
        memcpy(number, &(uint64_t){DY_RDS_MISSING_DOUBLE}, size);
    else if (size > 1 && is_word(word, "NaN"))
        *(double *)number = NAN;
    else if (size == 1 || !(dy_parse_double(word, number) || parse_hex_double(word, number)))
        dy_rds_damaged(in, "a number is misspelt");
}

static void copy_in_host_order(char *to, const char *from, size_t count, size_t size, bool big) {
    if (size == 1)
        memcpy(to, from, count);
    for (size_t i = 0; size == sizeof(uint32_t) && i < count; i++) {
        uint32_t bits;
        memcpy(&bits, from + i * sizeof bits, sizeof bits);
        bits = big ? be32toh(bits) : le32toh(bits);
        memcpy(to + i * sizeof bits, &bits, sizeof bits);
    }
    for (size_t i = 0; size == sizeof(uint64_t) && i < count; i++) {
        uint64_t bits;
        memcpy(&bits, from + i * sizeof bits, sizeof bits);
        bits = big ? be64toh(bits) : le64toh(bits);
        memcpy(to + i * sizeof bits, &bits, sizeof bits);
    }
}

bool dy_rds_take_numbers(dy_rds_input *in, void *numbers, size_t count, size_t size) {
    size_t step = in->spelling == DY_RDS_WORDS ? 1 : RUN;
    for (size_t done = 0; done < count && !dy_failed(in->cx); done += step) {
        char *to = (char *)numbers + done * size;
        size_t run = dy_min_size(step, count - done);
        const char *from = in->spelling == DY_RDS_WORDS ? NULL : take(in, run * size);
        if (from)
            copy_in_host_order(to, from, run, size, in->spelling == DY_RDS_BIG_ENDIAN);
        else
            take_as_word(in, to, size);
    }
    return !dy_failed(in->cx);
}

int32_t dy_rds_take_integer(dy_rds_input *in) {
    int32_t number = 0;
    return dy_rds_take_numbers(in, &number, 1, sizeof number) ? number : 0;
}

/* The byte that follows a backslash stands for: as in C, with three digits for an octal code. */
static char take_escape(dy_rds_input *in) {
    static const char letters[] = "abtnvfr";
    const char *first = take(in, 1);
    if (!first)
        return '\0';
    char byte = *first;
    const char *letter = byte ? strchr(letters, byte) : NULL;
    if (letter)
        return (char)('\a' + (letter - letters));
    const char *rest = dy_is_digit(byte) ? take(in, 2) : NULL;
    return rest ? (char)(64 * (byte - '0') + 8 * (rest[0] - '0') + rest[1] - '0') : byte;
}

static dy_text take_escaped(dy_rds_input *in, size_t size) {
    in->scratch->size = 0;
    char *bytes = dy_buffer_extend(in->cx, in->scratch, size + 1);
    for (size_t i = 0; i < size && !dy_failed(in->cx); i++) {
        const char *next = take(in, 1);
        if (next && bytes)
            bytes[i] = *next == '\\' ? take_escape(in) : *next;
    }
    if (take_word(in).size > 0)
        dy_rds_damaged(in, "a string is longer than it says");
    return (dy_text){bytes, size};
}

static bool has_room(dy_rds_input *in, uint64_t count, size_t size) {
    size_t left = in->window.source->size - in->at;
    return count <= left / (in->spelling == DY_RDS_WORDS ? 1 : size) ||
           dy_fail(in->cx, "it is cut short");
}

dy_text dy_rds_take_bytes(dy_rds_input *in, int32_t size) {
    dy_text bytes = {"", 0};
    if (size < 0)
        dy_rds_damaged(in, "a string has a negative length");
    else if (has_room(in, (uint64_t)size, 1))
        bytes = in->spelling == DY_RDS_WORDS ? take_escaped(in, (size_t)size)
                                             : (dy_text){take(in, (size_t)size), (size_t)size};
    return dy_failed(in->cx) ? (dy_text){"", 0} : bytes;
}

size_t dy_rds_take_length(dy_rds_input *in, size_t size) {
    int32_t length = dy_rds_take_integer(in);
    if (length == LONG_LENGTH)
        dy_set_error(in->cx, DY_INVALID,
                     "it is damaged, or a vector passes the limit of %zu values", DY_MAX_ROWS);
    else if (length < 0)
        dy_rds_damaged(in, "a vector has a negative length");
    return !dy_failed(in->cx) && has_room(in, (uint64_t)length, size) ? (size_t)length : 0;
}
