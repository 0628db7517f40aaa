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

/* The name of the column in which a World Bank download has its indicators' "Name" or "Code"; NULL
 * without one. */
const char *dy_guess_indicator(const dy_table *table, const char *part);

/* How names such as inc2018 and emp_w2 fall into a stub and a number. Held by the scope. */
typedef struct {
    const char *pattern; /* with a group for each, and no character that a string must escape */
    const dy_pool *stubs, *numbers;
    const char *between; /* the two, in the first name */
    bool years;
    bool by_number;    /* the names of one number stand together, and not those of one stub */
    const char *stray; /* the first name that is not of this kind, or NULL */
} dy_stubs;

const dy_stubs *dy_find_stubs(dy_context *cx, const char *const *names, size_t count);
/* The columns to stack by their stubs, if any. Numbers that are not years could be those of a
 * battery's items, so they count only where several stubs have just the same ones. */
const dy_selection *dy_guess_stubbed(dy_context *cx, const dy_table *table);

#endif
