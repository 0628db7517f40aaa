/* Round ticks along an axis, with short labels, for charts on the screen and in files. */
#ifndef DY_REPORT_TICKS_H
#define DY_REPORT_TICKS_H

#include "core/base/number.h"
#include "core/table/column.h"

enum { DY_MOST_TICKS = 24 };

typedef struct {
    dy_type type;     /* integers get whole ticks; dates are days, and date-times seconds */
    double low, high; /* finite, and low <= high */
    bool logarithmic; /* values are powers of ten, and the labels say what they stand for */
} dy_scale;

typedef struct {
    size_t count;
    double values[DY_MOST_TICKS + 1];
    char labels[DY_MOST_TICKS + 1][DY_NUMBER_SIZE];
    int widest;
} dy_ticks;

/* About `most` of them, or fewer. */
dy_ticks dy_find_ticks(const dy_scale *axis, int most);

#endif
