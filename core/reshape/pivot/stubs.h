/* A longer pivot into any number of columns of values: inc2018, emp2018, inc2020 and emp2020 have
 * the stubs inc and emp, which become columns, and the keys 2018 and 2020, which become rows. */
#ifndef DY_RESHAPE_PIVOT_STUBS_H
#define DY_RESHAPE_PIVOT_STUBS_H

#include "core/reshape/pivot/pivot.h"

typedef struct {
    const dy_table *ids;    /* the columns that stay */
    const dy_table *values; /* those that are stacked, at least one */
    /* These have a row for each of the `values`. There may be no keys. */
    const dy_table *keys;
    const dy_column *stubs; /* text, never missing */
    bool by_key;            /* all rows of one key come together, and not those of one old row */
    bool remove_missing;    /* the rows in which every stub is missing */
} dy_stub_pivot;

/* Columns of text and of numbers under one stub are an error, and so is a name that is taken. */
dy_table *dy_make_stub_pivot(dy_context *cx, const dy_stub_pivot *pivot);
dy_pivot_preview *dy_preview_stub_pivot(dy_context *cx, const dy_stub_pivot *pivot);

#endif
