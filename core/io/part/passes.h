/* Reading part of a file in two passes, for a format whose types and labels are known only at its
 * end. The first reads every row of the columns that the condition tests, and the second only the
 * rows that are wanted. */
#ifndef DY_IO_PART_PASSES_H
#define DY_IO_PART_PASSES_H

#include "core/io/part/part.h"

/* Some of a file's rows. */
typedef struct {
    const int32_t *rows; /* ascending; NULL for all */
    size_t count;
} dy_row_list;

#define DY_EVERY_ROW ((dy_row_list){0})
#define DY_NO_ROW ((dy_row_list){&(int32_t){0}, 0})

/* Whether the row is listed. *next is 0 at first, and the rows must be asked for in order. */
static inline bool dy_is_listed(dy_row_list list, size_t *next, size_t row) {
    if (!list.rows)
        return true;
    bool listed = *next < list.count && (size_t)list.rows[*next] == row;
    *next += listed;
    return listed;
}

/* A table with those columns at least, or all for NULL. The rows that it leaves out still count
 * towards its types. */
typedef const dy_table *dy_pass(dy_context *cx, void *job, const dy_selection *columns,
                                dy_row_list rows);

/* Runs a pass without its warnings, which the last pass will give. */
const dy_table *dy_quiet_pass(dy_context *cx, dy_pass *pass, void *job, const dy_selection *columns,
                              dy_row_list rows);
/* dy_part_begin, and all that must follow it. */
bool dy_part_read_in_passes(dy_context *cx, dy_part *part, const dy_table *schema, size_t rows,
                            dy_pass *pass, void *job);

#endif
