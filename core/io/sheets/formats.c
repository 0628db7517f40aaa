/* Excel's number formats, as far as they change what a number means. */
#include "core/io/sheets/values.h"

#include <ctype.h>

/* The last character of the piece of a format code that starts here: a [bracket], a "quote", a
 * character after an escape, or the character itself. */
static const char *end_of_piece(const char *at) {
    if (*at == '[' || *at == '"') {
        const char *end = strchr(at + 1, *at == '[' ? ']' : '"');
        return end ? end : at;
    }
    return strchr("\\_*", *at) && at[1] ? at + 1 : at;
}

/* [h], [mm] and the like count on past a day or an hour. */
static bool is_elapsed_time(const char *at) {
    return at[0] == '[' && at[1] && strchr("hHmMsS", at[1]) && (at[2] == ']' || at[2] == at[1]);
}

/* By its letters outside quotes, brackets and escapes, in the section for positive numbers. */
static dy_cell_style style_of_code(const char *code) {
    bool date = false, time = false, months_or_minutes = false;
    for (const char *at = code; *at && *at != ';'; at = end_of_piece(at) + 1) {
        char letter = (char)tolower((unsigned char)*at);
        if (is_elapsed_time(at))
            return DY_STYLE_DURATION;
        /* A place for a digit, other than a second's fraction. What follows, as in 0.00 USD, is a
         * unit that its writer did not quote. */
        if (letter == '#' || (letter == '0' && !date && !time && !months_or_minutes))
            return DY_STYLE_NUMBER;
        date = date || letter == 'y' || letter == 'd';
        time = time || letter == 'h' || letter == 's';
        months_or_minutes = months_or_minutes || letter == 'm';
    }
    if (time)
        return date ? DY_STYLE_DATETIME : DY_STYLE_TIME;
    return date || months_or_minutes ? DY_STYLE_DATE : DY_STYLE_NUMBER;
}

dy_cell_format dy_format_of_code(const char *code) {
    dy_cell_format plain = {.style = style_of_code(code)}, padded = plain;
    size_t size = 0;
    for (const char *at = code; *at && *at != ';'; at = end_of_piece(at) + 1) {
        if (*at == '[')
            continue;
        bool dash = *at == '-' || strncmp(at, "\\-", 2) == 0 || strncmp(at, "\"-\"", 3) == 0;
        if ((*at != '0' && !dash) || size + 1 == sizeof padded.digits)
            return plain;
        padded.digits[size++] = dash ? '-' : '0';
    }
    return size > 1 && padded.digits[0] == '0' && padded.digits[size - 1] == '0' ? padded : plain;
}

/* The numbers are those of ECMA-376, part 1, 18.8.30. */
static dy_cell_style style_of_builtin(long id) {
    if (id == 22)
        return DY_STYLE_DATETIME;
    if (id == 46)
        return DY_STYLE_DURATION;
    if ((id >= 18 && id <= 21) || id == 32 || id == 33 || id == 45 || id == 47)
        return DY_STYLE_TIME;
    bool date = (id >= 14 && id <= 17) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58);
    return date ? DY_STYLE_DATE : DY_STYLE_NUMBER;
}

dy_cell_format dy_builtin_format(long id) {
    return (dy_cell_format){.style = style_of_builtin(id)};
}

const dy_cell_format *dy_format_at(const dy_buffer *formats, size_t style) {
    static const dy_cell_format general = {.style = DY_STYLE_NUMBER};
    return style < formats->size / sizeof general
               ? (const dy_cell_format *)(const void *)formats->data + style
               : &general;
}
