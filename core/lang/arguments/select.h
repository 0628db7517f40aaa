/* The one grammar that selects columns: names, strings, positions, ranges, `-`, c(), logicals, and
 * predicates such as is.numeric, and dplyr's helpers with `!`, `&` and `|`. In a formula, `+` joins
 * them. */
#ifndef DY_LANG_ARGUMENTS_SELECT_H
#define DY_LANG_ARGUMENTS_SELECT_H

#include "core/lang/arguments/call.h"

/* What the arguments select together, each column once. Leading negatives start from all. */
const dy_selection *dy_select(dy_call *call, const dy_table *table, const dy_argument *arguments,
                              size_t count);
/* The strings that the workspace holds under an argument's bare name, or NULL. R evaluates `cols`
 * and its kin, so after `x <- "age"` they mean age even if there is a column x. */
const dy_value *dy_arg_held_names(dy_call *call, const char *parameter);
/* NULL, without an error, when the argument is NULL. */
const dy_selection *dy_arg_columns(dy_call *call, const char *parameter, const dy_table *table);

/* The same, but all columns when the argument is NULL. */
const dy_selection *dy_arg_columns_or_all(dy_call *call, const char *parameter,
                                          const dy_table *table);

/* Whether the node, which may be NULL, is the bare name of one of the table's columns. */
static inline bool dy_names_column(const dy_node *node, const dy_table *table) {
    return node && node->kind == DY_NODE_NAME && dy_table_column(table, node->name);
}

/* The columns of `data` that an expression names, each once. */
const dy_selection *dy_columns_named_in(dy_context *cx, const dy_table *data, const dy_node *node);
/* The table's columns that go by the names of the keys, in the table's order. */
const dy_selection *dy_key_columns(dy_context *cx, const dy_table *table, const dy_table *keys);

/* The columns that `...` selects, in order, renamed where an argument is `new = old`. If asked for,
 * *selection is their positions. */
dy_table *dy_pick_columns(dy_call *call, const dy_table *table, const dy_selection **selection);
/* The whole table, with those new names. */
const dy_table *dy_rename_picked(dy_call *call, const dy_table *table,
                                 const dy_selection **selection);
/* Whether it is pick(columns) or across(columns), which select where a key may be computed. */
bool dy_picks_columns(const dy_node *node);
/* Whether an argument that may also compute a key has the form of a selection. */
bool dy_is_selector(const dy_node *node);
/* As in collapse, a key such as `year > 2000` goes by the first column that it names, unless the
 * argument has a name. */
const char *dy_computed_key_name(dy_context *cx, const dy_table *table,
                                 const dy_argument *argument);

/* An argument such as `by = y + k ~ id + year`. */
typedef struct {
    const dy_selection *left; /* of the tilde; NULL when there is nothing */
    const dy_table *keys;     /* by row; NULL when the argument is NULL */
    const dy_selection *used; /* the keys that are columns of the table; never NULL */
    const dy_groups *groups;  /* where they came as GRP() gives them; else NULL */
    bool listed;              /* the keys came as a list or a table */
} dy_keys;

/* Keys from a formula, whose right side may compute them (~ year > 2000), from column names as
 * strings, or from a column, a list of columns or a table with as many rows. */
bool dy_arg_keys(dy_call *call, const char *parameter, const dy_table *table, dy_keys *keys);

#endif
