/* What a cell's stored value means. `buffer` has DY_NUMBER_SIZE bytes, for a cell that is text. */
#ifndef DY_IO_SHEETS_VALUES_H
#define DY_IO_SHEETS_VALUES_H

#include "core/io/sheets/sheet.h"

#define DY_EXCEL_EPOCH_DAYS 25569 /* from 1899-12-30 to 1970 */
#define DY_FIRST_SOUND_SERIAL 61  /* 1900-03-01: Excel counts a 29 February before it */
#define DY_SERIAL_OF_YEAR_10000 2958466

/* What a cell's number format makes of its number. */
typedef enum {
    DY_STYLE_NUMBER,
    DY_STYLE_DATE,
    DY_STYLE_DATETIME,
    DY_STYLE_TIME,
    DY_STYLE_DURATION,
} dy_cell_style;

typedef struct {
    dy_cell_style style;
    /* For codes with leading zeros: a 0 for each digit, and any dashes, as in 00000-0000. Else "".
     */
    char digits[24];
} dy_cell_format;

/* Of one of Excel's format codes, such as yyyy-mm-dd, and of one that it knows by number. */
dy_cell_format dy_format_of_code(const char *code);
dy_cell_format dy_builtin_format(long id);
/* That of a style, in a buffer that has one for each; the plain one if there is no such style. */
const dy_cell_format *dy_format_at(const dy_buffer *formats, size_t style);

/* Blank text is an empty cell. */
dy_typed_cell dy_cell_of_text(dy_text text);
/* There is no type for a time of day, so it is text, as it would be from a CSV file. */
dy_typed_cell dy_cell_of_duration(double days, char *buffer);
/* A date or a date-time if it is written as in ISO 8601, and otherwise text. */
dy_typed_cell dy_cell_of_iso_time(dy_text text);

/* How a workbook shows a number. */
typedef struct {
    const dy_cell_format *format;
    bool from_1904; /* the year from which its dates count; otherwise 1900 */
} dy_number_display;

dy_typed_cell dy_cell_of_number(dy_sheet *sheet, dy_number_display display, double number,
                                char *buffer);
/* The same for a number that is stored as its digits. What is no number stays text. */
dy_typed_cell dy_cell_of_digits(dy_sheet *sheet, dy_number_display display, dy_text digits,
                                char *buffer);

#endif
