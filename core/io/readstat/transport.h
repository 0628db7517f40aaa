/* The outer structure of a SAS transport file. ReadStat would take a second data set for more rows
 * of the first, and a cut for the end. */
#ifndef DY_IO_READSTAT_TRANSPORT_H
#define DY_IO_READSTAT_TRANSPORT_H

#include "core/io/stream/source.h"

/* A transport file of just the chosen data set, or of the first if `choice` is NULL, once that has
 * been found to be whole. With a `row_limit` and no choice, it may be the source itself, of which
 * only the start has been checked. *least_rows counts the blank rows at the end as well, as far as
 * they can be told from padding. */
const dy_source *dy_xpt_data_set(dy_context *cx, const dy_source *source, const char *choice,
                                 size_t row_limit, size_t *least_rows);

#endif
