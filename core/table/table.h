/* A table: columns of one length under distinct names. Immutable once its maker has returned it. */
#ifndef DY_TABLE_TABLE_H
#define DY_TABLE_TABLE_H

#include "core/table/column.h"

typedef struct dy_groups dy_groups; /* core/group/groups.h */
typedef struct dy_index dy_index;   /* core/group/index.h */
typedef struct dy_design dy_design; /* core/group/design.h */

typedef struct dy_renaming dy_renaming; /* core/group/roles.c */

/* What travels with a table from verb to verb. Each is retained, and NULL when absent.
 * core/group/roles.h makes them follow rows that are taken and columns that are renamed. */
typedef struct {
    const dy_groups *groups;
    const dy_index *index;
    const dy_design *design;
    const char *weight;      /* the name of the column that its file declared a weight */
    const char *unit, *time; /* those of the columns that it declared a panel by */
    const char *filter;      /* the conditions that its rows were chosen by, as they were typed */
    const char *sample;      /* of a random sample of a file's rows: "500 of 20,000 rows" */
    const dy_renaming *renaming; /* how its columns came by their names */
} dy_roles;

typedef struct dy_table {
    size_t rows, count;
    const dy_column **columns;
    dy_pool *names; /* a column's position is its name's code */
    dy_roles roles;
    size_t capacity;
} dy_table;

/* Column positions, from 0. */
typedef struct {
    size_t count;
    size_t positions[];
} dy_selection;

#define DY_NO_COLUMN SIZE_MAX

dy_table *dy_table_new(dy_context *cx, size_t rows);
/* Of that one column; NULL if it is. */
dy_table *dy_table_of(dy_context *cx, const char *name, const dy_column *column);
/* No columns yet, but the model's rows and roles. */
dy_table *dy_table_like(dy_context *cx, const dy_table *model);
/* Shares all that the table has; the copy may be changed. */
dy_table *dy_table_copy(dy_context *cx, const dy_table *table);
/* Those columns, each once, with the roles. */
dy_table *dy_table_select(dy_context *cx, const dy_table *table, const dy_selection *selection);

/* These retain the column, and fail if its length is not the table's. A NULL column, as from a call
 * that failed, just gives false. They differ over a name that is taken: add fails, set replaces,
 * and add_unique appends _2, _3 and so on. */
bool dy_table_add(dy_context *cx, dy_table *table, const char *name, const dy_column *column);
bool dy_table_set(dy_context *cx, dy_table *table, const char *name, const dy_column *column);
bool dy_table_add_unique(dy_context *cx, dy_table *table, const char *name,
                         const dy_column *column);
/* dy_table_add_unique for every column of `source`. */
bool dy_table_add_all(dy_context *cx, dy_table *table, const dy_table *source);
/* These retain the new roles and release the old. */
void dy_table_set_roles(dy_table *table, dy_roles roles);
void dy_table_set_groups(dy_table *table, const dy_groups *groups);
void dy_table_set_index(dy_table *table, const dy_index *index);
void dy_table_set_design(dy_table *table, const dy_design *design);
bool dy_table_set_weight(dy_context *cx, dy_table *table, const char *name);
/* Takes away the roles that hold something for each row, and returns the table, which may be NULL.
 */
dy_table *dy_table_drop_row_roles(dy_table *table);

static inline const char *dy_table_name(const dy_table *table, size_t position) {
    return dy_pool_text(table->names, position).data;
}

/* DY_NO_COLUMN or NULL when there is none. */
size_t dy_table_find(const dy_table *table, const char *name);
const dy_column *dy_table_column(const dy_table *table, const char *name);
/* As dy_table_find, but sets an error that offers the nearest name. */
size_t dy_table_require(dy_context *cx, const dy_table *table, const char *name);

/* Those rows of every column, as dy_column_take gives them, without the roles that hold something
 * for each row. dy_take_rows keeps those. */
dy_table *dy_table_take(dy_context *cx, const dy_table *table, const int32_t *rows, size_t count);

/* Empty, with room for `capacity` positions. */
dy_selection *dy_selection_new(dy_context *cx, size_t capacity);
/* The positions below `total` that are not in the selection; all of them when it is NULL. */
dy_selection *dy_selection_others(dy_context *cx, const dy_selection *selection, size_t total);

#endif
