/* The first, last, lowest or highest rows of each group. */
#ifndef DY_RESHAPE_SLICE_H
#define DY_RESHAPE_SLICE_H

#include "core/group/groups.h"

typedef enum { DY_SLICE_FIRST, DY_SLICE_LAST, DY_SLICE_MIN, DY_SLICE_MAX } dy_slice_end;

typedef struct {
    dy_slice_end end;
    size_t count;            /* of rows from each group, at least 1 */
    const dy_groups *groups; /* NULL for one group */
    const dy_column *by;     /* for the lowest and the highest */
    bool skip_missing;       /* of `by` */
    bool with_ties;          /* also the rows whose `by` equals that of the last one taken */
    bool in_row_order;       /* otherwise group by group */
} dy_slice_options;

int32_t *dy_slice_rows(dy_context *cx, size_t rows, const dy_slice_options *options, size_t *count);

#endif
