/* Lists, item by item: building one, and reading anything that has items as one. */
#ifndef DY_RESHAPE_NESTED_ITEMS_H
#define DY_RESHAPE_NESTED_ITEMS_H

#include "core/table/builder.h"
#include "core/table/value.h"

/* It borrows its items, which the scope must hold until it is finished. */
typedef struct {
    dy_buffer *items;
    dy_builder *names; /* NULL for a list without names */
} dy_list_builder;

bool dy_list_start(dy_context *cx, dy_list_builder *list, bool named);
/* A NULL item, as from a call that failed, just gives false. A NULL name is empty. */
bool dy_list_append(dy_context *cx, dy_list_builder *list, const char *name, const dy_value *item);
dy_value *dy_list_finish(dy_context *cx, dy_list_builder *list);

/* A list as it is, a table as the list of its columns, a column as the list of its values. */
const dy_value *dy_as_list(dy_context *cx, const dy_value *value);

#endif
