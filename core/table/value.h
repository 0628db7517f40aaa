/* What a line of the language gives. Immutable once its maker has returned it. */
#ifndef DY_TABLE_VALUE_H
#define DY_TABLE_VALUE_H

#include "core/table/table.h"

typedef enum {
    DY_VALUE_NULL,
    DY_VALUE_COLUMN, /* a single value is a column of length 1 */
    DY_VALUE_TABLE,
    DY_VALUE_LIST,
    DY_VALUE_FORMULA,
    DY_VALUE_FUNCTION,
} dy_value_kind;

typedef struct dy_result_type dy_result_type; /* core/table/result.h */

/* Every pointer but `type` and `function` is a retained reference. */
typedef struct dy_value {
    dy_value_kind kind;
    const dy_column *names; /* optional text: of a column's values or of a list's items */

    const dy_column *column;
    const dy_index *index; /* the panel that a column came from, or NULL */
    /* Inside a grouped verb: the column has one value for each group, not for each row. With
     * `owners`, it has any number for each, and that column gives the group of every value. */
    bool per_group;
    const dy_column *owners;

    const dy_table *table;

    /* A table or a list that is more than data, such as a summary, has a type: see result.h. */
    const dy_result_type *type;
    const void *detail;
    const struct dy_result_source *source; /* or NULL */

    const struct dy_value **items;
    size_t count;
    int depth; /* of lists within lists, from 1 */

    const struct dy_node *formula;
    const struct dy_function *function;
} dy_value;

/* Those that take a pointer give NULL for NULL, so that a failure passes through. */
dy_value *dy_value_new(dy_context *cx, dy_value_kind kind);
dy_value *dy_value_of_column(dy_context *cx, const dy_column *column);
dy_value *dy_value_of_named(dy_context *cx, const dy_column *column, const dy_column *names);
dy_value *dy_value_of_table(dy_context *cx, const dy_table *table);
/* Retains the items. names may be NULL. */
dy_value *dy_value_of_list(dy_context *cx, const dy_value *const *items, size_t count,
                           const dy_column *names);
dy_value *dy_value_of_flag(dy_context *cx, bool flag);
dy_value *dy_value_of_integer(dy_context *cx, int64_t number);
dy_value *dy_value_of_double(dy_context *cx, double number);
dy_value *dy_value_of_string(dy_context *cx, const char *string);
/* Shares all that the value has; the copy may be changed. */
dy_value *dy_value_copy(dy_context *cx, const dy_value *value);
/* A column with the names, index and level of `model`, which is a column of the same length. */
dy_value *dy_value_like(dy_context *cx, const dy_value *model, const dy_column *column);

/* The name of a list's item or of a column's value; NULL when it has none. */
const char *dy_value_name(const dy_value *value, size_t position);
/* For messages: "a table", "a list", "a character column" and so on. */
const char *dy_value_describe(const dy_value *value);
/* The tidy table form. A column gives `value`, after `name` if it has names; a list of columns of
 * one length gives those columns; other lists, formulas and functions are an error. */
const dy_table *dy_value_table_form(dy_context *cx, const dy_value *value);

#endif
