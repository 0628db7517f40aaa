/* What the names and a sample of a table suggest for a longer pivot. */
#ifndef DY_RESHAPE_PIVOT_GUESS_H
#define DY_RESHAPE_PIVOT_GUESS_H

#include "core/table/table.h"

typedef enum {
    DY_NAME_IS_TEXT,
    DY_NAME_IS_NUMBER,      /* a whole one as it is usually written: 1990, but not 007 */
    DY_NAME_IS_TAGGED_YEAR, /* "1990 [YR1990]", as the World Bank's DataBank writes it */
} dy_name_kind;

dy_name_kind dy_kind_of_name(const char *name);

/* The columns to stack: those that are named by years, or else the measurements at the end, which
 * the keys of the index are not. That may be NULL. */
const dy_selection *dy_guess_stacked(dy_context *cx, const dy_table *sample, const dy_index *index);

#endif
