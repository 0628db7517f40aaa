#include "core/lang/syntax/literal.h"

#include "core/table/block.h"

#include <math.h>

static const struct {
    const char *word;
    dy_type type;
    double value;
} constants[] = {
    {"TRUE", DY_LOGICAL, 1},      {"FALSE", DY_LOGICAL, 0},         {"NA", DY_LOGICAL, NAN},
    {"NA_real_", DY_DOUBLE, NAN}, {"NA_integer_", DY_INTEGER, NAN}, {"NA_character_", DY_TEXT, NAN},
    {"NaN", DY_DOUBLE, NAN},      {"Inf", DY_DOUBLE, INFINITY},
};

static int hex_digit(char byte) {
    static const char digits[] = "0123456789abcdef";
    const char *at = byte >= '0' ? strchr(digits, byte | 0x20) : NULL;
    return at ? (int)(at - digits) : -1;
}

/* Of \xHH, \uHHHH, \UHHHHHHHH and their forms with braces; -1 when it is malformed. */
static int32_t read_code_point(const char **at, size_t most) {
    bool braced = most > 2 && **at == '{';
    *at += braced;
    int64_t point = 0;
    size_t count = 0;
    for (; count < most && hex_digit(**at) >= 0; count++)
        point = 16 * point + hex_digit(*(*at)++);
    if (braced && **at != '}')
        return -1;
    *at += braced;
    bool surrogate = point >= 0xD800 && point <= 0xDFFF;
    return point > 0 && point <= 0x10FFFF && !surrogate ? (int32_t)point : -1;
}

/* What the letter after a backslash stands for, with the digits at *at; -1 when it is malformed. */
static int32_t read_escape(char letter, const char **at) {
    static const char letters[] = "ntrabfv\\\"'` \n", meanings[] = "\n\t\r\a\b\f\v\\\"'` \n";
    switch (letter) {
    case 'x':
        return read_code_point(at, 2);
    case 'u':
        return read_code_point(at, 4);
    case 'U':
        return read_code_point(at, 8);
    default: {
        const char *found = strchr(letters, letter);
        return found ? meanings[found - letters] : -1;
    }
    }
}

const char *dy_unquote(dy_context *cx, dy_text token) {
    char *text = dy_alloc(cx, token.size, 1), *out = text;
    if (!text)
        return NULL;
    for (const char *at = token.data + 1; at < token.data + token.size - 1;) {
        if (*at != '\\') {
            *out++ = *at++;
            continue;
        }
        char letter = at[1];
        at += 2;
        int32_t point = read_escape(letter, &at);
        if (point < 0)
            return dy_fail_null(cx, "\\%c is not a valid escape; write \\\\ for a backslash",
                                (unsigned char)letter < 0x80 ? letter : '?');
        if (letter == 'x')
            *out++ = (char)point;
        else
            out += dy_utf8_encode(point, out);
    }
    *out = '\0';
    return text;
}

static bool parse_hexadecimal(dy_text text, int64_t *value) {
    if (text.size < 3 || text.size > 17 || text.data[0] != '0' || (text.data[1] | 0x20) != 'x')
        return false;
    *value = 0;
    for (size_t i = 2; i < text.size; i++) {
        if (hex_digit(text.data[i]) < 0)
            return false;
        *value = 16 * *value + hex_digit(text.data[i]);
    }
    return true;
}

const dy_column *dy_number_literal(dy_context *cx, dy_text token) {
    bool wants_integer = token.data[token.size - 1] == 'L';
    dy_text digits = {token.data, token.size - wants_integer};
    int64_t whole;
    double real;
    if (dy_parse_integer(digits, &whole) || parse_hexadecimal(digits, &whole)) {
        if (wants_integer || whole > (int64_t)1 << 53)
            return dy_column_of_integers(cx, DY_INTEGER, &whole, 1);
        real = (double)whole;
    } else if (!dy_parse_double(digits, &real)) {
        return dy_fail_null(cx,
                            "`%.*s` is not a number; a name that starts with a digit needs "
                            "backticks",
                            (int)dy_min_size(token.size, 80), token.data);
    } else if (wants_integer && real <= 0x1p53 && real == floor(real)) {
        return dy_column_of_integers(cx, DY_INTEGER, &(int64_t){(int64_t)real}, 1);
    }
    return dy_column_of_doubles(cx, &real, 1);
}

const dy_column *dy_word_literal(dy_context *cx, dy_text word) {
    for (size_t i = 0; i < DY_COUNT(constants); i++) {
        if (!dy_text_equal(word, dy_text_of(constants[i].word)))
            continue;
        double value = constants[i].value;
        if (constants[i].type == DY_DOUBLE)
            return dy_column_of_doubles(cx, &value, 1);
        if (constants[i].type == DY_TEXT)
            return dy_column_of_strings(cx, &(const char *){NULL}, 1);
        int64_t whole = isnan(value) ? DY_MISSING : (int64_t)value;
        return dy_column_of_integers(cx, constants[i].type, &whole, 1);
    }
    return NULL;
}

bool dy_is_reserved(dy_text word) {
    static const char *const keywords[] = {"NULL",     "if", "else", "for",   "while",
                                           "function", "in", "next", "break", "repeat"};
    for (size_t i = 0; i < DY_COUNT(constants); i++)
        if (dy_text_equal(word, dy_text_of(constants[i].word)))
            return true;
    for (size_t i = 0; i < DY_COUNT(keywords); i++)
        if (dy_text_equal(word, dy_text_of(keywords[i])))
            return true;
    return false;
}
