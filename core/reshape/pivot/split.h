/* Cutting each string of a column into pieces, which become columns. */
#ifndef DY_RESHAPE_PIVOT_SPLIT_H
#define DY_RESHAPE_PIVOT_SPLIT_H

#include "core/base/pattern.h"
#include "core/table/column.h"

/* It has one of `separator`, `groups` and `positions`, unless it leaves strings in one piece. */
typedef struct {
    size_t count; /* of the pieces, at least 1 */
    dy_pattern *separator;
    dy_pattern *groups; /* with one for each piece; all are missing where it does not match */
    /* The characters after which to cut, count - 1 of them; negative ones count from the end. */
    const double *positions;
    bool merge_extra; /* the last piece takes the rest of the string */
    bool fill_left;   /* of too few pieces, the first are the missing ones */
} dy_splitter;

/* The rows in which a separator leaves too many pieces, or too few. */
typedef struct {
    size_t count, first;
} dy_misfits;

typedef struct {
    const dy_column **pieces; /* text */
    dy_misfits extra, lacking;
} dy_split;

/* A column of any type is taken as text. */
bool dy_split_text(dy_context *cx, const dy_column *column, const dy_splitter *splitter,
                   dy_split *split);
/* Text as logicals, integers or numbers if all of it is that, where "NA" is missing. */
const dy_column *dy_convert_pieces(dy_context *cx, const dy_column *text);

#endif
