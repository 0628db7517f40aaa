/* Numbering the distinct words of a table: the work behind grouping. */
#ifndef DY_GROUP_NUMBERING_H
#define DY_GROUP_NUMBERING_H

#include "core/group/groups.h"
#include "core/group/words.h"

typedef struct {
    dy_group_order order;
    bool without_ids;     /* when the first rows are all that is wanted */
    size_t count;         /* the rest is the answer */
    int32_t *first_rows;  /* by group */
    const dy_column *ids; /* by row */
} dy_numbering;

bool dy_number_words(dy_context *cx, const dy_words *words, dy_numbering *numbering);

#endif
