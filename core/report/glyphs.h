/* The symbols that are drawn, with their ASCII stand-ins, and small graphs made of them. */
#ifndef DY_REPORT_GLYPHS_H
#define DY_REPORT_GLYPHS_H

#include "core/base/memory.h"

/* Each is one cell wide. */
typedef struct {
    const char *missing, *ellipsis, *times, *separator, *dash, *rule;
    const char *more_left, *more_right, *more_down;
    const char *full, *track; /* the filled and the empty part of a meter */
    const char *widths[9];    /* a cell filled from the left, by eighths */
    const char *heights[9];   /* a cell filled from below, by eighths */
} dy_glyph_set;

const dy_glyph_set *dy_glyphs(bool ascii);

/* Shares run from 0 to 1. A bar is as long as its share of `width`, and shows for any share above
 * 0. A meter always takes the whole width. */
const char *dy_bar(dy_context *cx, double share, size_t width, bool ascii);
const char *dy_meter(dy_context *cx, double share, size_t width, bool ascii);

/* A series in min(count, width) cells, each the mean of its part, from the lowest to the highest.
 * Missing values leave gaps. None fills its cell, so that lines above each other stay apart. */
const char *dy_sparkline(dy_context *cx, const double *values, size_t count, size_t width,
                         bool ascii);
/* A cell for each count, from 0, which leaves a gap, to the highest. */
const char *dy_spark_counts(dy_context *cx, const double *counts, size_t count, bool ascii);

#endif
