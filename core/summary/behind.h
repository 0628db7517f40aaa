/* What a place in a summary's layout stands for: its rows in the table that was summarised, and its
 * name in full. A summary's folder offers functions of these types, and the explorer calls them. */
#ifndef DY_SUMMARY_BEHIND_H
#define DY_SUMMARY_BEHIND_H

#include "core/report/report.h"
#include "core/table/value.h"

/* A row below the header and a column beside the stub, in the section of a page that has the tag.
 */
typedef struct {
    size_t page;
    int tag;
    size_t row, column;
} dy_result_place;

typedef enum {
    DY_IS_EQUAL,  /* to the value, or missing if that is */
    DY_WAS_EQUAL, /* to the value, in the panel's period before */
    DY_IS_AMONG,  /* all the values */
    DY_IS_AT_LEAST,
    DY_IS_BELOW,
    DY_IS_PRESENT,
    DY_HAS_REASON, /* missing with the value's declared code, or like it without one */
    /* As DY_IS_EQUAL and DY_IS_PRESENT, but the name is the code of a formula's term. */
    DY_TERM_IS_EQUAL,
    DY_TERM_IS_PRESENT,
} dy_comparison;

/* A test of the column `name` against the value in a row of `values`. It borrows them. */
typedef struct {
    const char *name;
    dy_comparison comparison;
    const dy_column *values; /* NULL for DY_IS_PRESENT */
    size_t row;
} dy_criterion;

/* The rows that pass all the tests. It starts zeroed, which stands for every row. */
typedef struct {
    dy_criterion *tests;
    size_t count;
    bool empty; /* it is known that no row does */
} dy_criteria;

bool dy_add_criterion(dy_context *cx, dy_criteria *criteria, dy_criterion test);
/* A test for each key of a group. `keys` may be NULL. */
bool dy_add_group_criteria(dy_context *cx, dy_criteria *criteria, const dy_table *keys,
                           size_t group);

typedef bool (*dy_rows_behind)(dy_context *cx, const dy_value *value, dy_result_place place,
                               dy_criteria *criteria);

/* The levels that name a cell, as the tests that pick its rows, and how many those are. */
typedef bool (*dy_cell_levels)(dy_context *cx, const dy_value *value, dy_result_place place,
                               dy_criteria *levels, size_t *rows);

#endif
