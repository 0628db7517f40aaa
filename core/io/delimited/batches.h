/* The rows of a delimited file in batches, each with the types of the whole file. */
#ifndef DY_IO_DELIMITED_BATCHES_H
#define DY_IO_DELIMITED_BATCHES_H

#include "core/io/delimited/columns.h"

/* Gives the part the needed columns, which were loaded as digests and typed in the schema. With
 * `places_rows`, the sidecar's reasons for missing values hold for these rows. */
bool dy_give_batches(dy_reading *in, const dy_table *schema, const dy_selection *needed,
                     bool places_rows);

#endif
