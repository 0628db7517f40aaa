/* What an index between square brackets picks, by R's rules. */
#ifndef DY_LANG_FUNCTIONS_PROGRAMMING_POSITIONS_H
#define DY_LANG_FUNCTIONS_PROGRAMMING_POSITIONS_H

#include "core/lang/arguments/call.h"

/* Rows, columns, items or values: whatever one index chooses among. */
typedef struct {
    size_t count;
    const dy_column *names; /* optional */
    const char *noun;       /* for errors: "row", "column" and so on */
} dy_axis;

typedef struct {
    int32_t *at; /* from 0; -1 for an NA, and for what is not there */
    size_t count;
    dy_axis axis; /* with whatever an assignment adds to it */
} dy_positions;

typedef enum {
    DY_ABSENT_IS_NA,
    DY_ABSENT_IS_ERROR, /* and so is an NA */
    DY_ABSENT_IS_ADDED,
} dy_absence;

/* A column's values, a list's items or a table's columns. A failure leaves the error set. */
dy_axis dy_members_axis(dy_context *cx, const dy_value *value);
/* Whether it is left out, as the rows are in x[, j]. */
bool dy_index_is_empty(const dy_argument *index);
/* By numbers, negative numbers, a condition or names. An index that is left out picks all. */
bool dy_find_positions(dy_call *call, dy_argument *index, dy_axis axis, dy_absence absence,
                       dy_positions *found);
/* The same for `[[`, which takes one number or one name. */
bool dy_find_position(dy_call *call, dy_argument *index, dy_axis axis, dy_absence absence,
                      dy_positions *found);

/* A table, with the names of its rows set apart if it is a matrix. */
typedef struct {
    const dy_table *cells;
    dy_axis rows, columns;
    const char *title; /* of the rows' names; NULL if it has none */
    bool is_matrix;    /* or a summary; in R neither need be a data frame */
} dy_grid;

bool dy_open_grid(dy_context *cx, const dy_value *value, dy_grid *grid);
/* Other cells as the same kind of value. NULL for NULL. */
const dy_value *dy_close_grid(dy_context *cx, const dy_grid *grid, const dy_table *cells,
                              const dy_column *row_names);
/* False, with an error, for numbers as the only index of a matrix: R counts the cells
 * of a matrix but the columns of a data frame, and here the two look alike. */
bool dy_index_means_columns(dy_context *cx, const dy_grid *grid, const dy_value *index);
/* The cells of `marks`, which must be TRUE or FALSE for each of the grid's. */
const dy_table *dy_conditions_for(dy_context *cx, const dy_grid *grid, const dy_value *marks);

/* The `x` of a call whose `...` are indexes, after a check that it takes so many. */
const dy_value *dy_arg_indexed(dy_call *call);

#endif
