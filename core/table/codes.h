/* A column's codebook as one list that can be edited, and the column that the edited list gives. */
#ifndef DY_TABLE_CODES_H
#define DY_TABLE_CODES_H

#include "core/table/codebook.h"

/* The strings are held by the scope, or borrowed from the column. */
typedef struct {
    const char *text;  /* the code as it is written */
    double number;     /* NaN for text, and for a code such as Stata's .a, which is no value */
    const char *label; /* or NULL */
    bool declared;     /* missing by itself, and not only by lying in the range */
} dy_code;

typedef struct {
    dy_code *codes;
    size_t count, capacity;
    bool of_text;
    bool has_range; /* every number from low to high is declared missing */
    double low, high;
} dy_code_list;

/* Numbers and text can have codes; factors, logicals and dates cannot. */
static inline bool dy_takes_codes(const dy_column *column) {
    return dy_type_is_numeric(column->type) || column->type == DY_TEXT;
}

/* The labelled values, ascending, and then the declared codes. */
dy_code_list *dy_list_codes(dy_context *cx, const dy_column *column);
/* NULL when the list does not have it. */
dy_code *dy_find_code(const dy_code_list *list, const char *text);
/* The list's entry for a code, which is added if it is new. Earlier entries may move. */
dy_code *dy_add_code(dy_context *cx, dy_code_list *list, const char *text);
/* The same for the value in a row, which is present. */
dy_code *dy_add_value_code(dy_context *cx, dy_code_list *list, const dy_column *values, size_t row);
/* Whether it is declared, by itself or by the range. */
bool dy_code_is_missing(const dy_code_list *list, const dy_code *code);

/* The column with the list as its codebook. Values that it declares become missing for that reason,
 * and those that it no longer declares are values again. NULL if either is. */
const dy_column *dy_with_codes(dy_context *cx, const dy_column *column, const dy_code_list *list);

#endif
