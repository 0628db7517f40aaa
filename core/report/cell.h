/* A piece of text to show, with its style and its alignment. */
#ifndef DY_REPORT_CELL_H
#define DY_REPORT_CELL_H

#include "core/base/text.h"

/* What text means, not how it looks: the terminal chooses colours and attributes. */
typedef enum {
    DY_STYLE_PLAIN,
    DY_STYLE_DIM,     /* what matters less: labels, missing values, hints */
    DY_STYLE_STRONG,  /* titles, names, totals */
    DY_STYLE_HEADING, /* of a column */
    DY_STYLE_ACCENT,  /* bars, keys, roles */
    DY_STYLE_WARNING,
    DY_STYLE_ERROR,
    DY_STYLE_HIGH_1, /* shades above the middle of a scale, ever stronger */
    DY_STYLE_HIGH_2,
    DY_STYLE_HIGH_3,
    DY_STYLE_LOW_1, /* and below it */
    DY_STYLE_LOW_2,
    DY_STYLE_LOW_3,
    DY_STYLE_COUNT,
} dy_style;

typedef enum {
    DY_ALIGN_LEFT,
    DY_ALIGN_RIGHT,
    DY_ALIGN_POINT, /* on the units digit, which has `tail` cells after it */
    DY_ALIGN_LINE,  /* in a report's first column: the cell takes the whole line */
} dy_alignment;

typedef enum {
    DY_NO_NUMBER,
    DY_PLAIN_NUMBER,
    DY_MARKED_NUMBER, /* with marks between thousands */
    DY_SCIENTIFIC_NUMBER,
    DY_PERCENT_NUMBER, /* a share, where 1 reads 100% */
} dy_number_form;

/* The finite number that a cell's text rounds, for output that keeps numbers as numbers. */
typedef struct {
    dy_number_form form;
    int decimals;
    double value;
} dy_cell_number;

/* The texts are raw, end in a NUL, and are borrowed or held by the scope: who draws them makes them
 * printable. */
typedef struct {
    dy_text text;
    dy_style style;
    dy_alignment align;
    size_t tail;
    size_t indent; /* cells before text on the left */
    dy_text note;  /* dim, after the text of a cell that takes the line */
    dy_cell_number number;
    /* Of a heading over several columns: how many it covers from this one on. Each of them gives
     * the heading, so that it stays in view while they scroll. It widens none of them. */
    size_t span;
} dy_cell;

static inline dy_cell dy_text_cell(const char *text, dy_style style, dy_alignment align) {
    return (dy_cell){.text = dy_text_of(text), .style = style, .align = align};
}

static inline dy_cell dy_heading_cell(const char *text, dy_alignment align) {
    return dy_text_cell(text, DY_STYLE_HEADING, align);
}

/* The shade for a strength from -1 to 1; plain near 0 and for NaN. */
static inline dy_style dy_shade(double strength) {
    double size = strength < 0 ? -strength : strength;
    int steps = (size >= 0.25) + (size >= 0.5) + (size >= 0.75);
    dy_style first = strength < 0 ? DY_STYLE_LOW_1 : DY_STYLE_HIGH_1;
    return steps == 0 ? DY_STYLE_PLAIN : (dy_style)((int)first + steps - 1);
}

#endif
