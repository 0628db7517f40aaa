/* What has changed from one version of a table to the next. */
#ifndef DY_SUMMARY_COMPARE_COMPARE_H
#define DY_SUMMARY_COMPARE_COMPARE_H

#include "core/report/layout.h"

/* In the order of the table form. All but the last three are changes to a column. */
typedef enum {
    DY_COLUMN_DROPPED,
    DY_COLUMN_ADDED,
    DY_TYPE_CHANGED,
    DY_LABEL_CHANGED,
    DY_CODE_CHANGED,
    DY_ROW_DROPPED,
    DY_ROW_ADDED,
    DY_CELL_CHANGED,
    DY_CHANGE_KINDS
} dy_change_kind;

typedef struct {
    size_t counts[DY_CHANGE_KINDS];
    size_t matched; /* rows that both have */
    size_t changed_columns;
    size_t keys; /* the columns of the table form that say which row a change is in */
    bool by_position;
} dy_differences;

/* Rows are paired by the key, which is columns of `old`, or without any by position. Numbers that
 * differ by no more than the tolerance are equal. The table form has a row for each change: change,
 * variable, the keys or `row`, old and new. */
const dy_value *dy_compare(dy_context *cx, const dy_table *old, const dy_table *new,
                           const dy_selection *key, double tolerance);

extern const dy_result_type dy_differences_result;

#endif
