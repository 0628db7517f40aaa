#include "core/io/ods/cell.h"

#include "core/base/date.h"
#include "core/io/sheets/values.h"
#include "core/io/sheets/xml.h"
#include "core/io/words.h"

#include <math.h>

enum { LONGEST_DURATION_DAYS = 10000000 };

/* LibreOffice adds a second value-type of its own, and Gnumeric an error-value. */
static bool is_marked_as_error(const char **attributes) {
    for (; *attributes; attributes += 2)
        if ((dy_is_named(attributes[1], "error") && strstr(attributes[0], "value-type")) ||
            (attributes[1][0] == '#' && strstr(attributes[0], "error-value")))
            return true;
    return false;
}

bool dy_ods_cell_open(dy_context *cx, dy_ods_cell *cell, const char **attributes) {
    static const struct {
        const char *type, *attribute;
        int kind;
    } kinds[] = {
        {"float", "value", DY_ODS_NUMBER},         {"string", "string-value", DY_ODS_STRING},
        {"date", "date-value", DY_ODS_DATE},       {"time", "time-value", DY_ODS_TIME},
        {"boolean", "boolean-value", DY_ODS_FLAG}, {"percentage", "value", DY_ODS_NUMBER},
        {"currency", "value", DY_ODS_NUMBER},
    };
    *cell = (dy_ods_cell){.stored = cell->stored,
                          .has_formula = *dy_xml_attribute(attributes, "formula") != '\0'};
    const char *type = dy_xml_attribute(attributes, "value-type"), *value = "";
    for (size_t i = 0; i < DY_COUNT(kinds); i++)
        if (dy_is_named(type, kinds[i].type)) {
            cell->kind = (__typeof__(cell->kind))kinds[i].kind;
            value = dy_xml_attribute(attributes, kinds[i].attribute);
        }
    if (is_marked_as_error(attributes))
        cell->kind = DY_ODS_ERROR;
    cell->stored->size = 0;
    return !*value || dy_buffer_append(cx, cell->stored, value, strlen(value));
}

/* The standard has no type for errors, so some writers only show them. */
static bool shows_error(const dy_ods_cell *cell, dy_text shown) {
    static const char errors[] = "#N/A #DIV/0! #VALUE! #REF! #NAME? #NUM! #NULL!";
    return cell->has_formula && shown.size > 3 &&
           (dy_is_among(shown, errors) || memcmp(shown.data, "Err:", strlen("Err:")) == 0);
}

/* Such as PT14H30M00S; NaN for anything else. */
static double days_of_duration(const char *text) {
    static const char units[] = "DHMS";
    static const double seconds[] = {DY_DAY_SECONDS, 3600, 60, 1};
    const char *at = text + (*text == '-');
    if (*at++ != 'P')
        return NAN;
    double total = 0;
    bool in_time = false;
    for (; *at; at++) {
        if (*at == 'T') {
            in_time = true;
            continue;
        }
        dy_text digits = {at, strspn(at, "0123456789.")};
        at += digits.size;
        const char *unit = *at ? strchr(units, *at) : NULL;
        double number = 0;
        if (!*at || !dy_parse_double(digits, &number))
            return NAN;
        if (unit && in_time == (*unit != 'D'))
            total += number * seconds[unit - units];
        else if (number != 0) /* years and months have no fixed length */
            return NAN;
    }
    return (*text == '-' ? -total : total) / DY_DAY_SECONDS;
}

/* As in Excel, midnight is a date unless the cell shows its time, and milliseconds are kept. */
static dy_typed_cell cell_of_date(dy_text stored, dy_text shown) {
    dy_typed_cell cell = dy_cell_of_iso_time(stored);
    if (!dy_type_is_temporal(cell.type))
        return cell;
    double seconds =
        cell.type == DY_DATE ? (double)cell.whole * DY_DAY_SECONDS : round(cell.real * 1000) / 1000;
    if (fmod(seconds, DY_DAY_SECONDS) == 0 && !memchr(shown.data, ':', shown.size))
        return (dy_typed_cell){.type = DY_DATE, .whole = (int64_t)(seconds / DY_DAY_SECONDS)};
    return (dy_typed_cell){.type = DY_DATETIME, .real = seconds};
}

/* What a number shows tells whether its format pads it, as a postal code, without the styles. */
static dy_cell_format format_that_shows(dy_text shown) {
    dy_cell_format format = {.style = DY_STYLE_NUMBER};
    if (shown.size < 2 || shown.size >= sizeof format.digits || !dy_is_digit(shown.data[0]) ||
        !dy_is_digit(shown.data[shown.size - 1]))
        return format;
    for (size_t i = 0; i < shown.size; i++) {
        if (!dy_is_digit(shown.data[i]) && shown.data[i] != '-')
            return (dy_cell_format){.style = DY_STYLE_NUMBER};
        format.digits[i] = shown.data[i] == '-' ? '-' : '0';
    }
    return format;
}

static dy_typed_cell cell_of_number(dy_sheet *sheet, dy_text stored, dy_text shown, char *buffer) {
    dy_cell_format format = format_that_shows(shown);
    dy_number_display display = {.format = &format};
    dy_typed_cell cell = dy_cell_of_digits(sheet, display, stored, buffer);
    if (cell.type != DY_TEXT || dy_text_equal(cell.text, shown))
        return cell;
    format.digits[0] = '\0'; /* it shows other digits than the number's own */
    return dy_cell_of_digits(sheet, display, stored, buffer);
}

dy_typed_cell dy_ods_cell_value(const dy_ods_cell *cell, dy_text shown, dy_sheet *sheet,
                                size_t times, char *buffer) {
    if (cell->kind == DY_ODS_ERROR || shows_error(cell, shown)) {
        sheet->errors += times;
        return DY_MISSING_CELL;
    }
    dy_text stored = {cell->stored->data, cell->stored->size};
    if (stored.size == 0) {
        bool lacks_result = cell->kind != DY_ODS_STRING && cell->paragraphs == 0;
        sheet->uncomputed += cell->has_formula && lacks_result ? times : 0;
        return dy_cell_of_text(shown);
    }
    switch (cell->kind) {
    case DY_ODS_NUMBER:
        return cell_of_number(sheet, stored, shown, buffer);
    case DY_ODS_DATE:
        return cell_of_date(stored, shown);
    case DY_ODS_TIME: {
        double days = days_of_duration(stored.data);
        return fabs(days) < LONGEST_DURATION_DAYS ? dy_cell_of_duration(days, buffer)
                                                  : dy_cell_of_text(stored);
    }
    case DY_ODS_FLAG:
        return (dy_typed_cell){.type = DY_LOGICAL, .whole = strchr("1tT", stored.data[0]) != NULL};
    default:
        return dy_cell_of_text(stored);
    }
}
