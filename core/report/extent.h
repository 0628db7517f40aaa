/* What has been measured of a section's column. Private to this folder. */
#ifndef DY_REPORT_EXTENT_H
#define DY_REPORT_EXTENT_H

#include <stdbool.h>
#include <stddef.h>

struct dy_extent {
    size_t text;        /* the widest text or heading */
    size_t number;      /* the widest cell that is aligned right, which is never cut */
    size_t whole, tail; /* of cells aligned on the point: up to the units digit, and after it */
    bool sampled;
    size_t start, end; /* the rows that were measured last */
};

#endif
