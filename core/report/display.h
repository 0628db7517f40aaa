/* Values as people read them: rounded, with thousands marks, by label, missing as a dot.
 *
 * A function that gives a dy_cell leaves the error set when it fails, and the cell empty. So a run
 * of them needs one check of dy_failed. */
#ifndef DY_REPORT_DISPLAY_H
#define DY_REPORT_DISPLAY_H

#include "core/report/cell.h"
#include "core/table/sample.h"

enum { DY_USUAL_DIGITS = 2 };

typedef enum { DY_SHOW_LABELS, DY_SHOW_CODES, DY_SHOW_BOTH } dy_label_mode;

typedef struct {
    int digits; /* the setting of that name: decimals of a number of middling size */
    dy_label_mode labels;
    bool ascii;
    bool compact; /* room is short: large statistics read 24.25M */
} dy_display_options;

/* How one column is shown. It borrows the column. */
typedef struct {
    const dy_column *column;
    dy_display_options options;
    int decimals;       /* the same for all its numbers, so that they align on the point */
    bool whole;         /* no value that was looked at has decimals */
    bool scientific;    /* its numbers are all tiny */
    bool marks;         /* between thousands: not for years, nor for codes with labels */
    dy_alignment align; /* left or right */
} dy_display;

/* The rows that decide how a column is shown. They start with those that are seen first. */
#define DY_DISPLAY_SAMPLING ((dy_sampling){.head = 64, .size = DY_DISPLAY_SAMPLE})
enum { DY_DISPLAY_SAMPLE = 256 };

/* Decided from those rows alone, so it is quick for any length. */
dy_display dy_display_for(const dy_column *column, const dy_display_options *options);
/* A missing value is dim: the dot, or its reason where it has one. */
dy_cell dy_display_cell(dy_context *cx, const dy_display *display, size_t row);
/* A number as if it were in the column, such as its total. */
dy_cell dy_display_number(dy_context *cx, const dy_display *display, double value);
/* The widest cell, up to `limit`, of the rows that were looked at. Others may be wider. */
size_t dy_display_width(dy_context *cx, const dy_display *display, size_t limit);

/* Numbers on their own, aligned on the point; NaN is the dim dot. */
dy_cell dy_fixed_cell(dy_context *cx, double value, int decimals, bool ascii);
/* With the decimals that its size calls for: 0.0012, 64.30, 24,245,972. */
dy_cell dy_statistic_cell(dy_context *cx, double value, const dy_display_options *options);

/* What is known of the values that a statistic is of. */
typedef struct {
    double spread;  /* such as their SD; NaN for a statistic that does not lie among them */
    double largest; /* the size of the largest, in any group */
    bool whole;     /* a whole number needs no decimals */
    bool years;     /* all could be years, which have no thousands marks */
} dy_value_range;

static inline bool dy_could_be_year(double value) {
    return !(value < 1000 || value > 2999); /* a missing value could */
}

/* As a statistic, with more digits where the values would otherwise look alike. Where room is
 * short, those of a variable with large values all lose their decimals, or all are abbreviated. */
dy_cell dy_location_cell(dy_context *cx, double value, dy_value_range among,
                         const dy_display_options *options);
/* As a statistic, but a whole number has no decimals. */
dy_cell dy_amount_cell(dy_context *cx, double value, const dy_display_options *options);
/* A number that stands alone, to so many more significant digits than the setting. */
enum { DY_PRECISE_DIGITS = 5 };
dy_cell dy_precise_cell(dy_context *cx, double value, const dy_display_options *options);
/* A finite value of a column of dates or date-times, which need not occur in it. */
dy_cell dy_time_cell(dy_context *cx, const dy_column *column, double value);
/* A share from 0 to 1 as 11.4%. Only none reads 0.0%, and only all 100.0%. */
dy_cell dy_percent_cell(dy_context *cx, double share, bool ascii);

/* 13,176, for sentences. Never NULL: "" on failure. */
const char *dy_count_text(dy_context *cx, size_t count);
/* "3 of 1,250", for a position from 0. Never NULL. */
const char *dy_place_text(dy_context *cx, size_t position, size_t count);
/* "1 row", "13,176 rows". Never NULL. */
const char *dy_counted(dy_context *cx, size_t count, const char *noun);

#endif
