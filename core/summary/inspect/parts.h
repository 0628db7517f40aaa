/* The checks of an inspection, for each other. */
#ifndef DY_SUMMARY_INSPECT_PARTS_H
#define DY_SUMMARY_INSPECT_PARTS_H

#include "core/summary/inspect/inspect.h"

/* A list of dy_finding, which releases them when it goes. */
typedef struct {
    dy_buffer *items;
} dy_findings;

/* Retains what the finding points to. False, too, if an error is set already. */
bool dy_add_finding(dy_context *cx, dy_findings *list, dy_finding finding);
/* The first few values, as in "7, 9 and more". Text is quoted. */
const char *dy_values_in_words(dy_context *cx, const dy_column *values);
/* The first few of the columns' names, likewise. */
const char *dy_columns_in_words(dy_context *cx, const dy_table *table, const dy_selection *columns);

/* column.c: all that is found in one column alone. */
bool dy_check_column(dy_context *cx, const dy_table *table, size_t position, dy_findings *list);

/* rows.c */
bool dy_check_repeats(dy_context *cx, const dy_table *table, const dy_selection *key,
                      dy_findings *list);
/* Checks the battery that starts at that column, if one does. */
bool dy_check_battery(dy_context *cx, const dy_table *table, size_t first, dy_findings *list);
bool dy_check_patterns(dy_context *cx, const dy_table *table, dy_findings *list);

/* key.c */
bool dy_is_name_of_key(const char *name);

/* layout.c: the word for a kind in the table form. */
const char *dy_finding_name(dy_finding_kind kind);

#endif
