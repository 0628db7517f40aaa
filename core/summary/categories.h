/* The answers that a question allows, whether or not anybody gave them. */
#ifndef DY_SUMMARY_CATEGORIES_H
#define DY_SUMMARY_CATEGORIES_H

#include "core/table/table.h"

typedef struct {
    /* In order and never missing, with the column's labels: a factor's levels, or the values that
     * occur together with those that are labelled. */
    const dy_column *values;
    int32_t *places; /* by row: its place among them, or -1 where it is missing */
} dy_categories;

bool dy_find_categories(dy_context *cx, const dy_column *column, dy_categories *categories);
/* Whether numbers with these categories are amounts, and not codes. */
bool dy_is_quantity(const dy_column *column, const dy_categories *categories);
/* Whether its labels alone say that numbers are codes, whose mean is not even a share. */
bool dy_holds_codes(const dy_column *column);
/* A category's label, or else its value. */
const char *dy_category_name(dy_context *cx, const dy_column *values, size_t place);

/* Whether two columns offer the same answers, as the items of a battery do. */
bool dy_share_answers(const dy_column *a, const dy_column *b);

/* What several variables' labels have in common, and what is left of each. */
typedef struct {
    const char *stem; /* NULL when they share too little */
    const char **rests;
} dy_stems;

/* A variable without a label goes by its name. */
bool dy_find_stem(dy_context *cx, const dy_table *table, size_t first, size_t count,
                  dy_stems *stems);

#endif
