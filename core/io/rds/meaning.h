/* What R's classes mean here: items as columns, tables and lists.
 *
 * `name` is the column's or the item's, for messages. */
#ifndef DY_IO_RDS_MEANING_H
#define DY_IO_RDS_MEANING_H

#include "core/io/losses.h"
#include "core/io/rds/item.h"
#include "core/table/value.h"

/* Whether it has one value for each row: a vector, or a POSIXlt time. */
bool dy_rds_is_column(const dy_rds_item *item);
const dy_column *dy_rds_column(dy_context *cx, dy_losses *losses, const dy_rds_item *item,
                               const char *name);

/* Whether a vector has value labels or missing codes, as haven or foreign stores them. */
bool dy_rds_is_labelled(const dy_rds_item *item);
/* Its values with those, and with the letters of haven's tagged missing values as reasons. */
dy_column *dy_rds_labelled(dy_context *cx, const dy_rds_item *item);

/* False unless it is a data frame, or a vector, which may be a matrix or an array. */
bool dy_rds_measure(const dy_rds_item *item, int64_t *rows, int64_t *columns);
bool dy_rds_is_frame(const dy_rds_item *item);
/* Of an item that can be measured. */
const dy_table *dy_rds_table(dy_context *cx, dy_losses *losses, const dy_rds_item *item);

/* Of any item. Code becomes NULL. */
const dy_value *dy_rds_value(dy_context *cx, dy_losses *losses, const dy_rds_item *item,
                             const char *name);
/* A list as a column of JSON text. */
const dy_column *dy_rds_list_column(dy_context *cx, dy_losses *losses, const dy_rds_item *list,
                                    const char *name);

#endif
