#include "core/io/sheets/values.h"

#include "core/base/date.h"

#include <math.h>
#include <stdio.h>

enum { DAYS_FROM_1900_TO_1904 = 1462, SERIAL_OF_YEAR_1 = -693593 };

dy_typed_cell dy_cell_of_text(dy_text text) {
    return dy_text_trim(text).size > 0 ? (dy_typed_cell){.type = DY_TEXT, .text = text}
                                       : DY_MISSING_CELL;
}

dy_typed_cell dy_cell_of_duration(double days, char *buffer) {
    long long milliseconds = llround(fabs(days) * DY_DAY_SECONDS * 1000);
    long long seconds = milliseconds / 1000;
    int size = snprintf(buffer, DY_NUMBER_SIZE, "%s%02lld:%02lld:%02lld", days < 0 ? "-" : "",
                        seconds / 3600, seconds / 60 % 60, seconds % 60);
    if (milliseconds % 1000 != 0)
        snprintf(buffer + size, DY_NUMBER_SIZE - (size_t)size, ".%03lld", milliseconds % 1000);
    return dy_cell_of_text(dy_text_of(buffer));
}

static bool shows_as_time(dy_cell_style style, double number) {
    return style != DY_STYLE_NUMBER && number >= SERIAL_OF_YEAR_1 &&
           number < DY_SERIAL_OF_YEAR_10000;
}

static dy_typed_cell cell_of_time(dy_sheet *sheet, dy_number_display display, double number,
                                  char *buffer) {
    dy_cell_style style = display.format->style;
    if (style == DY_STYLE_DURATION || (style == DY_STYLE_TIME && number < 1))
        return dy_cell_of_duration(number, buffer);
    if (display.from_1904)
        number += DAYS_FROM_1900_TO_1904;
    else if (number < 0)
        sheet->early_dates++; /* Excel cannot show it, but other programs count on backwards. */
    else if (floor(number) == DY_FIRST_SOUND_SERIAL - 1)
        return dy_cell_of_text(dy_text_of("1900-02-29"));
    else if (number < DY_FIRST_SOUND_SERIAL)
        number++;
    double days = number - DY_EXCEL_EPOCH_DAYS;
    if (style == DY_STYLE_DATE && days == floor(days))
        return (dy_typed_cell){.type = DY_DATE, .whole = (int64_t)days};
    /* Excel keeps milliseconds; the rest is rounding. */
    return (dy_typed_cell){.type = DY_DATETIME, .real = round(days * DY_DAY_SECONDS * 1000) / 1000};
}

/* Text, where the format shows the number with leading zeros or dashes, as a postal code. */
static dy_typed_cell cell_of_integer(const char *digits, int64_t number, char *buffer) {
    size_t size = strlen(digits);
    int64_t rest = number;
    for (size_t i = size; i-- > 0 && rest >= 0;) {
        buffer[i] = (char)(digits[i] == '-' ? '-' : '0' + rest % 10);
        rest /= digits[i] == '-' ? 1 : 10;
    }
    if (size > 0 && rest == 0 && (buffer[0] == '0' || strchr(digits, '-')))
        return dy_cell_of_text((dy_text){buffer, size});
    return (dy_typed_cell){.type = DY_INTEGER, .whole = number};
}

dy_typed_cell dy_cell_of_number(dy_sheet *sheet, dy_number_display display, double number,
                                char *buffer) {
    if (isnan(number))
        return DY_MISSING_CELL;
    if (shows_as_time(display.format->style, number))
        return cell_of_time(sheet, display, number, buffer);
    if (fabs(number) <= (double)DY_EXACT_IN_DOUBLE && number == floor(number))
        return cell_of_integer(display.format->digits, (int64_t)number, buffer);
    return (dy_typed_cell){.type = DY_DOUBLE, .real = number};
}

dy_typed_cell dy_cell_of_digits(dy_sheet *sheet, dy_number_display display, dy_text digits,
                                char *buffer) {
    int64_t whole = 0;
    /* Other writers than Excel store more digits than a double holds. */
    if (display.format->style == DY_STYLE_NUMBER && dy_parse_integer(digits, &whole))
        return cell_of_integer(display.format->digits, whole, buffer);
    double number = 0;
    if (!dy_parse_double(digits, &number) || isnan(number))
        return dy_cell_of_text(digits);
    return dy_cell_of_number(sheet, display, number, buffer);
}

dy_typed_cell dy_cell_of_iso_time(dy_text text) {
    dy_typed_cell cell = {.type = DY_DATE};
    if (dy_parse_date(text, &cell.whole))
        return cell;
    cell.type = DY_DATETIME;
    return dy_parse_datetime(text, &cell.real, &(bool){false}) ? cell : dy_cell_of_text(text);
}
