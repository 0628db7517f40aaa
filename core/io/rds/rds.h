/* R's .rds files: one object, as saveRDS() stores it. */
#ifndef DY_IO_RDS_RDS_H
#define DY_IO_RDS_RDS_H

#include "core/io/format.h"

/* A data frame. Value labels and declared missing codes are stored as the haven package has them.
 */
dy_writer dy_write_rds;
/* A list, or any other value for which dy_rds_can_hold is true. */
dy_list_writer dy_write_rds_list;

/* False for formulas and functions, and for lists that hold one. */
bool dy_rds_can_hold(const dy_value *value);
/* Whether a column has whole numbers that R's integers, of 32 bits, cannot hold. */
bool dy_exceeds_r_integers(dy_context *cx, const dy_column *column);

#endif
