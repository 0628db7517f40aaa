#include "core/io/text/codes.h"

#include "core/base/number.h"
#include "core/io/text/spelling.h"

#include <stdio.h>

/* Takes the digits off the start of the text, and returns their number. */
static size_t take_digits(dy_text *text) {
    size_t count = 0;
    while (count < text->size && dy_is_digit(text->data[count]))
        count++;
    *text = (dy_text){text->data + count, text->size - count};
    return count;
}

static bool take_byte(dy_text *text, char byte) {
    if (text->size == 0 || text->data[0] != byte)
        return false;
    *text = (dy_text){text->data + 1, text->size - 1};
    return true;
}

bool dy_is_all_digits(dy_text text) {
    return take_digits(&text) > 0 && text.size == 0;
}

bool dy_loses_digits(dy_text text, double number) {
    enum { SURE_DIGITS = 15 };
    /* Programs that print a large double in full may end it in zeros that it does not have. */
    if (text.size <= SURE_DIGITS || text.data[text.size - 1] == '0' || !dy_is_all_digits(text))
        return false;
    char exact[DY_LONGEST_NUMBER];
    snprintf(exact, sizeof exact, "%.0f", number);
    return !dy_text_equal(text, dy_text_of(exact));
}

bool dy_is_lettered_code(dy_text text) {
    return take_digits(&text) > 0 && take_byte(&text, 'E') && dy_is_all_digits(text);
}

bool dy_is_address(dy_text text) {
    for (int part = 0; part < 4; part++) {
        if (part > 0 && !take_byte(&text, '.'))
            return false;
        const char *digits = text.data;
        size_t count = take_digits(&text);
        if (count == 0 || count > 3 || (count > 1 && digits[0] == '0') ||
            (count == 3 && memcmp(digits, "255", 3) > 0))
            return false;
    }
    return text.size == 0;
}

bool dy_is_dotted_code(dy_text text) {
    if (take_digits(&text) == 0)
        return false;
    return text.size == 0 || (take_byte(&text, '.') && text.size <= 2 && dy_is_all_digits(text));
}

bool dy_has_three_whole_digits(dy_text text) {
    return text.size == 3 ? dy_is_all_digits(text) : text.size > 3 && text.data[3] == '.';
}

static bool has_decimals(dy_text text, size_t count) {
    return text.size > count && text.data[text.size - count - 1] == '.';
}

bool dy_has_spare_zero(dy_text text) {
    return has_decimals(text, 2) && text.data[text.size - 1] == '0';
}

bool dy_may_hold_dotted_codes(const dy_row *rows, size_t count, size_t column) {
    bool spare_zero = false, one_decimal = false;
    for (const dy_row *row = rows; row < rows + count; row++) {
        if (column >= row->count)
            continue;
        spare_zero |= dy_has_spare_zero(row->cells[column]);
        one_decimal |= has_decimals(row->cells[column], 1);
    }
    if (!spare_zero || !one_decimal)
        return false;
    for (const dy_row *row = rows; row < rows + count; row++)
        if (column < row->count && !dy_is_dotted_code(row->cells[column]) &&
            dy_spelling_of(row->cells[column]) == DY_SPELLS_NUMBER)
            return false;
    return true;
}
