/* Finding text or a pattern among a table's values and their value labels. */
#ifndef DY_TABLE_SEARCH_H
#define DY_TABLE_SEARCH_H

#include "core/base/number.h"
#include "core/base/pattern.h"
#include "core/table/table.h"

/* Matches `wanted` as it is written. If it has one of ^ $ * [ | \ and is a regular expression, it
 * matches as that too. Letter case counts only when it has a capital. */
dy_pattern *dy_search_pattern(dy_context *cx, const char *wanted);

/* Whether the exact value, its value label or its reason for missing matches. */
bool dy_cell_matches(dy_context *cx, dy_pattern *pattern, const dy_column *column, size_t row);

/* What is looked for in a table, where numbers are shown rounded and with thousands marks. */
typedef struct {
    dy_pattern *pattern;
    /* If the text could be part of a number: it, without thousands marks. Otherwise empty. */
    char number[DY_NUMBER_SIZE];
    int decimals; /* of that */
} dy_needle;

dy_needle *dy_needle_new(dy_context *cx, const char *wanted);

/* As dy_cell_matches, but a number is looked for in a double as it is shown, rounded to `decimals`,
 * and in its exact digits up to the number's last. */
bool dy_needle_matches(dy_context *cx, dy_needle *needle, const dy_column *column, int decimals,
                       size_t row);

typedef struct {
    const char *wanted;
    const dy_selection *columns; /* that are searched, in this order within a row */
    const int *decimals;         /* that each of those is shown with */
    size_t row, place;           /* where to start: `place` is a position in `columns` */
    bool backwards;
    bool inclusive; /* the start itself comes first, not last */
} dy_search;

typedef struct {
    bool found, wrapped; /* around the end of the table */
    size_t row, place;
} dy_search_result;

/* The next match, row by row. */
bool dy_search_table(dy_context *cx, const dy_table *table, const dy_search *search,
                     dy_search_result *result);

#endif
